"""Separators: each looks at a fractional point, and offers rows that cut it off.

To add a family, write ``separate(view)`` in a file of its own and list it below. It yields
``Derived`` rows, each with the multipliers that prove it: ``rounded`` makes one from a sum
of rows, or None, which may be yielded too. The root keeps those that the point breaks and that pass
the checker's rule.
"""

from collections.abc import Callable, Iterator

from ilp_model.search.cuts import cover, gomory, mir, subtour, zero_half
from ilp_model.search.cuts.view import View
from ilp_model.search.task import Cut

FAMILIES: list[Callable[[View], Iterator[Cut | None]]] = [
    subtour.separate,
    cover.separate,
    mir.separate,
    zero_half.separate,
    gomory.separate,
]
