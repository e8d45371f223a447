"""Values: which numbers are allowed, how they are stored, summed and shown."""

import decimal
import math
import numbers
from array import array
from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

from fast_solver.problem.errors import InputError, quoted

Value: TypeAlias = int | float | Fraction | Decimal
Place: TypeAlias = Callable[[int], str]  # says where the pair at a position came from
Packed: TypeAlias = bytes | tuple[Value, ...]
# Where a graph's values are: an attribute, a function of (a, b, attributes), or None for all 1.
Weight: TypeAlias = str | Callable[[Any, Any, dict[str, Any]], Any] | None
MERGES = ("max", "min", "sum")  # the ways to combine the values of a pair that is listed twice


def pair_number(i: int) -> str:
    """The ``Place`` of pairs that come from no file."""
    return f"pair {i} (from 0)"


def pack(values: Sequence[Any], place: Place) -> tuple[Packed, bool]:
    """Store values without rounding any, and say whether they became floats.

    They become int64 or float64 bytes for the kernel where that is exact, and a tuple otherwise.
    """
    kinds = set(map(type, values))
    if not kinds <= {int} and not (kinds <= {int, float} and all_finite(values)):
        values = [native(value, place, i) for i, value in enumerate(values)]
        kinds = set(map(type, values))
    if kinds <= {int}:
        try:
            return array("q", values).tobytes(), False
        except OverflowError:
            return tuple(values), False
    if kinds == {float} or (
        kinds == {int, float} and all(abs(v) <= 2**53 for v in values if type(v) is int)
    ):
        zeroless = [v + 0.0 for v in values] if 0 in values else values  # -0.0 becomes 0.0
        return array("d", zeroless).tobytes(), True
    return tuple(values), False


def all_finite(values: Sequence[float]) -> bool:
    try:
        return math.isfinite(sum(values)) or all(map(math.isfinite, values))
    except OverflowError:  # an integer beyond the floats
        return False


def native(value: Any, place: Place, position: int) -> Value:
    """The same number in one of Python's own types."""
    if getattr(getattr(value, "dtype", None), "kind", None) not in ("m", "M"):  # NumPy's times
        if isinstance(value, numbers.Integral) or type(value).__name__ in ("bool", "bool_"):
            return int(value)
        if isinstance(value, numbers.Rational):
            return Fraction(int(value.numerator), int(value.denominator))
        if isinstance(value, Decimal) and value.is_finite():
            return value
        if isinstance(value, numbers.Real) and math.isfinite(value):
            wider: Any = value  # NumPy's longdouble
            return float(value) if float(value) == value else Fraction(*wider.as_integer_ratio())
    cause = "is not a finite number"
    if isinstance(value, str | bytes):
        cause = "is text: convert the values to numbers, as float() and pandas.to_numeric do"
    raise InputError(f"{place(position)}: the value {quoted(value)} {cause}")


def total(values: Sequence[Any]) -> Value:
    """The exact sum, rounded once if any value is a float."""
    kinds = set(map(type, values))
    if kinds <= {int, Decimal}:
        with decimal.localcontext(prec=decimal.MAX_PREC):
            exact: Value = sum(values)
            return exact
    if kinds == {float}:
        try:
            return math.fsum(values)
        except OverflowError:
            pass  # perhaps only on the way
    fraction = sum(map(Fraction, values), Fraction())
    try:
        return float(fraction) if float in kinds else fraction
    except OverflowError:
        raise InputError("the total is too large for a float: scale the values down") from None


def show(value: Value | None) -> str:
    """A value or a quality as the commands print it."""
    if isinstance(value, float):
        return f"{value:.15g}"
    return "impossible" if value is None else str(value)


class Rules:
    """What a user said about listed pairs, and whether messages speak of a file or to Python."""

    def __init__(
        self, merge: str | None, missing: Any, directed: bool | None, file: str = ""
    ) -> None:
        if merge not in (None, *MERGES):
            raise InputError(f"merge must be max, min or sum, not {quoted(merge)}")
        if not isinstance(missing, numbers.Real | Decimal | None):
            raise InputError(f"missing must be a number, such as 0 or inf, not {quoted(missing)}")
        self.merge, self.missing, self.file = merge, missing, file
        self.directed = None if directed is None else bool(directed)
        self.as_arcs = "--directed" if file else "directed=True"
        self.as_pairs = "--no-directed" if file else "directed=False"

    def undirected(self) -> "Rules":
        """For what itself says that each pair goes both ways."""
        return Rules(self.merge, self.missing, False, self.file)

    def option(self, name: str) -> str:
        return f"--{name} " if self.file else f"{name}="

    def at(self, place: str) -> str:
        return f"{self.file}, {place}" if self.file else place

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.file}: {cause}" if self.file else cause)
