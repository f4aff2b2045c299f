"""Invented wind farms, and whole reports on them in the styles of different offices."""

import html
import io
import math
import random
import re
import textwrap
from dataclasses import dataclass

from calc.basics.german import AREA_NAMES, number
from calc.basics.levels import OCTAVES_HZ
from calc.emission.turbines import emission_surcharge, mode_octaves
from calc.engine import calculate
from calc.project_file import parse_project
from noiseapp.fileio.printout import scans
from reports.rasters import opened_pdf
from tests.noiseapp.fileio.printout.decibel import Printer, as_pdf
from tests.support import missing

SHAPE = (-18.3, -12.1, -8.4, -5.8, -5.1, -7.6, -15.2, -27.0)
STREETS = (
    "Dorfstraße 5, Altdorf",
    "Am Mühlenweg 12a",
    "Forsthaus",
    "Lindenallee 41, Neuhof",
    "Hof Brink 2",
    "Alte Poststraße 108",
)
FLEETS = (
    ("Nordex", "N149/5.X", 149.1, ("Mode 0", "Mode 5", "Mode 10")),
    ("Vestas", "V150-5.6 MW", 150, ("PO5600", "SO2", "SO5")),
    ("ENERCON", "E-138 EP3 E2", 138.6, ("BM 0 s", "BM II s", "BM 1000 kW s")),
)
PROSE = (
    "Die Berechnung der Schallausbreitung wird nach DIN ISO 9613-2 mit dem Interimsverfahren "
    "durchgeführt. Die "
    "Lage der Anlagen ist den Unterlagen des Auftraggebers entnommen und wurde bei einer Besichtigung am "
    "3. Mai 2024 geprüft. Ein Pegel von 45,0 dB(A) wird in der Nacht als Richtwert für den Außenbereich "
    "angesetzt."
)


