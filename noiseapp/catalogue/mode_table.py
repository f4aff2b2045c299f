"""A data sheet's table of operating modes. Each row and column is read, or listed with the reason why not."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import Any

from calc.basics.errors import InputError
from calc.basics.german import PERMIT_LEVEL_NAMES, number, plain
from calc.basics.levels import energy_sum, round_half_up
from calc.basics.limits import MAX_MODES
from calc.emission.turbines import spectrum_mismatch
from calc.project import Mode
from calc.project.plausibility import doubts_about
from calc.validation.fields import validate
from noiseapp.catalogue.derivation import Weighting, a_weighted_octaves
from noiseapp.catalogue.forms import BASIS_NAMES
from noiseapp.catalogue.mode_headings import (
    bands_in,
    may_head_the_names,
    speaks_of_surcharge,
    speaks_of_unweighted,
)
from noiseapp.catalogue.mode_layout import NO_HEADINGS, Layout, layout_of, names_a_level
from noiseapp.catalogue.pasted import parse_levels
from noiseapp.fileio.numbers import parse_entry
from noiseapp.fileio.text import quoted, simplified

_FIELDS = {
    "lwa": ("Schallleistungspegel", "dB(A)"),
    "power": ("Leistung", "kW"),
    "hub_height": ("Nabenhöhe", "m ü. Grund"),
    "octaves": ("Oktavpegel", ""),
    "sigma_r": ("σR", "dB"),
    "sigma_p": ("σP", "dB"),
    "sigma_emission": ("σ der Emission", "dB"),
    "surcharge": ("Zuschlag", "dB"),
    "k_t": ("KT", "dB"),
    "k_i": ("KI", "dB"),
    "k_tn": ("KTN", "dB"),
    "basis": ("Grundlage", ""),
    "permit_level": ("Art des genehmigten Pegels", ""),
    "reference": ("Quelle", ""),
}
_CHOICES = {"basis": BASIS_NAMES, "permit_level": PERMIT_LEVEL_NAMES}
_NOTHING = re.compile(r"[-–—/]*|k\.? ?a\.?|n[./]? ?a\.?", re.IGNORECASE)


@dataclass
class ModeTable:
    modes: list[dict[str, Any]] = field(default_factory=list)
    origins: dict[str, dict[str, str]] = field(default_factory=dict)
    """By the mode's id and key, for values that were calculated."""
    read: list[str] = field(default_factory=list)
    """How the headings were understood."""
    warnings: list[str] = field(default_factory=list)
    """What was left out or should be checked."""


def read_mode_table(
    text: str, *, taken: Collection[str] = (), basis: str | None = None, rotor_diameter: float | None = None
) -> ModeTable:
    """`taken` are the ids that the type has already. `basis` is for modes that name none."""
    layout, table = layout_of(text), ModeTable()
    weighting = _weighting(text, layout, table)
    names_at = _account_for_columns(layout, table)
    for place, name, line in _named_lines(layout, names_at, taken, table):
        try:
            mode, origins = _mode(name, line, layout, weighting)
        except InputError as error:
            table.warnings.append(f"{place} ist ausgelassen: {error}")
            continue
        doubts = dict(doubts_about("modes", mode, rotor_diameter))
        if "lwa" in doubts:
            table.warnings.append(f"{place} ist ausgelassen: {doubts['lwa']}")
            continue
        if "power" in doubts:
            del mode["power"]
            table.warnings.append(f"{place} ist ohne Leistung gelesen: {doubts['power']}")
        if layout.bands and "octaves" not in mode:
            table.warnings.append(f"{place} hat keine Oktaven. Es gilt das Referenzspektrum.")
        table.modes.append(({"basis": basis} if basis else {}) | mode)
        table.origins[name] = origins
    if len(table.modes) + len(taken) > MAX_MODES:
        raise InputError(f"Ein Typ kann höchstens {MAX_MODES} Modi haben.")
    return table


def _weighting(text: str, layout: Layout, table: ModeTable) -> Weighting:
    if not speaks_of_unweighted(text):
        return "A"
    if not layout.bands or ("lwa" not in layout.keys.values() and re.search(r"(?i)db ?\(?a\b|\ba-bew", text)):
        raise InputError(
            "Die Tabelle nennt unbewertete Pegel, und es ist nicht klar, welche das sind. Bitte fügen "
            "Sie nur A-bewertete Pegel ein, oder nur unbewertete Oktaven."
        )
    table.warnings.append(
        "Die Tabelle nennt unbewertete Pegel. Das Spektrum ist deshalb nachträglich A-bewertet."
    )
    return "Z"


