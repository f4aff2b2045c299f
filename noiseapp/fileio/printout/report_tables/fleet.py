"""The turbines of a report's tables, each joined with the sound data of its modes."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from calc.basics.german import ROLE_NAMES, number
from calc.basics.levels import round_half_up
from calc.emission.turbines import SPECTRUM_SUM_TOLERANCE, UPPER_90_PERCENT
from calc.project import Load, Role
from noiseapp.fileio.printout.lines import Line, number_in
from noiseapp.fileio.printout.notes import DAY_UNREAD, OPEN_ROLES, Note, quoted, some_of
from noiseapp.fileio.printout.reader import Entry, unique
from noiseapp.fileio.printout.report_tables.places import Place
from noiseapp.fileio.printout.report_tables.sound import (
    OFF,
    Sound,
    is_measured_thrice,
    models_in,
    modes_in,
    octave_sum,
    squeezed,
)
from noiseapp.fileio.printout.zoning import label_key

_STATED = {
    "sigma_r": r"σ[ _]{0,3}R\b",
    "sigma_p": r"σ[ _]{0,3}P\b",
    "sigma_prognosis": r"σ[ _]{0,3}[Pp]rog\w*",
}
_SAME_LEVEL = 0.16
_LARGEST_SURCHARGE = 5.0


@dataclass
class Fleet:
    turbines: list[Entry] = field(default_factory=list)
    types: dict[str, Entry] = field(default_factory=dict)
    printed: list[Entry] = field(default_factory=list)
    day_unread: list[str] = field(default_factory=list)
    guessed_roles: set[str] = field(default_factory=set)
    open_surcharges: dict[bool, list[tuple[str, Entry]]] = field(default_factory=dict)
    """By whether they are planned: type and mode of levels that may or may not hold the uncertainty."""
    sigma_prognosis: float | None = None
    sources: dict[str, list[Line]] = field(default_factory=dict)
    notes: list[Note] = field(default_factory=list)


class FleetReader:
    def __init__(self, sounds: Sequence[Sound], prose: str) -> None:
        self._sounds = [(sound, sound.mode, sound.models) for sound in sounds]
        self._prose, self._fleet = prose, Fleet()
        self._general = dict(_stated_in(prose))
        self._modes: dict[tuple[object, ...], str | None] = {}

    def read(self, places: Sequence[Place]) -> Fleet:
        fleet = self._fleet
        self._roles(places)
        for place in places:
            if place.x is None or "hub" not in place.figures:
                lacking = "der Ostwert" if place.x is None else "die Nabenhöhe"
                message = (
                    f"Anlage {place.label} ist nicht übernommen, weil {lacking} fehlt. {quoted(place.line)}"
                )
                fleet.notes.append(Note("unreadable", message))
            else:
                self._add(place)
        if fleet.day_unread:
            fleet.notes.append(DAY_UNREAD)
        return fleet

    def _roles(self, places: Sequence[Place]) -> None:
        by_evidence: dict[tuple[Role, str], list[str]] = {}
        known = {place.role for place in places}
        guessed = [place for place in places if place.role is None]
        for place in guessed:
            place.role = "existing" if "planned" in known else "planned"
            place.role_evidence = (
                "nichts weist sie als geplant aus"
                if "planned" in known
                else "nichts weist sie als Bestand aus"
            )
            self._fleet.guessed_roles.add(place.label)
        for place in places:
            by_evidence.setdefault((place.role or "planned", place.role_evidence), []).append(place.label)
        listed = "; ".join(
            f"{ROLE_NAMES[r]}: {some_of(ids)} ({why})" for (r, why), ids in by_evidence.items()
        )
        self._fleet.notes += (
            [Note("assumption", f"Rollen der Anlagen – {listed}.", topic="roles")] if places else []
        )
        speaks_of_existing = re.search(
            r"(?i)bestandsanlagen|(bestehenden?|vorhandenen?) (WEA|Wind|Anlagen)", self._prose
        )
        is_open = guessed and ("planned" in known or ("existing" not in known and speaks_of_existing))
        if is_open or (places and all(place.role != "planned" for place in places)):
            self._fleet.notes.append(OPEN_ROLES)

    def _add(self, place: Place) -> None:
        fleet, own = self._fleet, self._own_rows(place)
        text = " ".join([place.text, *(sound.text for sound in own)])
        kind = self._type(place, text)
        head = " ".join([place.head, *(sound.context for sound in own)])
        modes = self._named_modes(place.text) or self._named_modes(text)
        rows = [sound for sound in place.sounds if sound.figures or sound.octaves]
        count = min(max(len(modes), len(rows), 1 + any(sound.column for sound in own)), 2)
        found = [
            self._mode(
                place,
                kind,
                text,
                modes[n % len(modes)] if modes else None,
                [*rows[n % max(len(rows), 1) :][:1], *(sound for sound in own if sound.column in (None, n))],
            )
            for n in range(count)
        ]
        is_off = [bool(modes) and modes[n % len(modes)][0] == OFF for n in range(count)]
        if any(mode is None and not off for mode, off in zip(found, is_off, strict=True)):
            message = (
                f"Anlage {place.label} ist nicht übernommen, weil ihr Schallleistungspegel nicht gefunden "
                "ist. "
                f"Bitte ergänzen Sie Anlage und Modus. {quoted(place.line)}"
            )
            fleet.notes.append(Note("unreadable", message))
            return
        night, day = found[0], found[-1]
        periods = re.findall(r"(?i)\btag|nacht", head)
        if count == 2 and self._is_day_first(kind, night, day, periods):
            night, day = day, night
        if (
            count == 1
            and len(modes) == 1
            and len(re.findall(r"(?i)modus|mode\b|betriebsweise", place.head)) > 1
        ):
            message = (
                f"Von den zwei Modi der Anlage {place.label} ist nur einer erkannt. {quoted(place.line)}"
            )
            fleet.notes.append(Note("unreadable", message))
        label = unique(place.label, [turbine["id"] for turbine in fleet.turbines])
        if count == 1 and {word.lower() for word in periods} == {"nacht"}:
            fleet.day_unread.append(label)
        fleet.types[kind["id"]] = kind
        fleet.turbines.append(
            {"id": label, "type": kind["id"], "role": place.role, "x": place.x, "y": place.y}
            | {"ground": place.figures.get("ground"), "hub_height": place.figures["hub"]}
            | {"day_mode": day, "night_mode": night}
        )
        fleet.sources[f"turbines/{label}"] = [place.line]

    @staticmethod
    def _is_day_first(kind: Entry, first: str | None, second: str | None, periods: Sequence[str]) -> bool:
        """No turbine runs louder at night, so the levels say more than the order of broken headings."""
        levels = {mode["id"]: mode["lwa"] for mode in kind["modes"]}
        if levels.get(first, 0) != levels.get(second, 0):
            return bool(levels.get(first, 0) > levels.get(second, 0))
        return not periods or periods[0].lower() == "tag"

    def _own_rows(self, place: Place) -> list[Sound]:
        """The rows of other tables that begin with the turbine's label, or name it."""

        def names(sound: Sound) -> bool:
            return (label_key(sound.label) == place.key and not modes_in(sound.label)) or (
                not place.label.isdigit()
                and re.search(rf"(?<!\w){re.escape(place.label)}(?![\w.-])", sound.text) is not None
            )

        return [sound for sound, _, _ in self._sounds if names(sound)]

    def _named_modes(self, text: str) -> list[tuple[str, str]]:
        known = {mode[0] for _, mode, _ in self._sounds if mode}
        modes = [m for m in modes_in(text) if m[0] in known or not re.fullmatch(r"\d+kw", m[0])]
        if modes:
            return modes[-2:]
        # A mode of any other name is the text of its own row in the table of modes.
        names = {
            squeezed(name): name
            for sound, mode, _ in self._sounds
            if not mode and (name := _bare_name(sound))
        }
        pattern = "|".join(re.escape(name) for name in sorted(names.values(), key=len, reverse=True))
        return (
            [(squeezed(m), m) for m in re.findall(rf"(?<!\w)(?:{pattern})(?!\w)", text)][-2:] if names else []
        )

    def _type(self, place: Place, text: str) -> Entry:
        first = next((name for _, name in modes_in(place.name) if not name.endswith("kW")), None)
        name = (place.name.split(first)[0] if first else place.name).strip(" /,")
        if not models_in(name):
            name = next((cell for cell in place.line.cells[1:] if models_in(cell) and len(cell) < 60), name)
        name = name[:80].strip() or "WEA"
        # A page break can cut a wrapped name short.
        longer = [known for known in self._fleet.types if known.startswith(f"{name} ")]
        name = longer[0] if len(longer) == 1 and not models_in(name) else name
        rotor = place.figures.get("rotor")
        entry = self._fleet.types.get(name) or {
            "id": name,
            "name": name,
            "rotor_diameter": rotor,
            "modes": [],
        }
        if place.figures["hub"] < (entry["rotor_diameter"] or 0) / 2:
            entry["rotor_diameter"] = None
        return entry

    def _matching(self, text: str, mode: tuple[str, str] | None, own: Sequence[Sound]) -> list[Sound]:
        models = models_in(text)
        general = [entry for entry in self._sounds if entry[0].column is None]
        of_type = [(s, m, theirs) for s, m, theirs in general if not (models and theirs) or models & theirs]
        levels = [v for sound in own for key, v in sound.figures.items() if key in ("lwa", "upper")]
        if mode is not None:
            named = [s for s, m, _ in of_type if (m[0] if m else squeezed(_bare_name(s))) == mode[0]]
            if named or not levels:
                return named
        certain = [(s, m) for s, m, theirs in of_type if models & theirs]
        if levels:

            def fits(sound: Sound) -> bool:
                stated = [sound.figures[key] for key in ("lwa", "upper") if key in sound.figures]
                stated += [octave_sum(sound.octaves)] if sound.octaves else []
                return any(abs(a - b) < SPECTRUM_SUM_TOLERANCE for a in stated for b in levels)

            bare = [s for s, _, theirs in of_type if not theirs and not models]
            return [sound for sound in (*(s for s, _ in certain), *bare) if fits(sound)]
        certain = certain or [
            (s, m) for s, m, theirs in of_type if not (models and theirs) and not self._is_a_turbines(s)
        ]
        return [sound for sound, _ in certain] if len({m[0] for _, m in certain if m}) <= 1 else []

    def _is_a_turbines(self, sound: Sound) -> bool:
        return re.match(r"(WEA|WKA|W)[ -]?\d", sound.label) is not None

    def _mode(
        self, place: Place, kind: Entry, text: str, mode: tuple[str, str] | None, own: Sequence[Sound]
    ) -> str | None:
        if mode and mode[0] == OFF:
            return None
        own = [
            sound for sound in own if mode is None or not modes_in(sound.text) or mode in modes_in(sound.text)
        ]
        sounds = list({id(sound): sound for sound in (*own, *self._matching(text, mode, own))}.values())
        is_planned = place.role == "planned"
        key = kind["id"], mode, is_planned, *((tuple(s.figures.items()), s.octaves) for s in sounds)
        if key not in self._modes or not kind["modes"]:
            entry = self._entry(sounds, is_planned, place)
            if entry is not None:
                name = mode[1] if mode else f"{number(entry['lwa'])} dB(A)"
                entry["id"] = unique(name[:80], [other["id"] for other in kind["modes"]])
                kind["modes"].append(entry)
                self._register(kind["id"], entry, sounds, is_planned)
            self._modes[key] = entry["id"] if entry else None
        return self._modes[key]

    def _entry(self, sounds: Sequence[Sound], is_planned: bool, place: Place) -> Entry | None:
        figures: dict[str, float] = {}
        for sound in sounds:
            figures = sound.figures | figures
        spectra = sorted((s for s in sounds if s.octaves), key=lambda s: (s.is_raised, sum(s.octaves or ())))
        lwa, upper = figures.get("lwa"), figures.get("upper")
        sigmas = {key: figures[key] for key in _STATED if key in figures}
        sigmas = (self._general if is_planned else {}) | sigmas
        if "sigma_prognosis" in sigmas and self._fleet.sigma_prognosis is None:
            self._fleet.sigma_prognosis = sigmas["sigma_prognosis"]
        surcharge = figures.get("surcharge")
        if surcharge is None and "sigma_total" in figures and "sigma_p" not in sigmas:
            surcharge = round_half_up(UPPER_90_PERCENT * figures["sigma_total"], 1)
        if lwa is None and upper is not None and surcharge is not None:
            lwa = round(upper - surcharge, 2)
        if (
            lwa is None
            and spectra
            and not spectra[0].is_raised
            and (upper is None or octave_sum(spectra[0].octaves or ()) < upper - 0.3)
        ):
            lwa = round_half_up(octave_sum(spectra[0].octaves or ()), 1)
        if lwa is None and upper is None:
            return None
        if upper is not None and (lwa is None or 0 <= upper - lwa <= _LARGEST_SURCHARGE):
            lwa = upper if lwa is None else lwa
            surcharge = round(upper - lwa, 2)
        assert lwa is not None
        entry: Entry = {"lwa": lwa, "surcharge": surcharge, "k_t": figures.get("k_t", 0.0)}
        if surcharge is None and not is_planned and "sigma_p" in sigmas:
            spread = math.hypot(
                sigmas.get("sigma_r", 0.5), sigmas["sigma_p"], sigmas.get("sigma_prognosis", 1.0)
            )
            entry["surcharge"] = round_half_up(UPPER_90_PERCENT * spread, 1)
        if is_planned:
            entry |= {key: sigmas[key] for key in ("sigma_r", "sigma_p") if key in sigmas}
        self._contradictions(sounds, entry, sigmas, place)
        return entry | self._spectrum(spectra, entry, place)

    def _contradictions(
        self, sounds: Sequence[Sound], entry: Entry, sigmas: dict[str, float], place: Place
    ) -> None:
        added = entry["surcharge"] or 0.0
        for sound in sounds:
            lwa, upper = sound.figures.get("lwa"), sound.figures.get("upper")
            differs = (
                lwa is not None and min(abs(lwa - entry["lwa"] - own) for own in (0, added)) > _SAME_LEVEL
            )
            differs |= upper is not None and abs(upper - entry["lwa"] - added) > _SAME_LEVEL
            differs |= abs(sound.figures.get("surcharge", added) - added) > _SAME_LEVEL
            if differs:
                message = (
                    f"Für Anlage {place.label} sind {number(entry['lwa'])} dB(A) und {number(added)} dB "
                    "Zuschlag "
                    f"verwendet; anders steht es in {quoted(sound.line)}"
                )
                self._fleet.notes.append(Note("contradiction", message, doubts=("levels",)))

    def _spectrum(self, spectra: Sequence[Sound], entry: Entry, place: Place) -> Entry:
        if not spectra:
            return {}
        nearest = min(spectra, key=lambda sound: abs(octave_sum(sound.octaves or ()) - entry["lwa"]))
        octaves = nearest.octaves or ()
        excess = octave_sum(octaves) - entry["lwa"]
        if abs(excess) <= SPECTRUM_SUM_TOLERANCE:
            return {"octaves": list(octaves)}
        is_raised = nearest.is_raised or abs(excess - (entry["surcharge"] or 99)) < SPECTRUM_SUM_TOLERANCE
        is_raised |= "upper" in nearest.figures
        if not is_raised:
            message = (
                f"Die Oktavpegel ergeben {number(excess + entry['lwa'])} dB(A), als Schallleistungspegel von "
                f"{place.label} stehen {number(entry['lwa'])} dB(A). Sie sind auf diesen Wert verschoben. "
                f"{quoted(nearest.line)}"
            )
            self._fleet.notes.append(Note("contradiction", message, doubts=("levels",)))
        return {"octaves": [round(band - excess, 2) for band in octaves]}

    def _register(self, kind: str, entry: Entry, sounds: Sequence[Sound], is_planned: bool) -> None:
        fleet = self._fleet
        fleet.sources[f"modes/{kind}/{entry['id']}"] = list(dict.fromkeys(sound.line for sound in sounds))
        where = {"type": kind, "mode": entry["id"]}
        if entry["surcharge"] is None and "sigma_p" not in entry:
            fleet.open_surcharges.setdefault(is_planned, []).append((kind, entry))
        elif entry["surcharge"] == 0:
            fleet.printed.append(where)
        texts = ". ".join([self._prose, *(f"{sound.text} {sound.context}" for sound in sounds)])
        if is_planned and entry.get("sigma_p", 1.2) < 1.2 and is_measured_thrice(texts):
            entry["basis"] = "measured"
            fleet.printed = [own for own in fleet.printed if own != where] + [
                where | {"measured_thrice": True}
            ]
        if "octaves" not in entry:
            message = (
                f"Für {kind}, {entry['id']} sind keine Oktavpegel gelesen; angenommen ist das "
                "Referenzspektrum."
            )
            if "Referenzspektrum" not in self._prose or is_planned:
                is_gap = is_planned and "Referenzspektrum" not in self._prose
                load: Load | None = None if is_planned else "existing"
                fleet.notes.append(
                    Note(
                        "unreadable" if is_gap else "assumption",
                        message,
                        doubts=("setup",),
                        load=load,
                        topic="spectra",
                    )
                )


def _bare_name(sound: Sound) -> str:
    """A row's last cell of text, unless that is a type or a symbol."""
    cells = [cell for cell in sound.line.cells if re.search(r"[^\W\d]{3}", cell)]
    name = cells[-1] if len(sound.line.cells) > 2 and cells else sound.text
    return "" if models_in(name) or re.search(r"L ?_? ?[Ww]|dB", name) or len(name) < 3 else name.strip()


def _stated_in(prose: str) -> Iterator[tuple[str, float]]:
    """The standard deviations that the text gives one value for."""
    for key, symbol in _STATED.items():
        values = {
            number_in(text)
            for text in re.findall(rf"{symbol} ?(?:=|von|beträgt|mit) ?(\d[.,]\d\d?) ?dB", prose)
        }
        if len(values) == 1 and (value := values.pop()) is not None:
            yield key, value
