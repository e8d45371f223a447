"""What a title says that a column, or an edge's attribute, holds."""

import re
from collections.abc import Sequence
from itertools import combinations

Ends = tuple[int, int]
ENDS = [
    ("source", "target"),
    ("from", "to"),
    ("src", "dst"),
    ("source", "destination"),
    ("origin", "destination"),
    ("origin", "dest"),
    ("fromnode", "tonode"),
]
# The halves of titles such as u and v, or start_node and end_node. Too common to go by alone.
HALVES = [*ENDS, *map(tuple, ["ab", "uv", "ij", "01"]), ("tail", "head"), ("start", "end")]
ROW_NAMES = {"id", "edge", "index", "row", "rownames", "unnamed0", "key"}
LINK_NAMES = {"link", "arc", "no", "nr", "line", "pair", "linkno", "edgeno"}
VALUE_NAMES = {"weight", "value"}
OTHER_VALUE_NAMES = {"weights", "values", "score", "count", "cost", "distance", "similarity"}
SHORT_VALUE_NAMES = {"v", "w"}  # these also stand above items
MEASURE = re.compile(
    r".*(weight|value|score|count|cost|distance|similarity|length|capacity|strength|rating)s?"
    r"|[vw]|wt|val|dist|sim|corr(elation)?|freq(uency)?|points|price|profit|amount|quality"
    r"|flow|duration|km|miles|minutes"
)
# Titles above numbers that are no values. They also count as the last word, as in start_year.
NO_VALUES = re.compile(
    r"(.*_)?(years?|yr|jahr|ann[eé]e|a[nñ]o|anno|month|day|week|date|datum|datetime|time_?stamp|ts"
    r"|epoch|created|updated|at|since|when|season|layer|id|e?key|index|(zip|post)?code|zip|type"
    r"|kind|class|category|group|label)"
)
# What people type where a value is still to come. Such a word is no title.
PLACEHOLDERS = re.compile(
    r"tb[acd]|todo|tocome|pending|unknown|unk|missing|n[ad]|ka|nil|none|null|void|blank|empty"
    r"|undefined|unset|unrated|error|err|fixme|later|open|not(available|known|set|yet)|x+|"
)
TOTALS = re.compile(r"all|(grand|row|col|column)?(totals?|sums?)|summe|gesamt|mean|average")
MOST_COLUMNS = 12  # from the left, that are tried as items


def word(cell: str) -> str:
    """``Source_ID`` as ``source``, ``Weight (kg)`` as ``weight``."""
    bare = re.sub(r"[(\[].*|[\W_]", "", cell.lower())
    return bare.removesuffix("id") or bare


def is_measure(title: str) -> bool:
    """Does it name something that people add up, as ``cost`` or ``combined_score`` does?"""
    return bool(MEASURE.fullmatch(re.sub(r"[(\[].*|[\W_]", "", title.lower())))


def is_no_value(title: str) -> bool:
    """Is it like ``year``, ``Edge ID`` or ``createdAt``?"""
    words = re.sub(r"\W+|(?<=[a-z])(?=[A-Z])", "_", re.sub(r"[(\[].*", "", title).strip())
    return bool(NO_VALUES.fullmatch(words.lower()))


def is_placeholder(cell: str) -> bool:
    return bool(cell and PLACEHOLDERS.fullmatch(word(cell)))


def named_ends(header: Sequence[str]) -> Ends | None:
    """The two columns whose names say that they hold a pair's items."""
    words = list(map(word, header))
    for first, second in ENDS:
        if words.count(first) == words.count(second) == 1:
            return words.index(first), words.index(second)
    return None


def twins(header: Sequence[str]) -> list[Ends]:
    """Columns with names such as ``node1`` and ``node2``, or ``gene_a`` and ``gene_b``."""
    words = {word(cell): j for j, cell in enumerate(header) if not is_serial(header)}
    return [
        (j, words[name[:-1] + second])
        for name, j in words.items()
        for first, second in ("12", "ab")
        if len(name) > 1
        and name[0].isalpha()
        and name.endswith(first)
        and name[:-1] + second in words
    ]


def paired(header: Sequence[str], among: Sequence[int]) -> list[Ends]:
    """Columns with titles such as ``node1,node2``, ``u,v`` or ``start_node,end_node``."""
    if not header or is_serial(header):
        return []
    found = {(min(ends), max(ends)) for ends in [*twins(header), named_ends(header)] if ends}
    return [
        (j, k)
        for j, k in combinations(among, 2)
        if (j, k) in found or any(differ_by(word(header[j]), word(header[k]), *x) for x in HALVES)
    ]


def item_first(header: Sequence[str], ends: Ends) -> Ends:
    """An arc's two columns, turned round under titles such as ``to,from`` or ``node2,node1``."""
    if not header:
        return ends
    first, second = (word(header[j]) for j in ends)
    by_halves = any(differ_by(second, first, *halves) for halves in [*HALVES, ("1", "2")])
    is_reversed = by_halves or ("backup" in first and "backup" not in second)
    return (ends[1], ends[0]) if is_reversed else ends


def differ_by(one: str, other: str, first: str, second: str) -> bool:
    in_front = one.startswith(first) and other == second + one.removeprefix(first)
    return in_front or (one.endswith(first) and other == one.removesuffix(first) + second)


def is_serial(header: Sequence[str]) -> bool:
    """Are these the titles that a program gives to unnamed columns: ``0,1,2`` or ``V1,V2,V3``?"""
    words = [word(title) for title in header[:4] if title][:3]
    stem = words[0][:-1] if words else ""
    return any(words == [stem + digit for digit in digits] for digits in ("012", "123"))
