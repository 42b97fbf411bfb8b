"""`Graph`, and the conversion of each in-memory input."""

import copy
import dataclasses
import math

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp

import pmodulus as pm

TRIANGLE = np.array([[0, 2, 1], [2, 0, 2], [1, 2, 0]])


def conductance(graph, source, target, **options):
    return pm.modulus(graph, pm.Paths(source, target), **options).value


@pytest.mark.parametrize(
    "graph",
    [
        TRIANGLE,
        sp.csr_array(TRIANGLE),
        sp.coo_matrix(TRIANGLE),
        sp.dok_array(TRIANGLE),
        nx.from_numpy_array(TRIANGLE),
        nx.MultiGraph(nx.from_numpy_array(TRIANGLE)),
        igraph.Graph([(0, 1), (0, 2), (1, 2)], edge_attrs={"weight": [2, 1, 2]}),
        pd.DataFrame({"Weight": [2, 1, 2], "to": [1, 2, 2], "from": [0, 0, 1]}),
        pd.DataFrame({"a": [0, 0, 1], "b": [1, 2, 2], "weight": [2.0, 1.0, 2.0]}),
        pm.Graph.from_arrays([0, 0, 1], [1, 2, 2], [2, 1, 2]),
    ],
    ids=lambda graph: type(graph).__name__,
)
def test_every_input_gives_the_same_graph(graph):
    converted = pm.as_graph(graph)
    assert converted.edges == [(0, 1), (0, 2), (1, 2)]
    assert converted.weights.tolist() == [2, 1, 2]
    assert not converted.directed
    assert conductance(graph, 0, 2) == 2
    assert conductance(graph, 0, 2, weight=None) == conductance(graph, 0, 2, weight=False) == 1.5


def test_networkx_edges_keep_their_order_and_the_graph_is_untouched():
    graph = nx.MultiDiGraph([("b", "a"), ((1, 2), "a"), ("b", "a"), ("a", "a"), ("b", (1, 2))])
    before = copy.deepcopy(graph)
    result = pm.modulus(graph, pm.Paths("b", "a"))
    assert result.edges == list(graph.edges())
    assert result.value == pytest.approx(2.5)
    assert nx.utils.graphs_equal(graph, before)


def test_a_named_weight_and_named_igraph_vertices():
    graph = igraph.Graph.TupleList([("a", "b", 3), ("b", "c", 6)], edge_attrs="lanes")
    assert conductance(graph, "a", "c", weight="lanes") == 2
    assert conductance(graph, "a", "c") == 0.5


def test_a_matrix_is_directed_if_it_is_not_symmetric():
    assert pm.as_graph(np.triu(TRIANGLE)).directed
    assert conductance(np.triu(TRIANGLE), 2, 0) == 0
    assert pm.as_graph(TRIANGLE, directed=True).n_edges == 6
    assert conductance(pm.as_graph(np.tril(TRIANGLE), directed=False), 0, 2) == 2


def test_stored_zeros_are_no_edges_and_repeated_entries_add():
    matrix = sp.coo_array(([1, 3, 0], ([0, 0, 1], [1, 1, 2])), shape=(3, 3))
    assert pm.as_graph(matrix).edges == [(0, 1)]
    assert conductance(matrix, 0, 1) == 4
    assert matrix.nnz == 3


def test_graph_is_immutable_and_owns_its_arrays():
    weights = np.array([1.0, 2.0])
    graph = pm.Graph.from_arrays([0, 1], [1, 2], weights)
    weights[0] = 9
    assert graph.weights[0] == 1
    with pytest.raises(ValueError, match="read-only"):
        graph.weights[0] = 5
    with pytest.raises(dataclasses.FrozenInstanceError):
        graph.directed = True


def test_edges_are_a_sequence():
    edges = pm.Graph.from_arrays([0, 1, 2], [1, 2, 0], nodes=["x", "y", "z"]).edges
    assert (edges[-1], edges[1:], len(edges)) == (("z", "x"), [("y", "z"), ("z", "x")], 3)
    assert edges.index(("y", "z")) == 1
    with pytest.raises(IndexError):
        edges[3]


def test_largest_component_is_weak_and_keeps_labels_and_weights():
    graph = pm.Graph.from_arrays([0, 2, 4], [1, 3, 3], [1, 2, 3], directed=True, nodes="abcdef")
    largest = graph.largest_component()
    assert (largest.nodes, largest.edges) == (list("cde"), [("c", "d"), ("e", "d")])
    assert largest.directed and largest.weights.tolist() == [2, 3]


def test_to_networkx_keeps_parallel_edges_and_lone_nodes():
    graph = pm.Graph.from_arrays([0, 1], [1, 0], [2, 3], nodes="abc").to_networkx()
    assert graph.is_multigraph() and list(graph) == list("abc")
    assert sorted(weight for _, _, weight in graph.edges(data="weight")) == [2, 3]


