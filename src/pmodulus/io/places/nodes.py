"""The places of a network, as a list of its nodes."""

from collections.abc import Iterator

from ...graphs.labels import NodeLabels
from ...support.errors import InputError
from ..readers.faults import Fault, quoted
from .lines import NAMES, Line, above_the_rows, split, splits

_NODES = ("node", "nodes", "node_id", "vertex", "id", "label", "name", "place", "places")


def listed_nodes(
    lines: list[Line], nodes: NodeLabels, name_field: str | None
) -> Iterator[tuple[str, str]]:
    """Rows `node` or `name node`, or any columns under a header that names them."""
    columns, width, start = [0, -1], 2, 0
    names = NAMES if name_field is None else (name_field.casefold(),)
    for index, line in enumerate(above_the_rows(lines, lambda cells: cells[-1] in nodes)):
        if header := _header(line, names, _NODES) or _header(line, _NODES):
            (columns, width), start = header, index + 1
            break
    if name_field is not None and not (start and len(columns) == 2):
        raise Fault(f"no header has both the columns {quoted(name_field)} and 'node'.")

    def fits(cells: list[str]) -> bool:
        return max(columns) < len(cells) <= width

    for number, line in lines[start:]:
        cells = split(line, lambda cells: fits(cells) and cells[columns[-1]] in nodes)
        if cells is not None:
            yield cells[columns[0]] or cells[columns[-1]], cells[columns[-1]]
            continue
        cells = split(line, lambda cells: fits(cells) and len(cells) > 1) or [line]
        try:
            nodes.require(cells[min(columns[-1], len(cells) - 1)])
        except InputError as error:
            raise Fault(f"{error} A row has a node, or a name and a node.", number) from None
        raise Fault(f"{quoted(line)} does not have the columns of the header.", number)


def _header(line: str, *roles: tuple[str, ...]) -> tuple[list[int], int] | None:
    """A different column for each role, by its likeliest name, and the number of columns."""
    for cells in splits(line.casefold()):
        columns: list[int] = []
        for words in roles:
            named = (cells.index(word) for word in words if word in cells)
            columns += [column for column in named if column not in columns][:1]
        if len(columns) == len(roles) and not any(map(str.isdigit, cells)):
            return columns, len(cells)
    return None
