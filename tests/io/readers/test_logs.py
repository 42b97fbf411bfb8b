"""Logs read with their times."""

import datetime
import io
import json

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest

import pmodulus as pm
from pmodulus.graphs.graph import edge_columns

EDGES = [("a", "b"), ("b", "c"), ("b", "a")]


def times(graph):
    values = edge_columns(graph)["time"]
    return (
        values.astype("datetime64[m]").astype(str).tolist()
        if values.dtype.kind == "M"
        else values.tolist()
    )


@pytest.mark.parametrize(
    ("content", "time"),
    [
        ("40 a b\n20 b c\n40 b a\n", 1),
        ("a 40 b\nb 20 c\nb 40 a\n", "2"),
        ("a b 40\nb c 20\nb a 40\n", 3),
        ("a b 7 40\nb c 8 20\nb a 9 40\n", 4),
        ("when,who,whom\n40,a,b\n20,b,c\n40,b,a\n", "When"),
        ("when,who,whom\n40,a,b\n20,b,c\n40,b,a\n", 1),
        ("i;j;t;room\na;b;40,0;x\nb;c;20;x\nb;a;40;y\n", "t"),
        ("i,j,t\na,b,0:00:40\nb,c,0:00:20\nb,a,0:00:40\n", "t"),
        ("V1,V2,V3\na,b,40\nb,c,20\nb,a,40\n", "V3"),
        ("V1,V2,V3\na,b,40\nb,c,20\nb,a,40\n", 3),
        (",0,1,2\n0,a,b,40\n1,b,c,20\n2,b,a,40\n", 3),
        ("# t i j\n40 a b\n20 b c\n40 b a\n", "t"),
    ],
)
def test_every_row_is_an_edge_of_weight_one(read, content, time):
    reading = read(content, time=time)
    assert (reading.edges, reading.weights, times(reading.graph)) == (EDGES, [1] * 3, [40, 20, 40])
    assert not reading.graph._has_merged_rows


def test_weights_and_other_columns(read):
    log = "t,i,j,n,time\n1,a,b,2,noon\n2,a,b,3,dusk\n"
    graph = read(log, time="t", weight="n").graph
    assert graph.weights.tolist() == [2, 3]
    data = {"time": [1, 2], "t": [1, 2], "n": [2, 3], "input_time": ["noon", "dusk"]}
    assert graph.edge_data.to_dict("list") == data
    assert read("a b 2 10\na b 3 20\n", time=4, columns="1,2,3").weights == [2, 3]
    assert read(log, columns="i,j", repeats="sum").graph._has_merged_rows


def test_the_ends_keep_their_groups(read):
    graph = read("20 1 2 MED NUR\n40 2 3 NUR PAT\n60 1 2 MED NUR\n", time=1).graph
    assert graph.node_data["group"].to_dict() == {"1": "MED", "2": "NUR", "3": "PAT"}


@pytest.mark.parametrize(
    ("content", "time"),
    [
        ("date,time,i,j\n2024-01-31,23:30,a,b\n2024-02-01,0:10,b,c\n", "time"),
        ("on,at,i,j\n31/1/24,11:30 PM,a,b\n1/2/24,12:10 AM,b,c\n", "on,at"),
        ("2024-01-31 23:30 a b\n2024-02-01 00:10 b c\n", 1),
        ("2024-01-31 23:30 a b\n2024-02-01 00:10 b c\n", 2),
        ("a b 1/31/2024 11:30 PM\nb c 2/1/2024 12:10 AM\n", 3),
        ("a,b,202401312330\nb,c,202402010010\n", 3),
        ('"Jan 31, 2024 23:30",a,b\n"Feb 1, 2024 00:10",b,c\n', 1),
    ],
)
def test_a_date_with_its_clock_time(read, content, time):
    reading = read(content, time=time)
    assert reading.edges == EDGES[:2]
    assert times(reading.graph) == ["2024-01-31T23:30", "2024-02-01T00:10"]


def test_numbered_days_count(read):
    log = "day,time,i,j\n1,23:00,a,b\n2,01:00,b,c\n"
    assert np.diff(times(read(log, time="time").graph)) == 7200


def test_day_and_month_are_not_guessed(read, refusal):
    log = "t,i,j\n01/01/2024,a,b\n03/02/2024,b,c\n"
    message = refusal(log, time="t")
    assert "line 3" in message and "--time-format day-first or --time-format month-first" in message
    for form, day in {"day-first": "02-03", "month-first": "03-02", "%m/%d/%Y": "03-02"}.items():
        assert times(read(log, time="t", time_format=form).graph)[1] == f"2024-{day}T00:00"


