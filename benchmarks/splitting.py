"""Time `split_off` on a vertex of degree 200 in graphs of 2,000 vertices. The target is 2 s."""

import random
import time

import networkx as nx

from netbrace.graph import split_off

GRAPHS = {
    "cycle": lambda: nx.cycle_graph(1999),
    "grid": lambda: nx.convert_node_labels_to_integers(nx.grid_2d_graph(40, 50)),
    "small world": lambda: nx.connected_watts_strogatz_graph(1999, 6, 0.2, seed=1),
    "scale-free": lambda: nx.barabasi_albert_graph(1999, 3, seed=1),
    "tree": lambda: nx.random_labeled_tree(1999, seed=1),
}


def paths(graph, u, v):
    edges = ((a, b, {"capacity": graph.number_of_edges(a, b)}) for a, b in graph.edges())
    return nx.maximum_flow_value(nx.Graph(edges), u, v)


def main():
    for name, make in GRAPHS.items():
        graph, rng = make(), random.Random(0)
        ends = rng.sample(list(graph), 200)
        graph.add_edges_from(("s", end) for end in ends)
        started = time.perf_counter()
        result = split_off(graph, "s")
        seconds = time.perf_counter() - started
        for u, v in (rng.sample(ends, 2) for _ in range(3)):
            assert paths(result, u, v) == paths(graph, u, v)
        print(f"split_off  {name:12} {seconds:5.2f} s")


if __name__ == "__main__":
    main()
