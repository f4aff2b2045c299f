"""A mode's values as they enter a calculation, each with its origin."""

from typing import NamedTuple

from calc.basics.german import number, plain
from calc.emission import turbines as emission
from calc.project import Mode, Settings
from noiseapp.catalogue.forms import BASIS_NAMES
from noiseapp.catalogue.listing import Entry

SETTINGS = Settings()


class Fact(NamedTuple):
    label: str
    value: str
    origin: str


def mode_facts(entry: Entry, mode: Mode) -> list[Fact]:
    document = mode.reference or entry.turbine_type.reference or "keine Quelle genannt"
    stated = f"{BASIS_NAMES[mode.basis]}: {document}" if mode.basis else document
    origins = entry.origins.get(mode.id, {})

    def origin(key: str) -> str:
        return f"{origins[key].rstrip('.')}. {stated}" if key in origins else stated

    spectrum = origin("octaves") if mode.octaves else "Referenzspektrum der LAI-Hinweise"
    if mode.octaves and mode.shift_octaves:
        spectrum = f"Auf den Schallleistungspegel verschoben. {spectrum}"
    facts = [
        Fact("Schallleistungspegel", f"{number(mode.lwa)} dB(A)", origin("lwa")),
        Fact(
            "Oktaven 63 Hz bis 8 kHz", "  ".join(map(number, emission.mode_octaves(mode, SETTINGS))), spectrum
        ),
        *_uncertainty_facts(mode, stated),
    ]
    for label, value, unit in (
        ("Nennleistung", mode.power, "kW"),
        ("Gilt für die Nabenhöhe", mode.hub_height, "m"),
        ("Tonhaltigkeit im Nahbereich KTN", mode.k_tn, "dB"),
        ("Tonzuschlag KT", mode.k_t or None, "dB"),
        ("Impulszuschlag KI", mode.k_i or None, "dB"),
    ):
        if value is not None:
            facts.append(Fact(label, f"{plain(value)} {unit}", stated))
    for label, key in (
        ("Pegel je Windgeschwindigkeit (m/s: dB(A))", "lwa_by_hub_wind"),
        ("Leistungskurve (m/s: kW)", "power_curve"),
    ):
        if curve := getattr(mode, key):
            pairs = " · ".join(f"{plain(speed)}:\xa0{plain(value)}" for speed, value in curve)
            facts.append(Fact(label, pairs, origin(key)))
    return facts


def _uncertainty_facts(mode: Mode, stated: str) -> list[Fact]:
    default, count = "Vorgabe der LAI-Hinweise", len(mode.measurements)
    spread = f"Standardabweichung der {count} Messungen" if count >= 3 else default
    facts = []
    if count:
        mean = emission.measurement_statistics(mode.measurements).mean
        levels = "  ".join(map(number, mode.measurements))
        facts.append(Fact("Einzelmessungen", f"{levels}, im Mittel {number(mean)} dB(A)", stated))
    sigma_r_is_usual = mode.sigma_r == Mode.model_fields["sigma_r"].default
    return [
        *facts,
        Fact("Messunsicherheit σR", f"{number(mode.sigma_r, 2)} dB", default if sigma_r_is_usual else stated),
        Fact(
            "Serienstreuung σP",
            f"{number(emission.sigma_p(mode), 2)} dB",
            spread if mode.sigma_p is None else stated,
        ),
        Fact(
            "σ der Emission",
            f"{number(emission.sigma_emission(mode), 2)} dB",
            "Aus σR, σP und der Zahl der Messungen (IEC TS 61400-14)"
            if mode.sigma_emission is None
            else stated,
        ),
        Fact(
            "Zuschlag für die Prognose",
            f"{number(emission.emission_surcharge(mode, SETTINGS))} dB",
            f"Aus σR, σP und σProg = {number(SETTINGS.sigma_prognosis)} dB"
            if mode.surcharge is None
            else stated,
        ),
        Fact(
            "Le,max",
            f"{number(mode.lwa + emission.le_max_surcharge(mode, SETTINGS))} dB(A)",
            "Aus dem Pegel, σR und σP",
        ),
    ]
