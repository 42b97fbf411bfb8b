"""The edges whose removal changes the modulus most."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.lines import Line2D

from ...support.arrays import Floats
from ...support.words import counted
from ..scene import NONE, Scene
from ..shading import UNUSED, Palette, by_amount, by_column, loss_colours
from ..values import CriticalRows
from ..wording import edge_text
from .network import Style, framed

_MOST_LABELS = 12
_MOST_NODES_WITH_ROOM = 30  # for the losses on the edges; beyond it they are listed below
_GREYS = LinearSegmentedColormap.from_list("greys", [UNUSED, "#5c6570"])


def plot_losses(
    scene: Scene, style: Style, heading: list[str], losses: CriticalRows, usage: Floats
) -> Axes:
    """The listed edges in red, each with its loss, over the usage in shades of grey."""
    graph, sizes = scene.graph, np.abs(losses.shares)
    verb = "gained" if (losses.shares < 0).any() else "lost"
    palette = style.palette._replace(cmap=style.cmap or loss_colours(), vmin=style.vmin or 0)
    bounded = np.minimum(sizes, sizes[np.isfinite(sizes)].max(initial=1))
    marks = by_amount(100 * bounded, f"modulus {verb} without the edge (%)", palette)
    nodes = None if style.node_color is None else by_column(graph, style.node_color)
    subject = f"The {counted(len(sizes), 'most critical edge')}"
    colours, widths = marks.scale.to_rgba(100 * bounded), 2.5 + 2.5 * marks.strengths
    rows = zip(losses.edges[:_MOST_LABELS].tolist(), losses.shares, losses.texts, strict=False)
    texts = {edge: "+" * bool(share < 0) + text for edge, share, text in rows}
    entries = []
    if len(scene.nodes) > _MOST_NODES_WITH_ROOM and style.labels is not False:
        for rank, (edge, text) in enumerate(texts.items(), 1):
            stroke = Line2D([], [], color=colours[rank - 1], linewidth=3)
            entries.append((stroke, f"{rank}. {edge_text(graph, edge)}: {text}"))
            texts[edge] = str(rank)
    ax, drawing = framed(scene, style, [*heading, subject + losses.remark], [marks, nodes], entries)
    background = by_amount(usage, "", Palette(cmap=_GREYS))
    drawing.network(background._replace(strengths=0.3 * background.strengths), nodes)
    drawing.mark(losses.edges[::-1], colours[::-1], widths[::-1])
    drawing.nodes(nodes)
    drawing.name_ends()
    drawing.name_nodes(NONE)
    drawing.write_on_edges(texts, needed=True)
    return ax
