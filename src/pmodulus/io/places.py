"""The file that names the places: a list of nodes, a list of points, or a grid of numbers."""

import csv
import math
import re
from collections.abc import Callable, Iterator
from itertools import product, takewhile
from typing import Any

import numpy as np

from ..graphs.graph import Graph
from ..graphs.labels import NodeLabels
from ..graphs.raster import CellLabels, Grid, cells_of
from ..support.arrays import Floats, indices_by
from ..support.errors import InputError
from .rasters import is_raster, read_cells
from .rasters.doubts import in_degrees
from .readers.faults import Fault, blamed_on, listed, quoted
from .readers.source import load, name_of
from .readers.text import plain_text

Places = dict[str, list[Any]]
Line = tuple[int, str]

_ALIGNED_WITHIN = 0.1  # of a cell; headers round their numbers
_MOST_HEADING_LINES = 30
_NAMES = ("name", "place", "site", "region", "group", "patch", "label", "id")
_NODES = ("node", "nodes", "node_id", "vertex", "id", "label", "name", "place", "places")
_NAME_WORDS = r"name|site|sample|pop|population|station|locality|plot|(f|o|object|site)?id"
_AXES = (  # words for x and for y, of each kind
    ("x|x(coord|utm)\\w*|(coord|utm|point)x", "y|y(coord|utm)\\w*|(coord|utm|point)y"),
    ("east(ings?)?|utm ?e|^e$|rechts(wert)?", "north(ings?)?|utm ?n|^n$|hoch(wert)?"),
    ("(dec\\w*)?(lo?ng?(dd)?|longitud\\w*)|länge", "(dec\\w*)?(lat(dd)?|latitud\\w*)|breite"),
)
_WORD = re.compile(r'"([^"]*)"|(\S+)')


def read_places(path: str, graph: Graph, encoding: str | None = None, say: Any = str) -> Places:
    """Each place's nodes, by name, and a raster's blank cells. `say` hears the columns used."""
    cells = cells_of(graph)
    with blamed_on(name_of(path)):
        content = load(path).data
        if is_raster(path, content):
            if cells is None:
                raise Fault("this is a grid, but the graph is no raster. List a node on each row.")
            return _from_grid(*read_cells(content, path), cells.grid)
        text = [line.strip() for line in plain_text(content, encoding).decode().split("\n")]
        lines = [
            (number, line)
            for number, line in enumerate(text, 1)
            if line in graph.nodes or not re.match(r'"?[#%]|sep=.$|[\s,;"]*$', line)
        ]
        if not lines:
            raise Fault("it lists no place.")
        places: Places = {}
        comments = [line.lstrip("#% ") for line in text[: lines[0][0] - 1]]
        rows = _points(lines, comments, cells.grid, say) if cells else _nodes(lines, graph.nodes)
        for name, node in rows:
            places.setdefault(name, []).append(node)
        return places


def _from_grid(numbers: Floats, own: Grid, grid: Grid) -> Places:
    if own.shape != grid.shape:
        sizes = [
            f"{rows:,} rows and {columns:,} columns" for rows, columns in (own.shape, grid.shape)
        ]
        raise Fault(f"it has {sizes[0]}, but the landscape has {sizes[1]}.")
    shift = grid.rows_and_columns(own.corners) - grid.rows_and_columns(grid.corners)
    if np.abs(shift).max() > _ALIGNED_WITHIN:
        raise Fault(
            f"its extent is {_extent(own)}, but the landscape's is {_extent(grid)}. "
            "The two must lie on one grid."
        )
    marked = CellLabels(grid, np.flatnonzero(numbers > 0))
    if not len(marked):
        raise Fault("no cell holds a place's number, which must be above 0.")
    ids = numbers.flat[marked.cells]
    for odd in np.flatnonzero((ids != np.round(ids)) | np.isinf(ids))[:1].tolist():
        raise Fault(f"cell {marked[odd]} holds {ids[odd]:g}, but a place's number must be whole.")
    return {str(int(ids[group[0]])): marked.take(group) for group in indices_by(ids)}


