"""Prints a project the way DECIBEL's versions do, as rows of cells."""

import html
import string
from dataclasses import dataclass, field

from calc.basics.german import AREA_NAMES, number
from calc.engine import calculate
from calc.project import ROLES_OF_LOAD

SYSTEMS = {
    "EPSG:25832": "UTM (north)-ETRS89 Zone: 32",
    "EPSG:25833": "UTM (north)-ETRS89 Zone: 33",
    "EPSG:31467": "GK (Bessel) Zone: 3",
}


def metres(value):
    return number(value, 0, grouped=True)


@dataclass
class Printer:
    project: object
    title: str = "Gesamtbelastung"
    load: str = "total"
    period: str = "night"
    version: int = 3
    sheets: tuple = ("main", "details", "assumptions")
    rows_a_page: int = 1000
    moved: dict = field(default_factory=dict)
    """For a heading, the position that its column takes."""
    uncertainty_column: bool = False

    def __post_init__(self):
        project = self.project
        self.result = calculate(project)
        self.interim = project.settings.turbine_method == "interim"
        self.turbines = [
            t for t in project.turbines if t.role in ROLES_OF_LOAD[self.load] and t.mode_id(self.period)
        ]
        self.receivers = list(zip(string.ascii_uppercase, project.receivers, strict=False))

    def rows(self):
        return [row for sheet in self.sheets for row in getattr(self, sheet)()]

    def path(self, turbine, receiver):
        paths = self.result.receiver(receiver.id).paths
        return next(p for p in paths if (p.source, p.period) == (turbine.id, self.period))

    def added(self, turbine):
        return 0 if self.uncertainty_column else self.path(turbine, self.project.receivers[0]).surcharge

    def lwa(self, turbine):
        return number(self.project.mode_of(turbine, self.period).lwa + self.added(turbine))

    def mode_name(self, turbine):
        mode = self.project.mode_of(turbine, self.period)
        surcharge = f" + {number(self.added(turbine))} dB" if self.added(turbine) else ""
        return f"{mode.id} {number(mode.lwa)} dB(A){surcharge}"

    def head(self, sheet):
        stamp = "30.11.2005 10:12/2.4.0.67" if self.version == 2 else "27.11.2023 11:36/4.0.531"
        lines = [
            "Projekt:",
            self.project.name,
            "Berechnet:",
            stamp,
            f"DECIBEL - {sheet}",
            f"Berechnung: {self.title}",
        ]
        return [[line] for line in lines]

    def table(self, sheet, rows):
        headings = list(rows[0])
        for heading, position in self.moved.items():
            if heading in headings:
                headings.remove(heading)
                headings.insert(position, heading)
        for index, row in enumerate(rows):
            if index and index % self.rows_a_page == 0:
                yield from [["(Fortsetzung nächste Seite)..."], ["\f"], *self.head(sheet)]
            if index % self.rows_a_page == 0:
                yield headings
            yield [row[heading] for heading in headings]

    def main(self):
        method = "ISO 9613-2 Deutschland (Interimsverfahren)"
        yield from self.head("Hauptergebnis")
        yield [method if self.interim else "Detaillierte Prognose nach TA-Lärm / DIN ISO 9613-2"]
        yield [f"Faktor für Meteorologischen Dämpfungskoeffizient, C0: {number(self.project.settings.c0)} dB"]
        yield [SYSTEMS[self.project.crs]]
        yield [
            "Neue WEA  Existierende WEA" if any(t.role == "existing" for t in self.turbines) else "Neue WEA"
        ]
        yield from self.table(
            "Hauptergebnis", [self.turbine_row(*pair) for pair in enumerate(self.turbines, 1)]
        )
        yield ["Berechnungsergebnisse"]
        yield from self.table("Hauptergebnis", [self.receiver_row(*pair) for pair in self.receivers])
        yield ["Abstände (m)"]
        yield ["WEA", *(letter for letter, _ in self.receivers)]
        for count, turbine in enumerate(self.turbines, 1):
            yield [str(count), *(number(self.path(turbine, r).distance, 0) for _, r in self.receivers)]

    def turbine_row(self, count, turbine):
        kind, old = self.project.turbine_type(turbine.type), self.version == 2
        tone = "Ja" if self.project.mode_of(turbine, self.period).k_t else "Nein"
        return {
            "Nr.": str(count),
            "Ost": metres(turbine.x),
            "Nord": metres(turbine.y),
            "Z": number(turbine.ground, 0 if old else 1),
            "Beschreibung": turbine.id,
            "Aktuell": "Ja",
            "Hersteller": kind.manufacturer,
            "Typ": kind.name,
            "Leistung" if old else "Nennleistung": metres(kind.rated_power),
            "Rotord." if old else "Rotordurchmesser": number(kind.rotor_diameter),
            "Höhe" if old else "Nabenhöhe": number(turbine.hub_height),
            "Quelle": "USER",
            "Name": self.mode_name(turbine),
            "Windgeschw.": "10,0" if old else "(95%)",
            "LwA,ref" if old else "LWA": self.lwa(turbine),
            "Einzeltöne": tone,
        } | ({"Oktavbänder": "Nein"} if old else {})

    def level(self, receiver):
        return self.result.receiver(receiver.id).periods[self.period].load(self.load)

    def receiver_row(self, letter, receiver):
        level, limit = self.level(receiver), self.result.receiver(receiver.id).periods[self.period].limit
        row = {"Nr.": letter, "Name": receiver.id if self.interim else f"{receiver.name} 12"}
        row |= {"Ost": metres(receiver.x), "Nord": metres(receiver.y), "Z": number(receiver.ground)}
        row |= {"Aufpunkthöhe": number(receiver.height), "Schall": number(limit)}
        row |= {"Abstand": "300"} if self.version == 2 else {}
        if self.uncertainty_column:
            return row | {
                "Von WEA": number(level - 2.1),
                "Unsicherheitszuschlag": "2,1",
                "WEA inkl. Unsicherheit": number(level),
            }
        row |= {"Von WEA": number(level)}
        row |= {"Distanz zum Richtwert": "57"} if self.version == 4 else {}
        return row | {"erfüllt?": "Ja" if level <= limit else "Nein"}

    def details(self):
        yield from self.head("Detaillierte Ergebnisse")
        yield ["Berechneter L(DW) = LWA,ref + K + Dc - (Adiv + Aatm + Agr + Abar + Amisc) - Cmet"]
        for letter, receiver in self.receivers:
            name = self.receiver_row(letter, receiver)["Name"]
            yield [
                f"{'Schallkritisches Gebiet' if self.version == 2 else 'Schall-Immissionsort'}: {letter} "
                f"{name}"
            ]
            rows = [self.path_row(count, turbine, receiver) for count, turbine in enumerate(self.turbines, 1)]
            yield from self.table("Detaillierte Ergebnisse", rows)
            yield ["Summe", number(self.level(receiver), 2)]

    def path_row(self, count, turbine, receiver):
        path = self.path(turbine, receiver)
        row = {"Nr.": str(count), "Abstand": metres(path.distance), "Schallweg": metres(path.path_length)}
        if not self.interim:
            row["Mittlere Höhe"] = number(path.mean_height) if path.visible else ""
            row["Sichtbar"] = "Ja" if path.visible else "Nein"
        if self.uncertainty_column:
            row |= {"Von WEA": number(path.level - path.surcharge, 2)}
            row |= {
                "Unsicherheitszuschlag": number(path.surcharge, 2),
                "WEA inkl. Unsicherheit": number(path.level, 2),
            }
        else:
            row["Von WEA" if self.version == 4 else "Berechnet"] = number(path.level, 2)
        row["LwA,ref" if self.version == 2 else "LWA"] = self.lwa(turbine)
        terms = {
            "Dc": path.dc,
            "Adiv": path.a_div,
            "Aatm": path.a_atm,
            "Agr": path.a_gr,
            "Abar": 0,
            "Amisc": 0,
        }
        terms["A"] = path.a_div + path.a_atm + path.a_gr
        terms |= {} if self.interim else {"Cmet": path.c_met}
        return row | {heading: number(value, 2) for heading, value in terms.items()}

    def assumptions(self):
        yield from self.head("Annahmen für Schallberechnung")
        for name, turbine in {self.mode_name(turbine): turbine for turbine in self.turbines}.items():
            octaves = self.project.mode_of(turbine, self.period).octaves or ()
            yield [f"WEA: {self.project.turbine_type(turbine.type).name}"]
            yield [f"Schall: {name}"]
            yield [
                "Status",
                "Nabenhöhe",
                "LWA",
                "Einzelton",
                *map(str, (63, 125, 250, 500, 1000, 2000, 4000, 8000)),
            ]
            bands = (number(band + self.added(turbine)) for band in octaves)
            yield ["Von WEA-Katalog", number(turbine.hub_height), self.lwa(turbine), "Nein", *bands]
        for letter, receiver in self.receivers:
            row = self.receiver_row(letter, receiver)
            heading = f"{letter} {row['Name']}" if self.version == 4 else f"{row['Name']}-{letter}"
            yield [f"Schall-Immissionsort: {heading}"]
            yield [f"Vordefinierter Berechnungsstandard: {AREA_NAMES[receiver.area]}"]
            yield [f"Schallrichtwert: {row['Schall']} dB(A)"]


def as_text(rows, separator="\t"):
    if separator == "|":
        lines = [f"| {' | '.join(row)} |" if len(row) > 1 else row[0] for row in rows]
    else:
        lines = [separator.join(row) for row in rows]
    return "\n".join(lines).encode()


def as_pdf(rows):
    # Through the renderer, which undoes what importing WeasyPrint does to Pillow.
    from reports.pdf.renderer import HTML

    style = "@page {size: A4 landscape; margin: 8mm} pre {font: 7pt sans-serif; tab-size: 5mm; margin: 0}"
    pages = as_text(rows, " \t").decode().split("\f")
    body = "".join(f'<pre style="break-after: page">{html.escape(page)}</pre>' for page in pages)
    return HTML(string=f"<style>{style}</style>{body}").write_pdf()
