"""Reading a 30-page report as a text PDF, against release 1.0. Run: python -m benchmarks.printout

The report is Stralendorf's three sheets for the night and for the day, between pages of text and tables.
Release 1.0 is checked out of this repository's history into a temporary folder, and needs pdfplumber (`pip
install '.[dev]'`). Each reading runs in a fresh process; its CPU time is measured with and without the
imports. The two versions take turns, and the least of three runs counts.
"""

import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import pypdfium2

from tests.noiseapp.fileio.printout.decibel import Printer, as_pdf
from tests.noiseapp.fileio.printout.typeset import PROSE
from tests.support import example

RELEASE_1 = "3a167f8"
PAGES, RUNS = 30, 3
ROOT = Path(__file__).parents[1]
READ = """
import json, sys, time
start = time.process_time()
from noiseapp.fileio.printout import read_printout
import noiseapp.fileio.printout.pdf
loaded = time.process_time()
claims = read_printout(open(sys.argv[1], "rb").read()).document["claims"]
print(json.dumps([time.process_time() - loaded, time.process_time() - start, len(claims)]))
"""


def report() -> bytes:
    project = example("stralendorf")
    sheets = [
        row
        for title in (("GB Nacht", "total", "night"), ("GB Tag", "total", "weekday"))
        for row in Printer(project, *title).rows()
    ]
    pages = len(pypdfium2.PdfDocument(as_pdf(sheets)))
    text = [[PROSE[:150]], [PROSE[150:]]] * 25
    return as_pdf([*[row for _ in range(PAGES - pages) for row in (*text, ["\f"])], *sheets])


def read(code: Path, file: Path) -> list[float]:
    environment = os.environ | {"PYTHONPATH": str(code)}
    done = subprocess.run(
        [sys.executable, "-c", READ, file], cwd=code, env=environment, capture_output=True, check=True
    )
    return list(json.loads(done.stdout))


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        old, file = Path(folder, "release-1"), Path(folder, "report.pdf")
        archive = subprocess.run(["git", "archive", RELEASE_1], cwd=ROOT, capture_output=True, check=True)
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(old, filter="data")
        file.write_bytes(report())
        print(f"{len(pypdfium2.PdfDocument(file))} pages")
        runs = [(read(old, file), read(ROOT, file)) for _ in range(RUNS)]
    before, after = (min(side) for side in zip(*runs, strict=True))
    assert before[2] == after[2], "The two versions read different numbers of levels."
    for index, what in enumerate(("Reading", "With the imports")):
        print(
            f"{what}: {after[index]:.2f} s against {before[index]:.2f} s, "
            f"{before[index] / after[index]:.1f} times as fast"
        )


if __name__ == "__main__":
    main()
