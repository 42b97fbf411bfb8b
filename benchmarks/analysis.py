"""Centralities, the gain from a second core, and the SIR simulation."""

import networkx as nx
import numpy as np
from graphs import email, grid, power_grid
from harness import Row, timed

import pmodulus as pm


def _warm_up() -> None:
    """Load the kernels, so that no row pays for compiling them."""
    pm.vaccination_study(nx.karate_club_graph(), runs=2)


def _within(task: str, name: str, seconds: float, limit: float) -> Row:
    return Row(task, name, seconds, goal=f"{limit:g} s", met=seconds <= limit)


def centralities() -> list[Row]:
    """Every node of the email network."""
    _warm_up()
    name, graph = email()
    return [
        _within("shell centrality", name, timed(lambda: pm.shell_centrality(graph))[0], 5),
        _within("via betweenness", name, timed(lambda: pm.via_betweenness(graph))[0], 15),
        Row("core betweenness, with its core", name, timed(lambda: pm.core_betweenness(graph))[0]),
    ]


def shell_on_two_cores() -> list[Row]:
    """Every node of the power grid, on two workers and on one."""
    _warm_up()
    name, graph = power_grid()
    two = timed(lambda: pm.shell_centrality(graph, workers=2))[0]
    one = timed(lambda: pm.shell_centrality(graph, workers=1))[0]
    task, met = "shell centrality, two workers", one >= 1.6 * two
    return [
        _within("shell centrality", name, two, 90),
        Row(task, name, two, "one worker", one, goal="1.6 times as fast", met=met),
    ]


def centralities_at_scale() -> list[Row]:
    """The options that keep 100,000 nodes within reach."""
    _warm_up()
    graph = grid(316)
    tasks = {
        "shell centrality, radius 3": lambda: pm.shell_centrality(graph, radius=3),
        "shell centrality, 4 nodes": lambda: pm.shell_centrality(
            graph, nodes=range(0, 80_000, 20_000)
        ),
        "via betweenness, 200 pairs": lambda: pm.via_betweenness(graph, pairs=200, seed=0),
    }
    return [Row(task, "316x316 grid", timed(run)[0]) for task, run in tasks.items()]


def sir_outbreaks() -> list[Row]:
    """The same number of outbreaks as EoN, at the same rates, both on one core."""
    import EoN

    _warm_up()
    (name, graph), runs, rate = email(), 1000, 0.25
    options = {"strategies": "degree", "coverages": [0], "seed": 0, "workers": 1}
    ours = timed(lambda: pm.vaccination_study(graph, transmission_rate=rate, runs=runs, **options))[
        0
    ]
    contacts, rng = graph.to_networkx(), np.random.default_rng(0)
    theirs = timed(lambda: [EoN.fast_SIR(contacts, rate, 1.0, rng=rng) for _ in range(runs)])[0]
    task, met = f"{runs:,} SIR outbreaks", theirs >= 20 * ours
    return [Row(task, name, ours, "EoN fast_SIR", theirs, goal="20 times as fast", met=met)]
