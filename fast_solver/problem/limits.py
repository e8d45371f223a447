"""The largest case that any solver or reader here takes."""

MAX_ITEMS = 50_000_000  # under 2**26, which convert/repeats.py relies on
MAX_PAIRS = 500_000_000
INT64_MIN, INT64_MAX = -(2**63), 2**63 - 1
DEEPEST = 1000  # blocks of GML or elements of XML within one another
