"""The interpolation error beside its proved bound."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from truefunm.explanation.document import short
from truefunm.explanation.numbers import Data, approx_log10, read_number
from truefunm.explanation.pictures.spectrum import colour

_TITLES = {"chebyshev": "Chebyshev nodes", "taylor": "Taylor", "eigenvalues": "no remainder"}


def draw(data: Data) -> Figure:
    """A panel for each curve. Heights are logarithms, since the values may not fit in doubles."""
    count = len(data["curves"])
    figure = Figure(figsize=(min(9.6, 3 + 3 * count), 3.3))
    panels = figure.subplots(1, count, squeeze=False)[0]
    for plot, curve in zip(panels, data["curves"], strict=True):
        _panel(plot, curve, data["clusters"][curve["cluster"]])
    handles = {
        label: handle
        for plot in panels
        for handle, label in zip(*plot.get_legend_handles_labels(), strict=True)
    }
    if handles:
        figure.legend(list(handles.values()), list(handles), loc="outside lower center", ncols=3)
    return figure


def _panel(plot: Axes, curve: Data, cluster: Data) -> None:
    k, half = curve["cluster"], short(curve["half_length"])
    plot.set_title(f"p{k + 1}: degree {cluster['degree']}, {_TITLES[cluster['kind']]}")
    plot.set_xticks([-1, 0, 1], [f"-{half}", "0", half])
    plot.set(xlim=(-1.04, 1.04), xlabel="distance along the path")
    plot.spines[["top", "right"]].set_visible(False)
    places, errors, bounds = np.array(curve["samples"], float).reshape(-1, 3).T
    block = [] if cluster["remainder"] == "0" else [approx_log10(read_number(cluster["remainder"]))]
    heights = np.concatenate([errors, bounds, block])
    heights = heights[np.isfinite(heights)]
    if not len(heights):
        plot.text(0, 0.5, "p cannot be told from f", ha="center")
        plot.set_yticks([])
        return
    margin = 1 + max(0.05 * np.ptp(heights), 1e-9 * np.abs(heights).max())
    floor = heights.min() - margin
    plot.plot(places, np.fmax(errors, floor), color=colour(k), label="|f(z) - p(z)|")
    if np.isfinite(bounds).any():
        plot.plot(places, np.fmax(bounds, floor), "k", linewidth=0.7, label="proved bound at z")
    for height in block:
        plot.axhline(height, color="k", linestyle="--", label="proved bound for the block")
    plot.set_ylim(floor, heights.max() + margin)
    plot.yaxis.set_major_locator(MaxNLocator(6, integer=True))
    plot.yaxis.set_major_formatter("1e{x:.7g}")
    plot.grid(axis="y", color="#ececec", linewidth=0.6)
