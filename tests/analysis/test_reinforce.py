"""`reinforce`, against a conic solver and against trying plans."""

import math
import pickle

import cvxpy as cp
import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import random_graph, usage_matrix

import pmodulus as pm
from pmodulus.analysis.reinforcement.ascent import Ascent
from pmodulus.analysis.reinforcement.budget import Budget
from pmodulus.graphs.graph import with_weights

A = pm.Graph.from_arrays
KITE = pm.examples.kite()


def best_possible(matrix, weights, budget, costs, limits, p, lengths=1.0):
    """The greatest modulus, as the best plan and pmf together, which is not the way that we go."""
    n_objects, n_edges = matrix.shape
    added, multipliers = cp.Variable(n_edges, nonneg=True), cp.Variable(n_objects, nonneg=True)
    flow, total = matrix.T @ multipliers, cp.sum(multipliers)
    rules = [added <= np.minimum(limits, 1e3), (costs * np.ones(n_edges)) @ added <= budget]
    if p == 1:
        rules.append(flow <= weights + added)
    else:
        energy = cp.Variable(n_edges)
        rules.append(cp.PowCone3D(energy, weights + added, flow, 1 - 1 / p))
        total = p * total - (p - 1) * cp.sum(cp.multiply(lengths, energy))
    return cp.Problem(cp.Maximize(total), rules).solve(solver="CLARABEL")


def check_plan(plan, graph, budget, costs=1.0, limits=math.inf):
    assert plan.lower <= plan.upper
    assert (plan.added >= 0).all()
    assert (plan.added <= limits).all()
    assert (costs * plan.added).sum() <= budget
    assert np.array_equal(plan.result.graph.weights, pm.as_graph(graph).weights + plan.added)
    assert plan.lower == plan.result.lower
    assert plan.result.verify()


def check_best(plan, best):
    assert plan.converged
    assert plan.lower <= best * (1 + 1e-5) + 1e-6
    assert plan.upper >= best * (1 - 1e-5) - 1e-6
    assert plan.lower >= (1 - plan.tol) * plan.upper


@st.composite
def listed_problems(draw):
    n_edges = draw(st.integers(2, 7))

    def each(*values):
        return st.lists(st.sampled_from(values), min_size=n_edges, max_size=n_edges).map(np.array)

    matrix = np.array(draw(st.lists(each(0, 1, 0, 0.5, 2).filter(np.any), min_size=1, max_size=6)))
    limits, costs = draw(each(math.inf, 1, 0.3, 0)), draw(each(1.0, 0.2, 3, 0))
    costs = np.where(np.isinf(limits) & (costs == 0), 1, costs)
    return matrix, draw(each(0.0, 1, 0.1, 4)), draw(st.sampled_from([2, 0.1, 30])), costs, limits


