"""Tables as R, pandas, databases and loggers write them, and other formats that resemble tables."""

import io
import warnings

import networkx as nx
import pandas as pd
import pytest

import pmodulus as pm

FORK = [("1", "2"), ("1", "3"), ("3", "4")]
RING = "".join(f"{i},{i % 12 + 1}\n" for i in range(1, 13))


@pytest.mark.parametrize(
    "text",
    [
        '"V1" "V2"\n"1" 1 2\n"2" 1 3\n"3" 3 4\n',
        '"a" "b"\n"2" 1 2\n"5" 1 3\n"9" 3 4\n',
        "V1 V2\n1 1 2\n2 1 3\n3 3 4\n",
        '"","V1","V2"\n"1",1,2\n"2",1,3\n"3",3,4\n',
        ",0,1\n0,1,2\n1,1,3\n2,3,4\n",
        "# source target\n1 2 7\n1 3 8\n3 4 9\n",
        "# FromNodeId\tToNodeId\n1\t2\t7\n1\t3\t8\n3\t4\t9\n",
        "id1,id2,from,to\n1,2,2020-01-01,2020-01-05\n1,3,2020-01-02,2020-01-05\n3,4,,\n",
        "host,guest,from,to\n1,2,09:00,09:30\n1,3,09:00,10:00\n3,4,11:00,11:30\n",
        "id,caller,callee\n1,1,2\n2,1,3\n3,3,4\n",
        "source,target\n1,2\n1,3\n3,4\nTotal,3\n",
        "1 2\n1 3\n3 4\n3 edges\n",
        " source | target\n--------+--------\n 1 | 2\n 1 | 3\n 3 | 4\n(3 rows)\n",
        "source,target\n------,------\n1,2\n1,3\n3,4\n\n(3 rows affected)\n",
        "| source | target |\n|---|:-:|\n| 1 | 2 |\n| 1 | 3 |\n| 3 | 4 |\n",
        "source,target\n1,2\n1,3\n3,4\nExported by,the registry\nSource: survey\n",
        "% sym unweighted\n1 2 1 100\n1 3 1 101\n1 2 1 102\n3 4 1 103\n",
    ],
)
def test_dressed_forms_of_one_list(read, text):
    assert read(text).edges == FORK


@pytest.mark.parametrize(
    "text",
    [
        "V1,V2,V3\n1,2,7\n1,3,8\n3,4,9\n4,5,6\n",
        '"","V1","V2","V3"\n"1",1,2,7\n"2",1,3,8\n"3",3,4,9\n"4",4,5,6\n',
        '"V1" "V2" "V3"\n"1" 1 2 7\n"2" 1 3 8\n"3" 3 4 9\n"4" 4 5 6\n',
        ",0,1,2\n0,1,2,7\n1,1,3,8\n2,3,4,9\n3,4,5,6\n",
    ],
)
def test_default_column_names_say_no_more_than_no_header(read, text):
    reading = read(text)
    assert (reading.edges, reading.weights) == ([*FORK, ("4", "5")], [7, 8, 9, 6])


@pytest.mark.parametrize("size", [3, 5])
def test_an_unnamed_matrix_from_r(read, size):
    matrix = nx.to_numpy_array(nx.path_graph(size))
    numbers = range(1, size + 1)
    text = pd.DataFrame(matrix, numbers, [f"V{number}" for number in numbers]).to_csv()
    assert read(text).edges == [(str(i), str(i + 1)) for i in range(1, size)]


def test_a_header_is_told_by_its_lack_of_digits(read):
    assert len(read("case,contact\nP1,P2\nP1,P3\nP4,P5\n").edges) == 3


def test_a_node_called_total_stays(read):
    assert len(read("Shell,Total\nShell,Eni\nTotal,Eni\n").edges) == 3
    assert "footer 'Total 2' skipped" in read("a,b\nb,c\nTotal,2\n").summary


