"""Redraw the five router figures of Albin and Poggi-Corradini, arXiv:1605.08462.

    python examples/router_figures.py [FOLDER] [--format png|svg|pdf]

The optimal pmf is not unique, so the galleries may show other objects than the paper's. The
expected usage of each edge is the same.
"""

import argparse
from pathlib import Path

import pmodulus as pm


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", nargs="?", type=Path, default=Path("figures"))
    parser.add_argument("--format", choices=["png", "svg", "pdf"], default="png")
    options = parser.parse_args()

    routers = pm.examples.routers()
    paths = pm.modulus(routers, pm.Paths(0, 14))
    trees = pm.modulus(routers, pm.SpanningTrees())
    uniform = pm.uniform_tree_usage(routers)
    figures = {
        "router-paths": paths.plot(),
        "router-paths-pmf": paths.plot("objects"),
        "router-trees": trees.plot(),
        "router-trees-uniform": trees.plot(values=uniform),
        "router-trees-pmf": trees.plot("objects"),
    }
    for name, kind, usage in [
        ("router-trees", "Optimal", trees.usage),
        ("router-trees-uniform", "Uniform", uniform),
    ]:
        title = f"{kind} random spanning tree: expected overlap {usage @ usage:.4f}"
        figures[name].set_title(title, size=11)

    options.folder.mkdir(parents=True, exist_ok=True)
    for name, ax in figures.items():
        path = options.folder / f"{name}.{options.format}"
        ax.figure.savefig(path, dpi=130, bbox_inches="tight")
        print(path)


if __name__ == "__main__":
    main()