@pytest.mark.parametrize("weight", [-1, math.nan, math.inf, None, "heavy", [1]])
def test_a_bad_weight_names_its_edge(weight):
    graph = nx.Graph([("a", "b", {"weight": 1}), ("b", "c", {"weight": weight})])
    with pytest.raises(pm.InputError, match=r"edge \('b', 'c'\)"):
        pm.as_graph(graph)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: pm.as_graph(nx.path_graph(3), weight="length"), "no edge has the attribute"),
        (lambda: pm.as_graph(TRIANGLE, weight="length"), "no edge has the attribute"),
        (lambda: pm.as_graph(np.ones((3, 2))), "square"),
        (lambda: pm.as_graph("roads.csv"), "pm.read"),
        (lambda: pm.as_graph(pd.DataFrame({"x": [1], "y": [2], "z": [3]})), "'source' and"),
        (lambda: pm.as_graph(pd.DataFrame({"i": ["a", None], "j": ["b", "c"]})), "row 1"),
        (lambda: pm.as_graph(nx.to_pandas_adjacency(pm.examples.kite())), "adjacency matrix"),
        (lambda: pm.Graph.from_arrays([0, 1], [1]), "2 tails but 1 heads"),
        (lambda: pm.Graph.from_arrays([0, -1], [1, 0]), r"tails\[1\] is -1"),
        (lambda: pm.Graph.from_arrays([0.5], [1]), "integer"),
        (lambda: pm.Graph.from_arrays([0], [2], nodes="ab"), "index 2"),
        (lambda: pm.Graph.from_arrays([0], [1], nodes="aa"), "'a' is listed twice"),
        (lambda: pm.Graph.from_arrays([0], [1], [1, 2]), "shape"),
    ],
)
def test_bad_graphs_are_refused(make, message):
    with pytest.raises(pm.InputError, match=message):
        make()


def test_a_matrix_is_symmetric_if_it_is_so_up_to_rounding():
    rounded = np.array([[0, 0.3], [0.1 + 0.2, 0]])
    for directed in (None, False):
        graph = pm.as_graph(rounded, directed=directed)
        assert not graph.directed and conductance(graph, 0, 1) == 0.3
    samples = np.random.default_rng(0).random((9, 20))
    for kind in (np.float64, np.float32):
        assert not pm.as_graph(np.abs(np.corrcoef(samples, dtype=kind))).directed
    assert pm.as_graph(np.array([[0, 0.3], [0.3000001, 0]])).directed
    assert pm.as_graph(np.array([[0, 1e-30, 1], [2e-30, 0, 0], [1, 0, 0]])).directed
    assert pm.as_graph(np.array([[0, 10**15], [10**15 + 1, 0]])).directed


def test_without_removes_nodes_and_all_the_parallel_edges_of_a_pair():
    source = nx.MultiGraph([("a", "b"), ("b", "a"), ("b", "c", {"km": 4}), ("c", "d", {"km": 5})])
    nx.set_node_attributes(source, dict(zip("abcd", range(4), strict=True)), "floor")
    graph = pm.as_graph(source)
    smaller = graph.without([("b", "a")], ["d"])
    assert (smaller.nodes, smaller.edges) == (list("abc"), [("b", "c")])
    assert smaller.edge_data["km"].tolist() == [4]
    assert smaller.node_data["floor"].tolist() == [0, 1, 2]
    assert graph.n_edges == 4 and graph.without().edges == graph.edges
    arcs = pm.Graph.from_arrays([0, 1], [1, 0], [2, 3], directed=True)
    assert arcs.without([(0, 1)]).weights.tolist() == [3]


def test_edge_index_numbers_parallel_edges_in_order():
    graph = pm.Graph.from_arrays([0, 1, 1], [1, 2, 0])
    assert [graph.edge_index(2, 1), graph.edge_index(0, 1, 0), graph.edge_index(0, 1, 1)] == [
        1,
        0,
        2,
    ]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda graph: graph.without(nodes="a"), "list of nodes"),
        (lambda graph: graph.without(("a", "b")), "list of pairs"),
        (lambda graph: graph.without(nodes=["z"]), "'z' is not in the graph"),
        (lambda graph: graph.without([("a", "c")]), r"no edge \('a', 'c'\)"),
        (lambda graph: graph.edge_index("a", "b"), r"keys \[0, 1\]"),
        (lambda graph: graph.edge_index("b", "c", 1), "not 1"),
    ],
)
def test_an_unknown_or_ambiguous_edge_is_refused(call, message):
    with pytest.raises(pm.InputError, match=message):
        call(pm.Graph.from_arrays([0, 1, 1], [1, 2, 0], nodes="abc"))


def test_an_edge_of_weight_zero_does_not_follow_its_tail_into_a_component():
    graph = pm.Graph.from_arrays([0, 1, 0], [1, 2, 3], [1, 1, 0])
    assert graph.largest_component().edges == [(0, 1), (1, 2)]
