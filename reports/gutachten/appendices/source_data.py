"""The input of commercial sources, and of what stands between them and the receivers."""

from collections.abc import Iterator, Sequence

import numpy as np

from calc.basics.german import ROLE_NAMES, number, plain
from calc.emission.derivation import GEOMETRY_NAMES
from calc.geometry import shape
from calc.project import PERIODS, Period
from reports.columns import level_column, octave_columns, term_column
from reports.document import Cell, Column, Paragraph, Table
from reports.gutachten.case import Case
from reports.gutachten.wording import name_of, periods_in_short
from reports.text import symbols

_MOST_OBSTACLES = 150
"""An imported town would fill more pages than the rest of the report."""


def sources(case: Case) -> Iterator[Table]:
    yield _geometry(case)
    yield _operation(case)
    octaves: list[list[Cell]] = []
    for source in case.sources():
        alike: dict[tuple[float, ...], list[Period]] = {}
        for period, derivation in case.derivations[source.id].items():
            if derivation.power.has_spectrum:
                alike.setdefault(tuple(derivation.power.bands.tolist()), []).append(period)
        octaves += ([source.id, periods_in_short(periods), *bands] for bands, periods in alike.items())
    if octaves:
        columns = [Column("Element"), Column("Zeitraum"), *octave_columns(symbols("L_WA,r in dB(A)"))]
        yield Table(columns, octaves, title="Spektren", dense=True)
    directed: list[list[Cell]] = [
        [s.id, s.directivity.azimuth, _gains(s.directivity.gains)] for s in case.sources() if s.directivity
    ]
    if directed:
        columns = [
            Column("Element"),
            Column("Hauptrichtung", "Grad", 0),
            Column("Richtwirkungsmaß nach Winkel"),
        ]
        yield Table(columns, directed, title="Richtwirkung", dense=True)


def surroundings(case: Case) -> Iterator[Table | Paragraph]:
    project = case.project
    ground, height = Column("Gelände", "m", 1), Column("Höhe", "m", 1)
    area, loss = Column("Fläche", "m²", 0), Column("Reflexionsverlust", "dB")
    lists: list[tuple[str, list[Column], list[list[Cell]]]] = [
        (
            "Gebäude",
            [area, ground, height, loss],
            [
                [b.id, b.name or "", _area(b.footprint), b.ground, b.height, _loss(b.reflection_loss)]
                for b in project.buildings
            ],
        ),
        (
            "Schirme",
            [Column("Länge", "m", 1), ground, height, Column("Oberkante bis", "m", 1), loss],
            [
                [
                    b.id,
                    b.name or "",
                    shape.path_length(b.line),
                    f"Dach {b.on}" if b.on else b.ground,
                    max(b.heights) if b.heights else b.height,
                    max(b.tops or (), default=None),
                    "Wall" if b.kind == "berm" else _loss(b.reflection_loss),
                ]
                for b in project.barriers
                if b.enabled
            ],
        ),
        (
            "Vordächer",
            [area, ground, height, loss],
            [
                [c.id, c.name or "", _area(c.polygon), c.ground, c.height, _loss(c.reflection_loss)]
                for c in project.canopies
            ],
        ),
        (
            "Bodenflächen",
            [area, Column("G", decimals=2)],
            [[z.id, z.name or "", _area(z.polygon), z.ground_factor] for z in project.ground_zones],
        ),
        (
            "Bewuchs",
            [area, height],
            [[f.id, f.name or "", _area(f.polygon), f.height] for f in project.foliage],
        ),
    ]
    for title, columns, rows in lists:
        if len(rows) > _MOST_OBSTACLES:
            yield Paragraph(f"{title}: {len(rows)} Objekte. Ihre Daten stehen in der Projektdatei.")
        elif rows:
            yield Table([Column("Kennung"), Column("Bezeichnung"), *columns], rows, title=title, dense=True)
    if project.public_roads:
        yield _roads(case)