@pytest.mark.parametrize("p", [1, 1.5, 2, 3])
@settings(max_examples=settings().max_examples // 3)
@given(listed_problems())
def test_bounds_hold_for_listed_families_with_zero_weights(p, problem):
    matrix, weights, budget, costs, limits = problem
    graph = A(np.arange(len(weights)), np.arange(len(weights)) + 1, weights)
    plan = pm.reinforce(graph, pm.UsageMatrix(matrix), budget, cost=costs, limit=limits, p=p)
    check_plan(plan, graph, budget, costs, limits)
    can_exist = ~matrix[:, (weights == 0) & (limits == 0)].any(axis=1)
    check_best(plan, best_possible(matrix[can_exist], *problem[1:], p) if can_exist.any() else 0)
    exists = ~matrix[:, weights == 0].any(axis=1)
    before = pm.matrix_modulus(matrix[exists], p=p, sigma=weights).value if exists.any() else 0
    assert plan.before == pytest.approx(before, rel=2e-6)


def with_links(seed, **options):
    graph = random_graph(seed, **options)
    return with_weights(graph, graph.weights * (np.arange(graph.n_edges) % 3 != 1)), graph


FAMILIES = {
    "paths": pm.Paths(0, 5),
    "via": pm.Via(0, 5, 2),
    "trees": pm.SpanningTrees(),
    "loops": pm.Loops(),
    "long paths": pm.LongPaths(3),
    "union": pm.Paths(0, 5) | pm.Loops(),
    "sum": pm.Paths(0, 3) + pm.Paths(1, 5),
}


@pytest.mark.parametrize(
    ("kind", "p"),
    [
        pytest.param(kind, p, marks=[pytest.mark.slow] * bool((place + p) % 3))
        for place, kind in enumerate(FAMILIES, 2)
        for p in (1, 2, 3)
    ],
)
def test_each_family_that_gains_objects_with_a_link(kind, p):
    graph, whole = with_links(p, directed=p == 3 and kind not in ("trees", "loops"))
    costs, lengths = np.linspace(0.5, 2, 10), np.linspace(3, 1, 10)
    plan = pm.reinforce(graph, FAMILIES[kind], 3, cost=costs, limit=1.5, p=p, length=lengths)
    check_plan(plan, graph, 3, costs, 1.5)
    matrix = usage_matrix(whole, FAMILIES[kind])
    check_best(plan, best_possible(matrix, graph.weights, 3, costs, 1.5, p, lengths))
    assert plan.result.family == FAMILIES[kind]


@pytest.mark.parametrize("p", [1, 2])
def test_cuts_build_no_link(p):
    graph = A([0, 1, 0, 2, 0], [1, 3, 2, 3, 3], [1, 2, 3, 1, 0])
    plan = pm.reinforce(graph, pm.Cuts(0, 3), 2, p=p)
    check_plan(plan, graph, 2)
    assert plan.added[4] == 0
    check_best(
        plan,
        best_possible(usage_matrix(graph, pm.Cuts(0, 3))[:, :4], graph.weights[:4], 2, 1, 9, p),
    )


TWO_PARTS = A([0, 2, 0, 1], [1, 3, 2, 3], [1, 1, 0, 0])


def test_a_forest_joins_components_only_if_that_pays():
    forests = pm.SpanningTrees(forest=True)
    apart = pm.reinforce(TWO_PARTS, forests, 2)
    assert apart.added == pytest.approx([1, 1, 0, 0])
    assert apart.converged
    assert apart.lower == pytest.approx(1)
    # Two strong links let a forest do without a weak edge.
    joined = pm.reinforce(TWO_PARTS, forests, 40, limit=[0, 0, 99, 99])
    assert joined.added == pytest.approx([0, 0, 20, 20], rel=0.1)
    check_best(joined, 1 / (1 / 2 + 2 / 20))
    check_plan(joined, TWO_PARTS, 40)


def test_no_plan_passes_the_bound_where_a_link_helps_one_part_and_harms_another():
    graph, family = A([0, 1, 0], [1, 2, 2], [1, 1, 0]), pm.Paths(0, 2) + pm.Cuts(0, 2)
    plan = pm.reinforce(graph, family, 6, p=1)
    check_plan(plan, graph, 6)
    tried = [np.array([1 + each, 1 + each, 6 - 2 * each]) for each in np.arange(0, 3.1, 0.5)]
    best = max(pm.modulus(with_weights(graph, each), family, p=1).lower for each in tried)
    assert plan.converged
    assert plan.upper >= best


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize(
    "family", [pm.SpanningTrees(forest=True), pm.Cuts(0, 1) | pm.Paths(1, 5), pm.Cuts(0, 1)]
)
def test_no_random_plan_passes_the_bound_of_a_family_that_links_change(family, seed):
    rng, whole, p = np.random.default_rng(seed), random_graph(seed, n_edges=8), 1 + seed % 3
    weights = whole.weights * ((whole.tails + whole.heads == 1) | (rng.random(8) > 0.45))
    graph, limits = with_weights(whole, weights), np.where(weights > 0, 0.3, 20)
    plan = pm.reinforce(graph, family, 20, limit=limits, p=p)
    check_plan(plan, graph, 20, limits=limits)
    assert plan.converged
    for shares in rng.random((25, 8)) * (rng.random((25, 8)) > 0.4):
        added = np.minimum(20 * shares / max(shares.sum(), 1e-9), limits)
        assert pm.modulus(with_weights(graph, weights + added), family, p=p).lower <= plan.upper


def test_too_many_doubtful_links_are_said_to_leave_the_plan_unproven():
    graph = A([0, 2, *[0] * 9], [1, 3, *[2] * 9], [1, 1, *[0] * 9])
    with pytest.warns(pm.ConvergenceWarning, match="9 new links could each help or harm"):
        plan = pm.reinforce(graph, pm.SpanningTrees(forest=True), 2)
    assert (plan.upper, plan.converged) == (math.inf, False)
    assert plan.lower == pytest.approx(1)


def test_oracles_see_every_link():
    graph = nx.Graph([(0, 1, {"weight": 1}), (1, 2, {"weight": 0}), (0, 2, {"weight": 0})])
    on_networkx = pm.EdgeOracle(
        lambda G: nx.utils.pairwise(nx.shortest_path(G, 0, 2, weight="density"))
    )
    on_arrays = pm.Oracle(lambda rho: [("long", {0: 1, 2: 1}), ("short", {1: 1})])
    for family in (on_networkx, on_arrays):
        plan = pm.reinforce(graph, family, 2, cost=[1, 9, 1])
        check_plan(plan, graph, 2, np.array([1, 9, 1]))
        check_best(plan, 0.75)
        assert (plan.before, plan.added[1]) == (0, 0)


def test_a_listed_object_may_need_a_new_self_loop():
    graph = A([0, 1], [1, 1], [1, 0])
    check_best(pm.reinforce(graph, pm.UsageMatrix([[1, 0], [0, 0.5]]), 1), 5)


def test_timed_paths():
    log = nx.MultiGraph()
    for u, v, time, weight in [("a", "b", 1, 1), ("b", "c", 2, 0), ("b", "c", 0, 1)]:
        log.add_edge(u, v, time=time, weight=weight)
    for p in (1, 2):
        plan = pm.reinforce(log, pm.TimedPaths("a", "c"), 3, p=p)
        check_plan(plan, log, 3)
        check_best(plan, 2 / p)
        assert plan.before == 0
        assert plan.added == pytest.approx([1, 2, 0])


def test_a_result_without_some_links_is_saved_whole():
    graph, walks = A([0, 1, 0], [1, 2, 2], [1, 1, 0]), pm.Walks([[0, 2], [0, 1, 2]])
    plan = pm.reinforce(graph, walks, 1, cost=[1, 1, 50])
    assert plan.added == pytest.approx([0.5, 0.5, 0])
    pickle.loads(pickle.dumps(plan)).result.save("plan.pmod")
    loaded = pm.load("plan.pmod")
    assert loaded.verify()
    assert loaded.minimal_subfamily().objects == [[0, 1, 2]]


def test_costs_and_limits_by_attribute():
    graph = nx.Graph([(0, 1, {"price": 1, "room": 9}), (1, 2, {"price": 4, "room": 0.25})])
    plan = pm.reinforce(graph, pm.Paths(0, 2), 7, cost="price", limit="room")
    table = plan.to_pandas()
    assert list(table) == ["source", "target", "weight", "added", "spent", "price", "room"]
    assert table[["source", "added", "spent"]].values.tolist() == [[0, 6, 6], [1, 0.25, 1]]
    assert (plan.left_over, plan.reason) == (0, None)


def test_a_budget_of_0_changes_nothing():
    plan = pm.reinforce(KITE, pm.Paths("a", "b"), 0)
    assert not plan.added.any()
    assert plan.lower <= plan.before == 0.6 <= plan.upper <= 0.6 + 1e-12
    assert plan.to_pandas().empty
    assert "Nothing is spent" in repr(plan)


@pytest.mark.parametrize(("p", "left_over", "after"), [(2, 96, 1.2), (1, 99, 2)])
def test_what_is_left_over_is_said(p, left_over, after):
    plan = pm.reinforce(KITE, pm.Paths("a", "b"), 100, limit=1, p=p)
    check_best(plan, after)
    assert plan.left_over == pytest.approx(left_over, abs=0.5 * (p == 1))
    assert "is left over" in repr(plan)


def test_a_family_that_stays_empty():
    plan = pm.reinforce(A([0, 2], [1, 3], [1, 0]), pm.Paths(0, 3), 5)
    assert (plan.before, plan.lower, plan.upper, plan.converged) == (0, 0, 0, True)
    assert not plan.added.any()
    assert "no path leads" in plan.reason


@pytest.mark.parametrize("p", [1, 1.01, 2, 40])
@pytest.mark.parametrize(
    ("scale", "budget"), [(1e-150, 3e-150), (1e150, 1e150), (1, 1e12), (1, 1e-12)]
)
def test_extreme_scales(scale, budget, p):
    graph = A([0, 1, 0, 2, 1], [1, 3, 2, 3, 2], scale * np.array([1, 1e-6, 0, 1e6, 1]))
    plan = pm.reinforce(graph, pm.Paths(0, 3), budget, p=p)
    assert plan.converged
    check_plan(plan, graph, budget)


def test_a_fine_tolerance():
    plan = pm.reinforce(KITE, pm.Paths("a", "b"), 1, tol=1e-9)
    assert plan.lower <= 0.875 <= plan.upper <= plan.lower * (1 + 1e-9)


def test_water_filling_and_the_knapsack_on_many_edges():
    rng = np.random.default_rng(0)
    weights, wishes, costs = rng.random((3, 20_000))
    for total in (5.0, 3000.0):
        budget = Budget(total, costs, np.full(20_000, 0.5))
        added = budget.spread(weights, wishes)
        inner = (added > 0) & (added < 0.5)
        level = ((weights + added) / wishes)[inner].mean()
        assert added == pytest.approx(np.clip(level * wishes - weights, 0, 0.5), abs=1e-9)
        assert costs @ added == pytest.approx(total)
        order = np.argsort(-wishes / costs)
        spent, gained = np.cumsum(0.5 * costs[order]), np.cumsum(0.5 * wishes[order])
        assert budget.most_gain(wishes) == pytest.approx(np.interp(total, spent, gained))


@pytest.mark.parametrize(
    ("budget", "options", "words"),
    [
        (-1, {}, "budget must be a finite number, zero or more, not -1"),
        (math.inf, {}, "budget must be a finite"),
        (math.nan, {}, "budget must be"),
        ("3", {}, "budget must be"),
        (1, {"cost": -1}, "cost must be a number, zero or more"),
        (1, {"cost": [1, 1, -2, 1]}, r"edge \('c', 'd'\) has cost -2"),
        (1, {"cost": [1, None, 1, 1]}, "has no cost"),
        (1, {"cost": [1, 1]}, "There are 4, but its shape is"),
        (1, {"limit": -0.5}, "limit must be a number, zero or more"),
        (1, {"limit": [1, 1, math.nan, 1]}, "has no limit"),
        (1, {"cost": [1, 0, 1, 1]}, "has cost 0 and no limit"),
        (0, {"cost": 0}, "has cost 0 and no limit"),
        (1, {"cost": "price"}, "no edge has the attribute 'price'"),
        (1, {"limit": "room"}, "no edge has the attribute 'room'"),
        (1, {"p": math.inf}, "weights do not matter"),
    ],
)
def test_bad_input(budget, options, words):
    with pytest.raises(pm.InputError, match=words):
        pm.reinforce(KITE, pm.Paths("a", "b"), budget, **options)


@pytest.mark.parametrize("family", [pm.Paths(0, 5), pm.SpanningTrees(), pm.Loops()])
def test_stopping_short_leaves_a_true_plan(family, monkeypatch):
    graph, _ = with_links(4)
    options = {"cost": np.linspace(0.5, 2, 10), "p": 1.5}
    best = pm.reinforce(graph, family, 2, **options)
    with pytest.warns(pm.ConvergenceWarning, match="time limit of 0 s"):
        hurried = pm.reinforce(graph, family, 2, time_limit=0, **options)

    def interrupt(*arguments):
        raise KeyboardInterrupt

    monkeypatch.setattr(Ascent, "_next_trial", interrupt)
    with pytest.raises(pm.Interrupted) as caught:
        pm.reinforce(graph, family, 2, tol=1e-9, **options)
    assert caught.value.result.reason == "interrupted"
    assert caught.value.result.lower > best.before
    for plan in (hurried, caught.value.result):
        check_plan(plan, graph, 2, options["cost"])
        assert not plan.converged
        assert plan.lower <= best.upper
        assert best.lower <= plan.upper


def check_known(plan, least, most):
    assert plan.converged
    assert plan.lower <= most
    assert plan.upper >= least


def test_euroroad(data):
    graph, family = pm.read(data / "EuroRoad.net"), pm.Paths("Madrid", "Warsaw")
    plan = pm.reinforce(graph, family, 10)
    assert plan.before == pytest.approx(0.384303, abs=1e-6)
    check_known(plan, 0.501265, 0.501639)
    check_known(pm.reinforce(graph, family, 10, limit=1), 0.485501, 0.485756)
    assert pm.reinforce(graph, family, 10, p=1).converged


def test_the_power_grid(data):
    graph = pm.read(data / "power.gml")
    check_known(pm.reinforce(graph, pm.SpanningTrees(), 500), 2.84465e-4, 2.84475e-4)
    check_known(pm.reinforce(graph, pm.Loops(), 100, limit=1), 250.039, 250.233)


@pytest.mark.slow
def test_new_york(data):
    plan = pm.reinforce(pm.read(data / "NY.gr.xz"), pm.Paths("1", "264346"), 200, limit=1)
    check_known(plan, 0.062243, 0.062299)
