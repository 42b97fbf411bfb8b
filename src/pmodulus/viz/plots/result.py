"""What `Result.plot` does: choose a picture, and give it a title."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ...analysis.sweep import modulus_sweep
from ...graphs.graph import edge_columns
from ...results.digits import format_modulus
from ...results.result import Result, solution_of
from ...support.arrays import Floats, Ints
from ...support.errors import InputError
from ...support.options import whole_number
from ..objects import objects_to_show
from ..scene import NONE, Scene
from ..shading import by_amount, column_named
from ..values import (
    USAGE,
    between_nodes,
    finite_density,
    hierarchy_of,
    losses_of,
    potential_shading,
    result_scene,
    usage_shadings,
)
from ..wording import family_text, modulus_name, sentence_case, short
from .critical import plot_losses
from .distribution import plot_distribution
from .figures import make_room
from .gallery import plot_gallery
from .hierarchy import plot_levels
from .kinds import require_kind
from .lettering import set_title
from .network import Style, framed, plot_network
from .sweep import plot_sweep

_USUAL_EXPONENTS = (1, 1.25, 1.5, 1.75, 2, 2.5, 3, 4, 5, math.inf)
_MOST_OBJECTS = 100


def plot_result(
    result: Result, kind: str, style: Style, values: Any, count: int, critical: Any
) -> Axes:
    """Draw one kind of plot; see `Result.plot`."""
    require_kind(kind, style.node_color is not None)
    if values is not None and kind not in ("usage", "density", "distribution"):
        raise InputError(f"values cannot be drawn in a plot of the kind {kind!r}.")
    if critical is not None and kind != "critical":
        raise InputError("a table of critical edges goes with the kind 'critical'.")
    if whole_number(count, "count", 1) > _MOST_OBJECTS:
        raise InputError(f"count is {count}, and a plot holds at most {_MOST_OBJECTS}.")
    if kind == "hierarchy":
        return plot_levels(result.graph, hierarchy_of(result), style)
    if kind == "sweep":
        return _titled(plot_sweep(_around(result), ax=style.ax), [_subject(result)], style)

    heading, numbers, name = [_heading(result)], result.usage, USAGE
    if values is not None:
        heading, (name, numbers) = [], _checked(values, result)
    elif kind == "density":
        numbers, name = finite_density(result), "density ρ"
    if kind == "distribution":
        name = name if style.label is None else style.label
        return _titled(plot_distribution(numbers, name, style.ax), heading, style)

    def scene(keep: Ints = NONE) -> Scene:
        what = "total" if values is not None else kind if kind == "density" else "usage"
        return result_scene(result, style.pos, np.abs(numbers), keep, what)

    if values is None and not numbers.any():
        return plot_network(scene(), style, heading, None)
    if kind == "potential":
        return _plot_potential(result, scene(), style, heading)
    if kind == "critical":
        losses = losses_of(result, count if critical is None else critical)
        return plot_losses(scene(losses.edges), style, heading, losses, result.usage)
    if kind == "objects":
        shown = objects_to_show(result, count)
        return plot_gallery(scene(shown.pmf.objects.rows.edges), style, heading, shown)
    drawn = scene()
    if values is None and kind == "usage":
        return plot_network(drawn, style, heading, *usage_shadings(drawn, numbers, style.palette))
    return plot_network(
        drawn, style, heading, by_amount(drawn.only_drawn(numbers), name, style.palette)
    )


def _plot_potential(result: Result, scene: Scene, style: Style, heading: list[str]) -> Axes:
    nodes = potential_shading(result, style.palette)
    if nodes is None:
        raise InputError("only paths from a source to a target have a potential.")
    ax, drawing = framed(scene, style, heading, [nodes])
    drawing.network(between_nodes(scene.graph, nodes), nodes)
    drawing.nodes(nodes)
    drawing.name_ends()
    drawing.name_nodes(NONE)
    return ax


def _around(result: Result) -> Iterable[Result]:
    """The result, with solves at other exponents unless it was itself cut short."""
    if not result.converged:
        return [result]
    others = [p for p in _USUAL_EXPONENTS if p != result.p]
    options: Any = {"tol": max(result.tol, 1e-3), "time_limit": solution_of(result).time_limit}
    more = modulus_sweep(result.graph, result.family, others, length=result.lengths, **options)
    return [result, *more]


def _checked(values: Any, result: Result) -> tuple[str, Floats]:
    """The name that the values came with, and the values."""
    name = values if isinstance(values, str) else getattr(values, "name", None)
    if isinstance(values, str):
        values = column_named(edge_columns(result.graph), values, "edge")
    try:
        numbers = np.array(values, dtype=np.float64)
    except (TypeError, ValueError):
        numbers = np.empty((0, 0))
    if numbers.shape != result.usage.shape or not np.isfinite(numbers).all():
        count = result.graph.n_edges
        raise InputError(f"values must be {count:,} finite numbers: one for each edge.")
    return "value" if name is None else short(name, 60), numbers


def _subject(result: Result) -> str:
    return sentence_case(short(family_text(result.family, result.graph.nodes), 70))


def _heading(result: Result) -> str:
    if result.upper == 0:
        outcome = "the family is empty"
    elif result.converged:
        outcome = f"{modulus_name(result.p)} {format_modulus(result, 6)}"
    else:
        outcome = f"{modulus_name(result.p)} stopped short, at a gap of {result.gap:.2g}"
    return f"{_subject(result)}: {outcome}"


def _titled(ax: Axes, heading: list[str], style: Style) -> Axes:
    set_title(ax, heading, style.title)
    return make_room(ax)
