"""A report as JUnit XML: one test for the verdict and, after a pass, one for each shape."""

from xml.etree.ElementTree import Element, SubElement, indent, tostring

from crosscheck.failure import headline
from crosscheck.report import Report
from fast_solver.errors import counted, inert


def to_junit(report: Report) -> str:
    """All text from the solver under test is inert already, and so is legal in XML."""
    root = Element("testsuites")
    suite = SubElement(root, "testsuite", name="crosscheck stress", skipped="0")
    properties = SubElement(suite, "properties")
    SubElement(properties, "property", name="seed", value=str(report.seed))

    verdict = SubElement(suite, "testcase", classname="crosscheck", name="stress")
    if report.failure:
        failure = report.failure
        node = SubElement(verdict, "failure", type=failure.verdict, message=headline(failure))
        node.text = str(failure)
    elif not report.passed:
        message = inert(report.trouble or "stopped before the end")
        SubElement(verdict, "error", type=report.status, message=message)
    SubElement(verdict, "system-out").text = str(report)

    for shape, count in sorted(report.shapes.items()) if report.passed else ():
        case = SubElement(suite, "testcase", classname="crosscheck.shapes", name=shape)
        SubElement(case, "system-out").text = counted(count, "case")
    for total, tag in ("tests", "testcase"), ("failures", "failure"), ("errors", "error"):
        suite.set(total, str(len(list(suite.iter(tag)))))
    indent(root)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{tostring(root, encoding="unicode")}\n'
