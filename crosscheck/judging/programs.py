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
from crosscheck.cases.text import by_number, for_a_program, has_contest_values
from crosscheck.checking.answer_key import NUMBER, PrintedFunction, parse_answer
from crosscheck.checking.mismatch import Mismatch
from crosscheck.judging import verdicts, watchdog
from crosscheck.judging.advice import shell_line
from crosscheck.judging.languages import language_of
from crosscheck.judging.stack import large_stack
from crosscheck.judging.verdicts import Fault, Hold, Trial
from fast_solver.problem import Instance, Solution
from fast_solver.problem.convert.values import show
from fast_solver.problem.errors import InputError, counted, escaped, listed, quoted
from fast_solver.problem.files.contest.plain import contest_text

ANSWER = re.compile(r"impossible|0|-?[1-9][0-9]*")
WITH_FUNCTION = re.compile(NUMBER.pattern + r"([ \t]+-?[0-9]{1,18})*")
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
        self,
        expected: Sequence[Solution],
        text: bytes | None = None,
        hold: Hold | None = None,
        is_variant: bool = False,
    ) -> Trial:
        """Give one process all these cases, so that state leaking between them shows.

        ``text`` is their ``program_input``, if the caller has that already. ``hold`` judges each
        answer in place of ``expected``. In a variant, that may be any number, with its function.
        """
        instances = [solution.instance for solution in expected]
        room = 10 * sum(len(instance.items) for instance in instances) if is_variant else 0
        result, files = self._run(text or program_input(instances), watchdog.MOST_OUTPUT + room)
        output, errors, report = (
            data.decode(errors="replace")
            for data in (result.output, result.errors, result.sanitizer)
        )
        fault = self._ending(result) or first_wrong_line(output, expected, hold, is_variant)
        if self.sanitize and report:
            fault, errors = Fault(verdicts.CRASH, f"a sanitizer reports {gist(report)}"), report
        elif fault and files and not output.strip():
            advice = f"it printed nothing, but wrote {listed([*files], 3)}: use standard output"
            fault = fault._replace(detail=f"{fault.detail}; {advice}")
        if fault and not all(map(by_number, instances)):
            fault = fault._replace(detail=f"{fault.detail}; it got the items as 1..N, in order")
        fault = fault and fault._replace(output=output[:OUTPUT_KEPT], errors=errors)
        peak_mib = None if result.peak is None else result.peak / watchdog.MIB
        times = [result.seconds] * (len(instances) == 1)
        return Trial(fault, result.seconds, peak_mib, "" if self.sanitize else report, times)

    def _run(self, text: bytes, most_output: int) -> tuple[watchdog.CommandResult, list[str]]:
        """The result, and the files that it left in its own folder."""
        environment = {"ONLINE_JUDGE": "1"} if self.source else {}
        if self.sanitize:  # a contest program need not free its memory
            environment["ASAN_OPTIONS"] = f"detect_leaks=0:{os.environ.get('ASAN_OPTIONS', '')}"
        arguments = self.command, text, self.time_limit, self.most_mib * watchdog.MIB, environment
        if not self.source:
            return watchdog.run(*arguments, most_output=most_output), []
        with TemporaryDirectory(prefix="crosscheck-", ignore_cleanup_errors=True) as folder:
            result = watchdog.run(*arguments, large_stack(), folder, most_output)
            return result, sorted(path.name for path in Path(folder).glob("*"))

    def _ending(self, result: watchdog.CommandResult) -> Fault | None:
        """The fault in how the command ended, whatever it printed: a limit or a crash."""
        if result.exceeded:
            flood = (
                f"{result.most_output // watchdog.MIB} MiB of output"
                if len(result.output) > result.most_output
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


def program_input(instances: Sequence[Instance]) -> bytes:
    if not all(map(has_contest_values, instances)):
        raise InputError("a command is given the contest format, which holds integers only")
    return contest_text(list(map(for_a_program, instances))).encode()


def first_wrong_line(
    output: str, expected: Sequence[Solution], hold: Hold | None, is_variant: bool
) -> Fault | None:
    text = output.rstrip(" \t\r\n")
    lines = [line.rstrip(" \t\r") for line in text.split("\n")] if text else []
    for case, line in enumerate(lines, 1):
        if not (ANSWER.fullmatch(line) or (is_variant and WITH_FUNCTION.fullmatch(line))):
            wanted = "a number, with its backups or none," if is_variant else "an integer"
            detail = f"line {case} is {quoted(line)}, not {wanted} or 'impossible'"
            return Fault(verdicts.MALFORMED, detail, case if case <= len(expected) else None)
    if len(lines) != len(expected):
        detail = f"{counted(len(lines), 'line')} for {counted(len(expected), 'case')}"
        return Fault(verdicts.MALFORMED, detail)
    for case, (line, solution) in enumerate(zip(lines, expected, strict=True), 1):
        if hold:
            number, *backups = line.split()
            if len(backups) not in (0, n := len(solution.instance.items)):
                detail = f"line {case} has {counted(len(backups), 'backup')} for {n} items"
                return Fault(verdicts.MALFORMED, detail, case)
            try:
                hold(case, printed_answer(number, list(map(int, backups)), solution.instance))
            except Mismatch as mismatch:
                whose = "the function is wrong: " * bool(backups)
                return Fault(verdicts.WRONG_ANSWER, f"{whose}{mismatch}", case)
        elif line != (answer := show(solution.quality)):
            return Fault(verdicts.WRONG_ANSWER, f"expected {answer}, got {line[:40]}", case)
    return None


def printed_answer(number: str, backups: list[int], instance: Instance) -> object:
    """The backups are those of the items 1..N, where 0 is none."""
    if (claim := parse_answer(number)) is None or not backups:
        return claim
    items = by_number(instance) or instance.items
    if strays := [y for y in backups if not 0 <= y <= len(items)]:
        raise Mismatch(f"there is no item {strays[0]}")
    function = PrintedFunction((x, items[y - 1]) for x, y in zip(items, backups, strict=True) if y)
    function.number = claim
    return function
