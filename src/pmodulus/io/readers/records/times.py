"""The time of each record of a log."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ....graphs.columns import Arrays, beside
from ....graphs.times import UnreadableTime, parse_times, unpacked_dates
from ....support.arrays import Ints
from ...notes import Note
from ..faults import Fault, listed, quoted
from ..options import Options

_DAY_0_OF_SPREADSHEETS = np.datetime64("1899-12-30", "us")
_EXAMPLE = "--time-format '%d/%m/%Y %H:%M'"


@dataclass(frozen=True)
class Times:
    """The records' times, the words for where they came from, and their column's own name."""

    values: NDArray[Any]
    origin: str
    name: str | None = None

    @classmethod
    def parsed(
        cls, written: NDArray[Any], lines: Ints, options: Options, origin: str, name: str | None
    ) -> "Times":
        """From a column as `typed` gives it."""
        if written.dtype.kind == "i" and options.time_format is None:
            written = unpacked_dates(written)
        try:
            values = parse_times(written, options.time_format)
        except UnreadableTime as error:
            advice = "Correct it" + (
                "." if written.dtype != object else f", or give its form, as in {_EXAMPLE}."
            )
            if error.orders:
                advice = f"Give {' or '.join(f'--time-format {each}' for each in error.orders)}."
            raise Fault(
                f"the time {error.fault}. {advice}",
                lines[error.row],
                "time_format=" * (written.dtype == object),
            ) from None
        if options.time_format == "serial" and values.dtype.kind != "M":
            since = np.round(values * 86_400_000.0).astype("timedelta64[ms]")
            values = _DAY_0_OF_SPREADSHEETS + since
        return cls(values, origin, name)

    @classmethod
    def of_attribute(cls, columns: Arrays, lines: Ints, options: Options) -> "Times":
        """From the attribute asked for. By number, the attributes follow the two ends."""
        asked = str(options.time)
        names = {str(number): name for number, name in enumerate(columns, 3)}
        names |= {name.casefold(): name for name in columns}
        name = asked if asked in columns else names.get(asked.casefold())
        if name is None:
            known = f"there are {listed(list(columns))}" if columns else "the edges have none"
            raise Fault(f"--time {asked!r} is not a column or attribute of the edges: {known}.")
        return cls.parsed(columns[name], lines, options, quoted(name), name)

    @property
    def note(self) -> Note:
        """The first and the last time, and what their unit may be if it is not the second."""
        first, last = self.values.min().item(), self.values.max().item()
        hint = f"in {self.origin}"
        if self.values.dtype.kind != "M" and 36_526 < first <= last < 51_136:  # 2000 to 2039
            hint += "; if they are a spreadsheet's days, give --time-format serial"
        elif self.values.dtype.kind != "M" and first > 7e11:
            hint += "; if they are not seconds, give waits as plain numbers"
        return Note(f"times from {first} to {last}".replace(" 00:00:00", ""), hint)

    def among(self, others: Arrays) -> Arrays:
        """These columns and `time`. The times' own column stays under its name, as times too."""
        own = {name: self.values for name in ("time", self.name) if name}
        rest = {name: values for name, values in others.items() if name != self.name}
        return own | beside(dict.fromkeys(own), rest)
