"""The manual names every file that a proof rests on."""

import ast
import re
from pathlib import Path

from ilp_model.proof import check

PACKAGE = Path(check.__file__).parents[1]
ROOTS = ["formulation.py", "rules.py", "proof/decide.py", "proof/without.py"]


def imports_of(name):
    found = set()
    for node in ast.walk(ast.parse((PACKAGE / name).read_text("utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            module = getattr(node, "module", None)
            found |= {f"{module}.{alias.name}" if module else alias.name for alias in node.names}
    for dotted in (name.split(".") for name in found if name.startswith("ilp_model.")):
        places = ("/".join(dotted[1:end]) for end in (len(dotted), -1))
        files = (f"{place}{end}" for place in places for end in (".py", "/__init__.py"))
        yield next(file for file in files if (PACKAGE / file).is_file())


def test_the_manual_lists_just_what_the_trusted_files_import():
    trusted, waiting = set(), list(ROOTS)
    while waiting:
        trusted.add(name := waiting.pop())
        waiting += set(imports_of(name)) - trusted
    manual = (PACKAGE.parent / "docs" / "ilp.md").read_text("utf-8")
    section = manual.partition("## What is proven")[2].partition("\n## ")[0]
    named = set(re.findall(r"\(\.\./ilp_model/(\S+?\.py)\)", section))
    assert named - {"model.py", "analysis/sweep.py"} == trusted  # those two also start the search
    assert {f"proof/{path.name}" for path in PACKAGE.glob("proof/[a-z]*.py")} <= trusted
    assert {name for name in trusted if not name.startswith("proof/")} == {
        *["formulation.py", "rules.py", "pulp_bridge/reading.py", "pulp_bridge/version.py"],
        *["clock.py", "gc_pause.py", "undecided.py"],
    }
