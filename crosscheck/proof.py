"""Pickles and tracebacks know ``Mismatch`` by this module's name."""

from crosscheck.checking.mismatch import Mismatch as Mismatch
