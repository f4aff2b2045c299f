"""From a file's bytes to its lines, with a note on every page that gave none."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from calc.basics.errors import InputError
from calc.basics.levels import Progress
from noiseapp.fileio.printout.lines import Line
from noiseapp.fileio.printout.notes import Note, some_of
from noiseapp.fileio.text import decode_text

MAX_PRINTOUT_BYTES = 200 * 2**20
MAX_TEXT_BYTES = 20 * 2**20
MAX_LINES = 100_000
NO_TESSERACT = (
    "Die Texterkennung Tesseract ist auf diesem Rechner nicht installiert. Lassen Sie sie installieren, "
    "fordern Sie die Originaldatei an oder geben Sie die Werte von Hand ein."
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f\x7f\ud800-\udfff\ufffe\uffff]")
_SYMBOL_FONT = str.maketrans({"\uf073": "σ", "\uf044": "Δ", "\uf02d": "-", "ơ": "σ", "Ϭ": "σ", "ϭ": "σ"})
_PAGE_NUMBER = re.compile(r"\bSeite:? (\d{1,3}) ?(?:von|/) ?(\d{1,3})\b")


def is_pdf(content: bytes) -> bool:
    return b"%PDF-" in content[:1024]


def report_lines(content: bytes, progress: Progress, notes: list[Note]) -> list[Line]:
    if len(content) > MAX_PRINTOUT_BYTES:
        raise InputError(f"Die Datei ist größer als {MAX_PRINTOUT_BYTES // 2**20} MB.")
    lines = _pdf_lines(content, progress, notes) if is_pdf(content) else _text_lines(content)
    if len(lines) > MAX_LINES:
        raise InputError(f"Die Datei hat mehr als {MAX_LINES} Zeilen.")
    lines = [replace(line, raw=_CONTROL.sub("", line.raw).translate(_SYMBOL_FONT)) for line in lines]
    lines = [line for line in lines if line.text.strip("-:= ")]
    notes += _missing_pages(lines)
    return lines


def _text_lines(content: bytes) -> list[Line]:
    """Form feeds part the pages, as pdftotext writes them."""
    if len(content) > MAX_TEXT_BYTES:
        raise InputError(f"Die Textdatei ist größer als {MAX_TEXT_BYTES // 2**20} MB.")
    text = decode_text(content.replace(b"\x02", b"-\n") if b"\x00" not in content else content)
    text = text.replace("\ufffe", "-\n").replace("\v", " ")
    if text.count("\n") > 4 * MAX_LINES:
        raise InputError(f"Die Datei hat mehr als {MAX_LINES} Zeilen.")
    pages = text.split("\f")
    return [
        Line(raw, number, page if len(pages) > 1 else None)
        for page, own in enumerate(pages, 1)
        for number, raw in enumerate(own.split("\n"), 1)
        if raw.strip()
    ]


def _pdf_lines(content: bytes, progress: Progress, notes: list[Note]) -> list[Line]:
    from noiseapp.fileio.printout.pdf import pdf_text

    text = pdf_text(content, lambda done: progress(0.1 * done))
    lines = _with_scans(content, text.lines, text.scans, progress, notes) if text.scans else text.lines
    if not lines:
        causes = " ".join(note.message for note in notes)
        raise InputError(f"Die PDF-Datei enthält keinen Text: vermutlich ein Scan. {causes}".strip())
    if text.blank:
        message = f"{len(text.blank)} von {text.pages} Seiten sind ohne Text: {_listed(text.blank)}."
        notes.append(Note("assumption", message))
    return lines


def _with_scans(
    content: bytes, lines: list[Line], pages: list[int], progress: Progress, notes: list[Note]
) -> list[Line]:
    from noiseapp.fileio.printout import scans

    def unread(numbers: Sequence[int], why: str) -> None:
        if numbers:
            message = f"Diese Seiten sind Bilder und nicht gelesen: {_listed(numbers)}. {why}"
            notes.append(Note("unreadable", message))

    if scans.tesseract() is None:
        unread(pages, NO_TESSERACT)
        return lines
    most, done = scans.MAX_SCANNED_PAGES, []
    for page in scans.recognise(content, pages[:most]):
        done.append(page)
        progress(0.1 + 0.85 * len(done) / len(pages[:most]))
    unread(pages[most:], f"Die Texterkennung liest höchstens {most} Seiten.")
    unread([page.page for page in done if page.failed], "Die Texterkennung fand dort nichts Lesbares.")
    if empty := [page.page for page in done if not page.lines and not page.failed]:
        notes.append(Note("assumption", f"Diese Seiten sind Bilder ohne erkennbaren Text: {_listed(empty)}."))
    read = {page.page for page in done if page.lines}
    lines = [line for line in lines if line.page not in read] + [line for p in done for line in p.lines]
    return sorted(lines, key=lambda line: line.page or 0)


def _listed(pages: Sequence[int]) -> str:
    runs: list[list[int]] = []
    for page in pages:
        if runs and runs[-1][1] == page - 1:
            runs[-1][1] = page
        else:
            runs.append([page, page])
    return some_of(str(first) if first == last else f"{first} bis {last}" for first, last in runs)


def _missing_pages(lines: Sequence[Line]) -> Iterator[Note]:
    """By the report's own "Seite 3 von 40". Maps and enclosures often bear no number, but are still there."""
    seen: dict[int, tuple[int, Line]] = {}
    for line in lines:
        if match := _PAGE_NUMBER.search(line.text):
            page, total = int(match[1]), int(match[2])
            before, earlier = seen.get(total, (page, line))
            between = (line.page or 0) - (earlier.page or 0) if line.page else 1
            if page - before > max(between, 1) and not (line.recognised or earlier.recognised):
                message = (
                    f"Nach der Zählung des Gutachtens fehlen Seiten zwischen Seite {before} und {page} von "
                    f"{total} ({line.place}). Bitte fordern Sie sie an."
                )
                yield Note("unreadable", message)
            seen[total] = page, line
