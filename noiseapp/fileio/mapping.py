"""Which column holds which key: by the user's word, the headings, and where these leave doubt the values."""

import re
from collections import defaultdict
from collections.abc import Mapping

from calc.basics.errors import InputError
from calc.geometry.crs import looks_like_degrees
from noiseapp.fileio.headings import (
    DEGREES,
    GENERIC_SEA_LEVEL,
    HUB_OR_TIP,
    KEYS,
    UNCLEAR_HEIGHT,
    foreign_unit,
    key_name,
    meaning,
)
from noiseapp.fileio.layout import Block
from noiseapp.fileio.numbers import readings
from noiseapp.fileio.reading import Column, Kind, Options, Reading, listed
from noiseapp.fileio.table import Cell, cell_text, column_letter
from noiseapp.fileio.text import quoted, simplified
from noiseapp.fileio.vocabulary import areas_in, role_of

LENGTHS = ("x", "y", "ground", "hub_height", "height", "elevation")
_HIGHEST_WINDOW = 30.0
_HIGHEST_USUAL_BUILDING = 40.0
_ASSIGN = "Bitte ordnen Sie die Spalte zu (--column) oder benennen Sie sie um."


class Mapper:
    def __init__(self, block: Block, reading: Reading) -> None:
        self._block, self._reading, self._kind = block, reading, reading.kind
        self._candidates: dict[str, list[tuple[int, int]]] = defaultdict(list)
        self._chosen: dict[str, int] = {}
        self._doubts: list[str] = []
        self._values = [block.values(column) for column in range(block.width)]

    def columns(self, options: Options) -> dict[str, int]:
        """A column by key. What was decided is left in the reading, also when a doubt raises InputError."""
        given = options.columns
        self._chosen = {key: self._find(key, name) for key, name in given.items() if name}
        for column, heading in enumerate(self._block.headings):
            found = None if column_letter(column) in options.unread else meaning(heading, self._kind)
            if found and found.key not in given and column not in self._chosen.values():
                self._candidates[found.key].append((found.rank, column))
        if self._kind != "buildings":
            self._choose_axes(given)
        self._choose_labels(given)
        self._demote_sea_level(given)
        for key in KEYS[self._kind]:
            self._choose(key)
        self._settle_unclear_height(given)
        self._check(given)
        self._report()
        if self._doubts:
            raise InputError("\n".join(self._doubts))
        return self._chosen

    def _label(self, column: int) -> str:
        heading = self._block.heading(column)
        return quoted(heading) if heading else column_letter(column)

    def _numbers(self, column: int) -> list[float]:
        return [number for cell in self._values[column] if (number := _magnitude(cell)) is not None]

    def _find(self, key: str, name: str) -> int:
        if key not in KEYS[self._kind]:
            raise InputError(
                f"Die Angabe {quoted(key)} gibt es nicht. Möglich: {', '.join(KEYS[self._kind])}."
            )
        columns = range(self._block.width)
        by_letter = [column for column in columns if column_letter(column) == name.removeprefix("$")]
        by_heading = [
            column for column in columns if simplified(self._block.heading(column)) == simplified(name)
        ]
        found = by_letter if name.startswith("$") else by_heading or by_letter
        if not found:
            raise InputError(f"Die Spalte {quoted(name)} gibt es nicht.")
        return found[0]

    def _filled(self, key: str) -> list[tuple[int, int]]:
        """The key's candidates, best first, without empty ones where others hold values."""
        candidates = sorted(self._candidates.pop(key, []))
        return [candidate for candidate in candidates if self._values[candidate[1]]] or candidates[:1]

    def _choose(self, key: str) -> None:
        candidates = self._filled(key)
        if key in self._chosen or not candidates:
            return
        # "Status" or "Nutzung" may be about something else altogether.
        if known := {"role": role_of, "area": areas_in}.get(key):
            fitting = [c for c in candidates if any(known(cell_text(cell)) for cell in self._values[c[1]])]
            candidates = fitting or [candidate for candidate in candidates if candidate[0] == 0]
        if not candidates:
            return
        (rank, column), *others = candidates
        self._chosen[key] = column
        for other_rank, other in others:
            differs = self._values[other] != self._values[column]
            if other_rank == rank and differs and key not in ("name", "note", "area", "function"):
                self._two_columns(key, column, other)

    def _two_columns(self, key: str, first: int, second: int) -> None:
        self._doubts.append(
            f"Für „{key_name(key, self._kind)}“ kommen die Spalten {column_letter(first)} "
            f"({self._label(first)}) "
            f"und {column_letter(second)} ({self._label(second)}) in Frage. {_ASSIGN}"
        )

    def _choose_axes(self, given: Mapping[str, str]) -> None:
        eastings, northings = self._filled("x"), self._filled("y")
        if self._block.table.has_geometry:
            self._chosen = {"x": 0, "y": 1} | self._chosen
            return
        if not (eastings or northings or {"x", "y"} & set(given)):
            self._guess_axes()
        # Metres before degrees, and UTM before Gauß-Krüger, which would need a change of datum.
        sizes = {column: max(self._numbers(column), default=0) for _, column in eastings}
        eastings.sort(key=lambda c: (c[0] == DEGREES or sizes[c[1]] < 180, 2e6 < sizes[c[1]] < 6e6, c))
        if eastings:
            rank, self._chosen["x"] = eastings[0]
            for other_rank, other in eastings[1:]:
                if other_rank == rank and 0 < abs(sizes[other] - sizes[self._chosen["x"]]) < 50_000:
                    self._two_columns("x", self._chosen["x"], other)
            x = self._chosen["x"]
            northings.sort(key=lambda c: ((c[0] == DEGREES) != (rank == DEGREES), abs(c[1] - x), c[1] < x))
        if northings:
            self._chosen["y"] = northings[0][1]

    def _guess_axes(self) -> None:
        firsts = [next(iter(self._numbers(column)), 0.0) for column in range(self._block.width)]
        columns = [column for column, value in enumerate(firsts) if value > 100_000] or [
            column
            for left in range(len(firsts) - 1)
            if looks_like_degrees(*firsts[left : left + 2]) and firsts[left] % 0.1 > 1e-9
            for column in (left, left + 1)
        ]
        grouped = [c for c, values in enumerate(self._values) if values and _is_grouped_easting(values[0])]
        if len(columns) == 1:
            columns = sorted({*columns, *grouped})
        if len(columns) == 2:
            self._chosen.update(x=columns[0], y=columns[1])
            names = " und ".join(map(self._label, columns))
            self._reading.note(f"Die Spalten {names} wurden an ihren Werten als Koordinaten erkannt.")

    def _choose_labels(self, given: Mapping[str, str]) -> None:
        labels = [candidate for candidate in self._filled("id") if self._values[candidate[1]]]
        if not self._block.headings and not given and self._chosen.get("x") == 1:
            labels = [(0, 0)]

        def suitability(candidate: tuple[int, int]) -> tuple[int, int]:
            rank, column = candidate
            texts = list(map(cell_text, self._values[column]))
            if rank == 0:
                return 0, 0
            if all(re.fullmatch(r"\D{1,12}\d+ ?\w?", text) for text in texts):
                return 1, rank
            return (
                2 if len(set(texts)) == len(texts) and rank < 4 and len(max(texts, key=len)) < 9 else 3
            ), rank

        labels.sort(key=suitability)
        if labels and self._kind != "turbines" and self._is_description(labels[0]):
            labels.sort(key=self._is_description)
        if labels and not (self._kind != "turbines" and self._is_description(labels[0])):
            self._chosen["id"] = labels.pop(0)[1]
        if "name" not in given:
            ids = self._values[self._chosen["id"]] if "id" in self._chosen else None
            self._candidates["name"] += [
                (-1, c) for rank, c in labels if rank in (1, 2) and self._values[c] != ids
            ]

    def _is_description(self, candidate: tuple[int, int]) -> bool:
        """A name that repeats, such as "Wohnhaus", cannot be an id. A repeated "IO 3" is a mistake."""
        texts = list(map(cell_text, self._values[candidate[1]]))
        is_code = all(re.fullmatch(r"\D{0,5}\d+ ?\w?", text) for text in texts)
        return candidate[0] in (1, 2) and len(set(texts)) < len(texts) and not is_code

    def _demote_sea_level(self, given: Mapping[str, str]) -> None:
        """Beside the ground's own column, a plain "Höhe über NN" is the object's."""
        ground = self._filled("ground")
        self._candidates["ground"] = ground
        has_own = "ground" in self._chosen or any(rank == 0 for rank, _ in ground)
        taken = {"elevation", "height"} & {*given, *self._candidates}
        if has_own and self._kind != "turbines" and not taken:
            own = self._values[self._chosen["ground"] if "ground" in self._chosen else ground[0][1]]
            generic = [c for c in ground if c[0] >= GENERIC_SEA_LEVEL and self._values[c[1]] != own]
            self._candidates["elevation"] = generic

    def _settle_unclear_height(self, given: Mapping[str, str]) -> None:
        own = "hub_height" if self._kind == "turbines" else "height"
        for rank, column in self._filled(UNCLEAR_HEIGHT):
            known = {*given, *self._chosen}
            has_own, values = bool({own, "elevation"} & known), self._numbers(column)
            if not values or (has_own and ("ground" in known or rank == HUB_OR_TIP)):
                continue
            key = "ground" if has_own else own
            if self._is_clearly(key, values):
                self._chosen[key] = column
                self._reading.note(f"Die Spalte {self._label(column)} gilt als {key_name(key, self._kind)}.")
            else:
                tip = " oder Gesamthöhe (wird nicht gebraucht)" if self._kind == "turbines" else ""
                self._doubts.append(
                    f"Die Spalte {self._label(column)} sagt nicht, welche Höhe sie meint: "
                    f"{key_name(own, self._kind)} ({own}) oder Geländehöhe über NHN (ground){tip}. {_ASSIGN}"
                )

    def _is_clearly(self, key: str, values: list[float]) -> bool:
        if key == "ground" and "hub_height" in self._chosen:
            # It could still be the height of the blade tip: a rotor radius above the hub, alike for one type.
            hubs = self._numbers(self._chosen["hub_height"])
            radii = {round(value - hub) for value, hub in zip(values, hubs, strict=False)}
            return not all(0 <= radius < 130 for radius in radii) or len(radii) > 2 + len(set(hubs))
        if key == "ground":
            return self._kind == "receivers"
        if self._kind == "buildings":
            return min(values) < _HIGHEST_USUAL_BUILDING
        # Land by the coast is as high as a window, but rarely so alike from house to house.
        alike = len(set(values)) <= max(1, len(values) // 3) or all(value % 0.5 == 0 for value in values)
        low = min(values) >= 1 and max(values) <= _HIGHEST_WINDOW
        return self._kind == "receivers" and low and (alike or "ground" in self._chosen)

    def _check(self, given: Mapping[str, str]) -> None:
        for key, column in self._chosen.items():
            if key in LENGTHS and (unit := foreign_unit(self._block.heading(column))):
                self._doubts.append(
                    f"Die Spalte {self._label(column)} ist in {unit} angegeben. Nötig sind Meter."
                )
            if key not in given and key == "ground" and simplified(self._block.heading(column))[:1] == "z":
                self._reading.note(f"Die Spalte {self._label(column)} gilt als Geländehöhe über NHN.")
        if self._kind != "buildings" and not {"x", "y"} <= set(self._chosen):
            missing = " und ".join(key_name(key, self._kind) for key in "xy" if key not in self._chosen)
            found = listed((quoted(heading, 30) for heading in self._block.headings if heading), 12)
            self._doubts.append(
                f"Für {missing} fehlt eine Spalte, etwa „Ost“ und „Nord“ oder „Rechtswert“ und „Hochwert“. "
                + (f"Gefunden: {found}." if found else "Die Tabelle hat keine Überschriften.")
            )
        elif not self._block.headings and not given and self._unused():
            self._doubts.append(
                "Die Tabelle hat keine Überschriften. Bitte ergänzen Sie diese oder ordnen Sie die "
                "Spalten zu "
                "(--column)."
            )

    def _unused(self) -> list[int]:
        return [c for c, values in enumerate(self._values) if values and c not in self._chosen.values()]

    def _report(self) -> None:
        keys = {column: key for key, column in self._chosen.items()}
        self._reading.columns = self._reading.columns or [
            Column(column_letter(c), self._block.heading(c), tuple(map(cell_text, values[:3])), keys.get(c))
            for c, values in enumerate(self._values)
            if values or c in keys
        ]
        if unused := self._unused():
            self._reading.note(f"Nicht verwendete Spalten: {listed(map(self._label, unused))}.")


def _magnitude(cell: Cell) -> float | None:
    return cell if isinstance(cell, float) else min(readings(cell).values(), default=None)


def _is_grouped_easting(cell: Cell) -> bool:
    return isinstance(cell, str) and max(readings(cell).values(), default=0) > 100_000


def kind_evidence(block: Block, kind: Kind) -> int:
    """How strongly headings, title and sheet name say that the block holds `kind`."""
    keys = {found.key for heading in block.headings if (found := meaning(heading, kind)) and found.rank == 0}
    telling, words = {
        "turbines": ({"hub_height", "day_mode", "night_mode", "mode"}, r"\b(wea|wka|wtg|turbine|\w*anlagen)"),
        "receivers": (
            {"area", "limit_day", "limit_night"},
            r"\b(i[op]s?\b|immissions(ort|punkt)|aufpunkt|receiver)",
        ),
    }[kind]
    labels = [
        block.table.name,
        *block.headings[:3],
        *(row.text for row in block.titles[-1:] if len(row.text) < 30),
    ]
    is_named = any(re.search(words, simplified(label[:200])) for label in labels)
    return 2 * len(keys & telling) + (is_named or (kind == "turbines" and bool(role_of(block.table.name))))