@pytest.mark.parametrize(
    ("text", "option"),
    [
        ("id,contact_id,age\n1,2,30\n2,3,41\n", "--columns"),
        ("id,manager,floor\n1,3,7\n2,3,8\n3,4,7\n", "--columns"),
        ("participant,contact,sex1,sex2\n1,2,F,M\n2,3,M,M\n", "--columns"),
        ("32261 426 985\n32261 460 970\n32262 513 877\n", "--columns 2,3"),
        ("32261 426 985\n32281 426 985\n32301 426 985\n", "--columns 2,3"),
        ("1 2 1582040961123\n2 3 1582155839456\n", "--columns 1,2"),
        ("1 2 20200101\n2 3 20200215\n", "--columns 1,2"),
        (",0,1,2\n0,0,1,5\n1,1,2,3\n2,0,2,4\n", "--format"),
        ("(1, 2)\n(2, 3)\n", "brackets"),
        ("# a\nb 1.5\nc 2\n# b\nc 1\n", "LGL"),
        ("1 Ann\n2 Bo\n3 Cy\n#\n1 2\n2 3\n", "TGF"),
    ],
)
def test_what_would_be_misread_is_refused(refusal, text, option):
    assert option in refusal(text)


def test_networkx_adjacency_lists_are_no_tables(read, refusal):
    nx.write_adjlist(nx.cycle_graph(4), file := io.BytesIO())
    assert read(file.getvalue()).edges == [("0", "1"), ("0", "3"), ("1", "2"), ("2", "3")]
    nx.write_multiline_adjlist(nx.cycle_graph(4), file := io.BytesIO())
    assert "NetworkX adjacency list" in refusal(file.getvalue())


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("0,1\n5,6\n6,7\n", "pandas"),
        ("0,1\n" + RING, "pandas"),
        ("case,contact\nAnn,Bob\nAnn,Cyd\nDee,Eve\n", "taken as an edge"),
        ("1 5 7\n2 5 7\n3 5 7\n4 5 7\n", "may be a time"),
        ("1 11 14\n2 12 15\n3 13 16\n3 17 12\n", "--columns 2,3"),
        ("1e+05 2\n100000 3\n2 3\n", "look alike"),
    ],
)
def test_weaker_signs_give_a_warning_or_a_question(text, words):
    with pytest.raises((UserWarning, pm.InputError), match=words), warnings.catch_warnings():
        warnings.simplefilter("error")
        pm.read(io.StringIO(text))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "text",
    [
        "1 2\n2 3\n",
        "0,1\n1,2\n2,0\n",
        "0,1\n1,2\n2,3\n",
        "0 1 2\n1 2 3\n",
        "1 2 5\n2 3 1\n3 4 2\n4 1 9\n",
        "0 1 5\n0 2 3\n0 3 7\n",
        "1 0 5\n2 0 3\n3 0 7\n",
        "1 0 1\n2 0 1\n3 0 1\n",
        "a b\nb c\nx y\n",
        "# ring\n1 2\n2 3\n# tail\n3 4\n",
        "1 2\n2 3\n#\n3 4\n",
    ],
)
def test_small_plain_lists_read_without_a_word(text):
    n_rows = sum(line[0] != "#" for line in text.splitlines())
    assert pm.read(io.StringIO(text)).n_edges == n_rows


def test_dates_in_a_data_frame_are_not_nodes():
    period = {"from": pd.to_datetime(["2020-01-01"]), "to": pd.to_datetime(["2020-01-05"])}
    assert pm.as_graph(pd.DataFrame({"id1": [1], "id2": [2]} | period)).edges == [(1, 2)]
    assert pm.as_graph(pd.DataFrame(period | {"host": [1], "guest": [2]})).edges == [(1, 2)]
    with pytest.raises(pm.InputError, match="cannot tell"):
        pm.as_graph(pd.DataFrame({"host": [1], "guest": [2], "room": [3]} | period))
