"""A table with one edge in each row: which columns are the ends, and which the weight."""

import re

import numpy as np

from ...columns import plain_name
from .cells import Column, Rows
from .contact_logs import ends_with_times, starts_with_times
from .draft import Draft
from .faults import Fault, counted, listed, quoted
from .headers import Table, named_ends, usual_width
from .indexing import index_labels
from .look_alikes import look_alike_doubts
from .numerals import looks_numeric
from .options import Options
from .weights import choose_weights, weight_name

SPREADSHEET_ERRORS = ("#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!")
_NOT_AN_END = re.compile(
    r"|unnamed\d+|id|index|t|w|.*(weight|time|timestamp|date|count|value|score|strength).*"
    r"|day|year|duration|length|distance|cost|capacity|resistance|conductance|type|label"
)
_SAMPLE = 1000


def edge_list_draft(table: Table, options: Options, kind: str, doubt_points: bool) -> Draft:
    """Read the rows as edges."""
    rows, names = table.body, table.names
    if not len(rows):
        raise Fault("there is a header, but no edges.")
    _require_widths(rows, names, options)
    if options.columns:
        places = _asked_places(options, names, max(rows.width, len(names or ())))
    else:
        places = _named_places(rows, names) if names else _unnamed_places(rows, options)
    tails, heads = rows.column(places[0]), rows.column(places[1])
    complete = tails.filled & heads.filled
    for error in SPREADSHEET_ERRORS if b"#" in rows.data else ():
        complete &= ~(tails.equals(error) | heads.equals(error))
    if not complete.all():
        raise _lacks_an_end(rows, int(complete.argmin()))
    titles = _titles(names, rows.width, places[:2])
    default = titles.get(places[2]) if len(places) == 3 else None
    chosen = weight_name(list(titles.values()), default, options)
    attributes = {
        title: (rows if title == chosen else rows[:_SAMPLE]).column(place)
        for place, title in titles.items()
        if title == chosen or not names or plain_name(names[place])
    }
    weights = choose_weights(attributes, options, default, doubt_points=doubt_points)
    if not names:
        weights.origin = weights.origin.strip("'")
    draft = Draft(kind, *index_labels(tails, heads), rows.lines, weights, notes=table.notes)
    draft.doubts += table.doubts + look_alike_doubts(draft.nodes)
    if names and sorted(places[:2]) != [0, 1]:
        draft.notes.insert(0, f"ends in {listed([names[place] for place in places[:2]])}")
    for place, title in titles.items():
        if title.casefold() == "type":
            _take_gephi_directions(draft, rows.column(place))
    return draft


def _lacks_an_end(rows: Rows, index: int) -> Fault:
    return Fault(
        f"{rows.shown(index)} lacks one end of its edge. Correct it, or start the line with # "
        "if it is a remark." + (" If no line is split right, give --separator." * (index == 0)),
        rows.lines[index],
    )


def _require_widths(rows: Rows, names: list[str] | None, options: Options) -> None:
    """A row wider than the header, or unlike the others, has its cells in the wrong columns."""
    if rows.widths.min() < 2:
        raise _lacks_an_end(rows, int(rows.widths.argmin()))
    if names:
        expected, wrong = len(names), rows.widths > len(names)
    elif options.columns or (options.weight is False and rows.width <= 3):
        return
    else:
        expected = usual_width(rows[:_SAMPLE][::-1])
        wrong = rows.widths != expected
    if wrong.any():
        index = int(wrong.argmax())
        advice = (
            "Put quotes around a name or number that holds the separator"
            if rows.widths[index] > expected
            else "Fill in what is missing"
        )
        if index == 0 and not names:
            advice = "Start the line with # if it is a title, or correct it"
        raise Fault(
            f"{rows.shown(index)} has {counted(int(rows.widths[index]), 'cell')}, but "
            f"{'the header has' if names else 'other rows have'} {expected}. {advice}"
            + ("." if names else ", or read only the ends with --columns 1,2."),
            rows.lines[index],
        )


