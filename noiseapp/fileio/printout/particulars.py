"""What a report says about itself: title, office, number, date, and whether it is a draft."""

import datetime
import re
from collections.abc import Sequence
from contextlib import suppress

from noiseapp.fileio.printout.lines import Line
from noiseapp.fileio.printout.notes import quoted
from noiseapp.fileio.printout.reader import Entry

_OPENING_LINES = 60
_MONTHS = "Januar Februar März April Mai Juni Juli August September Oktober November Dezember".split()  # noqa: SIM905
_DATE = re.compile(rf"(\d\d?)\. ?(\d\d?\.|{'|'.join(_MONTHS)}) ?((?:19|20)\d\d)")
_LABELS = {
    "number": r"(?:Berichts?|Gutachten|Projekt|Auftrags)[- ]?(?:Nr\b\.?|nummer):?|Bericht:|Projekt:(?= ?\d)",
    "office": (
        r"(?:Auftragnehmer(?:in)?|Gutachter(?:in)?|Verfasser(?:in)?|Ersteller|Erstellt (?:von|durch))\b:?"
    ),
    "author": r"(?:Sachb|B)earbeit(?:er(?:in)?|ung|et von)\b:?",
    "date": r"(?:Berichtsd|D)atum\b:?|Stand:|(?:Erstellt|Ausgestellt) am:?",
}
_COMPANY = re.compile(r"\b(GmbH|mbH|AG|GbR|Ingenieurbüro)\b")
_SITE = re.compile(r"\b(?:Windpark|Standort|Bebauungsplan|Vorhaben):? +(?!Nr\.$)\S.{2,80}")
_DRAFT = re.compile(
    r"(?:^|[-–·|(] ?|(?:Stand|Status|Fassung):? )(?i:Entwurf|Vorabzug|Entwurfsfassung)\W*$|\bENTWURF\b"
)


def read_particulars(lines: Sequence[Line]) -> tuple[Entry, list[Line]]:
    """The keys of a project's `report`, and their lines."""
    opening, found, sources = lines[:_OPENING_LINES], Entry(), []
    for key, label in _LABELS.items():
        for line, following in zip(opening, lines[1:], strict=False):
            match = re.match(label, line.text, re.I) or (key == "number" and re.search(label, line.text))
            if not match:
                continue
            rest = re.split(r"\t", line.raw[line.raw.find(match[0].split()[-1]) :].strip(), maxsplit=2)
            value = line.text[match.end() :].strip(" :") or following.text
            if len(rest) > 1 and key == "number":
                value = value.split()[0] if any(map(str.isdigit, value.split()[0])) else value
            if usable := _date(value) if key == "date" else value[:200]:
                found[key] = usable
                sources.append(line)
                break
    if "date" not in found and (dated := next((own for own in opening[:30] if _is_dateline(own)), None)):
        found["date"] = _date(dated.text)
        sources.append(dated)
    if "office" not in found and (company := _only_company(opening)):
        found["office"] = re.split(" - | Bericht", company.cells[0] or company.text)[0][:200]
        sources.append(company)
    return found, sources


def _date(text: str) -> str | None:
    if match := _DATE.search(text):
        month = _MONTHS.index(match[2]) + 1 if match[2] in _MONTHS else int(match[2][:-1])
        with suppress(ValueError):
            return datetime.date(int(match[3]), month, int(match[1])).isoformat()
    return None


def _is_dateline(line: Line) -> bool:
    """Such as "Husum, den 3. Mai 2021"."""
    rest = _DATE.sub("", line.text)
    return _date(line.text) is not None and re.fullmatch(r"([\w -]{2,30}, ?(den )?)?", rest) is not None


def _only_company(lines: Sequence[Line]) -> Line | None:
    """Beside the client, whose name follows its label."""
    companies = [
        line
        for index, line in enumerate(lines)
        if _COMPANY.search(line.cells[0])
        and not re.search("Auftraggeber|Antragsteller|Betreiber", lines[max(index - 1, 0)].text + line.text)
    ]
    return companies[0] if len({line.cells[0] for line in companies}) == 1 else None


def site_name(lines: Sequence[Line]) -> str:
    match = next(
        (found for line in lines[:_OPENING_LINES] if (found := _SITE.search(line.cells[0] or line.text))),
        None,
    )
    return match[0].strip(" .,") if match else ""


def draft_mark(lines: Sequence[Line]) -> str | None:
    marked = next((line for line in lines[:_OPENING_LINES] if _DRAFT.search(line.text)), None)
    return f"Das Gutachten ist als Entwurf gekennzeichnet. {quoted(marked)}" if marked else None
