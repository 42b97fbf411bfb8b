"""Which columns of a log hold the time, and their cells as times."""

from collections.abc import Callable

import numpy as np

from ....graphs.column_names import names_a_time, plain_name, unnamed
from ....graphs.times import ends_a_time, is_clock_time, is_date
from ...notes import Note
from ..cells.numerals import looks_numeric, parse_numbers
from ..cells.rows import CellRows
from ..cells.values import typed
from ..faults import Fault, quoted
from ..options import Options
from ..records.times import Times
from .ends import place_of
from .headers import HeadedRows

_SAMPLE = 20
_MIDNIGHT = " 00:00:00"  # which a workbook adds to a date


def time_places(table: HeadedRows, options: Options) -> list[int]:
    """The columns asked for, and any that plainly hold the rest of the time, such as its date."""
    if options.time is None:
        return []
    rows, names = table.body[:_SAMPLE], table.names or []
    width = max(table.body.width, len(names))
    asked = [options.time] if options.time in names else str(options.time).split(",")
    places = [place_of(str(each).strip(), names, width, "time") for each in asked]
    if len(places) > 1:
        return places
    (at,) = places
    plain = [plain_name(name) for name in names]
    if _holds(rows, at, is_clock_time):
        days = [plain.index(name) for name in ("date", "day") if name in plain]
        for day in days if names else range(at)[-1:]:
            if day != at and (
                _holds(rows, day, _is_day) or (names and _holds(rows, day, str.isdigit))
            ):
                places = [day, at]
                break
    elif _holds(rows, at, _is_day):
        if not names and _holds(rows, at + 1, is_clock_time):
            places.append(at + 1)
        elif "time" in plain and _holds(rows, clock := plain.index("time"), is_clock_time):
            hint = f"--time {at + 1},{clock + 1} joins them to the dates"
            table.doubts.append(Note("the clock times are not used", hint))
    while not names and _holds(rows, places[-1] + 1, ends_a_time):
        if not _holds(rows, places[-1], lambda text: is_clock_time(text) or ends_a_time(text)):
            break
        places.append(places[-1] + 1)
    return places


def likely_time(table: HeadedRows, taken: list[int]) -> int | None:
    """The place of another column that looks like the time, by its name or by its cells."""
    rows, names = table.body[:_SAMPLE], table.names or []
    for at in range(min(rows.width, _SAMPLE)):
        is_named = at < len(names) and names_a_time(names[at])
        steps = np.diff(rows.column(at).digits())
        runs_on = not names and len(steps) > 1 and steps.min() >= 0 and steps.max() > 1
        if at not in taken and (is_named or runs_on or _holds(rows, at, is_date)):
            return at
    return None


def table_times(table: HeadedRows, places: list[int], options: Options) -> Times:
    """The time of each row."""
    rows, names = table.body, table.names
    cells = [rows.column(at) for at in places]
    origin = " and ".join(quoted(names[at]) if names else unnamed(at) for at in places)
    if len(cells) > 1:
        if not (filled := np.all([each.filled for each in cells], axis=0)).all():
            raise Fault("a part of the time is missing. Correct it.", rows.lines[filled.argmin()])
        days = (text.removesuffix(_MIDNIGHT) for text in cells[0].texts())
        parts = zip(days, *(each.texts() for each in cells[1:]), strict=True)
        written = np.fromiter(map(" ".join, parts), dtype=object)
    elif "%" in (options.time_format or ""):
        written = np.array(cells[0].texts(), dtype=object)
    else:
        written = typed(cells[0], options.decimal)
        if written.dtype == object and looks_numeric(cells[0]):
            parse_numbers(cells[0], "the time", options.decimal)  # names the fault
    name = names[places[0]] if names and len(places) == 1 else None
    return Times.parsed(written, rows.lines, options, origin, name)


def _holds(rows: CellRows, place: int, test: Callable[[str], bool]) -> bool:
    texts = list(filter(None, rows.column(place).texts()))
    return 2 * sum(map(test, texts)) > len(texts)


def _is_day(text: str) -> bool:
    return is_date(text) and ":" not in text.removesuffix(_MIDNIGHT)
