"""The report on a result."""

from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from ...families.trees.levels import Levels
from ...graphs.graph import describe, usage_at_nodes
from ...io.files import PathLike
from ...results.result import Result, solution_of
from ...support.arrays import Ints, indices_by
from ...support.errors import InputError
from ...support.words import counted
from ..objects import Shown, objects_to_show
from ..plots.hierarchy import plot_staircase
from ..scene import NONE, Scene
from ..shading import Palette, by_amount, level_text, loss_colours
from ..values import (
    CriticalRows,
    finite_density,
    hierarchy_of,
    level_name,
    level_shading,
    losses_of,
    potential_shading,
    result_scene,
    usage_shadings,
)
from ..wording import family_text, object_text, objects_name, percent, sentence_case
from .findings import finding, proof, question, tied_for_first
from .network import Colouring, edge_table, edges_to_list, network_view, node_colourings
from .page import Page, as_base64, element, note, picture

_MOST_OBJECTS = 6
_MOST_LEVELS = 60


def write_report(
    result: Result,
    path: PathLike,
    *,
    pos: Any = None,
    title: str | None = None,
    critical: Any = None,
    node_color: Any = None,
    reading: str | None = None,
    name: str | None = None,
    before: Result | None = None,
) -> None:
    """Write the page; see `Result.report`.

    The command line adds its line on what was read, the file's name, and the result before any
    edges or nodes were removed.
    """
    graph, levels = result.graph, None
    subject = sentence_case(family_text(result.family, graph.nodes)) + f" in {name}" * bool(name)
    page = Page(
        path, title or subject, reading or f"A network of {describe(graph)}", question(result)
    )
    is_blank = not result.usage.any()
    with suppress(InputError):
        levels = None if is_blank else hierarchy_of(result)
    losses = None if critical is None or is_blank else losses_of(result, critical)
    shown = None if is_blank or levels else objects_to_show(result, _MOST_OBJECTS)
    keep = np.append(
        losses.edges if losses else NONE, shown.pmf.objects.rows.edges if shown else NONE
    )
    scene = result_scene(result, pos, result.usage, keep, "usage")
    listed = NONE if is_blank else edges_to_list(scene, [result.usage, result.density], keep)

    page.finding(*finding(result, levels, losses, before))
    by_nodes = node_colourings(scene, node_color)
    if not (is_blank or scene.is_image) and (potential := potential_shading(result, Palette())):
        by_nodes["potential"] = potential
    by_edges = _colourings(result, scene, levels, losses)
    view = network_view(
        page, scene, listed, by_edges, by_nodes, usage_at_nodes(graph, result.usage)
    )
    page.section("The network", *view, place="wide" if is_blank else "left")
    if shown:
        _add_objects(page, result, shown, listed)
    elif levels:
        _add_levels(page, result, levels, listed, scene)
    if not is_blank:
        _add_edges(page, result, listed, levels, losses)
    if levels and len(levels.values) > _MOST_LEVELS:
        chart = picture(partial(plot_staircase, levels, level_name(graph)), "A staircase of levels")
        page.section(f"All {len(levels.values):,} levels", chart)
    if result.upper > 0:
        page.section("The proof", *(element("p", text) for text in proof(result)), id="explanation")
    page.write()


def _colourings(
    result: Result, scene: Scene, levels: Levels | None, losses: CriticalRows | None
) -> dict[str, Colouring]:
    if not result.usage.any():
        return {"nothing": (None, None)}
    graph = result.graph
    ways: dict[str, Colouring] = {"usage": usage_shadings(scene, result.usage, Palette())}
    if levels:
        ways = {"level": (level_shading(graph, levels, Palette()), None)} | ways
    if scene.is_image:  # each way would add an image to the file
        return dict([next(iter(ways.items()))])
    ways["density"] = by_amount(finite_density(result), "", Palette()), None
    if losses and len(losses.edges):
        sizes = np.nan_to_num(100 * np.abs(losses.on_all_edges(graph.n_edges)), posinf=100)
        ways["loss (%)"] = by_amount(sizes, "", Palette(cmap=loss_colours(), vmin=0)), None
    return ways


def _add_objects(page: Page, result: Result, shown: Shown, listed: Ints) -> None:
    objects = shown.pmf.objects
    page.data["choices"] = [
        {
            "title": f"{percent(probability)} of the time",
            "size": counted(len(edges), "edge"),
            "text": object_text(member, result.graph.nodes),
        }
        | _rows_of(edges, listed)
        for probability, edges, member in zip(
            shown.pmf.probabilities,
            objects.split(objects.rows.edges),
            solution_of(result).search.labels(objects),
            strict=True,
        )
    ]
    words = f"{shown.claim}, when used in these proportions. Choose one to light it up."
    content = note(words, id="objects-note"), element("ol", id="objects")
    page.section(f"A few {shown.name} that matter", *content, place="right")


def _add_levels(page: Page, result: Result, levels: Levels, listed: Ints, scene: Scene) -> None:
    count, used = len(levels.values), np.flatnonzero(levels.depths >= 0)
    members = indices_by(levels.depths[used])
    depths = [*range(min(count, _MOST_LEVELS) - 1), count - 1]
    name = level_name(result.graph)
    page.data["choices"] = [
        {
            "title": f"level {depth + 1:,}: {name} {level_text(levels.values[depth])}",
            "size": counted(len(edges := used[members[depth]]), "edge"),
            "text": f"a tree has {result.usage[edges].sum():,.0f} of them",
        }
        | _rows_of(edges, listed)
        for depth in depths
    ]
    words = "From the bottlenecks, which trees use most, to the densest core."
    words += " They are approximate." * (not levels.exact)
    words += f" These are the first {len(depths) - 1} and the last." * (len(depths) < count)
    words += f" Choose one to light up {'its listed edges' if scene.is_image else 'its edges'}."
    content = [note(words, id="objects-note"), element("ol", id="objects")]
    page.section("The levels", *content, place="right")


def _rows_of(edges: Ints, listed: Ints) -> dict[str, Any]:
    """Rows of the table as a list, or as one bit for each row where that is shorter."""
    flags = np.isin(listed, edges)
    if 30 * np.count_nonzero(flags) < len(listed):
        return {"rows": np.flatnonzero(flags).tolist()}
    return {"bits": as_base64(np.packbits(flags, bitorder="little").tobytes())}


def _add_edges(
    page: Page, result: Result, listed: Ints, levels: Levels | None, losses: CriticalRows | None
) -> None:
    values, words = {}, []
    if losses:
        values["loss (%)"] = 100 * losses.on_all_edges(result.graph.n_edges)
        words.append(
            "Loss is the part of the modulus that goes if the edge does; it is given for the "
            f"{counted(len(losses.edges), 'most critical edge')}{losses.remark}."
        )
    values |= {"usage": result.usage, "density": result.density}
    words.append(
        f"Usage is the share of the {objects_name(result.family)} that use the edge. Density is "
        "its toll in the proof below, which is high where it is busy for its weight."
    )
    if result.sensitivity is not None:
        values["sensitivity"] = result.sensitivity
        words.append("Sensitivity is how fast the modulus grows with the edge's weight.")
    if levels:
        values["level"] = np.where(levels.depths >= 0, levels.depths + 1, np.nan)
    if result.lengths is not None:
        values["length"] = result.lengths
    if not losses and (n_tied := tied_for_first(result.usage)) > 1:
        words.append(f"The first {n_tied:,} are tied.")
    table = edge_table(page, result.graph, listed, values, next(iter(values)))
    page.section("The edges that matter", note(" ".join(words)), *table)
