"""Whatever is done to a known table, each value is read rightly, asked about or visibly missing."""

import random
from collections import Counter

import pytest

from noiseapp.fileio.files import preview
from noiseapp.fileio.reading import Options, Question
from tests.noiseapp.fileio.support import RECEIVERS, TURBINES, UTM_33, text

ROUNDS = 250
ROLES = ["dismantled"] * 2 + ["existing"] * 3 + ["planned"] * 3
TRUTH = {
    "turbines": [turbine | {"role": role} for turbine, role in zip(TURBINES, ROLES, strict=False)],
    "receivers": [
        receiver | {"limit_night": 42.0, "height": 2.8 + n % 2 * 2.8}
        for n, receiver in enumerate(RECEIVERS[:6])
    ],
}
PLACE = {
    "id": ["Bezeichnung", "Kennung", "Nr."],
    "x": ["Ost", "Rechtswert", "X", "Easting", "UTM-Ost"],
    "y": ["Nord", "Hochwert", "Y", "Northing", "UTM-Nord"],
    "ground": ["Gelände", "GOK", "Geländehöhe ü. NHN", "Bodenniveau", "Höhe", "Terrain"],
}
HEADINGS = {
    "turbines": PLACE
    | {
        "hub_height": ["NH", "Nabenhöhe", "Hub height", "Höhe", "Turmhöhe"],
        "night_mode": ["Modus Nacht", "Nachtbetrieb"],
    },
    "receivers": PLACE
    | {
        "height": ["Höhe ü. Grund", "Immissionshöhe", "Höhe", "h"],
        "area": ["Gebiet", "Einstufung", "Nutzung", "Schutzniveau"],
        "limit_night": ["IRW Nacht", "Richtwert nachts", "Nacht"],
    },
}
ADDITIONS = [" [m]", " laut Plan", " (2024)", " *", " neu", " Stand Mai"]
UNRELATED = {
    "Gesamthöhe ü. NN": lambda row: row["ground"] + 229,
    "Höhe Blattspitze": lambda row: 229,
    "Bauwerksoberkante ü. NHN": lambda row: row["ground"] + 229,
    "Höhe Messmast ü. NN": lambda row: row["ground"] + 100,
    "Firsthöhe": lambda row: 9,
    "HN": lambda row: 12,
    "Alt": lambda row: 17,
    "Flur": lambda row: 3,
    "PLZ": lambda row: 19073,
    "Baujahr": lambda row: 2004,
    "Abstand Nord": lambda row: 850,
    "Hochwert GK": lambda row: row["y"] - 2140,
    "Ost alt": lambda row: row["x"] + 80,
    "Spitzenpegel Nacht": lambda row: 60,
    "IRW Nacht (Sport)": lambda row: 45,
    "Lr Nacht": lambda row: 45,
    "Gebiet FNP": lambda row: "GE",
    "Modus Nacht alt": lambda row: "BM 9",
    "Geschosse": lambda row: 2,
}
SUBHEADINGS = {
    "dismantled": ["Rückbau", "Abzubauende Anlagen", "Altanlagen", "entfällt"],
    "existing": ["Bestand", "Vorbelastung", "Nachbarpark", "bleibt stehen", "kein Rückbau"],
    "planned": ["Planung", "Zusatzbelastung", "Repowering", "Ersatz für Bestand", "Bauabschnitt 2"],
}


def scrambled(kind, chance):
    columns = []
    for key, names in HEADINGS[kind].items():
        heading = chance.choice(names[: 2 if chance.random() < 0.6 else None])
        if chance.random() < 0.08:
            heading += chance.choice(ADDITIONS)
        elif chance.random() < 0.04:
            at = chance.randrange(len(heading))
            heading = heading[:at] + heading[at + 1 :]
        columns.append((chance.choice([str, str.upper, str.lower])(heading), lambda row, key=key: row[key]))
    columns += chance.sample(sorted(UNRELATED.items()), chance.randint(0, 3))
    chance.shuffle(columns)
    lines, role = [[heading for heading, _ in columns]], None
    for row in TRUTH[kind]:
        if row.get("role") != role:
            role = row["role"]
            lines.append([chance.choice(SUBHEADINGS[role][: 2 if chance.random() < 0.8 else None])])
        elif kind == "receivers" and chance.random() < 0.1:
            lines.append(["Ortslage Nord"])
        lines.append([write(row) for _, write in columns])
    return text(lines)


@pytest.mark.parametrize("kind", TRUTH)
def test_no_value_is_ever_wrong(kind):
    chance, outcomes = random.Random(kind), Counter()
    for _ in range(ROUNDS):
        content = scrambled(kind, chance)
        reading = preview(content.encode(), kind, Options(crs=UTM_33))
        if reading.problems:
            assert any(isinstance(problem, Question) for problem in reading.problems), (
                content,
                reading.problems,
            )
            outcomes["asked"] += 1
            continue
        assert len(reading.rows) == len(TRUTH[kind]), content
        missing = set()
        for row, truth in zip(reading.rows, TRUTH[kind], strict=True):
            for key in {*HEADINGS[kind], "role"} & set(truth) - {"id"}:
                assert row.get(key) in (truth[key], None), (key, content)
                missing |= {key} if row.get(key) is None else set()
        unused = [column for column in reading.columns if column.key is None]
        assert len(unused) >= len(missing), content
        outcomes["incomplete" if missing else "right"] += 1
    assert min(outcomes["right"], outcomes["asked"]) > ROUNDS / 5, outcomes
