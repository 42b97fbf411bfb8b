"""Pmfs on a union and on a sum, made of one pmf for each side."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from ...engine.chain import Chain
from ...engine.family import load_pmf, save_pmf
from ...engine.objects import Objects
from ...engine.pmf import NEGLIGIBLE_PROBABILITY, ListedPmf, Pmf, is_distribution
from ...engine.search import Search
from ...support.archive import REAL, Reader, Writer, member, require
from ...support.arrays import Floats
from .search import SIDES, SumSearch, UnionSearch, in_pairs, on_sides


@dataclass(frozen=True, eq=False)
class Mixture(Pmf):
    """Choose a side, then follow its pmf. A side whose probability is 0 has the empty pmf."""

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
        _save_parts(writer, self.parts, search)

    @classmethod
    def load(cls, reader: Reader, search: Search, usage: Floats) -> "Mixture":
        probabilities = reader.probabilities()
        require(len(probabilities) == 2, "the pmf does not have one probability for each side")
        return cls(usage, _load_parts(reader, search), probabilities)


@dataclass(frozen=True, eq=False)
class Product(Pmf):
    """One object from each side, independently. Any other coupling has the same usage."""

    kind = "product"
    parts: tuple[Pmf, ...]

    def _sides(self, search: Search) -> Iterator[tuple[Pmf, Search]]:
        assert isinstance(search, SumSearch)
        return zip(self.parts, search.parts, strict=True)

    def recomputed_usage(self, search: Search) -> Floats | None:
        first, second = (pmf.recomputed_usage(own) for pmf, own in self._sides(search))
        if first is None or second is None or not (first.any() and second.any()):
            return None
        return first + second

    def chain(self, search: Search) -> Chain:
        return Chain.mixed((pmf.chain(own), 1.0) for pmf, own in self._sides(search))

    def draw(self, search: Search, count: int, rng: np.random.Generator, tol: float) -> Objects:
        return in_pairs(*(pmf.draw(own, count, rng, tol) for pmf, own in self._sides(search)))

    def listed_entries(self, search: Search) -> float:
        counts = (pmf.listed_entries(own) / pmf.usage.sum() for pmf, own in self._sides(search))
        return float(sum(counts) * self.usage.sum())

    def listed(self, search: Search) -> ListedPmf:
        return _coupled(*(pmf.listed(own) for pmf, own in self._sides(search))).listed(search)

    def condensed(self, search: Search, count: int) -> ListedPmf:
        return _coupled(*(pmf.condensed(own, count) for pmf, own in self._sides(search)))

    def save(self, writer: Writer, search: Search) -> None:
        _save_parts(writer, self.parts, search)

    @classmethod
    def load(cls, reader: Reader, search: Search, usage: Floats) -> "Product":
        return cls(usage, _load_parts(reader, search))


def _coupled(first: ListedPmf, second: ListedPmf) -> ListedPmf:
    """Pair two lists off by the north-west corner rule, which needs no more pairs than objects."""
    reaches = [np.cumsum(own.probabilities) for own in (first, second)]
    marks = np.union1d(*(reach / reach[-1] for reach in reaches))
    weights = np.diff(marks, prepend=0.0)
    kept = weights > NEGLIGIBLE_PROBABILITY
    one, other = (np.searchsorted(reach / reach[-1], marks[kept]) for reach in reaches)
    pairs = in_pairs(first.objects.take(one), second.objects.take(other))
    return ListedPmf.of(pairs, weights[kept], len(first.usage))


def _save_parts(writer: Writer, pmfs: tuple[Pmf, ...], search: Search) -> None:
    assert isinstance(search, UnionSearch | SumSearch)
    sides = zip(SIDES, pmfs, search.parts, strict=True)
    entries = {name: save_pmf(writer.within(f"pmf/{name}"), pmf, own) for name, pmf, own in sides}
    writer.json("pmf/parts", entries)


def _load_parts(reader: Reader, search: Search) -> tuple[Pmf, ...]:
    assert isinstance(search, UnionSearch | SumSearch)
    entries = reader.json("pmf/parts")
    return tuple(
        load_pmf(reader.within(f"pmf/{name}"), member(entries, name, dict), own)
        for name, own in zip(SIDES, search.parts, strict=True)
    )


def combined_pmf(search: Search, pmfs: list[Pmf], weights: Floats) -> Pmf:
    """The pmf that follows one for each of the `members`. A union chooses by these weights."""
    remaining = zip(pmfs, weights.tolist(), strict=True)
    nothing = (ListedPmf.empty(search.network.n_edges), 0.0)

    def nested(own: Search) -> tuple[Pmf, float]:
        if not isinstance(own, UnionSearch | SumSearch):
            pmf, weight = next(remaining)
            return (pmf, weight) if weight > 0 and pmf.usage.any() else nothing
        (first, one), (second, other) = map(nested, own.parts)
        if isinstance(own, SumSearch):
            usage = first.usage + second.usage
            return (Product(usage, (first, second)), one) if one and other else nothing
        if not (one or other):
            return nothing
        chances = np.array([one, other]) / (one + other)
        usage = chances[0] * first.usage + chances[1] * second.usage
        return Mixture(usage, (first, second), chances), one + other

    return nested(search)[0]
