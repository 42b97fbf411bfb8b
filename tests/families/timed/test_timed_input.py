"""Times, waits and windows as people give them; bad ones; and what is saved of them."""

from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from fractions import Fraction
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import pmodulus as pm
from pmodulus.io.certificate import verify_certificate

NOON = datetime(2024, 3, 1, 12)
SECONDS = np.array([0, 5400, 9000, 0])
DATES = pd.Series(NOON + pd.to_timedelta(SECONDS, unit="s"))
COLUMNS = {
    "seconds": SECONDS,
    "floats": SECONDS + 0.1,
    "durations": pd.to_timedelta(SECONDS, unit="s"),
    "dates": DATES,
    "zoned": DATES.dt.tz_localize("Europe/Paris"),
    "text": DATES.astype(str),
}


def log(times=SECONDS):
    """From a to c there is one walk that waits 90 minutes, and one that waits 150."""
    return pd.DataFrame({"i": list("abbb"), "j": list("bccc"), "time": times})


def n_walks(graph, **limits):
    return round(pm.modulus(graph, pm.TimedPaths("a", "c", **limits)).usage.astype(bool)[1:].sum())


def test_order_matters_in_both_directions():
    table = log([1, 2, 0, 0])[:3]
    assert pm.modulus(table, pm.Paths("a", "c")).value == pytest.approx(2 / 3)
    for ends in ("ac", "ca"):
        assert pm.exact_modulus(table, pm.TimedPaths(*ends)).value == Fraction(1, 2)


@pytest.mark.parametrize("name", COLUMNS)
def test_waits_are_inclusive_however_they_are_written(name):
    graph = pm.as_graph(log(COLUMNS[name]))
    written = (5400, "5400", "90min", "1.5 h", "1h 30m", "1:30:00", timedelta(minutes=90))
    for wait in (*written, np.timedelta64(90, "m"), pd.Timedelta("90min")):
        assert (n_walks(graph, max_wait=wait), n_walks(graph, min_wait=wait)) == (1, 2), wait
    assert (n_walks(graph, max_wait=5399.5), n_walks(graph, min_wait=5400.5)) == (0, 1)


def test_decimal_times_are_taken_as_written():
    table = log([0.1, 0.3, 0.8, 0.1])
    assert (n_walks(table, min_wait=0.2), n_walks(table, max_wait=0.7)) == (2, 2)


@pytest.mark.parametrize("name", ["dates", "zoned", "text"])
def test_a_window_of_dates_is_inclusive_and_in_the_zone_of_the_log(name):
    graph, end = pm.as_graph(log(COLUMNS[name])), NOON + timedelta(minutes=90)
    for given in (end, str(end), "1 March 2024 1:30 pm", np.datetime64(end), pd.Timestamp(end)):
        assert n_walks(graph, start=date(2024, 3, 1), end=given) == 1
    assert n_walks(graph, end=end.replace(tzinfo=UTC)) == 1 + (name == "zoned")


def test_a_date_takes_numbers_as_unix_times():
    table = log(SECONDS + int(NOON.replace(tzinfo=UTC).timestamp()))
    assert n_walks(table, end="2024-03-01 13:30") == 1


def test_a_multigraph_and_a_table_with_any_names_keep_every_contact():
    multigraph = nx.MultiGraph()
    for i, j, when in log(DATES).itertuples(index=False):
        multigraph.add_edge(i, j, when=when.to_pydatetime())
    assert n_walks(multigraph, time="when") == 2
    assert n_walks(log().set_axis(["nurse", "patient", "time"], axis=1)) == 2
    assert n_walks(log(DATES).set_axis(["nurse", "patient", "met"], axis=1), time="met") == 2


def test_dates_survive_tables_networkx_and_saving():
    family = pm.TimedPaths("a", "c", max_wait=timedelta(hours=2), start=NOON, end="2024-03-02")
    result = pm.modulus(log(DATES), family)
    result.save("saved")
    loaded = pm.load("saved")
    assert loaded.family == family and loaded.verify() and loaded.sample(1) == [["a", "b", "c"]]
    for table in (loaded.graph.edge_data, loaded.to_pandas()):
        assert table["time"].dtype == "datetime64[us]" and (table["time"] == DATES).all()
    assert pm.modulus(loaded.to_networkx(), family).value == pytest.approx(result.value)


