"""The map of the routes between many places."""

from typing import TYPE_CHECKING, Any

from matplotlib.axes import Axes

from ...graphs.labels import ListedLabels
from ...io.names import node_names
from ..scene import Scene, scene_of
from ..shading import Palette, Shading, by_amount
from ..values import cell_shading
from ..wording import counted
from .network import Style, plot_network

if TYPE_CHECKING:
    from ...analysis.pairs import PairwiseModulus


def plot_pairs(pairs: "PairwiseModulus", **options: Any) -> Axes:
    """The usage summed over the pairs, with the places named. Options are as for `Result.plot`."""
    style = Style(**options)
    scene = pairs_scene(pairs, style.pos)
    heading = f"Routes between {counted(len(pairs.places), 'place')}, at p = {pairs.p:g}"
    heading += ": no two are connected" * (not pairs.usage.any())
    return plot_network(scene, style, [heading], *pair_shadings(pairs, scene, style.palette))


def pairs_scene(pairs: "PairwiseModulus", pos: Any) -> Scene:
    """The network with the places marked."""
    places = dict(zip(node_names(ListedLabels(pairs.places)), pairs._members, strict=True))
    return scene_of(pairs.graph, pos, pairs.usage, places)


def pair_shadings(
    pairs: "PairwiseModulus", scene: Scene, palette: Palette
) -> tuple[Shading | None, Shading | None]:
    """The shading of the edges, and that of a raster's cells."""
    name = "usage, summed over the pairs"
    if not pairs.usage.any():
        return None, None
    if scene.cells is None:
        return by_amount(pairs.usage, name, palette), None
    return None, cell_shading(scene, pairs._node_usage, name, palette)
