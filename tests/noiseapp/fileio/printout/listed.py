"""An invented workshop, listed the ways of SoundPLAN, CadnaA and IMMI."""

import math
from dataclasses import dataclass, field

from calc.basics.german import number
from calc.basics.levels import energy_sum

SOURCES = (
    # Name, place, sound power, solid angle, barrier, correction by day, correction by night
    ("Lüfter 1", (0, 0, 8), 86.0, 3, 0.0, 0.0, 0.0),
    ("Kühler Dach", (14, 6, 9), 90.0, 0, 9.4, 0.0, -3.0),
    ("Verladung Tor 2", (30, -4, 1), 96.0, 3, 4.2, -9.0, None),
)
RECEIVERS = (("IO 1", (90, 40, 5), "WA", 55, 40), ("IO 2", (-50, 30, 5), "MI", 60, 45))
EAST, NORTH = 412_000, 5_712_000


@dataclass
class Workshop:
    louder: float = 0.0
    """What every source gains."""
    rest: float = 1.9
    stated_less: dict = field(default_factory=dict)
    """By receiver: how much its sums are understated."""

    def paths(self, receiver, period):
        _, place, area, *_ = receiver
        for count, (name, start, lw, angle, a_bar, *times) in enumerate(SOURCES, 1):
            if (time := times[period == "night"]) is not None:
                distance = math.dist(start, place)
                a_div, a_atm, a_gr = (
                    round(20 * math.log10(distance) + 11, 1),
                    round(distance * 0.0019, 1),
                    2.1,
                )
                rest = self.rest if area == "WA" and period == "day" else 0.0
                bare = lw + self.louder + angle - a_div - a_atm - a_gr - a_bar
                terms = {
                    "lw": lw + self.louder,
                    "angle": angle,
                    "distance": distance,
                    "a_div": a_div,
                    "a_atm": a_atm,
                }
                terms |= {"a_gr": a_gr, "a_bar": a_bar, "time": time, "rest": rest, "bare": bare}
                yield {"name": name, "count": count, "start": start, "level": bare + time + rest, **terms}

    def level(self, receiver, period):
        return float(energy_sum([p["level"] for p in self.paths(receiver, period)])) - self.stated_less.get(
            receiver[0], 0
        )

    def results(self):
        yield ["Tabelle 1: Beurteilungspegel und Immissionsrichtwerte"]
        yield [
            "Immissionsort",
            "Gebiet",
            "Lr tags [dB(A)]",
            "Lr nachts [dB(A)]",
            "IRW tags [dB(A)]",
            "IRW nachts [dB(A)]",
        ]
        for r in RECEIVERS:
            yield [
                r[0],
                r[2],
                number(self.level(r, "day")),
                number(self.level(r, "night")),
                str(r[3]),
                str(r[4]),
            ]
        yield [
            "Die Berechnung ist in der Anlage mit allen Termen dokumentiert und wird hier nicht wiederholt."
        ]

    def soundplan(self, solid_angle=True):
        yield ["Mittlere Ausbreitung Leq - Betrieb"]
        angle = ["Ko"] * solid_angle
        yield [
            "Quelle",
            "Quelltyp",
            "Zeitbereich",
            "L'w",
            "Lw",
            "l oder S",
            "KI",
            "KT",
            *angle,
            "S",
            "Adiv",
            "Agr",
            "Abar",
            "Aatm",
            "Amisc",
            "ADI",
            "dLrefl",
            "Ls",
            "dLw",
            "Cmet",
            "ZR",
            "Lr",
        ]
        for r in RECEIVERS:
            day, night = (number(self.level(r, period)) for period in ("day", "night"))
            yield [
                f"Immissionsort {r[0]} SW 1.OG RW,T {r[3]} dB(A) RW,N {r[4]} dB(A) LrT {day} dB(A) LrN "
                f"{night} dB(A)"
            ]
            for period, label in (("day", "LrT"), ("night", "LrN")):
                for p in self.paths(r, period):
                    losses = [number(-p[key]) for key in ("a_div", "a_gr", "a_bar", "a_atm")]
                    ends = [number(value) for value in (0, 0, p["bare"], p["time"], 0, p["rest"], p["level"])]
                    yield [
                        p["name"],
                        "Punkt",
                        label,
                        number(p["lw"]),
                        number(p["lw"]),
                        "",
                        "0,0",
                        "0,0",
                        *[str(p["angle"])] * solid_angle,
                        number(p["distance"], 2),
                        *losses,
                        "",
                        *ends,
                    ]

    def soundplan_in_columns(self):
        yield ["Mittlere Ausbreitung Leq"]
        yield [
            "Schallquelle",
            "Lw",
            "Ko",
            "S",
            "Adiv",
            "Agr",
            "Abar",
            "Aatm",
            "dLrefl",
            "Ls",
            "dLw(LrT)",
            "dLw(LrN)",
            "ZR(LrT)",
            "LrT",
            "LrN",
        ]
        for r in RECEIVERS:
            yield [
                f"{r[0]} EG {r[2]} LrT {number(self.level(r, 'day'))} dB(A) LrN "
                f"{number(self.level(r, 'night'))} dB(A)"
            ]
            nights = {p["name"]: p for p in self.paths(r, "night")}
            for p in self.paths(r, "day"):
                time, level = (
                    number(nights[p["name"]][key]) if p["name"] in nights else "" for key in ("time", "level")
                )
                terms = [
                    p["lw"],
                    p["angle"],
                    p["distance"],
                    -p["a_div"],
                    -p["a_gr"],
                    -p["a_bar"],
                    -p["a_atm"],
                    0,
                    p["bare"],
                    p["time"],
                ]
                yield [p["name"], *map(number, terms), time, number(p["rest"]), number(p["level"]), level]

    def cadnaa(self):
        def placed(x, y, z):
            return [f"{EAST + x:.2f}", f"{NORTH + y:.2f}", f"{100 + z:.2f}"]

        for r in RECEIVERS:
            yield from (["Immissionspunkt"], [f"Bez.: {r[0]}"], [f"ID: !00!{r[0]}"])
            yield from ([f"{axis}: {value} m"] for axis, value in zip("XYZ", placed(*r[1]), strict=True))
            for name, *_ in SOURCES:
                yield [f'Punktquelle nach ISO 9613, Bez: "{name}", ID: "Q{len(name)}"']
                yield [
                    "Nr.",
                    "X",
                    "Y",
                    "Z",
                    "Refl.",
                    "DEN",
                    "Freq.",
                    "Lw",
                    "l/a",
                    "EinwZeit",
                    "K0",
                    "Di",
                    "Adiv",
                    "Aatm",
                    "Agr",
                    "Afol",
                    "Ahous",
                    "Abar",
                    "Cmet",
                    "RV",
                    "Lr",
                ]
                yield ["", "(m)", "(m)", "(m)", "", "", "(Hz)", "dB(A)", "dB", "dB", *["(dB)"] * 10, "dB(A)"]
                for period in ("day", "night"):
                    for p in (own for own in self.paths(r, period) if own["name"] == name):
                        terms = [
                            p["lw"],
                            0,
                            p["time"] + p["rest"],
                            p["angle"],
                            0,
                            p["a_div"],
                            p["a_atm"],
                            p["a_gr"],
                            0,
                            0,
                            p["a_bar"],
                            0,
                            0,
                            p["level"],
                        ]
                        yield [
                            str(p["count"]),
                            *placed(*p["start"]),
                            "0",
                            period[0].upper(),
                            "A",
                            *(f"{term:.1f}" for term in terms),
                        ]

    def immi(self):
        for period, name in (("day", "Werktag (6h-22h)"), ("night", "Nacht (22h-6h)")):
            yield from (
                ["Lange Liste - Elemente zusammengefasst"],
                ["Betrieb", "Einstellung: Referenz", name],
            )
            for count, r in enumerate(RECEIVERS, 1):
                yield ["IPKT", "IPKT: Bezeichnung", "IPKT: x /m", "IPKT: y /m", "IPKT: z /m", "Lr(IP) /dB(A)"]
                yield [
                    f"IPkt00{count}",
                    r[0],
                    *(number(value, 2) for value in (EAST + r[1][0], NORTH + r[1][1], 105)),
                    number(self.level(r, period)),
                ]
                yield ["ISO 9613-2", "LfT = Lw + Dc - Adiv - Aatm - Agr - Afol - Ahous - Abar - Cmet"]
                yield [
                    "Element",
                    "Bezeichnung",
                    "Lw",
                    "Dc",
                    "Abstand",
                    "Adiv",
                    "Aatm",
                    "Agr",
                    "Afol",
                    "Ahous",
                    "Abar",
                    "Cmet",
                    "LfT",
                ]
                for p in self.paths(r, period):
                    losses = [p["a_div"], p["a_atm"], p["a_gr"], 0, 0, p["a_bar"], 0, p["level"]]
                    yield [
                        f"EZQi00{p['count']}",
                        p["name"],
                        number(p["lw"] + p["time"] + p["rest"]),
                        number(p["angle"]),
                        "",
                        *map(number, losses),
                    ]

    def report(self, program, **options):
        return [*self.results(), *getattr(self, program)(**options)]
