"""A result in plain words: the question, the finding and the proof."""

import math

import numpy as np

from ...analysis.centrality.selection import highest_first
from ...families.trees.levels import Levels
from ...io.names import writable
from ...results.digits import format_modulus, outward_bounds
from ...results.result import Result
from ...support.arrays import Floats
from ...support.words import counted
from ..shading import level_text
from ..values import CriticalRows, level_name
from ..wording import edge_text, family_text, listed, modulus_name, objects_name, percent
from .page import Markup, element

_TIED_WITHIN = 1e-4
_LARGEST_LOG_RATIO = 10  # that is worth giving as a percentage


def question(result: Result) -> str:
    """What the modulus answers."""
    family = family_text(result.family, result.graph.nodes)
    return f"How rich is the network in {family}, and on which edges do they depend?"


def finding(
    result: Result, levels: Levels | None, losses: CriticalRows | None, before: Result | None
) -> list[str]:
    """Paragraphs for a reader who knows no theory."""
    paragraphs = [] if before is None else [_change(result, before)]
    if result.upper == 0:
        return [f"There are none, so the modulus is 0: {writable(result.reason)}.", *paragraphs]
    if not result.converged:
        status = element("strong", "stopped short", id="status")
        paragraphs.insert(0, element("span", "The solve ", status, ", so all this is provisional."))
    if result.usage.any():
        paragraphs.append(_dependence(result))
    if losses is not None and len(losses.edges) and losses.is_proven:
        paragraphs.append(_worst_loss(result, losses))
    if levels is not None and levels.exact and levels.values:
        paragraphs.append(_layers(levels, level_name(result.graph)))
    return [*paragraphs, _richness(result)]


def proof(result: Result) -> list[str]:
    """Paragraphs on what the bounds are, and why they hold."""
    lower, upper = outward_bounds(result.log_lower, result.log_upper)
    verdict = f"That is within the {result.tol:g} that was asked for."
    if not result.converged:
        verdict = (
            f"The solve stopped short of the {result.tol:g} that was asked for: "
            f"{writable(result.reason)}. The bounds still hold."
        )
    return [
        f"The true modulus is at least {lower} and at most {upper}, a relative gap of "
        f"{result.gap:.2g}. {verdict}",
        "Both bounds are proven. The upper bound is the cost of the density: a toll for each "
        "edge, under which no object pays less than 1. The lower bound comes from a way to pick "
        f"an object at random that spreads its use over the edges. Method: {result.method}.",
    ]


def tied_for_first(values: Floats) -> int:
    """How many of these values are as good as equal to the greatest."""
    return int(np.count_nonzero(values >= (1 - _TIED_WITHIN) * np.nanmax(values)))


def _dependence(result: Result) -> str:
    graph, usage, name = result.graph, result.usage, objects_name(result.family)
    order = highest_first(usage)
    peak, first = usage[order[0]], edge_text(graph, order[0])
    n_tied = tied_for_first(usage)
    text = f"The busiest edge is {first}."
    if n_tied > 1:
        text = f"The busiest are {n_tied:,} tied edges, such as {first}."
    mix = f"When the {name} are spread out as well as they can be"
    if not (result.converged and 1 < result.p < math.inf):  # other mixes may do as well, or better
        mix = f"In the best mix of {name} that was found"
    which = "each" if n_tied > 1 else "it"
    if peak < 1 + 1e-6:
        text += f" {mix}, {percent(peak)} of them use {which}."
    else:
        text += f" {mix}, they use {which} {peak:.3g} times on average."
    runners = [edge for edge in order[1:3] if n_tied == 1 and usage[edge] > 1e-9]
    if runners and peak < 1 + 1e-6:
        names = [f"{edge_text(graph, edge)} ({percent(usage[edge])})" for edge in runners]
        text += f" Next {'come' if len(names) > 1 else 'comes'} {listed(names)}."
    half = int(np.searchsorted(np.cumsum(usage[order]), usage.sum() / 2 * (1 - 1e-9))) + 1
    return f"{text} Half of all their usage falls on {half:,} of the {counted(len(usage), 'edge')}."


def _worst_loss(result: Result, losses: CriticalRows) -> str:
    worst, name = losses.shares[0], edge_text(result.graph, losses.edges[0])
    n_tied = tied_for_first(np.abs(losses.shares))
    n_tied = max(n_tied, losses.n_tied) if n_tied == len(losses.shares) else n_tied
    subject = name if n_tied == 1 else f"any one of {n_tied:,} edges, such as {name},"
    amount = f"by {losses.texts[0]}" if math.isfinite(worst) else "to infinity"
    effect = f"{'lower' if worst > 0 else 'raise'} the modulus {amount}"
    return f"Losing {subject} would {effect}. No other edge matters more."


def _layers(levels: Levels, measure: str) -> str:
    count = len(levels.values)
    if count == 1:
        return "All edges are on one level: no part of the network is denser than the whole."
    outer, inner = (int((levels.depths == depth).sum()) for depth in (0, count - 1))
    first, last = level_text(levels.values[0]), level_text(levels.values[-1])
    return (
        f"The edges fall into {count:,} levels, from the tightest bottleneck "
        f"({counted(outer, 'edge')} at {measure} {first}) to the densest core "
        f"({counted(inner, 'edge')} at {measure} {last})."
    )


def _change(result: Result, before: Result) -> str:
    text = f"Before the removals the modulus was {format_modulus(before, 6)}"
    if not result.log_value - before.log_value < _LARGEST_LOG_RATIO:
        return f"{text}."
    change = math.expm1(result.log_value - before.log_value)
    if abs(change) <= max(result.gap + before.gap, 1e-12):
        return f"{text}: they make no difference that the bounds can tell."
    return f"{text}: they {'raise' if change > 0 else 'lower'} it by {percent(abs(change))}."


def _richness(result: Result) -> Markup:
    value = element("strong", format_modulus(result, 6), id="value")
    opening = f"The measure of richness, the {modulus_name(result.p)}, is "
    return element("span", opening, value, f". {_meaning(result)}")


def _meaning(result: Result) -> str:
    name = objects_name(result.family)
    if result.p == math.inf:
        measure = "number of edges in" if result.lengths is None else "length of"
        return f"At p = ∞ it is one over the {measure} the shortest of the {name}."
    known = result.family._classical_name(result.p, result.graph.directed) or ""
    return f"It is large when the {name} are many and short, and share few edges. {known}".rstrip()
