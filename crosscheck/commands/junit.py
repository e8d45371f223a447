"""Reports as JUnit XML. Each solver is a suite of one test, whatever its verdict."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from crosscheck.failure import headline
from crosscheck.report import Report
from fast_solver.problem.errors import escaped


def to_junit(reports: Sequence[Report]) -> str:
    """All text from a solver under test is escaped, and so is legal in XML."""
    root = Element("testsuites")
    for report in reports:
        # With several solvers, CI pages that list tests by name must be able to tell them apart.
        suffix = f" {escaped(report.solver)}" if len(reports) > 1 else ""
        root.append(suite_of(report, suffix))
    indent(root)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{tostring(root, encoding="unicode")}\n'


def suite_of(report: Report, suffix: str) -> Element:
    suite = Element("testsuite", name=f"crosscheck stress{suffix}", skipped="0")
    properties = SubElement(suite, "properties")
    for name in "seed", "solver", "slowest_seconds", "peak_mib":
        if (value := getattr(report, name)) is not None:
            SubElement(properties, "property", name=name, value=escaped(value))
    for shape, count in sorted(report.shapes.items()):
        SubElement(properties, "property", name=f"shape.{shape}", value=str(count))

    verdict = SubElement(suite, "testcase", classname="crosscheck", name=f"stress{suffix}")
    if report.slowest_seconds is not None:
        verdict.set("time", str(report.slowest_seconds))
    if report.failure:
        failure = report.failure
        node = SubElement(verdict, "failure", type=failure.verdict, message=headline(failure))
        node.text = str(failure)
    elif not report.passed:
        message = escaped(report.trouble or "stopped before the end", 1000)
        SubElement(verdict, "error", type=report.status, message=message)
    SubElement(verdict, "system-out").text = str(report)

    totals = {"tests": "testcase", "failures": "failure", "errors": "error"}
    for total, tag in totals.items():
        suite.set(total, str(len(list(suite.iter(tag)))))
    return suite