def _points(lines: list[Line], comments: list[str], grid: Grid, say: Any) -> Iterator[Any]:
    """Rows `id x y`, or any columns under a header that names x and y."""
    header, start = _titles(lines, comments)
    titles = header or ["id", "x", "y"]
    (x, y), *others = _axes(titles, in_degrees(grid))
    if others:
        raise Fault(f"several of {listed(titles)} could be x and y. Keep only two such columns.")
    # Any other column, such as a height, would make one place of the rows that agree in it.
    naming = (
        at for word in (*map("^{}$".format, _NAMES), _NAME_WORDS) for at in _with(word, titles)
    )
    named = next((at for at in naming if at not in (x, y)), 0 if min(x, y) else None)
    names = "numbered from 1" if named is None else f"named by {quoted(titles[named])}"
    used = f"{names}, x from {quoted(titles[x])}, y from {quoted(titles[y])}"
    say(used if header else "no header, so the columns are id, x and y")

    def fits(cells: list[str]) -> bool:
        enough = max(named or 0, x, y) < len(cells) <= len(titles)
        return enough and math.isfinite(_number(cells[x]) + _number(cells[y]))

    for count, (number, line) in enumerate(lines[start:], 1):
        cells = _split(line, fits)
        if cells is None or not cells[x if named is None else named]:
            raise Fault(f"{quoted(line)} is not a place's id, x and y.", number)
        name, texts = str(count) if named is None else cells[named], (cells[x], cells[y])
        (place,) = grid.rows_and_columns(np.array([list(map(_number, texts))]))
        if not ((place > -1e-6) & (place < np.add(grid.shape, 1e-6))).all():
            raise Fault(
                f"place {quoted(name)}, at x = {texts[0]} and y = {texts[1]}, is outside the map, "
                f"whose extent is {_extent(grid)}.",
                number,
            )
        row, column = np.minimum(place.astype(int), np.subtract(grid.shape, 1)).tolist()
        yield name, (row, column)


def _titles(lines: list[Line], comments: list[str]) -> tuple[list[str], int]:
    """The header, if any, which may be a comment, and the place of the first row."""
    top = _above_the_rows(lines, lambda cells: sum(np.isfinite([*map(_number, cells)])) > 1)
    widths = {len(cells) for _, line in lines[len(top) :][:1] for cells in _splits(line)}
    for start, line in reversed([*((0, each) for each in comments), *enumerate(top, 1)]):
        for titles in _splits(line):
            if _axes(titles) and (start or (len(titles) in widths and " " not in titles[-1])):
                return titles, start
    if top and any(len(titles) in widths - {1, 2} for titles in _splits(top[-1])):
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


def _nodes(lines: list[Line], nodes: NodeLabels) -> Iterator[tuple[str, str]]:
    """Rows `node` or `name node`, or any columns under a header that names them."""
    columns, width, start = [0, -1], 2, 0
    for index, line in enumerate(_above_the_rows(lines, lambda cells: cells[-1] in nodes)):
        if header := _header(line, _NAMES, _NODES) or _header(line, _NODES):
            (columns, width), start = header, index + 1
            break

    def fits(cells: list[str]) -> bool:
        return max(columns) < len(cells) <= width

    for number, line in lines[start:]:
        cells = _split(line, lambda cells: fits(cells) and cells[columns[-1]] in nodes)
        if cells is not None:
            yield cells[columns[0]] or cells[columns[-1]], cells[columns[-1]]
            continue
        cells = _split(line, lambda cells: fits(cells) and len(cells) > 1) or [line]
        try:
            nodes.require(cells[min(columns[-1], len(cells) - 1)])
        except InputError as error:
            raise Fault(f"{error} A row has a node, or a name and a node.", number) from None
        raise Fault(f"{quoted(line)} does not have the columns of the header.", number)


def _above_the_rows(lines: list[Line], is_row: Callable[[list[str]], bool]) -> list[str]:
    """The first few lines, which may be a title and a header."""
    top = (line for _, line in lines[:_MOST_HEADING_LINES])
    return list(takewhile(lambda line: _split(line, is_row) is None, top))


def _header(line: str, *roles: tuple[str, ...]) -> tuple[list[int], int] | None:
    """A different column for each role, by its likeliest name, and the number of columns."""
    for cells in _splits(line.casefold()):
        columns: list[int] = []
        for words in roles:
            named = (cells.index(word) for word in words if word in cells)
            columns += [column for column in named if column not in columns][:1]
        if len(columns) == len(roles) and not any(map(str.isdigit, cells)):
            return columns, len(cells)
    return None


def _split(line: str, fits: Callable[[list[str]], bool]) -> list[str] | None:
    """Names may hold blanks or commas, so the first split that makes sense wins."""
    return next(filter(fits, _splits(line)), None)


def _splits(line: str) -> Iterator[list[str]]:
    yield [line]
    for separator in "\t;,|":
        try:
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        except csv.Error:
            continue
        cells = [cell.strip() for cell in cells]
        while len(cells) > 1 and not cells[-1]:
            cells.pop()
        yield cells
    yield [in_quotes or bare for in_quotes, bare in _WORD.findall(line)]
    yield line.split(None, 1)


def _number(text: str) -> float:
    try:
        return float(text.replace(",", ".").replace("\N{MINUS SIGN}", "-"))
    except ValueError:
        return math.nan


def _extent(grid: Grid) -> str:
    return "x from {:.10g} to {:.10g} and y from {:.10g} to {:.10g}".format(*grid.extent)
