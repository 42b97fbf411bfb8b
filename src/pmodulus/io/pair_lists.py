"""The file that says which pairs of places to solve: two names a row, or one of Circuitscape's."""

import math
import re
from collections.abc import Iterable, Iterator
from itertools import chain, combinations, permutations

from ..graphs.column_names import end_columns
from .places.lines import NAMES, Line, above_the_rows, as_number, split, splits, text_lines
from .readers.faults import Fault, blamed_on, listed, quoted
from .readers.source import load, name_of

Pair = tuple[str, str]
_MODE = re.compile(r'(?i)"?mode[\s,;:="]+(\w+)[\s,;"]*')
_LIMIT = re.compile(r'(?i)"?(min|max)[\s,;:="]+([^\s;"]*[^\s,;"])[\s,;"]*')
_TITLE = re.compile(rf"(?i)({'|'.join(NAMES)}|node|point|pop|sample|from|to|first|second).{{0,8}}")


def read_pairs(
    path: str, places: Iterable[object], directed: bool, encoding: str | None = None
) -> list[Pair]:
    """The pairs, by the places' names as text. Their order counts only if the graph is directed."""
    names = _Names(places)
    with blamed_on(name_of(path)):
        lines = text_lines(load(path), encoding, names.known)[0]
        mode = _MODE.fullmatch(lines[0][1]) if "mode" not in names.known else None
        limits = [_LIMIT.fullmatch(line) for _, line in lines[:2]]
        bounds = {each[1].lower(): as_number(each[2]) for each in limits if each}
        if len(bounds) == 2 and not bounds.keys() <= names.known.keys():
            pairs = list(_in_matrix(lines[2:], bounds["min"], bounds["max"], names))
        elif mode and mode[1].lower() not in ("include", "exclude"):
            raise Fault(f"the mode is include or exclude, not {quoted(mode[1])}.", lines[0][0])
        else:
            pairs = list(_in_rows(lines[1:] if mode else lines, names))
        if mode and mode[1].lower() == "exclude":
            left_out = {*pairs, *(() if directed else (pair[::-1] for pair in pairs))}
            every = (permutations if directed else combinations)(names.known, 2)
            pairs = [(a, b) for a, b in every if (a, b) not in left_out]
        if all(first == second for first, second in pairs):
            raise Fault("it leaves no pair of two places to solve.")
        return pairs


class _Names:
    """The places, which a number finds however it is written: 7, 7.0 or 7.000e+00."""

    def __init__(self, places: Iterable[object]) -> None:
        self.known = dict.fromkeys(map(str, places))
        self._by_number = {float(name): name for name in self.known if name.isdecimal()}

    def find(self, text: str) -> str | None:
        return text if text in self.known else self._by_number.get(as_number(text))

    def require(self, text: str, line: int) -> str:
        name = self.find(text)
        if name is None:
            raise Fault(
                f"{quoted(text)} is no place. The places are {listed([*self.known], 20)}.", line
            )
        return name


def _in_rows(lines: list[Line], names: _Names) -> Iterator[Pair]:
    ends, width = (0, 1), 2
    top = above_the_rows(lines[:-1], lambda cells: any(map(names.find, cells)))
    for titles in splits(top[-1]) if top else ():
        if end_columns(titles) or (len(titles) == 2 and all(map(_TITLE.fullmatch, titles))):
            ends, width, lines = end_columns(titles) or ends, len(titles), lines[len(top) :]
            break
    for number, line in lines:
        # Names may hold blanks, so the line is tried at each of them too.
        halves = ([line[: gap.start()], line[gap.end() :]] for gap in re.finditer(r"\s+", line))
        ways = [each for each in chain(splits(line), halves) if max(ends) < len(each) <= width]
        if not ways:
            raise Fault(f"{quoted(line)} is not the names of two places.", number)
        best = max(ways, key=lambda cells: sum(names.find(cells[at]) is not None for at in ends))
        yield names.require(best[ends[0]], number), names.require(best[ends[1]], number)


def _in_matrix(lines: list[Line], least: float, most: float, names: _Names) -> Iterator[Pair]:
    """The pairs whose entry is within the limits. Row 1 and column 1 hold the names."""
    if math.isnan(least + most) or len(lines) < 2:
        raise Fault("min and max must each be a number, with a matrix of the places below them.")

    width = len(lines)

    def has_width(cells: list[str]) -> bool:
        return len(cells) == width

    titles = max(splits(lines[0][1]), key=lambda cells: sum(map(bool, map(names.find, cells))))
    if len(titles) not in (width, width - 1):  # the corner may be blank
        raise Fault(f"the matrix has {width - 1:,} rows, but not as many columns.", lines[0][0])
    columns = [names.require(title, lines[0][0]) for title in titles[1 - width :]]
    for number, line in lines[1:]:
        filled = re.sub(r"(?<=[,;\t])(?=[,;\t]|$)", "NA", line)
        cells = split(line, has_width) or split(filled, has_width)
        if cells is None:
            raise Fault(f"this row is not a name and {width - 1:,} numbers.", number)
        first = names.require(cells[0], number)
        for second, text in zip(columns, cells[1:], strict=True):
            if math.isnan(value := as_number(text)) and text.lower() not in ("", "na", "nan"):
                raise Fault(f"{quoted(text)} is not a number.", number)
            if least <= value <= most:
                yield first, second
