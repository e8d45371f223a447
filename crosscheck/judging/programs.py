"""A solver under test that is a command and speaks the contest format."""

import os
import re
import shutil
import signal
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from crosscheck.cases import statement
from crosscheck.checking.answer_key import NUMBER, parse_answer
from crosscheck.checking.mismatch import Mismatch
from crosscheck.judging import verdicts, watchdog
from crosscheck.judging.advice import shell_line
from crosscheck.judging.languages import language_of
from crosscheck.judging.stack import large_stack
from crosscheck.judging.verdicts import Fault, Hold, Trial
from fast_solver.problem import Solution
from fast_solver.problem.convert.values import show
from fast_solver.problem.errors import InputError, counted, escaped, listed, quoted
from fast_solver.problem.files.contest.plain import contest_text
from fast_solver.problem.instance import columns_of

ANSWER = re.compile(r"impossible|0|-?[1-9][0-9]*")
HEAP_IS_FULL = re.compile(rb"java\.lang\.OutOfMemoryError|JavaScript heap out of memory")
WINDOWS_CRASHES = {
    0xC0000005: "access violation",
    0xC0000094: "division by zero",
    0xC00000FD: "stack overflow",
    0xC0000135: "a DLL is missing",
}
# How a write out of bounds ends. The C library aborts when it finds its heap or stack damaged.
BAD_MEMORY = {-signal.SIGSEGV, -signal.SIGABRT, -getattr(signal, "SIGBUS", 0), 0xC0000005}
SANITIZER_CALL = re.compile(rb"__(a|m|t|ub)san_")  # in a binary that was built under one
OUTPUT_KEPT = 4000
MEMORY_LIMIT = 1024  # MiB
SANITIZED_TIME, SANITIZED_MEMORY = 5, 3  # factors on the limits


@dataclass(frozen=True)
class CommandSolver:
    """One with a ``source`` runs as on a judge: in an empty folder, with a large stack, and with
    ONLINE_JUDGE set."""

    command: tuple[str, ...]
    time_limit: float
    memory_limit: int
    source: str | None = None  # the file that it was built from, as the user gave it
    sanitize: bool = False  # a sanitizer's report is a failure

    @property
    def name(self) -> str:
        return self.source or shell_line(self.command)

    @property
    def most_mib(self) -> int:
        factor = SANITIZED_MEMORY if is_sanitized(self.source, self.sanitize) else 1
        return factor * self.memory_limit

    def try_on(
        self, expected: Sequence[Solution], text: bytes | None = None, hold: Hold | None = None
    ) -> Trial:
        """Give one process all these cases, so that state leaking between them shows.

        ``text`` is the cases in the contest format, if the caller has that already. Under rules
        or a gap, ``hold`` judges each answer in place of ``expected``.
        """
        instances = [solution.instance for solution in expected]
        if any(c.floats or isinstance(c.packed, tuple) for c in map(columns_of, instances)):
            raise InputError("a command is given the contest format, which holds integers only")
        result, files = self._run(contest_text(instances).encode() if text is None else text)
        output, errors, report = (
            data.decode(errors="replace")
            for data in (result.output, result.errors, result.sanitizer)
        )
        fault = self._ending(result) or first_wrong_line(output, expected, hold)
        if self.sanitize and report:
            fault, errors = Fault(verdicts.CRASH, f"a sanitizer reports {gist(report)}"), report
        elif fault and files and not output.strip():
            advice = f"it printed nothing, but wrote {listed([*files], 3)}: use standard output"
            fault = fault._replace(detail=f"{fault.detail}; {advice}")
        fault = fault and fault._replace(output=output[:OUTPUT_KEPT], errors=errors)
        peak_mib = None if result.peak is None else result.peak / watchdog.MIB
        return Trial(fault, result.seconds, peak_mib, "" if self.sanitize else report)

    def _run(self, text: bytes) -> tuple[watchdog.CommandResult, list[str]]:
        """The result, and the files that it left in its own folder."""
        environment = {"ONLINE_JUDGE": "1"} if self.source else {}
        if self.sanitize:  # a contest program need not free its memory
            environment["ASAN_OPTIONS"] = f"detect_leaks=0:{os.environ.get('ASAN_OPTIONS', '')}"
        arguments = self.command, text, self.time_limit, self.most_mib * watchdog.MIB, environment
        if not self.source:
            return watchdog.run(*arguments), []
        with TemporaryDirectory(prefix="crosscheck-", ignore_cleanup_errors=True) as folder:
            result = watchdog.run(*arguments, large_stack(), folder)
            return result, sorted(path.name for path in Path(folder).glob("*"))

    def _ending(self, result: watchdog.CommandResult) -> Fault | None:
        """The fault in how the command ended, whatever it printed: a limit or a crash."""
        if result.exceeded:
            flood = (
                f"{watchdog.MOST_OUTPUT // watchdog.MIB} MiB of output"
                if len(result.output) > watchdog.MOST_OUTPUT
                else f"{watchdog.MOST_ERRORS // watchdog.MIB} MiB on standard error"
            )
            details = {
                verdicts.TIME_LIMIT: f"still running after {self.time_limit:g} s",
                verdicts.MEMORY_LIMIT: f"used more than {self.most_mib} MiB",
                verdicts.OUTPUT_LIMIT: f"wrote more than {flood}",
            }
            return Fault(result.exceeded, details[result.exceeded])
        if result.code and self.source and HEAP_IS_FULL.search(result.first_errors + result.errors):
            return Fault(verdicts.MEMORY_LIMIT, f"filled its heap, within {self.memory_limit} MiB")
        if not result.code:
            return None
        if (number := -result.code) > 0:
            detail = f"signal {number} ({signal.strsignal(number)})"
        elif result.code in WINDOWS_CRASHES:
            detail = f"{WINDOWS_CRASHES[result.code]} (0x{result.code:X})"
        else:
            detail = f"exit code {result.code}"
        if result.code in BAD_MEMORY and not self.sanitize:
            if is_sanitized(self.source, True):
                detail += "; --sanitize may show where"
            elif not language_of(Path(self.source or "")):
                detail += "; for C or C++, the source file with --sanitize may show where"
        return Fault(verdicts.CRASH, detail)