@pytest.mark.parametrize("good", ["20", "1.5", "2024-01-31", "13/01/2024", "08:30"])
@pytest.mark.parametrize("bad", ["", "NA", "soon", "2024-02-30", "inf"])
@pytest.mark.parametrize("row", [0, 2])
def test_a_bad_time_names_its_row(refusal, good, bad, row):
    rows = [f"a,b,{bad if at == row else good}\n" for at in range(7)]
    assert f"line {row + 1}: the time is" in refusal("".join(rows), time=3)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"time": "when"}, "'t', 'i', 'j'"),
        ({"time": 0}, "from 1 to 3"),
        ({"time": True}, "--time takes"),
        ({"time": "t", "repeats": "sum"}, "Leave out --repeats"),
        ({"time": "t", "weight": "t"}, "both the time and the weight"),
        ({"time": "t", "columns": "1,2"}, "cannot be the time and also an end"),
        ({"time": "t", "time_format": "dd/mm"}, "day-first"),
        ({"time": "t", "time_format": "%Q"}, "cannot be used"),
        ({"time_format": "day-first"}, "needs --time"),
    ],
)
def test_wrong_options(refusal, options, words):
    assert words in refusal("t,i,j\n1,a,b\n2,b,c\n", **options)


def test_a_row_number_is_not_taken_for_an_end(read, refusal):
    log = "1 20 a b\n2 40 b c\n3 60 b a\n"
    assert "--columns 3,4" in refusal(log, time=2)
    assert read(log, time=2, columns="3,4").edges == EDGES


def test_dates_in_a_workbook_and_in_parquet(read):
    pytest.importorskip("pyarrow")
    stamps = [datetime.datetime(2024, 1, 2), datetime.datetime(2024, 2, 1, 8, 30)]
    book = openpyxl.Workbook()
    for row in [("t", "i", "j"), (stamps[0], "a", "b"), (stamps[1], "b", "c")]:
        book.active.append(row)
    book.save(file := io.BytesIO())
    zoned = pd.DatetimeIndex(stamps, tz="UTC").tz_convert("Asia/Kolkata")
    frames = [pd.DataFrame({"t": t, "i": ["a", "b"], "j": ["b", "c"]}) for t in (stamps, zoned)]
    for content in (file.getvalue(), *(frame.to_parquet() for frame in frames)):
        assert times(read(content, time="t").graph) == ["2024-01-02T00:00", "2024-02-01T08:30"]


@pytest.mark.parametrize(
    "lines",
    [
        nx.generate_graphml,
        nx.generate_gml,
        lambda g: [json.dumps(nx.node_link_data(g, edges="edges"))],
    ],
)
def test_an_attribute_of_a_graph_file(read, refusal, lines):
    graph = nx.MultiDiGraph([("a", "b", {"at": "2024-01-31"}), ("b", "a", {"at": "2024-02-01"})])
    reading = read("\n".join(lines(graph)), time="at", directed=False)
    assert times(reading.graph) == ["2024-01-31T00:00", "2024-02-01T00:00"]
    graph.add_edge("b", "c")
    assert "the time is missing" in refusal("\n".join(lines(graph)), time="at")


def test_konect(read):
    assert times(read("% sym positive\n1 2 1 50\n2 1 1 60\n", time=4).graph) == [50, 60]


def test_real_logs(data):
    hospital = pm.read(data / "hospital_lyon_contacts.dat.gz", time=1)
    assert (hospital.n_nodes, hospital.n_edges, times(hospital)[-1]) == (75, 32424, 347640)
    assert hospital.node_data.loc["1115", "group"] == "NUR"
    assert pm.read(data / "CollegeMsg.txt.gz", time=3, directed=True).n_edges == 59835
    assert pm.read(data / "tnet_malawi_pilot.csv.gz", time="contact_time").n_nodes == 86


@pytest.mark.parametrize(
    ("content", "options", "column"),
    [
        ("i,j,timestamp\na,b,5\nb,c,3\n", {}, 3),
        ("seen,i,j\n2024-01-31,a,b\n2024-01-30,b,c\n", {}, 1),
        ("20 a b\n40 b c\n60 a b\n", {"columns": "2,3"}, 1),
        ("% sym positive\n1 2 1 50\n2 3 1 60\n", {}, 4),
    ],
)
def test_a_log_offers_its_times(read, content, options, column):
    assert f"--time {column} " in read(content, **options).summary
    assert "--time" not in read(content, **options, time=column).summary


def test_numbers_that_may_be_dates(read):
    assert "--time-format serial" in read("a b 45322.75\n", time=3).summary
    assert times(read("a b 45322.75\n", time=3, time_format="serial").graph) == ["2024-01-31T18:00"]
    assert times(read("a b 20240131\n", time=3, time_format="number").graph) == [20240131]


def test_the_weight_is_no_end(refusal):
    assert "one end of the edges is missing" in refusal("t,target,weight\n1,a,2\n", time="t")
