"""Critical edges and nodes, and many pairs. Every case checks its answer first."""

import math
from functools import partial

import graphs
import numpy as np
from harness import DATA, Row, require, timed, under, within

import pmodulus as pm

ONE_SOLVE = "one solve"


def require_true_loss(graph: pm.Graph, family: pm.Family, table, p: float = 2) -> None:
    """The last row agrees with a solve on the graph without its edge or its nodes."""
    last = table.iloc[-1]
    if "node" in table:
        rest = graph.without(nodes=graph.nodes.take(np.array(table.attrs["members"][-1])))
    else:
        rest = graph.without([(last.source, last.target)])
    loss = 1 - pm.modulus(rest, family, p=p).value / pm.modulus(graph, family, p=p).value
    require(table.attrs["converged"], "the ranking is not proven")
    require(abs(loss - last.loss) < 3e-6, f"the last loss is {loss}, not {last.loss}")


def against_one_solve(task: str, name: str, graph: pm.Graph, family: pm.Family, rank, p=2) -> Row:
    one = timed(lambda: pm.modulus(graph, family, p=p))[0]
    seconds, table = timed(lambda: rank(graph, family, p=p), 1 if one > 0.7 else 3)
    require_true_loss(graph, family, table, p)
    return Row(task, name, seconds, ONE_SOLVE, one)


def on_roads(task: str, rank, p: float, solves: float) -> list[Row]:
    name, graph = graphs.new_york()
    family = pm.Paths(graph.nodes[0], graph.nodes[-1])
    return [within(against_one_solve(task, name, graph, family, rank, p), solves)]


def on_the_raster() -> list[Row]:
    name, file = "million cells", DATA / "rasters" / "million_resistance.asc.gz"
    rules = {"neighbors": 4, "average": "resistance"}
    if file.exists():
        graph = pm.read(file, **rules)
    else:
        cells = np.random.default_rng(0).integers(1, 100, (1000, 1000))
        name, graph = "a million generated cells", pm.raster_graph(cells, **rules)
    question = (name, graph, pm.Paths((189, 100), (599, 400)))
    squares = partial(pm.critical_nodes, top=5, block=25)
    return [
        under(against_one_solve("Top 10 edges", *question, pm.critical_edges), 15),
        within(against_one_solve("Top 5 squares of 25 by 25", *question, squares), 30),
    ]


def critical_on_the_power_grid(words: str, family: pm.Family) -> list[Row]:
    name, graph = graphs.power_grid()
    task = f"Top 10 edges, {words}"
    return [under(against_one_solve(task, name, graph, family, pm.critical_edges), 10)]


def twenty_places() -> list[Row]:
    name, graph = graphs.new_york()
    places = graph.nodes.take(np.linspace(0, graph.n_nodes - 1, 20).astype(int))
    seconds, pairs = timed(lambda: pm.pairwise_modulus(graph, places))
    one, alone = timed(lambda: pm.modulus(graph, pm.Paths(places[0], places[-1])))
    agrees = math.isclose(pairs.values.iloc[0, -1], alone.value, rel_tol=2e-6)
    require(pairs.converged and agrees, "the pairs disagree with a single solve")
    return [within(Row("190 pairs with summed usage", name, seconds, "one pair", one), 5)]


CASES = [
    partial(on_roads, "Top 10 edges", pm.critical_edges, 2, 10),
    partial(on_roads, "Top 10 edges, p = 1.5", pm.critical_edges, 1.5, 30),
    partial(on_roads, "Top 10 edges, p = 3", pm.critical_edges, 3, 30),
    partial(on_roads, "Top 10 nodes", pm.critical_nodes, 2, 20),
    on_the_raster,
    partial(critical_on_the_power_grid, "trees", pm.SpanningTrees()),
    partial(critical_on_the_power_grid, "loops", pm.Loops()),
    twenty_places,
]
