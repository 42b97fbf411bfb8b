"""The places of a raster, as a table of points."""

import math
import re
from collections.abc import Callable, Iterator
from itertools import product
from typing import Any

import numpy as np

from ...graphs.raster import Grid
from ..rasters.doubts import in_degrees
from ..readers.faults import Fault, listed, quoted
from ..readers.options import chosen_by_name
from .coordinates import WGS84, cell_under, converted, is_on_the_globe, outside_the_map
from .lines import NAMES, Line, above_the_rows, as_number, split, splits

_NAME_WORDS = r"name|site|sample|pop|population|station|locality|plot|(f|o|object|site)?id"
_UNITS = re.compile(r"(?i)(\W|\b(k?m|ft|dd|deg\w*|met(re|er)s|[NE])\b)*")
_AXES = (  # words for x and for y, of each kind
    ("x|x(coord|utm)\\w*|(coord|utm|point)x", "y|y(coord|utm)\\w*|(coord|utm|point)y"),
    ("east(ings?)?|utm ?e|^e$|rechts(wert)?", "north(ings?)?|utm ?n|^n$|hoch(wert)?"),
    ("(dec\\w*)?(lo?ng?(dd)?|longitud\\w*)|länge", "(dec\\w*)?(lat(dd)?|latitud\\w*)|breite"),
)


def listed_points(
    lines: list[Line],
    comments: list[str],
    grid: Grid,
    name_field: str | None,
    say: Callable[[str], Any],
) -> Iterator[tuple[str, tuple[int, int]]]:
    """Rows `id x y`, or any columns under a header that names x and y."""
    header, start = _titles(lines, comments)
    titles = header or ["id", "x", "y"]
    (x, y), *others = _axes(titles, in_degrees(grid))
    if others:
        raise Fault(f"several of {listed(titles)} could be x and y. Keep only two such columns.")
    named = _name_column(titles, x, y, name_field)

    def fits(cells: list[str]) -> bool:
        enough = max(named or 0, x, y) < len(cells) <= len(titles)
        return enough and math.isfinite(as_number(cells[x]) + as_number(cells[y]))

    names, points = list[str](), np.empty((len(lines) - start, 2))
    for point, (number, line) in zip(points, lines[start:], strict=True):
        cells = split(line, fits)
        if cells is None or not cells[x if named is None else named]:
            raise Fault(f"{quoted(line)} is not a place's id, x and y.", number)
        names.append(str(len(names) + 1) if named is None else cells[named])
        point[:] = as_number(cells[x]), as_number(cells[y])
    used = "numbered from 1" if named is None else f"named by {quoted(titles[named])}"
    used += f", x from {quoted(titles[x])}, y from {quoted(titles[y])}"
    from_degrees = grid.projection and not in_degrees(grid) and x in _with(_AXES[-1][0], titles)
    if from_degrees and is_on_the_globe(points) and not any(cell_under(p, grid) for p in points):
        points, used = converted(points, WGS84, grid), f"{used}, converted from WGS 84"
    say(used if header else "no header, so the columns are id, x and y")
    for name, point, (number, _) in zip(names, points, lines[start:], strict=True):
        cell = cell_under(point, grid)
        if cell is None:
            where = "at x = {:.10g} and y = {:.10g}".format(*point)
            raise Fault(outside_the_map(name, where, grid), number)
        yield name, cell


def _name_column(titles: list[str], x: int, y: int, asked: str | None) -> int | None:
    if asked is not None:
        return chosen_by_name(asked, titles, "--place-name")
    # Any other column, such as a height, would make one place of the rows that agree in it.
    words = [*(f"^{name}$" for name in NAMES), _NAME_WORDS]
    naming = (at for word in words for at in _with(word, titles) if at not in (x, y))
    return next(naming, 0 if min(x, y) else None)


def _titles(lines: list[Line], comments: list[str]) -> tuple[list[str], int]:
    """The header, if any, which may be a comment, and the place of the first row."""
    top = above_the_rows(lines, lambda cells: sum(np.isfinite([*map(as_number, cells)])) > 1)
    widths = {len(cells) for _, line in lines[len(top) :][:1] for cells in splits(line)}
    for start, line in reversed([*((0, each) for each in comments), *enumerate(top, 1)]):
        for titles in splits(line):
            if _axes(titles) and (start or (len(titles) in widths and " " not in titles[-1])):
                return titles, start + any(map(_UNITS.fullmatch, top[start : start + 1]))
    if top and any(len(titles) in widths - {1, 2} for titles in splits(top[-1])):
        advice = "Call them x (eastward) and y (northward), or longitude and latitude"
        raise Fault(f"which columns of {quoted(top[-1])} are the coordinates? {advice}.")
    return [], int(not re.search(r"\d", lines[0][1]))


def _axes(titles: list[str], degrees_first: bool = False) -> list[tuple[int, int]]:
    """The pairs of columns that may be x and y, of the likeliest kind."""
    kinds = [*_AXES[:: -1 if degrees_first else 1], map("|".join, zip(*_AXES, strict=True))]
    pairs = ([*product(_with(x, titles), _with(y, titles))] for x, y in kinds)
    return next((each for each in pairs if each and all(x != y for x, y in each)), [])


def _with(word: str, titles: list[str]) -> list[int]:
    """The columns with such a word in their title, as `UTM_x (m)` and `pointX` have x."""
    spaced = (re.sub(r"(?<=[a-z])(?=[A-Z])|[\W\d_]+", " ", title).strip() for title in titles)
    return [at for at, text in enumerate(spaced) if re.search(rf"(?i)\b({word})\b", text)]
