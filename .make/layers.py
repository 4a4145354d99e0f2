"""Checks that the C source keeps to its layers. `make lint` runs it; see docs/architecture.md.

Usage: layers.py [ROOT]. Prints one line for each fault, and exits with 1 if there is any.
"""
import graphlib
import re
import sys
from collections.abc import Callable, Iterator
from pathlib import Path, PurePosixPath

# A file may include from its own layer and from the rows above it, but not from another layer of its row.
LAYERS = [
    ["solver/base/"],
    ["solver/problem.h"],
    ["solver/result."],
    ["solver/formula/"],
    ["solver/equation/"],
    ["solver/chain/"],
    ["solver/boundary/", "solver/layers/", "solver/paper/"],
    ["solver/tasks/tasks.h", "solver/tasks/diagnosis.", "solver/tasks/potential."],
    ["solver/tasks/solve/", "solver/tasks/scatter/", "solver/tasks/eigen/", "solver/tasks/floquet/"],
    ["solver/solver."],
    ["api/"],
    ["server/"],
]
ROW_OF = {layer: row for row, layers in enumerate(LAYERS) for layer in layers}

INCLUDE = re.compile(r'\s*#\s*include\s*(?:"([^"]+)"|<((?:solver|api|server|tests)/[^>]+)>)')

Sources = dict[str, str]  # the text of each file, by its path from the root


def layer_of(path: str) -> str | None:
    return next((layer for layer in ROW_OF if path.startswith(layer) and ".." not in path), None)


def includes(text: str) -> Iterator[tuple[int, str]]:
    """The project's headers that a text includes, with their line numbers."""
    for number, line in enumerate(text.splitlines(), 1):
        if match := INCLUDE.match(line):
            yield number, match[1] or match[2]


def module_of(path: str) -> str:
    """A header and the source of the same name are one module."""
    return re.sub(r"(\.simd)?\.[ch]$", "", path)


def wrong_ways(sources: Sources) -> Iterator[str]:
    for path, text in sources.items():
        own = layer_of(path)
        if own is None:
            yield f"{path}: is in no layer. Move it, or add its folder to LAYERS in .make/layers.py."
            continue
        for number, header in includes(text):
            other = layer_of(header)
            if other is None:
                yield f"{path}:{number}: {header} is in no layer. Name a header by its path from the root."
            elif other != own and ROW_OF[other] >= ROW_OF[own]:
                yield f"{path}:{number}: {own} may not include {header}. Move what both need further down."


def sibling_folders(path: str, header: str) -> tuple[str, str] | None:
    """The two folders of one parent in which the paths part, unless a file lies in that parent itself."""
    first, second = PurePosixPath(path).parent.parts, PurePosixPath(header).parent.parts
    for depth, (own, other) in enumerate(zip(first, second), 1):
        if own != other:
            return "/".join(first[:depth]), "/".join(second[:depth])
    return None


def modules(path: str, header: str) -> tuple[str, str] | None:
    return None if module_of(path) == module_of(header) else (module_of(path), module_of(header))


def rings(sources: Sources, edge: Callable[[str, str], tuple[str, str] | None]) -> Iterator[str]:
    """One ring, if there is any, in the graph to which each include adds its `edge`."""
    graph: graphlib.TopologicalSorter[str] = graphlib.TopologicalSorter()
    for path, text in sources.items():
        for _, header in includes(text):
            if pair := edge(path, header):
                graph.add(*pair)
    try:
        graph.prepare()
    except graphlib.CycleError as error:
        yield "These include each other in a ring: " + " -> ".join(reversed(error.args[1]))


def untidy(sources: Sources) -> Iterator[str]:
    for path, text in sources.items():
        if "build" in PurePosixPath(path).parent.parts:
            yield f"{path}: editors and search tools hide a folder called build. Rename it."
        if not text.startswith("/*") and not sources.get(module_of(path) + ".h", "").startswith("/*"):
            yield f"{path}: open it, or its header, with a comment that says what it is for."


def main() -> int:
    root = Path(sys.argv[1] if len(sys.argv) > 1 else Path(__file__).parent.parent)
    sources = {file.relative_to(root).as_posix(): file.read_text(encoding="utf-8")
               for top in ("solver", "api", "server") for file in sorted((root / top).rglob("*.[ch]"))}
    faults = [*wrong_ways(sources), *rings(sources, sibling_folders),
              *rings(sources, modules), *untidy(sources)]
    for fault in faults if sources else [f"There is no C source under {root}."]:
        print(fault)
    return 1 if faults or not sources else 0


if __name__ == "__main__":
    sys.exit(main())
