"""Print the figures of docs/benchmarks.md with their targets. Run it through ``make bench``."""

import argparse
import platform
from importlib.metadata import version

from benchmarks import building, command, constrained, directed, judging, large, library

PARTS = {
    "headline": command.headline,
    "kinds": command.kinds,
    "growth": command.growth,
    "library": library.library,
    "ways": large.ways,
    "chunks": large.chunks,
    "directed": directed.directed,
    "oracle": library.oracle,
    "judging": judging.judging,
    "building": building.building,
    "constrained": constrained.constrained,
    "cuts": constrained.cuts,
    "helpers": constrained.helpers,
    "explaining": constrained.explaining,
    "planning": constrained.planning,
}
OF_THE_ORACLE = {"oracle", "building", "constrained", "cuts", "helpers", "explaining", "planning"}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}")
    parser.add_argument("--oracle-only", action="store_true", help="skip what needs no PuLP")
    args = parser.parse_args()
    if unknown := set(args.parts) - set(PARTS):
        parser.error(f"no part {unknown.pop()!r}: choose from {', '.join(PARTS)}")
    print(f"Python {platform.python_version()}, PuLP {version('pulp')}")
    for name in args.parts or PARTS:
        if name in OF_THE_ORACLE or not args.oracle_only:
            PARTS[name]()