def is_sanitized(source: str | None, sanitize: bool) -> bool:
    """Whether we build it under the sanitizers."""
    language = language_of(Path(source or ""))
    return sanitize and language is not None and "{sanitize}" in language.build


def check_sanitized(solver: CommandSolver) -> None:
    """Refuse a binary without sanitizers, whose pass would seem to say more than it does."""
    if language_of(Path(solver.source or "")):
        return
    files = [Path(shutil.which(word) or word) for word in solver.command]
    readable = [file for file in files if os.path.isfile(file) and os.access(file, os.R_OK)]
    if not any(SANITIZER_CALL.search(file.read_bytes()) for file in readable):
        raise InputError(
            f"{escaped(solver.name)} was not built under a sanitizer: give its C or C++ source,"
            " build it with -fsanitize=address,undefined, or leave out --sanitize (sanitize=)"
        )


def default_limit(source: str | None, sanitize: bool = False) -> float:
    """The statement's seconds, and more for a slower language or under the sanitizers."""
    language = language_of(Path(source or ""))
    slowness = language.slowness if language else 1
    return statement.TIME_LIMIT * (SANITIZED_TIME if is_sanitized(source, sanitize) else slowness)


def gist(report: str) -> str:
    """Such as "heap-buffer-overflow", without the addresses that differ from run to run."""
    line = report.strip().partition("\n")[0]
    return re.split(r"Sanitizer: |runtime error: ", line)[-1].partition(" on ")[0][:100]


def first_wrong_line(output: str, expected: Sequence[Solution], hold: Hold | None) -> Fault | None:
    text = output.rstrip(" \t\r\n")
    lines = [line.rstrip(" \t\r") for line in text.split("\n")] if text else []
    for case, line in enumerate(lines, 1):
        if not (ANSWER.fullmatch(line) or (hold and NUMBER.fullmatch(line))):
            wanted = "a number" if hold else "an integer"
            detail = f"line {case} is {quoted(line)}, not {wanted} or 'impossible'"
            return Fault(verdicts.MALFORMED, detail, case if case <= len(expected) else None)
    if len(lines) != len(expected):
        detail = f"{counted(len(lines), 'line')} for {counted(len(expected), 'case')}"
        return Fault(verdicts.MALFORMED, detail)
    for case, (line, solution) in enumerate(zip(lines, expected, strict=True), 1):
        if hold:
            try:
                hold(case, parse_answer(line))
            except Mismatch as mismatch:
                return Fault(verdicts.WRONG_ANSWER, str(mismatch), case)
        elif line != (answer := show(solution.quality)):
            return Fault(verdicts.WRONG_ANSWER, f"expected {answer}, got {line[:40]}", case)
    return None
