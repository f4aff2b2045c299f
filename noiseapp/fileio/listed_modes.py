"""The modes and types that a turbine table describes itself, by its levels, octaves and surcharges."""

from collections import defaultdict
from typing import Any

from calc.basics.errors import InputError
from calc.basics.german import number, plain
from calc.basics.levels import energy_sum, round_half_up
from calc.project import Mode, Role
from calc.project.plausibility import USUAL, doubts_about
from calc.validation.fields import validate
from noiseapp.fileio.entries import Entry
from noiseapp.fileio.headings import BAND_KEYS, SURCHARGE_KEYS
from noiseapp.fileio.reading import Options, Reading
from noiseapp.fileio.sound_levels import DAY, NIGHT, OFF, Level, UnlabelledPair, checked_level, read_levels
from noiseapp.fileio.table import Row
from noiseapp.fileio.terms import terms_of
from noiseapp.fileio.text import quoted
from noiseapp.fileio.values import Values
from noiseapp.fileio.vocabulary import means_off

UNNAMED_TYPE = "Ohne Typangabe"
_PERIODS = {"lwa": (DAY, NIGHT), "lwa_day": (DAY,), "lwa_night": (NIGHT,)}
_LONGEST_NAME = 70


class ListedTypes:
    def __init__(self, options: Options, reading: Reading) -> None:
        self._options, self._reading = options, reading
        self._modes: dict[str, dict[str, dict[str, Any]]] = defaultdict(dict)
        self._facts: dict[str, dict[str, set[float]]] = defaultdict(lambda: defaultdict(set))

    def add_facts(self, values: Values, row: Row, entry: Entry) -> None:
        """Rated power and rotor. They change no level, so an odd one is only left out."""
        facts = {}
        for key in ("rotor_diameter", "rated_power"):
            in_megawatts = key == "rated_power" and "mw" in terms_of(values.heading(key)).found
            factor, usual = (1000 if in_megawatts else 1), USUAL["turbine_types"].get(key)
            try:
                value = values.number(row, key, usual and (usual.low / factor, usual.high / factor))
            except InputError as error:
                entry.doubts.append(str(error))
            else:
                facts[key] = value and round(value * factor, 6)
        for key, doubt in doubts_about("turbine_types", facts, facts.get("rotor_diameter")):
            entry.doubts.append(f"{doubt} Der Wert ist nicht übernommen.")
            del facts[key]
        if (facts.get("rotor_diameter") or 0) > min(400, 2 * (entry.fields["hub_height"] or 200)):
            entry.doubts.append(
                "Der Rotor reicht bis unter das Gelände; sein Durchmesser ist nicht übernommen."
            )
            del facts["rotor_diameter"]
        for key, value in facts.items():
            if value and entry.fields["type"]:
                self._facts[entry.fields["type"]][key].add(value)

    def modes(self, values: Values, row: Row, entry: Entry) -> tuple[dict[str, str | None], list[str]]:
        """The modes that the row's levels make, by key, and the texts that belong beside the turbine."""
        levels: dict[str, tuple[Level, str]] = {}
        unread: set[str] = set()
        quotes = []
        for key, periods in _PERIODS.items():
            if (text := values.text(row, key)) is None:
                continue
            try:
                found = self._levels(text, values.heading(key), periods)
            except InputError as error:
                if isinstance(error, UnlabelledPair):
                    entry.level_pair = text
                else:
                    entry.doubts.append(f"Die Angabe {quoted(text, 80)} ist nicht übernommen. {error}")
                unread.update(periods)
                found = {}
            levels |= {period: (level, values.heading(key)) for period, level in found.items()}
            if not found or not text.replace(",", "").replace(".", "").isdigit():
                quotes.append(f"{values.heading(key) or 'Pegel'} laut Liste: {text[:1000]}")
        try:
            levels = _with_octaves(
                values, row, {key: pair for key, pair in levels.items() if key not in unread}
            )
            made = {period: self._mode(values, row, entry, period, *pair) for period, pair in levels.items()}
        except InputError as error:
            entry.doubts.append(f"Der Pegel ist nicht übernommen. {error}")
            return {}, [*quotes, f"Pegel der Liste nicht übernommen: {error}"]
        return made, quotes

    def types(self) -> list[dict[str, Any]]:
        """A fact counts only if all turbines of the type agree on it."""
        return [
            {
                "id": id,
                **{key: min(found) for key, found in self._facts[id].items() if len(found) == 1},
                "modes": list(self._modes[id].values()),
            }
            for id in dict.fromkeys([*self._modes, *self._facts])
        ]

    def _levels(self, text: str, heading: str, periods: tuple[str, ...]) -> dict[str, Level]:
        terms = terms_of(heading)
        if means_off(text):
            return dict.fromkeys(periods[-1:] if "nacht" in text.lower() else periods, OFF)
        has_both = {"day", "night"} <= terms.found
        if has_both and terms.night_first and text.count("/") == 1:
            text = "/".join(reversed(text.split("/")))
        found = read_levels(text, pairs=len(periods) > 1 and (has_both or self._options.level_pairs))
        if None in found:
            if len(periods) > 1:
                self._reading.note("Ein einzelner Pegel gilt am Tag und in der Nacht.")
            return dict.fromkeys(periods, found[None])
        return {period: found[period] for period in periods if period in found}

    def _mode(
        self, values: Values, row: Row, entry: Entry, period: str, level: Level, heading: str
    ) -> str | None:
        if level is OFF:
            return None
        mode = {"lwa": level.lwa, "octaves": level.octaves and list(level.octaves)}
        mode |= {key: _surcharge(values, row, key) for key in SURCHARGE_KEYS}
        mode = {
            key: value
            for key, value in (mode | self._basis(entry.fields["role"], heading)).items()
            if value is not None
        }
        validate(Mode, {"id": "?", **mode})
        entry.fields["type"] = entry.fields["type"] or UNNAMED_TYPE
        modes = self._modes[entry.fields["type"]]
        named, stated = (
            entry.fields[period],
            f"{plain(level.lwa) if level.lwa * 10 % 1 else number(level.lwa)} dB(A)",
        )
        name = named[:_LONGEST_NAME] if named else stated + (", Oktaven" if level.octaves else "")
        for id in (name, *(f"{name} ({n})" for n in range(2, len(modes) + 3))):
            if modes.setdefault(id, {"id": id, **mode}) == {"id": id, **mode}:
                break
        return id

    def _basis(self, role: Role, heading: str) -> dict[str, Any]:
        terms = terms_of(heading).found
        stated = next((kind for kind in ("le_max", "upper_bound") if kind in terms), None)
        holds_some = stated or "including" in terms
        if holds_some and (role == "planned" or not (stated or self._options.permit_level)):
            self._reading.doubt(
                f"Die Pegel der Spalte {quoted(heading)} enthalten wohl schon eine Unsicherheit. Sie "
                "erhalten "
                "den vollen Zuschlag, bis Sie ihn am Modus ändern."
            )
        basis: dict[str, Any] = {"surcharge": None} if holds_some else {}
        if role == "planned":
            return basis
        return basis | {"basis": "permit", "permit_level": stated or self._options.permit_level}


