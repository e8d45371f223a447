"""What users saved with a release still opens. The files under stored/ are never edited."""

import json
import shutil
from pathlib import Path

import pytest

from crosscheck import stress

V1 = Path(__file__).parent / "stored" / "v1"


@pytest.mark.parametrize(
    ("cases", "solutions"),
    [
        ("sample.in", "sample.jsonl"),
        ("sample.in", "sample-partial.jsonl"),
        ("sample.in", "sample-ilp.jsonl"),
        ("menu.csv", "menu.jsonl"),
    ],
)
def test_solutions(run, cases, solutions):
    assert run("crosscheck", "verify", V1 / cases, V1 / solutions).code == 0


def test_failures_replay_and_reports_keep_their_fields():
    shutil.copytree(V1 / "failures", "failures")
    old = json.loads((V1 / "report.json").read_text())
    new = json.loads(stress(["echo", "0"], seed=2, failures="failures").to_json())
    assert new.keys() >= old.keys()
    assert new["failure"].keys() >= old["failure"].keys()
    assert new["failure"]["input"] == old["failure"]["input"]
