"""A batch of a family's objects, as rows of the usage matrix."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..support.arrays import Floats, Ints
from .rows import UsageRows, row_lengths

_LONG = 200  # entries in an object


@dataclass(frozen=True, eq=False)
class Objects:
    """Rows that list their edges in the object's own order, and a tag for each.

    The tag is what the family needs, beside the edges, to name the object: a walk's first node,
    a matrix row's index, the user's own object.
    """

    rows: UsageRows
    tags: NDArray[Any]

    @classmethod
    def of(
        cls, starts: ArrayLike, edges: ArrayLike, tags: NDArray[Any], amounts: Floats | None = None
    ) -> "Objects":
        """From flat arrays, which are copied; each listed edge is used once by default."""
        flat = np.array(edges, dtype=np.int32)
        used = np.ones(len(flat)) if amounts is None else np.array(amounts, dtype=np.float64)
        return cls(UsageRows(np.array(starts, dtype=np.int64), flat, used), np.array(tags))

    @classmethod
    def listed(
        cls,
        edge_lists: Sequence[ArrayLike],
        tags: NDArray[Any] | None = None,
        amounts: Sequence[Floats] | None = None,
    ) -> "Objects":
        """From one array of edges for each object."""
        arrays = [np.asarray(edges, dtype=np.int32) for edges in edge_lists]
        return cls.of(
            np.cumsum([0, *map(len, arrays)]),
            np.concatenate([np.empty(0, np.int32), *arrays]),
            np.zeros(len(arrays), dtype=np.int64) if tags is None else tags,
            np.concatenate(amounts) if amounts else None,
        )

    def __len__(self) -> int:
        return len(self.tags)

    def __add__(self, other: "Objects") -> "Objects":
        mine, theirs = self.rows, other.rows
        rows = UsageRows(
            np.concatenate([mine.starts, mine.starts[-1] + theirs.starts[1:]]),
            np.concatenate([mine.edges, theirs.edges]),
            np.concatenate([mine.amounts, theirs.amounts]),
        )
        return Objects(rows, np.concatenate([self.tags, other.tags]))

    @property
    def sizes(self) -> Ints:
        """How many edges each object lists."""
        return np.diff(self.rows.starts)

    def take(self, chosen: Ints) -> "Objects":
        """The objects at these indices, or where this mask is true."""
        starts = self.rows.starts
        return self.cut(starts[:-1][chosen], starts[1:][chosen], self.tags[chosen])

    def cut(self, begins: Ints, ends: Ints, tags: NDArray[Any]) -> "Objects":
        """New objects made of these stretches of the entries."""
        starts = np.concatenate([[0], np.cumsum(ends - begins)])
        if starts[-1] > _LONG * len(begins):  # an index for each entry would double the memory
            pieces = list(map(slice, begins.tolist(), ends.tolist()))
            edges, amounts = (np.concatenate([flat[at] for at in pieces]) for flat in self.rows[1:])
            return Objects(UsageRows(starts, edges, amounts), tags)
        entries = np.arange(starts[-1]) + np.repeat(begins - starts[:-1], ends - begins)
        return Objects(
            UsageRows(starts, self.rows.edges[entries], self.rows.amounts[entries]), tags
        )

    def followed_by(self, other: "Objects", tags: NDArray[Any]) -> "Objects":
        """Each object joined to the one at the same place in `other`."""
        in_turn = np.arange(2 * len(self)).reshape(2, -1).T.ravel()
        starts, edges, amounts = (self + other).take(in_turn).rows
        return Objects(UsageRows(starts[::2].copy(), edges, amounts), tags)

    def split(self, entries: Any) -> list[Any]:
        """A sequence with one item for each entry, cut into one piece for each object."""
        return [entries[begin:end] for begin, end in pairwise(self.rows.starts.tolist())]

    def lengths(self, density: Floats) -> Floats:
        """Each object's length under a density."""
        return row_lengths(self.rows, density)

    def shortest(self, density: Floats) -> "Objects":
        """The one object of least length."""
        return self.take(np.array([self.lengths(density).argmin()]))

    def matrix(self, n_edges: int) -> Any:
        """The usage matrix, in compressed sparse rows."""
        from scipy.sparse import csr_array

        starts, edges, amounts = self.rows
        matrix = csr_array((amounts, edges, starts), shape=(len(self), n_edges), copy=True)
        matrix.sum_duplicates()
        return matrix


def boxed(items: Iterable[Any]) -> NDArray[Any]:
    """A flat array of arbitrary Python objects, for use as tags."""
    return np.fromiter(items, dtype=object)