def _asked_places(options: Options, names: list[str] | None, width: int) -> list[int]:
    places = [_place_of(column, names or [], width) for column in options.columns]
    if len(set(places)) < len(places):
        raise Fault("--columns names the same column twice.")
    if len(places) == 3 and isinstance(options.weight, str):
        raise Fault("--columns and --weight both choose the weight. Give only one of them.")
    return places


def _place_of(column: int | str, names: list[str], width: int) -> int:
    if isinstance(column, str) and not re.fullmatch("[0-9]{1,9}", column):
        if column in names:
            return names.index(column)
        folded = [name.casefold() for name in names]
        if column.casefold() in folded:
            return folded.index(column.casefold())
        known = f"the header has {listed(names, 20)}" if names else "no header was found"
        raise Fault(f"--columns names {quoted(column)}, but {known}.")
    if 1 <= int(column) <= width:
        return int(column) - 1
    if column in names:
        return names.index(str(column))
    raise Fault(f"--columns names column {column}, but they are numbered from 1 to {width}.")


def _named_places(rows: Rows, names: list[str]) -> list[int]:
    if ends := named_ends(names):
        plain = [plain_name(name) for name in names]
        for place in ends:
            if plain.count(plain[place]) > 1:
                raise Fault(f"two columns are called {quoted(names[place])}. Give --columns.")
        return list(ends)
    if len(names) == 2:
        if "weight" in map(plain_name, names):
            raise Fault(f"the columns are {listed(names)}: one end of the edges is missing.")
        return [0, 1]
    possible = [at for at, name in enumerate(names) if not _NOT_AN_END.fullmatch(plain_name(name))]
    if len(possible) > 2:
        textual = [at for at in possible if not looks_numeric(rows[:_SAMPLE].column(at))]
        possible = textual if textual == possible[:2] else possible
    if len(possible) != 2:
        raise Fault(
            f"cannot tell which of the columns {listed(names, 20)} are the ends of an edge. "
            "Give their names or numbers, as in --columns 1,2."
        )
    return possible


def _unnamed_places(rows: Rows, options: Options) -> list[int]:
    if rows.width == 2:
        return [0, 1]
    first, line = rows.shown(0), rows.lines[0]
    if starts_with_times(rows):
        raise Fault(
            f"{first} looks like a contact log, 'time i j'. If so, give --columns 2,3, and "
            "--repeats sum to weigh each pair by its contacts. If it is 'i j weight', give "
            "--columns 1,2,3.",
            line,
        )
    if rows.width > 3:
        raise Fault(
            f"{first} has {rows.width} columns and there is no header. Say which are the ends "
            "and the weight, as in --columns 1,2,3 or --columns 2,3. For a square matrix, give "
            "--format adjacency.",
            line,
        )
    if options.weight is False:
        return [0, 1]
    if ends_with_times(rows):
        raise Fault(
            f"the third column of {first} looks like a time. If so, give --columns 1,2; if it is "
            "the weight, --columns 1,2,3.",
            line,
        )
    if not any(looks_numeric(rows[at : at + 1].column(2)) for at in range(min(len(rows), 20))):
        raise Fault(
            f"the third column of {first} is not a weight. Say which columns are the ends, as in "
            "--columns 1,2 or --columns 2,3, or put quotes around names that hold the separator.",
            line,
        )
    return [0, 1, 2]


def _titles(names: list[str] | None, width: int, ends: list[int]) -> dict[int, str]:
    """A distinct title for each column but the ends."""
    titles: dict[int, str] = {}
    taken = set()
    for place, name in enumerate(names or [""] * width):
        if name.casefold() == "weight" and name in taken:
            raise Fault(f"two columns are called {quoted(name)}. Rename one of them.")
        if place not in ends:
            titles[place] = name if name and name not in taken else f"column {place + 1}"
            taken.add(name)
    return titles


def _take_gephi_directions(draft: Draft, types: Column) -> None:
    one_way, two_way = (
        np.any([types.equals(form) for form in (word, word.lower(), word.upper())], axis=0)
        for word in ("Directed", "Undirected")
    )
    if (one_way | two_way).all():
        draft.set_directions(one_way)
