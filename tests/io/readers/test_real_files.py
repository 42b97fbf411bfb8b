"""Published networks, against the counts that come with them."""

import csv

import numpy as np
import pytest

import pmodulus as pm
from pmodulus.graphs.graph import pair_keys, positions_of, weak_components

HEADERLESS_LOGS = {"hospital_lyon_contacts.dat.gz": 32424, "workplace_InVS15_tij.dat.gz": 78249}
OPTIONS = {name: {"columns": "2,3"} for name in HEADERLESS_LOGS} | {
    "CollegeMsg.txt.gz": {"columns": "1,2", "directed": True},
    "tij_pres_SFHH.txt.zip": {"columns": "1,2"},
}
WITH_PARALLEL_EDGES = ("celegansneural.gml", "rome99.gr")


def test_every_file_has_its_counts(data):
    with (data / "SOURCES.tsv").open(encoding="utf-8") as file:
        sources = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))
    assert sources
    for source in sources:
        name = source["file"]
        graph = pm.read(data / name, **OPTIONS.get(name, {}))
        n_components, component = weak_components(graph)
        keys = np.sort(pair_keys(graph, graph.tails, graph.heads))
        found = {
            "directed": "yes" if graph.directed else "no",
            "nodes": graph.n_nodes,
            "edges": 1 + np.count_nonzero(np.diff(keys)),
            "edge_records" if name in WITH_PARALLEL_EDGES else "edges": graph.n_edges,
            "components": n_components,
            "largest_component": np.bincount(component).max(),
        }
        assert {key: str(found[key]) for key in found} == {key: source[key] for key in found}, name


@pytest.mark.parametrize(("name", "n_contacts"), HEADERLESS_LOGS.items())
def test_contact_logs(data, name, n_contacts):
    with pytest.raises(pm.InputError, match="--columns 2,3"):
        pm.read(data / name)
    assert pm.read(data / name, columns="2,3", repeats="sum").weights.sum() == n_contacts


@pytest.mark.parametrize(
    ("name", "weight", "least", "most"),
    [
        ("asoiaf-book1-edges.csv", True, 3, 291),
        ("out.opsahl-usairport", True, 1, 1489618),
        ("celegansneural.gml", True, 1, 1),
        ("celegansneural.gml", "value", 1, 70),
        ("rome99.gr", "cost", 1, 12711),
    ],
)
def test_weights(data, name, weight, least, most):
    weights = pm.read(data / name, weight=weight).weights
    assert (weights.min(), weights.max()) == (least, most)


def test_positions(data):
    assert positions_of(pm.read(data / "openflights_world.graphml.gz"))[0, 0] == 145.391998291
    assert positions_of(pm.read(data / "sp_school_day1.gexf.gz"))[0, 0] == -105.46777


@pytest.mark.parametrize(
    ("name", "relation", "n_nodes", "n_edges", "directed"),
    [
        ("Zachary_Karate_Club.dl", "ZACHE", 34, 78, False),
        ("Zachary_Karate_Club.dl", "ZACHC", 34, 78, False),
        ("Padgett_Florentine_Families.paj", None, 16, 35, False),
        ("Padgett_Florentine_Families.paj", "Marital", 16, 20, False),
        ("Padgett_Florentine_Families.paj", "Business", 16, 15, False),
        ("SiouxFalls_net.tntp", None, 24, 76, True),
    ],
)
def test_other_formats_have_their_counts(data, name, relation, n_nodes, n_edges, directed):
    graph = pm.read(data / "formats" / name, relation=relation)
    assert (graph.n_nodes, graph.n_edges, graph.directed) == (n_nodes, n_edges, directed)


def test_the_capacity_of_sioux_falls(data):
    graph = pm.read(data / "formats" / "SiouxFalls_net.tntp", weight="capacity")
    assert pm.modulus(graph, pm.Paths("1", "20"), p=1).value == pytest.approx(28361.654118)


def test_the_costs_of_rome_are_lengths(data):
    result = pm.modulus(pm.read(data / "rome99.gr"), pm.Paths("1", "3353"), p=np.inf, length="cost")
    assert result.value == pytest.approx(1 / 30305)


def test_the_roles_in_the_hospital(data):
    graph = pm.read(data / "hospital_lyon_contacts.dat.gz", columns="2,3", repeats="sum")
    roles = graph.node_data["group"].value_counts().to_dict()
    assert roles == {"PAT": 29, "NUR": 27, "MED": 11, "ADM": 8}