@pytest.mark.parametrize("times", [[5400, 5400, 9000, 0], [0, 5400, 9000, 60]])
@pytest.mark.parametrize("method", ["auto", "general"])
def test_a_saved_result_whose_times_were_altered_fails(times, method, rewrite):
    pm.modulus(log(), pm.TimedPaths("a", "c"), method=method).save("saved")
    rewrite("saved", "graph/edge_columns/0", lambda _: np.array(times))
    assert not pm.load("saved").verify()


def test_steps_that_run_in_a_circle_are_refused(rewrite):
    pm.modulus(log(), pm.TimedPaths("a", "c")).save("saved")
    rewrite("saved", "pmf/steps", lambda steps: steps[::-1].copy())
    with pytest.raises(pm.InputError, match="do not lead forward"):
        pm.load("saved")


@pytest.mark.parametrize("name", COLUMNS)
def test_a_certificate_holds_the_times(name):
    family = pm.TimedPaths("a", "c", max_wait="2h")
    pm.exact_modulus(log(COLUMNS[name]), family + family).save_certificate("proof")
    assert verify_certificate("proof")
    Path("proof").write_text(Path("proof").read_text().replace('"2h"', '"3h"'))
    assert not verify_certificate("proof")


@pytest.mark.parametrize(
    ("times", "limits", "complaint"),
    [
        ([0, 1, np.nan, 3], {}, r"row 2 .* \('b', 'c'\), is missing"),
        ([NOON, NOON, NOON, pd.NaT], {}, "row 3 .* is missing"),
        (["1", "soon", "3", "4"], {}, "row 1 .* 'soon'"),
        (["1/2/2024"] * 4, {}, "day-first or month-first"),
        (SECONDS, {"time": "when"}, "no edge has the attribute 'when'.* 'time'"),
        (SECONDS, {"min_wait": "2h", "max_wait": 60}, "min_wait, 2h, is above max_wait, 60"),
        (SECONDS, {"max_wait": -1}, "max_wait must be a length of time"),
        (SECONDS, {"max_wait": "3 moons"}, "max_wait must be a length of time"),
        (SECONDS, {"min_wait": "1M"}, "min_wait must be a length of time"),
        (SECONDS, {"start": 9, "end": 3}, "empty: start, 9, is after end, 3"),
        (SECONDS, {"start": 9, "end": 30}, "empty: no contact .* runs from 0 to 9000"),
        (DATES, {"start": 9}, "start must be a date"),
        (DATES, {"end": "1/3/2024"}, "YYYY-MM-DD"),
    ],
)
def test_bad_input_is_named(times, limits, complaint):
    with pytest.raises(pm.InputError, match=complaint):
        pm.modulus(log(times), pm.TimedPaths("a", "c", **limits))


def test_merged_repeats_are_refused():
    log().to_csv("log.csv", index=False)
    with pytest.raises(pm.InputError, match=r"were merged.* time=COLUMN"):
        pm.modulus(pm.read("log.csv", repeats="sum"), pm.TimedPaths("a", "c"))
    assert n_walks(pm.read("log.csv", time="time")) == 2


def test_the_reason_for_no_walk_says_whether_time_is_to_blame():
    graph, family = pm.as_graph(log(), directed=True), pm.TimedPaths("a", "c", max_wait=1)
    for each, reason in (
        (family, "in time, though a path exists when time is ignored"),
        (replace(family, start=1), "between start and end, even when order is ignored"),
        (pm.TimedPaths("c", "a"), "to 'a', even when time is ignored"),
    ):
        result = pm.modulus(graph, each)
        assert result.upper == 0 and result.converged and reason in result.reason


@pytest.mark.parametrize("name", ["seconds", "floats", "zoned"])
def test_the_timeline_holds_all_the_usage_at_its_times(name):
    ax = pm.modulus(log(COLUMNS[name]), pm.TimedPaths("a", "c")).plot("timeline")
    leaving, reaching, _ = (patch.get_data() for patch in ax.patches)
    assert leaving.values[0] == pytest.approx(1 / 2)
    assert np.sort(reaching.values - reaching.baseline)[-2:] == pytest.approx([1 / 4, 1 / 4])
    ax.figure.savefig("timeline.png", dpi=30)
