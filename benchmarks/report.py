"""Time and memory of the PDF report. Run: python -m benchmarks.report

Each measurement is a fresh process, with its CPU time and peak resident memory. Our times include the
imports and the calculation; the baseline's does not.

1. The whole Stralendorf Gutachten.
2. The whole Gutachten of a farm of 100 turbines, 60 planned and 40 existing, at 25, 50 and 100 receivers. The
   total load has 100 rows a receiver, and the other two loads as many together.
3. At 50 receivers, our detail tables alone, and the same as plain HTML tables in WeasyPrint.
   That takes minutes and gigabytes, so by default it sets a fifth of the tables, and the time that WeasyPrint
   spends on them is multiplied by five. --whole-baseline sets them all.
"""

import argparse
import multiprocessing
import resource
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from html import escape
from itertools import pairwise
from pathlib import Path

from calc.engine import calculate
from calc.project import Project
from calc.project_file import dump_project, load_project, parse_project
from reports.assets import EXAMPLES_DIR
from reports.gutachten import write_report

TURBINES = 100
RECEIVERS = (25, 50, 100)
COMPARED_AT = 50
BASELINE_SHARE = 5
Work = Callable[[int | None], tuple[float, int]]
"""From the number of receivers to the seconds and the pages."""


def stralendorf() -> Project:
    return load_project(EXAMPLES_DIR / "stralendorf.project.json")


def farm(receivers: int) -> Project:
    data = dump_project(stralendorf())
    turbine, receiver = data["turbines"][2], data["receivers"][0]
    x, y = turbine["x"], turbine["y"]
    data["turbines"] = [
        turbine
        | {
            "id": f"W{n + 1}",
            "x": x + 500 * (n % 10),
            "y": y + 500 * (n // 10),
            "role": "planned" if n < 60 else "existing",
        }
        for n in range(TURBINES)
    ]
    data["receivers"] = [
        receiver | {"id": f"IO{n + 1}", "x": x + 4500 * n / receivers, "y": y + (6500 if n % 2 else -2000)}
        for n in range(receivers)
    ]
    return parse_project(data)


def our_report(receivers: int | None, part: str = "all") -> tuple[float, int]:
    from pypdf import PdfReader

    project = stralendorf() if receivers is None else farm(receivers)
    with tempfile.TemporaryDirectory() as folder:
        target = Path(folder) / "report.pdf"
        write_report(project, calculate(project), target, part=part)
        return time.process_time(), len(PdfReader(target).pages)


def plain_tables(receivers: int | None) -> tuple[float, int]:
    from weasyprint import HTML

    from reports.document import Table
    from reports.figures.plans import Plan
    from reports.gutachten.appendices import details
    from reports.gutachten.case import Case
    from reports.text import unmarked

    project = farm(receivers or COMPARED_AT)
    html = ["<style>table { font: 8pt sans-serif; width: 100% } td { text-align: right }</style>"]
    for table in details.appendix(Case(project, calculate(project), None, Plan(project), None)):
        if isinstance(table, Table):
            html += [
                "<table><thead><tr>",
                *(f"<th>{escape(unmarked(c.title))}" for c in table.columns),
                "<tbody>",
            ]
            for row in table.each_row():
                cells = zip(table.columns, row.cells, strict=True)
                html += ["<tr>", *(f"<td>{escape(column.shown(cell))}" for column, cell in cells)]
            html.append("</table>")
    start = time.process_time()
    document = HTML(string="".join(html)).render()
    document.write_pdf()
    return time.process_time() - start, len(document.pages)


def _measured(work: Work, receivers: int | None) -> tuple[float, float, int]:
    seconds, pages = work(receivers)
    return seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024, pages


def measure(label: str, work: Work, receivers: int | None) -> float:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        seconds, megabytes, pages = pool.submit(_measured, work, receivers).result()
    print(f"{label:<44}{seconds:7.1f} s{megabytes:7.0f} MB{pages:5d} pages", flush=True)
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--whole-baseline", action="store_true")
    share = 1 if parser.parse_args().whole_baseline else BASELINE_SHARE
    measure("Stralendorf", our_report, None)
    ours = {
        count: measure(f"{TURBINES} turbines × {count} receivers", our_report, count) for count in RECEIVERS
    }
    alone = measure(
        f"Detail tables alone, {COMPARED_AT} receivers", partial(our_report, part="details"), COMPARED_AT
    )
    count = COMPARED_AT // share
    plain = share * measure(f"Plain HTML detail tables, {count} receivers", plain_tables, count)
    print(
        f"Plain tables at {COMPARED_AT} receivers take {plain / ours[COMPARED_AT]:.1f} times our whole "
        "report."
    )
    print(f"They take {plain / alone:.1f} times our detail tables alone.")
    for fewer, more in pairwise(RECEIVERS):
        print(
            f"From {fewer} to {more} receivers: {(ours[more] - ours[fewer]) / (more - fewer):.2f} s a "
            "receiver."
        )


if __name__ == "__main__":
    main()