def _account_for_columns(layout: Layout, table: ModeTable) -> int:
    """Says what becomes of each column, and returns that of the modes' names."""
    body = layout.lines[layout.head.stop :]
    filled = [at for at in range(len(layout.headings)) if any(line[at] for line in body)]
    named = [at for key in ("id", "name") for at in filled if layout.keys.get(at) == key]
    corner = [at for at in filled[:1] if at not in layout.bands and may_head_the_names(layout.headings[at])]
    if not (named or corner):
        raise InputError(f"Es fehlt eine {layout.column_word} „Modus“ mit den Namen der Modi.")
    names_at = (named or corner)[0]
    layout.keys = {
        at: key for at, key in layout.keys.items() if key in _FIELDS and at in filled and at != names_at
    }
    if not (layout.bands or {"lwa", "octaves"} & set(layout.keys.values())):
        raise InputError(NO_HEADINGS)
    table.read.append(f"{layout.column(names_at)}: Name des Modus")
    table.read += (f"{layout.column(at)}: {_FIELDS[key][0]}" for at, key in layout.keys.items())
    if layout.bands:
        table.read.append(
            f"{len(layout.bands)} {layout.column_word}n: Pegel von {plain(min(layout.bands.values()))} bis "
            f"{plain(max(layout.bands.values()))} Hz; die Oktaven von 63 bis 8000 Hz zählen"
        )
    for at, heading in enumerate(layout.headings):
        if at == names_at or at in layout.keys or at in layout.bands or not (heading or at in filled):
            continue
        if at not in filled:
            table.read.append(f"{layout.column(at)}: ohne Werte")
            continue
        cause = (
            "Sie enthält schon einen Zuschlag"
            if speaks_of_surcharge(heading)
            else "Ihre Bedeutung ist nicht bekannt"
        )
        table.warnings.append(f"{layout.column(at)} ist nicht verwendet. {cause}.")
    titles = [" ".join(filter(None, line)) for line in layout.lines[: layout.head.start]]
    table.read += (f"{layout.line_word} {n} {quoted(t)}: Titel" for n, t in enumerate(titles, start=1) if t)
    remarks = [
        heading for at, heading in enumerate(layout.headings) if at not in filled or at in layout.bands
    ]
    if doubtful := next(filter(speaks_of_surcharge, [*titles, *remarks]), None):
        table.warnings.append(
            f"{quoted(doubtful)} spricht von einem Zuschlag. Prüfen Sie, ob die Pegel ihn enthalten."
        )
    return names_at


def _named_lines(
    layout: Layout, names_at: int, taken: Collection[str], table: ModeTable
) -> list[tuple[str, str, list[str]]]:
    """The lines that are one mode each, with their place and name."""
    found: list[tuple[str, str, list[str]]] = []
    head = layout.lines[layout.head.start : layout.head.stop]
    for count, line in enumerate(layout.lines[layout.head.stop :], start=layout.head.stop + 1):
        name = line[names_at]
        place = f"{layout.line_word} {count}{f' {quoted(name)}' if name else ''}"
        if not any(line):
            continue
        if line in head:
            table.read.append(f"{place}: wiederholte Überschrift")
        elif bands_in(line) or names_a_level(line):
            table.warnings.append(f"Ab {place} ist alles ausgelassen: Dort beginnt eine andere Tabelle.")
            break
        elif not any(line[at] for at in (*layout.keys, *layout.bands)):
            table.warnings.append(f"{place} ist ausgelassen: Sie enthält keine Pegel.")
        elif cause := _why_no_mode(name, taken):
            table.warnings.append(f"{place} ist ausgelassen: {cause}")
        else:
            # Under a merged cell, a line without a name goes on with the mode above it.
            found.append((place, name or (found[-1][1] if found else ""), line))
    counts = Counter(name for _, name, _ in found)
    table.warnings += (
        f"{place} ist ausgelassen: Zu {quoted(name)} gehören mehrere {layout.line_word}n. "
        "Lassen Sie nur die maßgebliche stehen."
        if name
        else f"{place} ist ausgelassen: Der Name des Modus fehlt."
        for place, name, _ in found
        if counts[name] > 1 or not name
    )
    return [entry for entry in found if entry[1] and counts[entry[1]] == 1]


def _why_no_mode(name: str, taken: Collection[str]) -> str | None:
    if name in taken:
        return "Diesen Modus gibt es schon. Benennen Sie einen der beiden um."
    if speaks_of_surcharge(name):
        return "Diese Pegel enthalten schon einen Zuschlag."
    if re.search(r"\d ?m/s", name):
        return "Das ist eine Windgeschwindigkeit und kein Modus."
    return None


def _mode(
    name: str, line: Sequence[str], layout: Layout, weighting: Weighting
) -> tuple[dict[str, Any], dict[str, str]]:
    mode: dict[str, Any] = {"id": name}
    origins = {}
    for at, key in layout.keys.items():
        if not _NOTHING.fullmatch(line[at]):
            value = _value(key, line[at], layout.headings[at])
            if mode.setdefault(key, value) != value:
                raise InputError(f"Für {_FIELDS[key][0]} stehen verschiedene Werte in der Tabelle.")
    given = {at: line[at] for at in layout.bands if not _NOTHING.fullmatch(line[at])}
    if given:
        levels = [parse_entry(text, "dB(A)") for text in given.values()]
        mode["octaves"], origin = a_weighted_octaves([layout.bands[at] for at in given], levels, weighting)
        if mode["octaves"] != levels:
            origins["octaves"] = origin
    if "lwa" not in mode:
        if "octaves" not in mode:
            raise InputError("Sie enthält keine Pegel.")
        validate(Mode, mode | {"lwa": 100})
        mode["lwa"], origins["lwa"] = (
            round_half_up(float(energy_sum(mode["octaves"])), 1),
            "Summe der Oktaven",
        )
    if (total := spectrum_mismatch(validate(Mode, mode))) is not None:
        raise InputError(
            f"Die Oktaven ergeben {number(total)} dB(A), angegeben sind {number(mode['lwa'])} dB(A). "
            "Bitte prüfen Sie die Werte und ihre Bewertung."
        )
    return mode, origins


def _value(key: str, text: str, heading: str) -> Any:
    if key == "reference":
        return text
    if key == "octaves":
        return parse_levels(text)
    if key in _CHOICES:
        for value, label in _CHOICES[key].items():
            if simplified(text) in (simplified(label), simplified(value)):
                return value
        raise InputError(f"{quoted(text)} ist als {_FIELDS[key][0]} nicht bekannt.")
    is_in_megawatts = key == "power" and re.search(r"\bMW\b", heading) and not text[-1].isalpha()
    return parse_entry(f"{text} MW" if is_in_megawatts else text, _FIELDS[key][1], hub=key == "hub_height")
