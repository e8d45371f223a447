"""Hostile sizes end in a short message, under a cap on memory."""

import gzip
import sys
from contextlib import suppress

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="caps memory with RLIMIT_AS")


def capped(mebibytes):
    import resource

    return lambda: resource.setrlimit(resource.RLIMIT_AS, (mebibytes << 20,) * 2)


@pytest.mark.parametrize(
    ("head", "forever", "message"),
    [
        (b"1\n3 3\n1 2 ", b"1" * 2**16, b"too long for a number"),
        (b"", b"1" * 2**16, b"too long for a number"),
        (b"a,b,1\n", b"x" * 2**16, b"without a break"),
        (b"<graphml ", b"x" * 2**16, b"without a break"),
        (b"", b"\0" * 2**16, b"binary"),
        (b"1\n3 500000000\n", b"1 2 3\n" * 2**12, b"repeated"),
        (b"1\n50000001 3\n", b"1 2 3\n" * 2**12, b"number of items"),
        (gzip.compress(b"1\n"), gzip.compress(b" " * 2**24), b"expands"),
        (gzip.compress(b"a,b,1\n"), gzip.compress(b"a,b,1\n" * 2**21), b"expands"),
    ],
    ids=range(9),
)
def test_endless_input_is_refused(start, head, forever, message):
    process = start("fast_solver", preexec_fn=capped(2048))
    with suppress(BrokenPipeError):
        process.stdin.write(head)
        for _ in range(2**13):
            process.stdin.write(forever)
    assert process.wait(60) == 2
    assert message in process.stderr.read()


def test_a_header_alone_reserves_no_memory(start):
    process = start("fast_solver", preexec_fn=capped(150))
    _, err = process.communicate(b"1\n50000000 500000000\n1 2 3\n")
    assert b"ends after 1 of 500,000,000 pairs" in err


def test_running_out_of_memory_is_a_clear_error(start):
    process = start("fast_solver", "--partial", preexec_fn=capped(150))
    out, err = process.communicate(b"2\n3 0\n50000000 1\n1 2 3\n")
    assert process.returncode == 2
    assert out == b"0\n"
    assert err.startswith(b"fast-solver: out of memory")
