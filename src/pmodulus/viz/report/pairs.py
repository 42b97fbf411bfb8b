"""The report on the modulus between many places."""

from typing import TYPE_CHECKING

import numpy as np

from ...graphs.graph import describe, usage_at_nodes
from ...io.files import PathLike
from ...io.names import writable
from ...results.digits import format_between
from ...support.words import counted
from ..plots.pairs import pair_shadings, pairs_scene
from ..shading import Palette
from ..wording import edge_text, modulus_name, short
from .network import edge_table, edges_to_list, network_view, node_colourings
from .page import Page, element, note, rounded

if TYPE_CHECKING:
    from ...analysis.pairs import PairwiseModulus

_MOST_PAIRS_LISTED = 50_000


def write_pairs_report(
    pairs: "PairwiseModulus", path: PathLike, title: str | None = None, reading: str | None = None
) -> None:
    """Write the page."""
    graph, names = pairs.graph, np.array(list(map(writable, pairs.places)), dtype=object)
    page = Page(
        path,
        title or f"Connections between {counted(len(names), 'place')}",
        reading or f"A network of {describe(graph)}",
        "How well is each place connected to each other, and where do the connections run?",
    )
    wanted = ~np.eye(len(names), dtype=bool)
    first, second = np.nonzero(wanted if graph.directed else np.triu(wanted))
    values, lower, upper, distances = (
        table.to_numpy()[first, second]
        for table in (pairs.values, pairs.lower, pairs.upper, pairs.distances)
    )

    def pair_text(at: int) -> str:
        value = format_between(values[at], lower[at], upper[at], 4)
        joint = "to" if graph.directed else "and"
        return f"{short(names[first[at]], 40)} {joint} {short(names[second[at]], 40)} ({value})"

    order = np.argsort(-values, kind="stable")
    connected = order[(values[order] > 0) & np.isfinite(values[order])]
    words = []
    if len(connected) == 1:
        words.append(
            f"One pair is connected, with this {modulus_name(pairs.p)}: {pair_text(connected[0])}."
        )
    elif len(connected):
        words.append(
            f"The best connected pair is {pair_text(connected[0])}, and the worst is "
            f"{pair_text(connected[-1])}. The numbers are the {modulus_name(pairs.p)}, which "
            "grows when routes are many and short, and share few edges."
        )
    if n_apart := np.count_nonzero(values == 0):
        words.append(f"Pairs that no route joins: {n_apart:,} of {len(values):,}.")
    if pairs.usage.any():
        busiest = int(pairs.usage.argmax())
        words.append(
            f"No edge is busier than {edge_text(graph, busiest)}, which carries the traffic of "
            f"{pairs.usage[busiest]:.3g} of the {counted(len(connected), 'connected pair')}."
        )
    page.finding(*words)

    scene = pairs_scene(pairs, None)
    listed = edges_to_list(scene, [pairs.usage])
    by_edges = {"usage": pair_shadings(pairs, scene, Palette())}
    by_nodes, prominence = node_colourings(scene, None), usage_at_nodes(graph, pairs.usage)
    page.section("The map", *network_view(page, scene, listed, by_edges, by_nodes, prominence))
    rows = order[:_MOST_PAIRS_LISTED]
    columns = {"from": names[first[rows]].tolist(), "to": names[second[rows]].tolist()}
    columns |= {"modulus": rounded(values[rows]), "distance": rounded(distances[rows])}
    remark = "Distance grows as the modulus falls; at p = 2 it is the effective resistance."
    remark += f" These are the best {len(rows):,} pairs." * (len(rows) < len(order))
    page.section("The pairs", note(remark), page.table("pairs", columns))
    page.section(
        "The edges that matter",
        note("Usage is how often a random route uses the edge, summed over the connected pairs."),
        *edge_table(page, graph, listed, {"usage": pairs.usage}, "usage"),
    )
    gap = (1 - lower[connected] / upper[connected]).max(initial=0)
    proof = (
        "Each modulus lies between two proven bounds, one from a density and one from a way to "
        f"pick a route at random. The widest relative gap between them is {gap:.2g}."
    )
    page.section("The proof", element("p", proof), id="explanation")
    page.write()
