"""However a report is damaged, an excess never passes clean, and a correct report never gets an error.

A changed digit can only be told from the author's own mistake where the report gives the figure twice. So
digits are changed in printouts and lists, which do, and made illegible in tables, which mostly do not.
"""

import os
import random
import re
from functools import cache

import pytest

from calc.basics.errors import InputError
from tests.noiseapp.fileio.printout.decibel import Printer, as_text
from tests.noiseapp.fileio.printout.listed import Workshop
from tests.noiseapp.fileio.printout.support import checked
from tests.noiseapp.fileio.printout.typeset import Report, farm
from tests.support import shared_file

ROUNDS = int(os.environ.get("DAMAGE_ROUNDS", "3"))
LINES_A_PAGE = 40


def sample(name):
    return shared_file(f"samples/{name}.txt").read_text(encoding="utf-8")


def stricter(text):
    """IO12, at 43.7 dB(A), as a residential area."""
    text = text.replace("47,2\t5,0\t45,0", "47,2\t5,0\t40,0")
    return re.sub(
        r"(IO12-L\n.*: ).*((?:\n.*){2}\nSchallrichtwert: )45", r"\1Allgemeines Wohngebiet\g<2>40", text
    )


def three_loads(exceeds):
    site = farm(1, exceeds)
    loads = {"Vorbelastung": "existing", "Zusatzbelastung": "additional", "Gesamtbelastung": "total"}
    return as_text([row for pair in loads.items() for row in Printer(site, *pair).rows()]).decode()


REPORTS = {
    "real windPRO": lambda exceeds: (stricter if exceeds else str)(sample("printout-windpro-3.2")),
    "real IMMI": lambda exceeds: sample("printout-immi").replace(
        *["65\t50\t-14\t-6", "55\t40\t-4\t4"] if exceeds else ["", ""]
    ),
    "windPRO": lambda exceeds: as_text(Printer(farm(0, exceeds, existing=False)).rows(), " ").decode(),
    "three loads": three_loads,
    "tables and windPRO": lambda exceeds: (
        Report(farm(1, exceeds), 1).text(rough=True).decode() + "\n" + three_loads(exceeds)
    ),
    "tables": lambda exceeds: Report(farm(2, exceeds), 2).text().decode(),
    "rough tables": lambda exceeds: Report(farm(5, exceeds), 5).text(rough=True).decode(),
    "SoundPLAN": lambda exceeds: as_text(Workshop(6 if exceeds else -4).report("soundplan"), " ").decode(),
    "CadnaA": lambda exceeds: as_text(Workshop(6 if exceeds else -4).report("cadnaa"), " ").decode(),
}


@cache
def lines_of(name, exceeds):
    return tuple(REPORTS[name](exceeds).splitlines())


def rows_among(lines):
    return [
        n
        for n, line in enumerate(lines)
        if len(re.findall(r"\d[.,]\d|\d{6}", line)) >= 1 and "wird" not in line
    ]


def lose_a_row(lines, chance, name):
    del lines[chance.choice(rows_among(lines))]


def lose_a_page(lines, chance, name):
    start = chance.randrange(0, len(lines), 5)
    del lines[start : start + LINES_A_PAGE]


def spoil_a_digit(lines, chance, name):
    # The first pages hold the input, and deserve more than their share.
    rows = rows_among(lines)
    at = chance.choice(chance.choice([rows, rows[:45]]))
    place = chance.choice([match.start() for match in re.finditer(r"\d", lines[at])])
    others = "#?" if name.endswith("tables") else "0123456789#O".replace(lines[at][place], "")
    lines[at] = lines[at][:place] + chance.choice(others) + lines[at][place + 1 :]


def spoil_a_heading(lines, chance, name):
    headings = [
        n
        for n, line in enumerate(lines)
        if re.search(r"DECIBEL|Berechnung|Tabelle|Immissions|Nr\.|höhe|Ost|Adiv|LWA|\[", line)
    ]
    at = chance.choice(headings)
    lines[at] = chance.choice(["", re.sub("[aeiouAEIO]", "#", lines[at])])


@pytest.mark.parametrize("name", REPORTS)
def test_the_undamaged_reports_are_what_they_claim(name):
    correct, loud = (checked("\n".join(lines_of(name, exceeds)).encode()) for exceeds in (False, True))
    assert correct.count("error") == 0 and loud.judgement.outcome == "objection"


@pytest.mark.parametrize("damage", [lose_a_row, lose_a_page, spoil_a_digit, spoil_a_heading])
@pytest.mark.parametrize("name", REPORTS)
def test_damage_neither_hides_an_excess_nor_makes_an_error(name, damage):
    failures, read = [], 0
    for seed in range(ROUNDS):
        for exceeds in (False, True):
            whole = lines_of(name, exceeds)
            damage(lines := list(whole), random.Random(f"{name} {seed} {exceeds}"), name)
            try:
                report = checked("\n".join(lines).encode())
            except InputError:
                continue
            read += 1
            errors = [finding.message for finding in report.findings if finding.severity == "error"]
            if report.judgement.outcome == "no_objection" if exceeds else errors:
                at = next(
                    n for n, pair in enumerate(zip(whole, [*lines, None], strict=False)) if pair[0] != pair[1]
                )
                failures.append((seed, exceeds, at, whole[at], lines[at : at + 1], errors[:1]))
    assert failures == []
    assert read or damage is lose_a_page
