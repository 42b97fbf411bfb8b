"""A pmf on a union: choose a side, then follow that side's own pmf."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from ...engine.chain import Chain
from ...engine.family import load_pmf, save_pmf
from ...engine.objects import Objects
from ...engine.pmf import ListedPmf, Pmf, is_distribution
from ...engine.search import Search
from ...support.archive import REAL, Reader, Writer, member, require
from ...support.arrays import Floats
from .search import SIDES, UnionSearch, on_sides


@dataclass(frozen=True, eq=False)
class Mixture(Pmf):
    """A side whose probability is 0 has the empty pmf."""

    kind = "mixture"
    parts: tuple[Pmf, ...]
    probabilities: Floats

    def _sides(self, search: Search) -> Iterator[tuple[Pmf, Search, float]]:
        assert isinstance(search, UnionSearch)
        return zip(self.parts, search.parts, self.probabilities.tolist(), strict=True)

    def recomputed_usage(self, search: Search) -> Floats | None:
        usage = np.zeros(len(self.usage))
        for pmf, own, chance in self._sides(search):
            again = pmf.recomputed_usage(own)
            if again is None or (chance > 0 and not again.any()):
                return None
            usage += chance * again
        return usage if is_distribution(self.probabilities) else None

    def chain(self, search: Search) -> Chain:
        return Chain.mixed((pmf.chain(own), chance) for pmf, own, chance in self._sides(search))

    def draw(self, search: Search, count: int, rng: np.random.Generator, tol: float) -> Objects:
        counts = rng.multinomial(count, self.probabilities).tolist()
        drawn = [
            pmf.draw(own, share, rng, tol) if share else Objects.listed([])
            for (pmf, own, _), share in zip(self._sides(search), counts, strict=True)
        ]
        return on_sides(drawn).take(rng.permutation(count))

    def listed_entries(self, search: Search) -> float:
        return sum(pmf.listed_entries(own) for pmf, own, _ in self._sides(search))

    def listed(self, search: Search) -> ListedPmf:
        return self._joined(search, lambda pmf, own, _: pmf.listed(own)).listed(search)

    def condensed(self, search: Search, count: int) -> ListedPmf:
        def share_of(pmf: Pmf, own: Search, chance: float) -> ListedPmf:
            return pmf.condensed(own, math.ceil(count * chance))

        return self._joined(search, share_of)

    def _joined(self, search: Search, listing: Callable[..., ListedPmf]) -> ListedPmf:
        empty = ListedPmf.empty(len(self.usage))
        lists = [listing(*side) if side[2] > 0 else empty for side in self._sides(search)]
        weights = [
            chance * own.probabilities
            for chance, own in zip(self.probabilities, lists, strict=True)
        ]
        objects = on_sides([own.objects for own in lists])
        return ListedPmf.of(objects, np.concatenate(weights), len(self.usage))

    def save(self, writer: Writer, search: Search) -> None:
        writer.array("pmf/probabilities", self.probabilities, REAL)
        sides = zip(SIDES, self._sides(search), strict=True)
        entries = [
            save_pmf(writer.within(f"pmf/{name}"), pmf, own) for name, (pmf, own, _) in sides
        ]
        writer.json("pmf/parts", dict(zip(SIDES, entries, strict=True)))

    @classmethod
    def load(cls, reader: Reader, search: Search, usage: Floats) -> "Mixture":
        assert isinstance(search, UnionSearch)
        probabilities, entries = reader.probabilities(), reader.json("pmf/parts")
        require(len(probabilities) == 2, "the pmf does not have one probability for each side")
        parts = (
            load_pmf(reader.within(f"pmf/{name}"), member(entries, name, dict), own)
            for name, own in zip(SIDES, search.parts, strict=True)
        )
        return cls(usage, tuple(parts), probabilities)


def mixed(search: UnionSearch, pmfs: list[Pmf], weights: Floats) -> Pmf:
    """The pmf that follows one for each of `search.members`, with these weights."""
    remaining = zip(pmfs, weights.tolist(), strict=True)

    def nested(own: Search) -> tuple[Pmf, float]:
        if not isinstance(own, UnionSearch):
            return next(remaining)
        (first, one), (second, other) = map(nested, own.parts)
        if not one + other > 0:
            return ListedPmf.empty(search.network.n_edges), 0.0
        chances = np.array([one, other]) / (one + other)
        usage = chances[0] * first.usage + chances[1] * second.usage
        return Mixture(usage, (first, second), chances), one + other

    return nested(search)[0]