def farm(seed=0, exceeds=False, existing=True, sigma_p=1.2):
    """Four planned and three existing turbines, and six receivers of which the third can exceed."""
    chance = random.Random(seed)
    maker, name, rotor, names = FLEETS[seed % len(FLEETS)]
    crs, east, north = [
        ("EPSG:25832", 512_000, 5_812_000),
        ("EPSG:25833", 305_000, 5_950_000),
        ("EPSG:31467", 3_465_000, 5_622_000),
    ][seed // 3 % 3]

    def mode(label, lwa, **more):
        return {"id": label, "lwa": lwa, "octaves": [round(lwa + band, 1) for band in SHAPE], **more}

    def at(x, y):
        spot = {
            "x": round(east + x + chance.uniform(-40, 40)),
            "y": round(north + y + chance.uniform(-40, 40)),
        }
        return spot | {"ground": round(chance.uniform(*((31, 58) if seed % 2 else (95, 135))), 1)}

    modes = [
        mode(label, lwa, sigma_p=sigma_p) for label, lwa in zip(names, (105.6, 103.5, 99.5), strict=True)
    ]
    types = [
        {
            "id": name,
            "manufacturer": maker,
            "name": name,
            "rotor_diameter": rotor,
            "rated_power": 5600,
            "modes": modes,
        },
        {
            "id": "E-82",
            "manufacturer": "ENERCON",
            "name": "E-82 E2",
            "rotor_diameter": 82,
            "rated_power": 2300,
            "modes": [{"id": "genehmigt", "lwa": 104.0, "surcharge": 0 if seed % 2 else 1.5}],
        },
    ]
    turbines = [
        {
            "id": f"WEA {n + 1}",
            "type": name,
            "role": "planned",
            **at(450 * n, 120 * (n % 2)),
            "hub_height": 164.0,
        }
        | {"day_mode": names[0], "night_mode": names[n % 3]}
        for n in range(4)
    ]
    turbines += [
        {
            "id": f"B {n + 1}",
            "type": "E-82",
            "role": "existing",
            **at(300 + 380 * n, -520),
            "hub_height": 108.4,
        }
        | {"day_mode": "genehmigt", "night_mode": "genehmigt"}
        for n in range(3 * existing)
    ]
    receivers = []
    for n, street in enumerate(STREETS):
        area = ("MI", "WA", "AB")[n % 3]
        reach, angle = 2150 if area == "WA" else 1600, n * 1.05
        spot = (
            (20, 330)
            if exceeds and n == 2
            else (680 + reach * math.cos(angle), reach * math.sin(angle) - 150)
        )
        receivers.append(
            {"id": f"IO {n + 1}", "name": street, **at(*spot), "height": 7.5 if n == 3 else 5, "area": area}
        )
    envelope = {"format": "noiseapp-project", "version": 1, "name": "Windpark Altdorf", "crs": crs}
    return parse_project(envelope | {"turbine_types": types, "turbines": turbines, "receivers": receivers})


@dataclass
class Table:
    caption: str
    head: list
    rows: list


class Report:
    """Each seed is another office: other headings, orders of columns, marks and captions."""

    def __init__(self, project, seed=0, off=None, system=None):
        """`off` moves stated levels, by receiver. `system` is what the headings call the coordinates."""
        self.project, self.chance, self.off = project, random.Random(seed), off or {}
        self.result = calculate(project, survey=False)
        pick = self.chance.choice
        self.point, self.grouped, self.below = (
            pick([False, True]),
            pick(["", "", ".", " "]),
            pick([False, True]),
        )
        self.system = system or {"EPSG:25832": "UTM ETRS89 Zone 32", "EPSG:25833": "UTM ETRS 89 Zone 33"}.get(
            project.crs, "Gauß-Krüger"
        )
        self.existing = [t for t in project.turbines if t.role == "existing"]
        self.planned = [t for t in project.turbines if t.role == "planned"]
        tables = [
            self.receivers(),
            self.turbines(),
            *self.sound(),
            *([self.neighbours()] if self.existing else []),
            *self.results(),
        ]
        self.parts = [
            "Schallimmissionsprognose",
            "Windpark Altdorf",
            "Bericht Nr. SP-24-117",
            "Datum: 14.06.2024",
            "Auftragnehmer: Akustik Muster GmbH",
        ]
        for count, table in enumerate(tables, 1):
            table.caption = f"Tabelle {count}: {table.caption}"
            self.parts += [
                *(
                    [f"{count} Grundlagen und Befund", PROSE]
                    if pick([True, True, False]) or count == 1
                    else []
                ),
                table,
            ]
        self.parts.append(PROSE)

    def figure(self, value, decimals=1):
        text = number(value, decimals)
        return text.replace(",", ".") if self.point else text

    def position(self, item, names):
        def metres(value):
            return number(value, 0, grouped=True).replace(
                ".", "" if self.point and self.grouped == "." else self.grouped
            )

        return [(names[0], metres(item.x)), (names[1], metres(item.y))]

    def axes(self):
        east, north = self.chance.choice([("Ost", "Nord"), ("Rechtswert", "Hochwert"), ("X [m]", "Y [m]")])
        return f"Koordinaten {self.system} {east}", f"Koordinaten {self.system} {north}"

    def table(self, caption, rows, fixed=1):
        """`rows` hold groups of (heading, cell), which are shuffled after the first `fixed`."""
        order = list(range(fixed, len(rows[0])))
        if self.chance.random() < 0.6:
            self.chance.shuffle(order)
        flat = [[pair for n in (*range(fixed), *order) for pair in row[n]] for row in rows]
        return Table(
            caption, [heading for heading, _ in flat[0]], [[cell for _, cell in row] for row in flat]
        )

    def ground(self):
        return self.chance.choice(["Höhe über NN [m]", "Geländehöhe [m ü. NHN]", "Z [m]", "Höhe ü. NHN in m"])

    def receivers(self):
        pick, axes, ground = self.chance.choice, self.axes(), self.ground()
        height, zoning = (
            pick(["Aufpunkthöhe [m]", "Höhe über Grund [m]", "Immissionshöhe in m"]),
            pick([0, 1, 2, 3]),
        )
        rows = []
        for r in self.project.receivers:
            day, night = (
                number(self.result.receiver(r.id).periods[p].limit, 0) for p in ("weekday", "night")
            )
            area = [
                [("Gebiet", r.area)],
                [("IRW Tag [dB(A)]", day), ("IRW Nacht [dB(A)]", night)],
                [("Einstufung", AREA_NAMES[r.area]), ("Richtwert nachts in dB(A)", night)],
                [("Immissionsrichtwert Tag/Nacht [dB(A)]", f"{day}/{night}")],
            ][zoning]
            rows.append(
                [
                    [("Nr.", r.id), ("Bezeichnung", r.name)],
                    self.position(r, axes),
                    [(ground, self.figure(r.ground))],
                    [(height, self.figure(r.height))],
                    area,
                ]
            )
        return self.table(pick(["Immissionsorte", "Lage und Richtwerte der Immissionspunkte"]), rows)

    def turbines(self):
        pick, axes, ground = self.chance.choice, self.axes(), self.ground()
        hub, extras = pick(["Nabenhöhe [m]", "NH [m]"]), pick([0, 1, 2])
        rows = []
        for t in self.planned:
            kind = self.project.turbine_type(t.type)
            modes = [("Betriebsmodus Tag", t.day_mode), ("Betriebsmodus Nacht", t.night_mode)]
            more = [
                [("Rotordurchmesser [m]", self.figure(kind.rotor_diameter))],
                [("Nennleistung [kW]", "5600")],
            ][:extras]
            rows.append(
                [
                    [("WEA", t.id), ("Typ", f"{kind.manufacturer} {kind.name}")],
                    self.position(t, axes),
                    [(ground, self.figure(t.ground))],
                    [(hub, self.figure(t.hub_height, 0))],
                    modes[:: 1 if extras else -1],
                    *more,
                ]
            )
        return self.table(pick(["Geplante Windenergieanlagen", "Kenndaten der Zusatzbelastung"]), rows)

    def neighbours(self):
        axes, ground, rows = self.axes(), self.ground(), []
        for t in self.existing:
            mode = self.project.mode_of(t, "night")
            level = [("genehmigter LWA [dB(A)]", self.figure(mode.lwa))]
            level += [("Zuschlag [dB]", self.figure(mode.surcharge))] if mode.surcharge else []
            rows.append(
                [
                    [("Nr.", t.id), ("Typ", "ENERCON E-82 E2")],
                    self.position(t, axes),
                    [(ground, self.figure(t.ground))],
                    [("Nabenhöhe [m]", self.figure(t.hub_height))],
                    level,
                ]
            )
        return self.table(self.chance.choice(["Bestehende Anlagen", "Anlagen der Vorbelastung"]), rows)

    def sound(self):
        kind, settings = self.project.turbine_types[0], self.project.settings
        bands = [f"{band} Hz" for band in OCTAVES_HZ]
        octaves = {m.id: [self.figure(band) for band in mode_octaves(m, settings)] for m in kind.modes}
        style = self.chance.choice([0, 1, 2])
        if style == 0:
            yield Table(
                f"Oktavspektren der {kind.name}",
                ["Modus", *bands, "LWA [dB(A)]"],
                [[m.id, *octaves[m.id], self.figure(m.lwa)] for m in kind.modes],
            )
        elif style == 1:
            for m in kind.modes:
                raised = [self.figure(band + 1.7) for band in (m.lwa, *m.octaves)]
                yield Table(
                    f"Oktavband {kind.name} im Betrieb {m.id}",
                    ["Frequenz", "Summe", *bands],
                    [["LWA,P [dB(A)]", self.figure(m.lwa), *octaves[m.id]], ["Le,max [dB(A)]", *raised]],
                )
        else:
            rows = [[str(band), *(octaves[m.id][n] for m in kind.modes)] for n, band in enumerate(OCTAVES_HZ)]
            yield Table(
                f"Oktav-Schallleistungspegel der {kind.name}",
                ["Frequenz [Hz]", *(f"{m.id} [dB(A)]" for m in kind.modes)],
                rows,
            )
        head = [
            "Typ",
            "Modus",
            "LWA [dB(A)]",
            "σR [dB]",
            "σP [dB]",
            "σProg [dB]",
            "σges [dB]",
            self.chance.choice(["OVB [dB]", "Zuschlag ΔL [dB]"]),
            "LWA inkl. Zuschlag [dB(A)]",
        ]
        rows = []
        for m in kind.modes:
            added = emission_surcharge(m, settings)
            figures = (m.lwa, 0.5, m.sigma_p, 1.0, math.hypot(0.5, m.sigma_p, 1), added, m.lwa + added)
            rows.append([kind.name, m.id, *map(self.figure, figures)])
        yield Table(
            "Unsicherheiten der Emission" + (" (Dreifachvermessung)" if kind.modes[0].sigma_p < 1 else ""),
            head,
            rows,
        )

    def level(self, receiver, load, period="night", decimals=1):
        level = self.result.receiver(receiver.id).periods[period].load(load) + self.off.get(receiver.id, 0)
        return self.figure(level, decimals)

    def results(self):
        style, named = self.chance.choice([0, 1, 2]), self.chance.choice([True, False])
        loads = {"existing": "Vorbelastung", "additional": "Zusatzbelastung", "total": "Gesamtbelastung"}
        loads = loads if self.existing else {"total": "Gesamtbelastung"}

        def rows(cells):
            return [
                [
                    [("Nr.", r.id), *[("Bezeichnung", r.name)] * named],
                    *cells(r, self.result.receiver(r.id).periods),
                ]
                for r in self.project.receivers
            ]

        def limit(periods, period="night", heading="IRW Nacht [dB(A)]"):
            return heading, number(periods[period].limit, 0)

        def rated(r, periods):
            level = self.level(r, "total", decimals=0)
            return [
                ("Lr gerundet [dB(A)]", level),
                ("Reserve [dB]", number(periods["night"].limit - int(level), 0)),
            ]

        if style == 0:
            yield self.table(
                "Beurteilungspegel in der Nacht",
                rows(
                    lambda r, p: [
                        [limit(p)],
                        [(f"{name} [dB(A)]", self.level(r, load)) for load, name in loads.items()]
                        + rated(r, p),
                    ]
                ),
            )
        elif style == 1:
            for load, name in loads.items():
                yield self.table(
                    f"Ergebnisse der {name}",
                    rows(
                        lambda r, p, load=load: [
                            [limit(p)],
                            [("Beurteilungspegel Nacht [dB(A)]", self.level(r, load))],
                        ]
                    ),
                )
        else:
            names = {"weekday": "Werktag", "sunday": "Sonntag", "night": "Nacht"}

            def cells(r, p):
                return [
                    [
                        limit(p, own, f"{name} IRW [dB(A)]"),
                        (f"{name} Lr [dB(A)]", self.level(r, "total", own)),
                    ]
                    for own, name in names.items()
                ]

            yield self.table("Analyseergebnisse Gesamtbelastung", rows(cells), fixed=4)

    def _captioned(self, table, body):
        return [*body, table.caption] if self.below else [table.caption, *body]

    def text(self, rough=False):
        """With tabs; or as PDF text: single spaces, broken headings, wrapped cells and page breaks."""
        lines = []
        for part in self.parts:
            if not isinstance(part, Table):
                lines += textwrap.wrap(part, 95)
            elif not rough:
                lines += self._captioned(part, ["\t".join(row) for row in (part.head, *part.rows)])
            else:
                head = [
                    piece
                    for cell in part.head
                    for piece in textwrap.wrap(
                        cell.replace("Nabenhöhe", "Naben- höhe"), 9, break_long_words=False
                    )
                ]
                rows = [" ".join(row).replace(", ", ",\n") for row in part.rows]
                if len(rows) > 4 and self.chance.random() < 0.4:
                    rows[3:3] = [
                        "Akustik Muster GmbH Bericht SP-24-117 Seite 7",
                        *(head if self.chance.random() < 0.5 else []),
                    ]
                lines += self._captioned(part, [*head, *rows])
        return "\n".join(lines).encode()

    def pdf(self, size=7.5):
        # Through the renderer, which undoes what importing WeasyPrint does to Pillow.
        from reports.pdf.renderer import HTML

        pick, body = self.chance.choice, []
        for part in self.parts:
            if isinstance(part, Table):
                rows = [
                    "".join(f"<td>{html.escape(cell)}</td>" for cell in row)
                    for row in (part.head, *part.rows)
                ]
                table = (
                    f"<table><thead><tr>{rows[0]}</thead>{''.join(f'<tr>{row}' for row in rows[1:])}</table>"
                )
                body += [own if own is table else f"<p>{own}</p>" for own in self._captioned(part, [table])]
            else:
                body.append(f"<p>{part}</p>")
        style = (
            '@page {size: A4; margin: 20mm 8mm; @top-left {content: "Akustik Muster GmbH"; font-size: 8pt} '
            '@bottom-right {content: "Seite " counter(page) " von " counter(pages); font-size: 8pt}} '
            f"body {{font: 10pt sans-serif}} table "
            f"{{border-collapse: collapse; width: 100%; font-size: {size}pt}} "
            f"td {{border: .5pt solid; padding: 2pt 4pt; vertical-align: {pick(['top', 'middle'])}; "
            f"text-align: {pick(['left', 'center', 'right'])}}} tr {{break-inside: avoid}}"
        )
        content = re.sub(r"(?<=\d) (?=\d{3}\b)", "\xa0", "".join(body))
        return HTML(string=f"<style>{style}</style>{content}").write_pdf()


def scanned(pdf, skew=0.4, turn=0):
    """The same pages as slightly crooked pictures, without text."""
    with opened_pdf(pdf) as document:
        pages = [page.render(scale=300 / 72, grayscale=True).to_pil().convert("L") for page in document]
    pages = [page.rotate(skew, 3, fillcolor=255).rotate(turn, expand=True) for page in pages]
    file = io.BytesIO()
    pages[0].save(file, "PDF", resolution=300, save_all=True, append_images=pages[1:])
    return file.getvalue()


def extracted(pdf):
    """The text as a PDF viewer copies it."""
    with opened_pdf(pdf) as document:
        return "\f".join(page.get_textpage().get_text_range() for page in document).encode()


def scanned_printout(project, turn=0):
    """The main result and the assumptions, which fit one page."""
    if scans.tesseract() is None:
        missing("Tesseract is not installed")
    rows = Printer(project, sheets=("main", "assumptions")).rows()
    return scanned(as_pdf(rows[: rows.index(["Schall-Immissionsort: IO 1-A"])]), turn=turn)
