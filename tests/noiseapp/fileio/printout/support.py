from pathlib import Path

from calc.checks import check_project
from noiseapp.fileio.printout import read_printout


def sample(name):
    return (Path(__file__).parents[3] / "data" / "printouts" / f"{name}.txt").read_bytes()


def checked(content, **options):
    return check_project(read_printout(content, **options).project())


def flagged(report):
    """The code and subject of each error and warning."""
    return {(finding.code, finding.subject) for finding in report.findings if finding.severity != "info"}


def said(report, code):
    return " ".join(finding.message for finding in report.findings if finding.code == code)
