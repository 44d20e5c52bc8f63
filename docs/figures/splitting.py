"""Draw the before-and-after pictures of docs/networkx.md."""

from collections import Counter
from pathlib import Path

import networkx as nx
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch

from netbrace.graph import detach, split_off

PLACES = {"s": (0, 0), "a": (-1, 0.7), "b": (-1, -0.7), "c": (1, 0.7), "d": (1, -0.7)}
BOW_TIE = nx.Graph(["sa", "ab", "bs", "sc", "cd", "ds"])


def draw(ax, title, graph, places, is_changed):
    for (u, v), count in Counter(list(graph.edges())).items():
        for copy in range(count):
            colour = "#d55e00" if is_changed(u, v) else "#555555"
            bend = f"arc3,rad={0.3 * (copy - (count - 1) / 2)}"
            ax.add_patch(
                FancyArrowPatch(
                    places[u], places[v], arrowstyle="-", connectionstyle=bend, color=colour, lw=2
                )
            )
    for node in graph:
        box = {"boxstyle": "circle", "facecolor": "white"}
        ax.text(*places[node], node, ha="center", va="center", bbox=box)
    ax.set(xlim=(-1.3, 1.3), ylim=(-1, 1), title=title, aspect="equal")
    ax.axis("off")


def main():
    figure = Figure(figsize=(9, 2.6), layout="constrained")
    before, split, detached = figure.subplots(1, 3)
    draw(before, "G", BOW_TIE, PLACES, lambda u, v: "s" in (u, v))
    draw(
        split,
        'split_off(G, "s")',
        split_off(BOW_TIE, "s"),
        PLACES,
        lambda u, v: not BOW_TIE.has_edge(u, v),
    )
    graph = nx.relabel_nodes(
        detach(BOW_TIE, {"s": 1}), lambda x: f"s{x[1]}" if x[0] == "s" else x[0]
    )
    places = PLACES | {"s0": (0, -0.3), "s1": (0, 0.3)}
    draw(detached, 'detach(G, {"s": 1})', graph, places, lambda u, v: "s" in u + v)
    figure.savefig(Path(__file__).with_suffix(".png"), dpi=110)


if __name__ == "__main__":
    main()
