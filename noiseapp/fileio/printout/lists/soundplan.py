"""SoundPLAN's "Mittlere Ausbreitung": a heading for each receiver and floor, and negative attenuations."""

import re

from calc.project import Period
from noiseapp.fileio.printout.lines import Line, number_in
from noiseapp.fileio.printout.lists.program import LOSSES, Program
from noiseapp.fileio.printout.lists.rows import Dialect
from noiseapp.fileio.printout.zoning import area_in

_DAY, _NIGHT = r"Lr,? ?T(?:ag)?|Ld|Lr,?d|[Tt]ags?", r"Lr,? ?N(?:acht)?|Ln|Lr,?n|[Nn]achts?"
_VALUE = r":? ?=? ?(-?\d{1,3}(?:[.,]\d\d?)?)\b"
_LEVELS: dict[Period, re.Pattern[str]] = {
    "weekday": re.compile(rf"(?<![\w,] [a-z])\b(?:Lr,? ?T(?:ag)?|Ld|Lr,?d){_VALUE}"),
    "night": re.compile(rf"\b(?:Lr,? ?N(?:acht)?|Ln|Lr,?n){_VALUE}"),
}
_LIMITS: dict[Period, re.Pattern[str]] = {
    "weekday": re.compile(rf"\b(?:I?RW|OW|Limit),? ?(?:T(?:ag)?|d){_VALUE}"),
    "night": re.compile(rf"\b(?:I?RW|OW|Limit),? ?(?:N(?:acht)?|n){_VALUE}"),
}
_RECEIVER = re.compile(r"(?:INr\.? \d+ )?(?:Immissionsort|Empfänger|Receiver):? ")
_AFTER_NAME = re.compile(
    r" (?:SW|Stockwerk|Geschoss|Etage|Floor|Fl|Nutzung|Gebiet|HR|I?RW|OW|Lr\w?|L[dn])\b[ ,:]"
)
_FLOOR = re.compile(r"\b(EG|DG|UG|\d\. ?OG|GF|F \d)\b")
_KIND = re.compile(r"\b(Punkt|Linie|Fläche|Parkplatz|Straße|Point|Line|Area)$")


class Soundplan(Program):
    name = "SoundPLAN"
    mark = re.compile(r"dLrefl|\bdLw\b|\bADI\b|Mittlere Ausbreitung")
    dialect = Dialect(
        {
            "L['’`´]w|Lw['’]|Größe|Ls|Li|R'w|Awind": "",
            "Lw": "lw",
            "KI|KT|Kl": "surcharge",
            "K[o0]|ADI|dLrefl|Re": "gain",
            "S|Abstand|Entfernung": "distance",
            **LOSSES,
            "dLw": "time",
            "ZR": "rest",
            "Lr": "level",
            **{
                rf"{symbol}\({label}\)": f"{key}:{period}"
                for symbol, key in (("dLw", "time"), ("ZR", "rest"), ("Cmet", "c_met"))
                for label, period in (("LrT", "day"), ("LrN", "night"))
            },
            "LrT": "level:day",
            "LrN": "level:night",
        },
        loss_sign=-1,
        hides_solid_angle=True,
    )

    def take(self, line: Line) -> bool:
        # A cell that spans the table may be repeated for each column.
        text = " ".join(dict.fromkeys(filter(None, line.cells))) if len(line.text) > 300 else line.text
        if "Ausbreitung" in text:
            self.note_load(line)
        levels = {p: number_in(m[1]) or 0.0 for p, pattern in _LEVELS.items() if (m := pattern.search(text))}
        prefix = _RECEIVER.match(text)
        is_heading = (prefix and (levels or _FLOOR.search(text))) or (
            levels and "dB" in text and len(text) < 250
        )
        if not is_heading or len(re.findall(r"\b[a-zäöü]{3,}\b", text)) > 4:
            return False
        name = _AFTER_NAME.split(text[prefix.end() if prefix else 0 :] + " ")[0].strip()
        floor = _FLOOR.search(text)
        label = f"{name} {floor[1]}" if floor and floor[1] not in name else name
        self.state(
            label[:90].strip() or "IO", line, levels, area=area_in(text[text.find(name) + len(name) :])
        )
        for period, pattern in _LIMITS.items():
            if (match := pattern.search(text)) and 20 <= (limit := number_in(match[1]) or 0) <= 90:
                self.level(period)["limit"] = limit
        return True

    def add_row(self, line: Line) -> bool:
        assert self.head is not None and self.receiver is not None
        if (read := self.head.read(line)) is None:
            return False
        name, by_period = read
        words = [*name.split()[-2:], *name.split()[:1], *(w.text for w in line.words if w.text[:2] == "Lr")]
        stated = [own["period"] for own in self.receiver["levels"] if "level" in own]
        named: list[Period] = ["night"] if any(re.fullmatch(_NIGHT, word) for word in words) else []
        named = named or (["weekday"] if any(re.fullmatch(_DAY, word) for word in words) else stated[:2])
        source = re.sub(rf"^(?:{_DAY}|{_NIGHT}) | (?:{_DAY}|{_NIGHT})\b(?= \w+$|$)", "", name)
        kind = _KIND.search(source)
        source = source[: kind.start()].strip() or source if kind else source
        periods: dict[str, list[Period]] = {"day": ["weekday"], "night": ["night"], "": named}
        is_point = kind is not None and kind[1] in ("Punkt", "Point")
        added = [
            self.add_path(period, source, terms if is_point else _without_distance(terms), line)
            for when, terms in by_period.items()
            for period in periods[when]
        ]
        return bool(added) and all(added)


def _without_distance(terms: dict[str, float]) -> dict[str, float]:
    """The mean distance of a line or an area does not give its Adiv."""
    return {key: value for key, value in terms.items() if key != "distance"}
