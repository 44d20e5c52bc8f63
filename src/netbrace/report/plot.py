"""A design as a picture, with Matplotlib."""

from __future__ import annotations

import io
import warnings
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure

from netbrace.model.wording import counted
from netbrace.report.scene import Scene
from netbrace.report.summary import printable
from netbrace.verify.analysis import Analysis

NEW, EXISTING, SITE, WEAK = "#d55e00", "#56708a", "#12263a", "#9c2f75"
LAND, SEA, BORDER = "#f7f5ef", "#dfeaf2", "#c3c1b8"
MARKERS = "osD^vP"  # levels differ in shape, so colour is not needed
WIDTH, FONT = 10.0, 7.5  # inches, points
LABELS_TRIED = 400  # no picture has room for more
LABEL_STYLE: dict[str, Any] = {
    "textcoords": "offset points",
    "ha": "center",
    "va": "bottom",
    "fontsize": FONT,
    "color": SITE,
    "parse_math": False,
    "bbox": {"facecolor": "white", "alpha": 0.55, "linewidth": 0, "pad": 0.5},
    "zorder": 4,
}


def figure_for(scene: Scene) -> tuple[float, float]:
    width, height = scene.high - scene.low
    return min(WIDTH, max(7.0, 9 * width / height)), min(9.0, WIDTH * height / width) + 0.9


def picture(scene: Scene, title: str, kind: str, analysis: Analysis | None = None) -> bytes:
    figure = Figure(figsize=figure_for(scene), layout="constrained")
    draw(scene, title, figure.add_subplot(), analysis)
    return saved(figure, kind)


def saved(figure: Figure, kind: str) -> bytes:
    out = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        figure.savefig(out, format=kind, dpi=150)
    return out.getvalue()


def draw(scene: Scene, title: str, ax: Axes, analysis: Analysis | None = None) -> Axes:
    across, up = zip(scene.low, scene.high, strict=True)
    ax.set(xlim=across, ylim=up, aspect="equal", xticks=[], yticks=[])
    ax.set_title(title, loc="left", fontsize=11, parse_math=False)
    ax.spines[:].set_color(BORDER)
    if scene.period:
        ax.set_facecolor(SEA)
        land = PolyCollection(scene.land(), facecolors=LAND, edgecolors=BORDER, lw=0.5, zorder=0)
        ax.add_collection(land, autolim=False)
    weight = float(np.clip(14 / len(scene.points) ** 0.42, 0.25, 1.8))
    _links(scene, ax, weight)
    _sites(scene, ax, weight)
    if analysis:
        _weak_points(scene, analysis, ax)
    ax.legend(loc="upper left", bbox_to_anchor=(0, 0), ncols=4, frameon=False, fontsize=9)
    _labels(scene, ax)
    return ax


def _weak_points(scene: Scene, analysis: Analysis, ax: Axes) -> None:
    site = {name: index for index, name in enumerate(scene.problem.sites)}
    bridges = {frozenset(map(site.get, each.links[0])) for each in analysis.bridges}
    ends = [frozenset((u, v)) for u, v, _ in scene.links]
    if lines := [[a, b] for index, a, b in scene.segments() if ends[index] in bridges]:
        marks = LineCollection(lines, colors=WEAK, linewidths=4, label="bridge", zorder=2)
        ax.add_collection(marks, autolim=False)
    if critical := [site[each.sites[0]] for each in analysis.critical_sites]:
        x, y = scene.points[critical].T
        ax.scatter(x, y, s=110, c="none", edgecolors=WEAK, lw=1.5, label="critical site", zorder=3)


def _sites(scene: Scene, ax: Axes, weight: float) -> None:
    level = np.where(scene.unplaced, -1, scene.problem._instance.level)
    if scene.unplaced.any():
        x, y = scene.points[scene.unplaced].T
        ax.scatter(x, y, s=14 * weight, c=SITE, marker="x", label="place unknown", zorder=3)
    for rank, value in enumerate(np.unique(level[level >= 0]).tolist()):
        x, y = scene.points[level == value].T
        label = f"needs {counted(value, 'path')}" if value else "optional site"
        ax.scatter(
            x,
            y,
            s=(9 + 4 * min(rank, 5)) * weight**1.6,
            c=SITE if value else "white",
            marker=MARKERS[rank % len(MARKERS)],
            label=label if rank < len(MARKERS) else None,
            edgecolors=SITE,
            linewidths=0.4,
            zorder=3,
        )


def _links(scene: Scene, ax: Axes, weight: float) -> None:
    """Parallel links bow out to either side."""
    lines: dict[bool, list[Any]] = {False: [], True: []}
    along = np.linspace(0, 1, 9)[:, None]
    for index, a, b in scene.segments():
        total, new = int(scene.links.values[index]), int(scene.new[index])
        shown = min(total, 5)
        fresh = new if total == shown else min(new, shown - (new < total))
        for copy in range(shown):
            bow = (copy - (shown - 1) / 2) * 0.3 * along * (1 - along) * [a[1] - b[1], b[0] - a[0]]
            lines[copy < fresh].append(a + along * (b - a) + bow if shown > 1 else [a, b])
    totals = {True: scene.new.sum(), False: (scene.links.values - scene.new).sum()}
    for is_new, found in lines.items():
        if found:
            width = 0.6 * weight if not is_new else max(2.2, weight) if lines[False] else weight
            label = counted(totals[is_new], "new link" if is_new else "existing link")
            ax.add_collection(
                LineCollection(
                    found,
                    colors=NEW if is_new else EXISTING,
                    linewidths=width,
                    label=label,
                    zorder=1 + is_new,
                ),
                autolim=False,
            )


def _labels(scene: Scene, ax: Axes) -> None:
    """The most important sites first, each in the first place where its name covers no other."""
    ax.apply_aspect()
    points = ax.transData.transform(scene.points) * 72 / ax.figure.dpi
    left, bottom, right, top = np.array(ax.bbox.extents) * 72 / ax.figure.dpi
    crowd = len(points) > 150
    taken = np.empty((0, 4)) if crowd else np.hstack((points - 2, points + 2))
    gap = 22 if crowd else 1
    for site in np.lexsort((-scene.degree, -scene.problem._instance.level))[:LABELS_TRIED].tolist():
        name = printable(scene.problem.sites[site])[:28]
        width = 0.6 * FONT * len(name)
        for dx, dy in _label_offsets(width):
            x, y = points[site] + (dx, dy)
            box = np.array([x, y, x + width, y + FONT])
            clash = ((taken[:, :2] < box[2:] + gap) & (taken[:, 2:] > box[:2] - gap)).all(axis=1)
            if not clash.any() and left < x < right - width and bottom < y < top - FONT:
                taken = np.vstack((taken, box))
                ax.annotate(name, scene.points[site], (dx + width / 2, dy), **LABEL_STYLE)
                break


def _label_offsets(width: float) -> list[tuple[float, float]]:
    """Of a label's lower left corner: beside the site first, then above and below."""
    beside = [(dx, dy) for dx in (4, -width - 4) for dy in (1, -FONT - 1)]
    return [*beside, (-width / 2, 5), (-width / 2, -FONT - 5)]
