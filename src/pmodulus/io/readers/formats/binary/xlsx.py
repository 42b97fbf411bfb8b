"""Excel workbooks: which sheet holds the network, and which the nodes."""

import re

from ...cells.rows import CellRows
from ...faults import Fault, damage_to, listed, quoted
from ...options import Options, chosen_by_name
from ...records.draft import Draft
from ...source import Content
from ...tables import table_draft
from ...tables.ends import named_ends
from .workbook import Workbook

_TOP_ROWS = 30

_Tops = dict[str, list[list[str]]]


def recognised(content: Content) -> bool:
    return "[Content_Types].xml" in content.members


def parse(content: Content, options: Options) -> Draft:
    """Read one sheet as a table."""
    with damage_to("this xlsx workbook"):
        book = _opened(content)
        titles = list(book.sheets)
        if options.sheet is None:
            title = _sheet_of_edges(_tops(book))
        else:
            title = titles[chosen_by_name(options.sheet, titles, "--sheet")]
        rows = CellRows.of_lists(book.rows(title))
    draft = table_draft(rows, options, None, [])
    draft.kind += f" in sheet {quoted(title)}"
    return draft


def rows_of(content: Content) -> CellRows:
    """The sheet that is named for nodes, or else the first that is no list of edges."""
    with damage_to("this xlsx workbook"):
        book = _opened(content)
        tops = _tops(book)

        def rank(title: str) -> tuple[bool, ...]:
            top = tops[title]
            return (
                not re.search("(?i)node|vert", title),
                not _is_table(top),
                any(map(named_ends, top)),
            )

        return CellRows.of_lists(book.rows(min(tops, key=rank)))


def _opened(content: Content) -> Workbook:
    if not any(name.startswith("xl/") and name.endswith(".xml") for name in content.members) or any(
        name.endswith("workbook.bin") for name in content.members
    ):
        raise Fault("this is not an xlsx workbook. Save the table as xlsx or CSV.")
    return Workbook(content.data)


def _tops(book: Workbook) -> _Tops:
    """The first rows of each sheet that has any."""
    tops = {title: [cells for _, cells in book.rows(title, _TOP_ROWS)] for title in book.sheets}
    if not any(tops.values()):
        raise Fault("the workbook is empty.")
    return {title: top for title, top in tops.items() if top}


def _is_table(top: list[list[str]]) -> bool:
    return any(sum(map(bool, row)) > 1 for row in top)


def _sheet_of_edges(tops: _Tops) -> str:
    tables = [title for title, top in tops.items() if _is_table(top)]
    headed = [title for title in tables if any(map(named_ends, tops[title]))]
    for candidates in (list(tops), tables, headed):
        if len(candidates) == 1:
            return candidates[0]
    names = listed(headed or list(tops), 20)
    raise Fault(f"several sheets may hold the network: {names}. Choose one with --sheet NAME.")