def _geometry(case: Case) -> Table:
    columns = [
        *(Column(title) for title in ("Element", "Bezeichnung", "Art")),
        Column("Ost", "m", 1),
        Column("Nord", "m", 1),
        Column("Gelände", "m", 1),
        Column("Höhe", "m", 1),
        Column("bis", "m", 1),
        Column("Länge", "m", 1),
        Column("Fläche", "m²", 1),
    ]
    rows: list[list[Cell]] = []
    for source in case.sources():
        geometry, scale = source.geometry, case.result.scale_factor
        length = shape.length(geometry, scale) if geometry.kind in ("line", "wall") else None
        area = shape.area(geometry, scale) if geometry.kind in ("area", "wall") else None
        kind = GEOMETRY_NAMES[geometry.kind]
        middle = np.mean(geometry.points, axis=0).tolist()
        rows.append(
            [
                source.id,
                name_of(source),
                kind,
                *middle,
                geometry.ground,
                geometry.height,
                geometry.top,
                length,
                area,
            ]
        )
    note = (
        "Ost und Nord: Mittel der Eckpunkte. Ohne Angabe zum Gelände folgt die Quelle dem Geländemodell "
        "oder der Ebene."
    )
    return Table(columns, rows, title="Lage und Größe", note=note, dense=True)


def _operation(case: Case) -> Table:
    columns = [
        Column("Element"),
        Column("Rolle"),
        *map(term_column, ("D_Ω", "K_T", "K_I")),
        level_column("L_WA,max"),
        *(level_column(title, symbols("L_WA,r")) for title in ("Werktag", "Sonntag", "Nacht")),
        *(term_column(title, symbols("K_R")) for title in ("Werktag", "Sonntag")),
    ]
    rows: list[list[Cell]] = []
    for s in case.sources():
        derived = case.derivations[s.id]
        rests = [
            derived[period].power.rest_surcharge if period in derived else None for period in PERIODS[:2]
        ]
        powers = [case.emitted[s.id].lwa[period] for period in PERIODS]
        rows.append([s.id, ROLE_NAMES[s.role], s.d_omega, s.k_t, s.k_i, s.lwa_max, *powers, *rests])
    note = symbols(
        "D_Ω: Raumwinkelmaß. L_WA,max: Schallleistung der Geräuschspitzen. L_WA,r: beurteilte "
        "Schallleistung. K_R: Zuschlag für Ruhezeiten, wo er gilt."
    )
    return Table(columns, rows, title="Emission", note=note, dense=True)


def _roads(case: Case) -> Table:
    rows: list[list[Cell]] = []
    for road in case.project.public_roads:
        flows = {
            "Übriger Verkehr, Tag": road.other_day,
            "Übriger Verkehr, Nacht": road.other_night,
            "Anlagenverkehr, Tag": road.site_day,
            "Anlagenverkehr, Nacht": road.site_night,
        }
        rows += (
            [
                road.id,
                name,
                flow.cars,
                flow.lorries,
                flow.articulated,
                road.speed,
                road.lorry_speed or road.speed,
                road.correction,
            ]
            for name, flow in flows.items()
            if flow
        )
    columns = [
        Column("Straße"),
        Column("Verkehr"),
        *(Column(title, "1/h", 2) for title in ("Pkw", "Lkw", "Lastzüge")),
        *(Column(symbols(title), "km/h", 0) for title in ("v_Pkw", "v_Lkw")),
        term_column("Korrektur"),
    ]
    note = " ".join(f"{road.id}: {road.origin}" for road in case.project.public_roads if road.origin)
    return Table(columns, rows, title="Öffentliche Straßen", note=note, dense=True)


def _gains(gains: Sequence[tuple[float, float]]) -> str:
    return "; ".join(f"{plain(angle)}°: {number(gain)} dB" for angle, gain in gains)


def _area(ring: shape.Outline) -> float:
    return abs(shape.signed_area(ring))


def _loss(loss: float | Sequence[float]) -> str:
    return " / ".join(map(plain, loss)) if isinstance(loss, Sequence) else plain(loss)
