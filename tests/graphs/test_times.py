"""Times as people write them."""

import datetime as dt
import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pmodulus.graphs.times import UnreadableTime, parse_time, parse_times

MOMENT = dt.datetime(2024, 1, 31, 20, 5)


@pytest.mark.parametrize(
    "value",
    [
        "2024-01-31T20:05",
        "2024-01-31 20:05:00.000000000",
        "2024-01-31T20:05:00Z",
        "2024-02-01T01:35:00+05:30",
        "2024-01-31 15:05:00-05",
        "2024-01-31 21:05 CET",
        "2024-01-31T21:05+01:00[Europe/Paris]",
        "20240131T200500Z",
        "202401312005",
        "2024/1/31 20:05",
        "2024年1月31日 20:05",
        "31.01.2024, 20:05",
        "31/1/24 20h05",
        "1/31/2024 8:05 PM",
        "01-31-2024 08:05:00\u202fp.m.",
        "31-Jan-24 20:05",
        "8:05pm on January 31st, 2024",
        "Wed, 31 Jan 2024 21:05:00 +0100",
        "Wed Jan 31 20:05:00 UTC 2024",
        "Wed Jan 31 2024 21:05:00 GMT+0100 (Central European Standard Time)",
        "31/Jan/2024:13:05:00 -0700",
        MOMENT,
        np.datetime64(MOMENT),
        pd.Timestamp(MOMENT, tz="UTC").tz_convert("America/Lima"),
    ],
)
def test_one_moment(value):
    assert parse_time(value) == np.datetime64(MOMENT)


@pytest.mark.parametrize(
    ("value", "number"),
    [
        ("-20", -20),
        ("1e3", 1000.0),
        ("1706731500123456789", 1706731500123456789),
        (20240131, 20240131),
        ("8:30", 30600),
        ("12 AM", 0),
        ("12:00:01.5 PM", 43201.5),
        ("36:00:00", 129600),
        (dt.time(0, 1), 60),
        (dt.timedelta(hours=36), 129600),
        (pd.Timedelta(seconds=90), 90),
    ],
)
def test_numbers_and_clock_times(value, number):
    assert repr(parse_time(value)) == repr(number)


@given(
    st.lists(st.datetimes(dt.datetime(1970, 1, 1), dt.datetime(2060, 1, 1)), max_size=8),
    st.sampled_from(["%d/%m/%Y", "%m/%d/%y", "%Y-%m-%d", "%d %B %Y", "%a %b %d %Y"]),
    st.sampled_from(["%H:%M:%S.%f", "%I:%M:%S,%f %p"]),
)
def test_what_strftime_writes_is_read_back(moments, day, clock):
    moments = [*moments, MOMENT]
    assert parse_times([each.strftime(f"{day} {clock}") for each in moments]).tolist() == moments


@pytest.mark.parametrize(
    ("values", "row", "words"),
    [
        (["1/1/2024", "1/2/2024"], 1, "day-first or month-first"),
        (["24-01-15"], 0, "day-first or year-first"),
        (["13/1/2024", "14/1/2024", "1/13/2024"], 2, "when read day-first"),
        (["2024-01-01 10:00Z", "2024-01-01 11:00", "2024-01-01 12:00Z"], 1, "time zone"),
        (["5", "2024-01-01", "2024-01-02"], 0, "each a date"),
        (["2023-02-29"], 0, "no calendar"),
        (["13:00 PM"], 0, "no calendar or clock"),
        (["2024-01-01 10:00 XYZ"], 0, "not a number, a date"),
        ([1, None], 1, "missing"),
        ([MOMENT, pd.NaT], 1, "missing"),
        (np.array([MOMENT, "NaT"], dtype="datetime64[s]"), 1, "missing"),
        ([True], 0, "not a number"),
    ],
)
def test_what_is_no_time(values, row, words):
    with pytest.raises(UnreadableTime, match=words) as caught:
        parse_times(values)
    assert pickle.loads(pickle.dumps(caught.value)).row == row
