"""Write a problem package in the legacy ICPC (Kattis) format: all of it, or nothing."""

import re
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from crosscheck.campaign.saved import write_proven
from crosscheck.cases.schedule import compact_run
from fast_solver import read
from fast_solver.problem.errors import InputError, escaped, listed, quoted, warn
from fast_solver.problem.files.contest.plain import contest_text
from fast_solver.problem.files.saving import save

TEMPLATE = Path(__file__).with_name("template")
CONFIG = "problem.yaml"  # no judge takes a folder without it
SAMPLE = "data/sample/1.in"
COPIED = [
    "problem_statement/problem.en.tex",
    "input_validators/validate.cpp",
    "submissions/accepted/greedy.cpp",
]
DRAFT = ".unfinished"
UUID_SPACE = uuid.UUID("6f1d3c52-8a47-4b0e-9c35-2e7b5a90d418")  # arbitrary: one UUID a seed


def write_package(folder: Path, seed: int) -> list[int]:
    """Fill a new or empty folder, and return the number of cases in each secret file."""
    sizes = []
    with drafting(folder) as draft:
        if not re.fullmatch("[a-z0-9]+", short_name := folder.resolve().name):
            warn(
                f"judges take only a-z and 0-9 in a package's name: rename {quoted(short_name)}"
                " before you verify or upload it"
            )
        config = template(CONFIG).format(seed=seed, uuid=uuid.uuid5(UUID_SPACE, str(seed)))
        save(draft / CONFIG, config.encode())
        for name in COPIED:
            save(draft / name, template(name).encode(), parents=True)
        write_proven(draft / SAMPLE, template(SAMPLE), list(read(TEMPLATE / SAMPLE)))
        for number, (name, cases) in enumerate(compact_run(seed), 1):
            instances = [case.instance for case in cases]
            # Judges run the files in the order of their names, and the small ones come first.
            stem = f"{number:03}-{re.sub('[^A-Za-z0-9]+', '-', name)}"
            write_proven(draft / f"data/secret/{stem}.in", contest_text(instances), instances)
            sizes.append(len(instances))
    return sizes


def template(name: str) -> str:
    """A template's text, with LF even where a checkout gave it CRLF."""
    return (TEMPLATE / name).read_text("utf-8")


@contextmanager
def drafting(folder: Path) -> Iterator[Path]:
    """A hidden folder to write in. Its files move up into ``folder`` only if nothing fails.

    It lies inside ``folder``, which may be a mount point or a shell's current directory and so
    cannot be replaced.
    """
    is_new = not folder.exists()
    if is_new:
        folder.mkdir(parents=True)
    require_empty(folder)
    draft = folder / DRAFT
    draft.mkdir()
    try:
        yield draft
        require_empty(folder, but=DRAFT)
        for path in sorted(draft.iterdir(), key=lambda path: path.name == CONFIG):
            path.rename(folder / path.name)
    finally:
        shutil.rmtree(draft)
        if is_new:
            with suppress(OSError):  # it goes only if it is still empty
                folder.rmdir()


def require_empty(folder: Path, but: str | None = None) -> None:
    if names := sorted(path.name for path in folder.iterdir() if path.name != but):
        raise InputError(
            f"{escaped(folder)} holds {listed([*names], 3)}: a package needs a new or empty folder"
        )
