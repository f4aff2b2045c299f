"""What the workbench's cells show besides the stored values: what is derived, and what is doubted."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, Literal, NamedTuple

from calc.assessment.limits import AREAS_WITH_REST_PERIODS, LIMIT_CLAUSES, area_limit
from calc.basics.errors import InputError
from calc.basics.german import number, plain
from calc.emission.turbines import (
    emission_surcharge,
    mode_octaves,
    propagated_sigma,
    sigma_emission,
    sigma_p,
    spectrum_mismatch,
)
from calc.project import Mode, Period, Project, Settings
from calc.project.plausibility import implausible_values
from calc.terrain.footings import footings, terrain_grounds
from calc.terrain.loading import terrain_in_grid

Owner = tuple[str, ...]
"""A collection and an id, and for a mode its own id after its type's."""
_LIMITS: dict[str, Period] = {"limit_day": "weekday", "limit_night": "night"}


class Derived(NamedTuple):
    text: str
    why: str
    kind: Literal["fills", "replaces", "added"] = "fills"
    """It fills an empty cell, replaces what the cell holds, or is added to it."""


def cell_notes(document: Project, base_dir: Path | None) -> list[dict[str, Any]]:
    """The project need not be complete."""
    notes: dict[Owner, dict[str, Any]] = defaultdict(lambda: {"derived": {}, "doubts": {}})
    for owner, key, derived in (*_grounds(document, base_dir), *_receivers(document), *_wind(document)):
        notes[owner]["derived"][key] = derived._asdict()
    for owner, key, message in _doubts(document):
        notes[owner]["doubts"][key] = message
        if len(owner) == 3:
            notes[owner[:2]]["doubts"].setdefault("modes", f"Modus „{owner[2]}“: {message}")
    return [{"of": owner, **entries} for owner, entries in notes.items()]


def _doubts(document: Project) -> Iterator[tuple[Owner, str, str]]:
    for found in implausible_values(document):
        yield (found.collection, found.id, *([found.mode] if found.mode else [])), found.field, found.message
    for turbine_type in document.turbine_types:
        for mode in turbine_type.modes:
            if (total := spectrum_mismatch(mode)) is not None:
                message = (
                    f"Die Oktaven ergeben {number(total)} dB(A), angegeben sind {number(mode.lwa)} dB(A)."
                )
                yield ("turbine_types", turbine_type.id, mode.id), "lwa", message


def _grounds(document: Project, base_dir: Path | None) -> Iterator[tuple[Owner, str, Derived]]:
    if document.terrain is None:
        standing = [
            item for _, item in document.placed_objects() if item.takes_ground and not item.is_ignored
        ]
        is_flat = all(item.given_ground is None for item in standing)
        for footing in footings(document) if is_flat else ():
            yield (
                (footing.collection, footing.id),
                "ground",
                Derived("eben", "Kein Objekt hat eine Geländehöhe."),
            )
        return
    # The levels' own answer says why a terrain cannot be read.
    with suppress(InputError):
        for footing, height in terrain_grounds(document, terrain_in_grid(document, base_dir)):
            if footing.ground is None and height is not None:
                yield (
                    (footing.collection, footing.id),
                    "ground",
                    Derived(number(height), "Aus dem Geländemodell."),
                )


def _receivers(document: Project) -> Iterator[tuple[Owner, str, Derived]]:
    settings = document.settings
    for receiver in document.receivers:
        owner = "receivers", receiver.id
        for key, period in _LIMITS.items():
            if getattr(receiver, key) is None and (limit := area_limit(receiver.area, period, settings)):
                why = f"Der Wert für {receiver.area} nach {LIMIT_CLAUSES[settings.limit_basis]}."
                yield owner, key, Derived(plain(limit), why)
        if receiver.area in AREAS_WITH_REST_PERIODS:
            why = "In diesem Gebiet erhalten die Ruhezeiten am Tag 6 dB Zuschlag (Nr. 6.5 TA Lärm)."
            yield owner, "area", Derived("Ruhezeit", why, "added")


def _wind(document: Project) -> Iterator[tuple[Owner, str, Derived]]:
    additions = {}
    for turbine_type in document.turbine_types:
        for mode in turbine_type.modes:
            additions[turbine_type.id, mode.id] = _additions(mode, document.settings)
            for key, derived in _of_mode(mode, document.settings):
                yield ("turbine_types", turbine_type.id, mode.id), key, derived
    for turbine in document.turbines:
        for key, mode_id in (("day_mode", turbine.day_mode), ("night_mode", turbine.night_mode)):
            if added := additions.get((turbine.type or "", mode_id or "")):
                yield ("turbines", turbine.id), key, added


def _decibels(value: float) -> str:
    return number(value, 1 if round(value, 2) == round(value, 1) else 2)


def _additions(mode: Mode, settings: Settings) -> Derived | None:
    parts = {"Unsicherheit": emission_surcharge(mode, settings), "Ton": mode.k_t, "Impulse": mode.k_i}
    named = ", ".join(f"{_decibels(value)} dB für {name}" for name, value in parts.items() if value)
    if not named and mode.permit_level == "upper_bound":
        return Derived("+0,0", "Der Pegel gilt schon als obere Vertrauensbereichsgrenze.", "added")
    why = f"Zu {number(mode.lwa)} dB(A) kommen {named}."
    return Derived(f"+{_decibels(sum(parts.values()))}", why, "added") if named else None


def _of_mode(mode: Mode, settings: Settings) -> Iterator[tuple[str, Derived]]:
    if mode.octaves is None or mode.shift_octaves:
        levels = " · ".join(number(level) for level in mode_octaves(mode, settings).tolist())
        why = "Auf LWA verschoben." if mode.octaves else "Das Referenzspektrum der LAI-Hinweise."
        yield "octaves", Derived(levels, why, "replaces")
    if mode.sigma_p is None:
        why = "Aus den Einzelmessungen." if len(mode.measurements) >= 3 else "Die Vorgabe der LAI-Hinweise."
        yield "sigma_p", Derived(_decibels(sigma_p(mode)), why)
    if mode.basis == "permit" and mode.permit_level is None:
        yield "permit_level", Derived("wie LW", "Ohne Angabe erhält der Pegel den vollen Zuschlag.")
    if settings.uncertainty == "emission":
        if mode.surcharge is None:
            why = "1,28 σges, soweit der Pegel die Unsicherheit nicht schon enthält."
            yield "surcharge", Derived(_decibels(emission_surcharge(mode, settings)), why)
        return
    why = "Das Projekt rechnet ohne Unsicherheit."
    if settings.uncertainty == "propagated":
        sigma = _decibels(propagated_sigma(mode, settings))
        why = f"Das Projekt pflanzt die Unsicherheit fort, für diesen Modus mit σ = {sigma} dB."
        if mode.sigma_emission is None:
            is_included = mode.permit_level in ("le_max", "upper_bound")
            yield (
                "sigma_emission",
                Derived("enthalten" if is_included else _decibels(sigma_emission(mode)), why),
            )
    yield "surcharge", Derived("keiner", why, "replaces")
