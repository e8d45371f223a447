"""Solutions as JSON, one object a line, read back. docs/formats.md has the fields."""

import json
import math
import re
from fractions import Fraction
from typing import Any

from fast_solver.problem import Instance, Solution
from fast_solver.problem.errors import InputError, quoted
from fast_solver.problem.solution import FORMAT_VERSIONS

FRACTION = re.compile(r"-?\d{1,4000}/[1-9]\d{0,4000}", re.ASCII)
FIELDS: dict[str, tuple[type, ...]] = {
    "case": (int,),
    "minimize": (bool,),
    "partial": (bool,),
    "feasible": (bool,),
    "quality": (int, float, type(None)),
    "backup": (dict,),
    "prices": (dict,),
    "stranded": (list,),
}


def from_json(line: str, case: int, instance: Instance) -> Solution:
    """Read back what ``to_json`` wrote. This checks the form only, not that it is right."""
    record = parse(line)
    if record["case"] != case:
        raise InputError(f"expected case {case}, not case {record['case']}")
    if (directed := record.get("directed") is True) != instance.directed:
        kind, flag = (
            ("a directed", "--directed") if directed else ("an undirected", "--no-directed")
        )
        raise InputError(f"this solution is for {kind} case: read FILE with {flag}")
    by_text = {str(x): x for x in instance.items}

    def item(name: object) -> Any:
        if type(name) not in (int, str):
            raise InputError(f"{quoted(name)} is no item's name")
        return by_text.get(str(name), name)

    def price(number: Any) -> Any:
        if number is None:
            return math.inf if record["minimize"] else -math.inf
        if directed and type(number) is str and FRACTION.fullmatch(number):
            return Fraction(number)
        if type(number) not in (int, float):
            raise InputError(f"the price {quoted(number)} is not a number")
        return number

    return Solution(
        instance,
        record["feasible"],
        record["quality"],
        backup={item(x): item(y) for x, y in record["backup"].items()},
        prices={item(x): price(p) for x, p in record["prices"].items()},
        stranded=frozenset(map(item, record["stranded"])),
        minimize=record["minimize"],
        partial=record["partial"],
    )


def parse(line: str) -> dict[str, Any]:
    try:
        record = json.loads(line, object_pairs_hook=without_repeats)
    except (ValueError, RecursionError) as error:
        raise InputError(f"not a JSON solution: {getattr(error, 'msg', error)}") from None
    if not isinstance(record, dict) or "format_version" not in record:
        raise InputError("not a JSON solution: it has no 'format_version'")
    if record["format_version"] not in FORMAT_VERSIONS.values():
        version = quoted(record["format_version"])
        raise InputError(f"format version {version} is unknown: upgrade backup-functions")
    for name, kinds in FIELDS.items():
        if name not in record or type(record[name]) not in kinds:
            raise InputError(f"the field {name!r} is missing or of the wrong type")
    return record


def without_repeats(fields: list[tuple[str, Any]]) -> dict[str, Any]:
    record = {}
    for key, value in fields:
        if key in record:
            raise ValueError(f"the key {quoted(key)} comes twice")
        record[key] = value
    return record
