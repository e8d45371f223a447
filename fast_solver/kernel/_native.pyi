from fast_solver.problem.files.contest.errors import Faults

def vectors() -> str | None:
    """What the scanner uses: "AVX2", "NEON", or None if it goes a line at a time."""

def allow_vectors(allowed: bool) -> None:
    """For tests and benchmarks, to run the path of a processor without them."""

def solve(
    n: int, ends: bytes, values: bytes, floats: bool, minimize: bool
) -> tuple[bytes, bytes, int, int | None]:
    """Run the greedy on int32 ends and int64 or float64 values.

    Returns the two int32 arrays of ``greedy.solve``, the number of items covered and, for
    integers, the exact total.
    """

class Reader:
    """Reads and checks the contest format. Serves one thread, and stops at its first error."""

    qualities: list[int | None]
    """The answers so far, None where impossible. The caller may empty it."""

    def __init__(self, faults: Faults, minimize: bool = False, partial: bool = False) -> None: ...
    def feed(self, chunk: bytes) -> None:
        """Go on with the next chunk. The last one must end in white space."""

    def next_case(self) -> tuple[int, bytes, bytes] | None:
        """The next case as (n, ends, values), or None when the chunk is used up."""

    def answer(self) -> None:
        """Solve each case that ends in this chunk."""

    def finish(self) -> None:
        """Raise unless the input may end here."""
