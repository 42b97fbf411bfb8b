"""The most likely objects side by side, each with its probability."""

import math

import numpy as np
from matplotlib.axes import Axes

from .drawing import Drawing
from .figures import axes_or_new
from .geometry import INK
from .objects import Shown

_TITLE_SHARE = 0.17  # of a panel's height


def plot_gallery(drawing: Drawing, shown: Shown, ax: Axes | None, labels: bool | None) -> Axes:
    """One panel for each object, all inside one axes."""
    objects, count = shown.objects, len(shown.objects)
    columns = 5 if count == 10 and drawing.aspect > 0.9 else math.ceil(math.sqrt(count))
    rows = math.ceil(count / columns)
    width = min(8.0, 3.2 * columns)
    ax = axes_or_new(ax, (width, rows * width / columns * drawing.aspect * 1.2 + 0.4))
    ax.set_axis_off()
    members = zip(*map(objects.split, objects.rows[1:]), strict=True)
    for place, (edges, amounts) in enumerate(members):
        row, column = divmod(place, columns)
        indent = (columns - min(columns, count - row * columns)) / 2  # centres the last row
        corner = ((column + indent) / columns, 1 - (row + 1) / rows)
        panel = ax.inset_axes((*corner, 0.97 / columns, (1 - _TITLE_SHARE) / rows))
        distinct, which = np.unique(edges, return_inverse=True)
        uses = np.bincount(which, amounts)
        # A short walk in a large network needs a bold line to be found at all.
        bold = 3.2 if len(distinct) > 0.1 * drawing.graph.n_edges else 6.0
        widths = bold * np.sqrt(uses / uses.max())
        drawing.with_marked(panel, distinct, INK, widths, bool(labels), scale=0.6)
        title = f"sample {place + 1}"
        if shown.probabilities is not None:
            title = rf"$\mu$ = {shown.probabilities[place]:.4g}"
        panel.set_title(title, size=9, pad=1)
    return ax


def gallery_heading(shown: Shown) -> str:
    """What the panels are."""
    count, total = len(shown.objects), shown.n_in_subfamily
    if shown.probabilities is None:
        return f"Random objects: {shown.why_samples}"
    if count < total:
        return f"The {count} most likely of the {total:,} objects of a minimal subfamily"
    return f"A minimal subfamily: {total} object{'s' * (total != 1)}"
