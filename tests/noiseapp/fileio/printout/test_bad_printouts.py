import io
import random
from contextlib import suppress

import pypdf
import pytest
from PIL import Image

from calc.basics.errors import InputError
from noiseapp.fileio.printout import pdf, read_printout, reading
from tests.noiseapp.fileio.printout.decibel import Printer, as_pdf, as_text
from tests.support import example


@pytest.fixture(scope="module")
def rows():
    return Printer(example("gebhardshain"), version=2).rows()


@pytest.fixture(scope="module")
def printed(rows):
    return as_pdf(rows[:40])


def rewritten(content, change):
    writer, target = pypdf.PdfWriter(clone_from=io.BytesIO(content)), io.BytesIO()
    change(writer)
    writer.write(target)
    return target.getvalue()


def refusal(content):
    with pytest.raises(InputError) as caught:
        read_printout(content)
    return str(caught.value)


def test_a_scan():
    scan = io.BytesIO()
    Image.new("L", (200, 300), 200).save(scan, "PDF")
    assert "keinen Text: vermutlich ein Scan" in refusal(scan.getvalue())


def test_a_report_whose_appendix_is_scanned():
    report = as_pdf([["Schallimmissionsprognose für sieben Windenergieanlagen am Standort"]])
    assert "1 von 2 Seiten sind ohne Text" in refusal(rewritten(report, lambda w: w.add_blank_page()))


def test_a_password_is_needed_only_if_the_reader_needs_one(printed):
    assert "Kennwort" in refusal(rewritten(printed, lambda w: w.encrypt("geheim", algorithm="AES-256")))
    protected = rewritten(printed, lambda w: w.encrypt("", "geheim", algorithm="AES-256"))
    assert len(read_printout(protected).project().turbines) == 7


def test_too_many_pages(printed):
    long = rewritten(printed, lambda w: [w.add_blank_page() for _ in range(pdf.MAX_PAGES)])
    assert f"höchstens {pdf.MAX_PAGES}" in refusal(long)


def test_too_many_lines():
    assert "Zeilen" in refusal(b"x\n" * (reading.MAX_LINES + 1))


def test_a_damaged_pdf(printed):
    assert "beschädigt" in refusal(printed[: len(printed) // 2])


def test_other_text():
    assert "keinen windPRO-Ausdruck" in refusal(b"Ost;Nord\n1;2\n")


def test_details_without_a_main_result():
    content = as_text(Printer(example("gebhardshain"), sheets=("details",)).rows())
    assert "fehlt ein Hauptergebnis" in refusal(content)


def test_progress_can_cancel_the_reading(printed):
    class Cancelled(Exception):
        pass

    def cancel(done):
        raise Cancelled

    with pytest.raises(Cancelled):
        read_printout(printed, progress=cancel)


JUNK = [
    "",
    "0",
    "-",
    "Ja",
    "1e999",
    "nan",
    "9" * 400,
    "0,0",
    "-5,0",
    "5.622.985",
    "Summe",
    "\x00",
    "٣",
    "|",
    "...",
]


def test_mangled_printouts_are_read_or_refused(rows):
    chance, read = random.Random(6), 0
    for _ in range(80):
        mangled = [list(row) for row in rows]
        for _ in range(chance.choice([1, 5, 60])):
            at = chance.randrange(len(mangled))
            row = mangled[at]
            match chance.randrange(5):
                case 0:
                    del mangled[at]
                case 1:
                    mangled.insert(chance.randrange(len(mangled)), list(row))
                case 2:
                    chance.shuffle(row)
                case _:
                    row[chance.randrange(len(row))] = chance.choice(JUNK)
        with suppress(InputError):
            read += bool(read_printout(as_text(mangled, chance.choice("\t |"))).project().claims)
    assert read > 40


def test_mangled_pdfs_are_read_or_refused(printed):
    chance, refused = random.Random(6), 0
    for _ in range(25):
        content = bytearray(printed)
        for _ in range(chance.choice([1, 20])):
            content[chance.randrange(8, len(content))] = chance.randrange(256)
        try:
            read_printout(bytes(content))
        except InputError:
            refused += 1
    assert 0 < refused < 25
