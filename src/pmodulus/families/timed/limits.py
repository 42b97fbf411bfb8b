"""Waits and the ends of a window, from the many ways in which they may be given."""

import math
import re
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta, tzinfo
from fractions import Fraction
from typing import Any

import numpy as np

from ...graphs.fractions import as_fraction
from ...graphs.times import UnreadableTime, parse_time
from ...support.errors import InputError
from ...support.options import as_number

Amount = Fraction | float  # the only floats are the infinities

_SECONDS = {
    name: seconds
    for names, seconds in {
        "us microsecond microseconds": Fraction(1, 10**6),
        "ms millisecond milliseconds": Fraction(1, 1000),
        "s sec secs second seconds": Fraction(1),
        "m min mins minute minutes": Fraction(60),
        "h hr hrs hour hours": Fraction(3600),
        "d day days": Fraction(86_400),
        "w wk week weeks": Fraction(604_800),
    }.items()
    for name in names.split()
}
_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d{1,3})?"
_TERM = re.compile(rf"({_NUMBER})\s*([a-z]+)[\s,]*")
_CLOCK = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def plain_limit(given: Any) -> Any:
    """A NumPy scalar as Python's own number, date or duration."""
    if isinstance(given, np.datetime64 | np.timedelta64):
        return given.astype(f"{given.dtype.kind}8[us]").item() if given == given else math.nan
    return given.item() if isinstance(given, np.generic) else given


def wait_of(given: Any, name: str) -> Amount:
    """A wait in the column's unit; in seconds, if it came with a unit of its own."""
    wait = amount_of(given)
    if wait is None or wait < 0:
        raise InputError(
            f"{name} must be a length of time, 0 or more, not {given!r}.",
            "Give a number in the unit of the times, or text such as '90min', '2h' or '1d 12h'.",
        )
    return wait


def amount_of(given: Any) -> Amount | None:
    """A number as it is, or a duration in seconds; None for anything else."""
    if isinstance(given, timedelta):
        return Fraction(given // timedelta(microseconds=1), 10**6)
    if isinstance(given, str):
        return _written_amount(given)
    number = as_number(given)
    if math.isfinite(number):
        return as_fraction(given)
    return number if math.isinf(number) else None


def _written_amount(written: str) -> Amount | None:
    if re.search(r"\d\s*M\b", written):  # months to some, and minutes to others
        return None
    text = written.strip().lower()
    if re.fullmatch(rf"[-+]?{_NUMBER}", text):
        return Fraction(text)
    if text in ("inf", "-inf"):
        return float(text)
    seconds, place = Fraction(0), 0
    while (term := _TERM.match(text, place)) and term[2] in _SECONDS:
        seconds, place = seconds + Fraction(term[1]) * _SECONDS[term[2]], term.end()
    if clock := _CLOCK.fullmatch(text, place):
        return seconds + 3600 * int(clock[1]) + 60 * int(clock[2]) + Fraction(clock[3] or 0)
    return seconds if 0 < place == len(text) else None


def written_date(text: str, name: str) -> date | None:
    """The date that this text names, with its zone if it is in the ISO form; None if it is none."""
    with suppress(ValueError):
        return datetime.fromisoformat(text.strip())
    try:
        moment = parse_time(text)
    except UnreadableTime as error:
        if error.orders:
            raise InputError(f"{name} {error.fault}.", "Write it as YYYY-MM-DD.") from None
        return None
    return moment.item() if isinstance(moment, np.datetime64) else None


def unix_seconds(moment: date, zone: tzinfo | None) -> Fraction:
    """A date without a clock time is its midnight, and one without a zone is in this one."""
    if not isinstance(moment, datetime):
        moment = datetime(moment.year, moment.month, moment.day)
    if moment.tzinfo is None:
        localize = getattr(zone, "localize", None)  # the zones of pytz must be attached this way
        moment = localize(moment) if localize else moment.replace(tzinfo=zone or UTC)
    return Fraction((moment - _EPOCH) // timedelta(microseconds=1), 10**6)
