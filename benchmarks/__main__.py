"""Print the figures of docs/benchmarks.md with their targets. Run it through ``make bench``."""

import sys

from benchmarks import command, constrained, judging, large, library

PARTS = {
    "headline": command.headline,
    "kinds": command.kinds,
    "growth": command.growth,
    "library": library.library,
    "ways": large.ways,
    "chunks": large.chunks,
    "oracle": library.oracle,
    "judging": judging.judging,
    "constrained": constrained.constrained,
    "cuts": constrained.cuts,
    "explaining": constrained.explaining,
}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(PARTS):
        raise SystemExit(f"no part {unknown.pop()!r}: choose from {', '.join(PARTS)}")
    for name in sys.argv[1:] or PARTS:
        PARTS[name]()
