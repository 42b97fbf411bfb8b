"""A table with one edge in each row."""

from functools import partial

from ....graphs.column_names import plain_name
from ....graphs.columns import Columns
from ....support.words import counted
from ..cells.aliases import as_whole_numbers
from ..cells.indexing import index_labels
from ..cells.look_alikes import look_alike_doubts
from ..cells.rows import CellRows, Column
from ..cells.values import among
from ..faults import Fault, listed, quoted
from ..notes import Note
from ..options import Options
from ..records.draft import Draft
from ..records.weights import choose_weights, edge_columns, weight_name
from .end_traits import end_traits
from .ends import chosen_places
from .headers import HeadedRows, usual_width
from .impostors import refuse_other_layouts
from .time_columns import table_times, time_places

SPREADSHEET_ERRORS = ("#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!")
_DIRECTION_NAMES = ("directed", "isdirected", "direction", "oneway")
_SAMPLE = 1000


def edge_list_draft(table: HeadedRows, options: Options, kind: str, doubt_points: bool) -> Draft:
    """Read the rows as edges."""
    rows, names = table.body, table.names
    if not len(rows):
        raise Fault("there is a header, but no edges.")
    refuse_other_layouts(table, options)
    _require_widths(rows, names, options)
    times = time_places(table, options)
    places = chosen_places(rows, names, options, table.doubts, times)
    tails, heads = rows.column(places[0]), rows.column(places[1])
    complete = tails.filled & heads.filled
    for error in SPREADSHEET_ERRORS if b"#" in rows.data else ():
        complete &= ~(tails.equals(error) | heads.equals(error))
    if not complete.all():
        raise _lacks_an_end(rows, int(complete.argmin()))
    _require_no_tuples(rows)
    titles = _titles(names, rows.width, places[:2])
    if not names:
        titles = {at: title for at, title in titles.items() if at not in times}
    default = titles.get(places[2]) if len(places) == 3 else None
    chosen = weight_name(list(titles.values()), default, options)
    attributes = {
        title: (rows if title == chosen else rows[:_SAMPLE]).column(place)
        for place, title in titles.items()
        if title == chosen or not names or plain_name(names[place])
    }
    weights = choose_weights(attributes, options, default, doubt_points=doubt_points)
    if not names:
        weights.origin = Note(weights.origin.strip("'"), plain="the file's numbers")
    draft = Draft(kind, *index_labels(tails, heads), rows.lines, weights, notes=table.notes)
    draft.times = table_times(table, times, options) if times else None
    draft.nodes = as_whole_numbers(draft.nodes, draft.notes)
    _keep_columns(draft, table, places[:2], titles, options)
    draft.doubts += table.doubts + look_alike_doubts(draft.nodes)
    if times and not names and not options.columns:
        draft.notes.insert(0, Note("", f"ends in columns {places[0] + 1} and {places[1] + 1}"))
    if names and sorted(places[:2]) != [0, 1]:
        draft.notes.insert(0, f"ends in {listed([names[place] for place in places[:2]])}")
    for place, title in titles.items():
        if title.casefold() == "type":
            _take_gephi_directions(draft, rows.column(place))
        elif plain_name(title) in _DIRECTION_NAMES and options.directed is None:
            draft.notes.append(Note(f"{quoted(title)} is not used", "--directed makes rows arcs"))
    return draft


def _keep_columns(
    draft: Draft, table: HeadedRows, ends: list[int], titles: dict[int, str], options: Options
) -> None:
    """All but the ends and an unnamed index. Without a header, the weights are called 'weight'."""
    rows, names, weights = table.body, table.names, draft.weights
    kept = {at: title for at, title in titles.items() if not names or at or names[at]}
    if not names:
        is_third_of_three = rows.width == 3 and not options.columns and not draft.times
        for at, title in titles.items():
            if is_third_of_three or title == weights.name:
                kept[at] = weights.name = "weight"
    sources = {title: partial(rows.column, at) for at, title in kept.items()}
    draft.edge_columns = edge_columns(sources, weights, options)
    others = [at for at, title in kept.items() if weights.values is None or title != weights.name]
    if len(others) > 1:
        nodes = (draft.tails, draft.heads), len(draft.nodes)
        draft.node_columns = Columns(
            partial(end_traits, rows, names, ends + others, *nodes, options.decimal)
        )


def _lacks_an_end(rows: CellRows, index: int) -> Fault:
    return Fault(
        f"{rows.shown(index)} lacks one end of its edge. Correct it, or start the line with # "
        "if it is a remark." + (" If no line is split right, give --separator." * (index == 0)),
        rows.lines[index],
    )


def _require_no_tuples(rows: CellRows) -> None:
    first, *_, last = rows.row(0)
    if first[:1] + last[-1:] in ("()", "[]") and last[-1] not in first:
        cause = f"{rows.shown(0)} looks like a Python tuple or list. Remove the brackets."
        raise Fault(cause, rows.lines[0])


def _require_widths(rows: CellRows, names: list[str] | None, options: Options) -> None:
    """A row wider than the header, or unlike the others, has its cells in the wrong columns."""
    if rows.widths.min() < 2:
        raise _lacks_an_end(rows, int(rows.widths.argmin()))
    if names:
        expected, wrong = len(names), rows.widths > len(names)
    elif options.columns or (options.weight is False and rows.width <= 3):
        return
    else:
        expected = usual_width(rows[:_SAMPLE][::-1])
        # A log's short row lacks its time or an end, which is said later.
        wrong = rows.widths != expected if options.time is None else rows.widths > expected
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
        among(types, (word, word.lower(), word.upper())) for word in ("Directed", "Undirected")
    )
    if (one_way | two_way).all():
        draft.set_directions(one_way)
