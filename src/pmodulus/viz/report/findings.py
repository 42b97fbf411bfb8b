"""A result in plain words: its finding and its proof."""

from typing import NamedTuple

from ...families.trees.levels import Levels, is_short
from ...graphs.fractions import fraction_text
from ...graphs.raster import cells_of
from ...io.names import writable
from ...results.digits import outward_bounds
from ...results.result import Result, solution_of
from ...results.what_if import Change
from ...support.words import counted
from ..change import what_it_costs, what_was_removed, where_it_went
from ..findings import busiest, cost_of_order, nothing_found, richness, worst_loss
from ..losses import CriticalRows
from ..objects import Shown
from ..pathways import Pathways
from ..shading import level_text
from ..subject import VALUE_DIGITS, Subject
from ..values import level_name
from .page import element


class Known(NamedTuple):
    """All that a page has to tell beside the result itself."""

    levels: Levels | None
    shown: Shown | None
    pathways: Pathways | None
    losses: list[CriticalRows]
    what_if: tuple[Subject, Change] | None  # with the result before the removal
    untimed: Result | None


def finding(subject: Subject, known: Known) -> list[str]:
    """Paragraphs for a reader who knows no theory, with what they asked for first."""
    result, paragraphs = subject.result, list[str]()
    if not result.converged:
        status = element("strong", "stopped short", id="status")
        paragraphs.append(element("span", "The solve ", status, ", so all this is provisional."))
    if known.what_if:
        before, change = known.what_if
        removed = what_was_removed(change, before.names)
        paragraphs.append(what_it_costs(subject, before.result, removed))
        paragraphs.append(where_it_went(change, before.names))
    order = "" if known.untimed is None else cost_of_order(subject, known.untimed)
    if result.upper == 0:
        return [*paragraphs, nothing_found(subject), order]
    if known.pathways:
        paragraphs += [known.pathways.sentence(subject.traffic), known.pathways.doubt]
        paragraphs[-1] += "." * bool(known.pathways.doubt)
    paragraphs += [*(worst_loss(subject, each) for each in known.losses), order]
    if result.usage.any():
        paragraphs.append(busiest(subject))
    if known.shown and not known.shown.carry_most:
        paragraphs.append(f"{known.shown.claim}.{pointer_to_pathways(subject, known)}")
    if known.levels and known.levels.exact and known.levels.values:
        paragraphs.append(_layers(known.levels, level_name(result.graph)))
    opening, meaning = richness(subject)
    value = element("strong", subject.value, id="value")
    return [*paragraphs, element("span", opening, value, meaning)]


def pointer_to_pathways(subject: Subject, known: Known) -> str:
    """What to look at where single objects say little."""
    if known.pathways:
        return " The pathways between groups say more."
    if cells_of(subject.graph) is not None:
        return " The map says more, and so would the pathways between patches." * subject.is_walks
    return " Summed up by groups of nodes, as pathways, they would say more." * subject.is_walks


def proof(subject: Subject) -> list[str]:
    """Paragraphs on what the bounds are, and why they hold."""
    result = subject.result
    lower, upper = outward_bounds(result.log_lower, result.log_upper, VALUE_DIGITS)
    bounds = (
        f"The true modulus is at least {lower} and at most {upper}. Before rounding, the relative "
        f"gap between the two is {result.gap:.2g}"
    )
    exact = solution_of(result).fraction
    if exact is not None and is_short(exact):
        bounds = f"The modulus is {subject.value}: in exact arithmetic, its two bounds meet."
    elif exact is not None:
        bounds = element(
            "span",
            f"The modulus is about {subject.value}. In exact arithmetic, its two bounds meet at ",
            element("code", fraction_text(exact), id="fraction", tabindex="0"),
        )
    elif result.converged:
        bounds += f", within the {result.tol:g} that was asked for."
    else:
        bounds += (
            f". The solve stopped short of the {result.tol:g} that was asked for: "
            f"{writable(result.reason)}. The bounds still hold."
        )
    return [
        bounds,
        "Both bounds are proven. The upper bound is the cost of the density: a toll for each "
        f"edge, under which none of the {subject.objects} pays less than 1. The lower bound comes "
        "from a way to pick one of them at random that spreads their use over the edges. "
        f"Method: {result.method}.",
    ]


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