def _surcharge(values: Values, row: Row, key: str) -> float | None:
    """windPRO says only whether there is a tone. A "ja" is no figure, and leaves the turbine incomplete."""
    return None if (values.text(row, key) or "").lower() == "nein" else values.number(row, key)


def _with_octaves(
    values: Values, row: Row, levels: dict[str, tuple[Level, str]]
) -> dict[str, tuple[Level, str]]:
    """Octave columns belong to the level that is their sum. Without a level, they are one."""
    *bands, highest = (values.number(row, key) for key in BAND_KEYS)
    if not any(bands):
        return levels
    if None in bands:
        raise InputError("Von den Oktaven 63 Hz bis 4 kHz fehlen welche.")
    octaves = tuple(band or 0.0 for band in (*bands, highest))
    if not any(key in values.columns for key in _PERIODS):
        levels = dict.fromkeys((DAY, NIGHT), (Level(round_half_up(float(energy_sum(octaves)), 1)), ""))
    running = {period: pair for period, pair in levels.items() if pair[0] is not OFF}
    total = float(energy_sum(octaves))
    nearest = min(
        (level.lwa for level, _ in running.values()), key=lambda lwa: abs(lwa - total), default=None
    )
    return levels | {
        period: (checked_level(level.lwa, octaves), heading)
        for period, (level, heading) in running.items()
        if level.lwa == nearest
    }
