"""Compact HTML tables for Jupyter, with users' names as text."""

from collections.abc import Iterable, Sequence
from html import escape
from itertools import islice
from typing import Any

from fast_solver.problem.convert.values import show
from fast_solver.problem.errors import escaped

ROWS_SHOWN = 12


def html_table(caption: str, titles: list[str], rows: Iterable[Sequence[Any]], count: int) -> str:
    lines = [row("th", titles), *(row("td", cells) for cells in islice(rows, ROWS_SHOWN))]
    if count > ROWS_SHOWN:
        lines.append(f'<tr><td colspan="{len(titles)}">and {count - ROWS_SHOWN:,} more</td></tr>')
    # The classes keep MathJax from reading $...$ in a name as a formula.
    return (
        '<table class="tex2jax_ignore mathjax_ignore">'
        f"<caption>{escape(caption)}</caption>{''.join(lines)}</table>"
    )


def row(tag: str, cells: Sequence[Any]) -> str:
    texts = (escaped(show(cell) if isinstance(cell, float) else cell, 60) for cell in cells)
    return f"<tr>{''.join(f'<{tag}>{escape(text)}</{tag}>' for text in texts)}</tr>"
