"""The search that asks the user's function, and checks what it answers."""

import math
import operator
import reprlib
import warnings
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...engine.listed import check_edges_present, edgeless_complaint
from ...engine.objects import Objects, boxed
from ...engine.search import Found, Search
from ...graphs.network import Network
from ...support.archive import Reader, Writer
from ...support.arrays import Floats, Ints
from ...support.errors import InputError
from ...support.values import decode_all, encode_all
from ...support.watch import Watch


class OracleSearch(Search):
    """Objects are tagged with what the user's function called them."""

    why_empty = "the oracle returned no object"
    least_hops = None
    trusted = False

    def __init__(self, network: Network, function: Callable[[Floats], Any]) -> None:
        super().__init__(network)
        self.support = network.conductance > 0
        self._function = function

    def shortest(self, density: Floats, cutoff: float, watch: Watch) -> Found:
        objects = self.ask(density.copy())[0]
        return Found(objects, float(objects.lengths(density).min(initial=math.inf)))

    def ask(self, density: NDArray[Any]) -> tuple[Objects, list[NDArray[Any]]]:
        """The function's objects, and the amounts of each just as it gave them."""
        answer = self._function(density)
        try:
            pairs = [(name, usage) for name, usage in answer]
        except (TypeError, ValueError):
            if isinstance(answer, Iterable) and iter(answer) is answer:
                raise  # a generator's own error
            raise InputError(
                "the oracle must return a list of (object, usage) pairs, "
                f"but it returned {reprlib.repr(answer)}."
            ) from None
        rows = [self._row(name, usage) for name, usage in pairs]
        objects = Objects.listed(
            [edges for edges, _, _ in rows],
            boxed(name for name, _ in pairs),
            [amounts for _, amounts, _ in rows],
        )

        def named(index: int) -> str:
            return mention(pairs[index][0])

        check_edges_present(self.network, objects, named)
        if not self.is_part and (complaint := edgeless_complaint(objects, named)):
            raise InputError(complaint)
        return objects, [given for _, _, given in rows]

    def _index(self, edge: Any) -> int:
        if isinstance(edge, tuple):
            return self.network.graph.edge_index(*edge)
        return operator.index(edge)

    def _row(self, name: Any, usage: Any) -> tuple[Ints, Floats, NDArray[Any]]:
        n_edges = self.network.n_edges
        try:
            if isinstance(usage, Mapping) and not hasattr(usage, "toarray"):
                edges = np.array([*map(self._index, usage)], dtype=np.int64)
                given, amounts = boxed(usage.values()), np.array([*map(float, usage.values())])
            else:
                given = np.asarray(usage.toarray() if hasattr(usage, "toarray") else usage)
                edges, amounts = np.arange(n_edges), given.astype(np.float64)
        except InputError as error:
            raise InputError(f"{mention(name)}: {error}") from None
        except (TypeError, ValueError):
            raise InputError(
                f"{mention(name)} has the usage {reprlib.repr(usage)}. Give a vector with one "
                "number for each edge, {(u, v): amount} or {edge index: amount}."
            ) from None
        if amounts.shape not in {(len(edges),), (1, len(edges)), (len(edges), 1)}:
            raise InputError(
                f"{mention(name)} has a usage of shape {amounts.shape}, "
                f"but the graph has {n_edges} edges."
            )
        amounts = amounts.ravel()
        outside = edges[(edges < 0) | (edges >= n_edges)]
        if len(outside):
            raise InputError(
                f"{mention(name)} uses edge index {outside[0]}, but the graph has {n_edges} edges."
            )
        if not (np.isfinite(amounts) & (amounts >= 0)).all():
            raise InputError(f"{mention(name)} has a negative, infinite or NaN usage.")
        used = amounts > 0
        return edges[used], amounts[used], given.ravel()[used]

    def labels(self, objects: Objects) -> list[Any]:
        return list(objects.tags)

    def contains(self, objects: Objects) -> bool:
        # Only the user's function knows its objects; what can be checked is that they are usages.
        return bool((self.is_part or objects.sizes.all()) and (objects.rows.amounts > 0).all())

    def save_tags(self, writer: Writer, tags: list[Any], at: str) -> None:
        names, as_text = encode_all(tags)
        if as_text:
            kind = type(tags[as_text[0]]).__name__
            warnings.warn(f"the oracle's objects of type {kind} are saved as text", stacklevel=5)
        writer.json(f"{at}/names", names)

    def load_tags(self, reader: Reader, sizes: Ints, at: str) -> NDArray[Any]:
        return boxed(decode_all(reader.json(f"{at}/names"), len(sizes), f"{at}/names"))


def mention(name: Any) -> str:
    return f"the oracle's object {reprlib.repr(name)}"
