"""Findings on sound powers and spectra."""

from collections.abc import Iterator

import numpy as np

from calc.assessment.doubts.distances import rough_distance
from calc.assessment.doubts.finding import Finding, error, warning
from calc.assessment.doubts.modes import LAI, UsedMode, turbine_list, used_modes
from calc.basics.german import number, plain
from calc.basics.levels import A_WEIGHTING, energy_mean, energy_sum
from calc.emission.doubts import doubts
from calc.emission.turbines import REFERENCE_SPECTRUM, SPECTRUM_SUM_TOLERANCE, spectrum_mismatch
from calc.project import Mode
from calc.site import Site

TONALITY_THRESHOLD = 2
LEAST_TONE_SURCHARGE = 3
HUB_HEIGHT_TOLERANCE = 2.0
_LOW_BANDS = slice(0, 5)
"""63 Hz to 1 kHz, where the A-weighting shows."""


def emission_findings(site: Site) -> Iterator[Finding]:
    for used in used_modes(site):
        yield from _spectrum_sum(used)
        yield from _understated(used)
        yield from _weighting(used)
        yield from _tonality(site, used)
        yield from _origin(used)
    for source in site.sources:
        for doubt in doubts(source):
            message = (
                f"Schallquelle {source.id}: {doubt.message} Nr. A.2.3.2 TA Lärm verlangt belegte "
                "Eingangsdaten."
            )
            if doubt.code == "spectrum-sum":
                yield error(doubt.code, source.id, message).reserving(
                    ("sources", source.id, None), doubt.message
                )
            elif doubt.code == "value-implausible":
                yield warning(doubt.code, source.id, message).reserving(
                    ("sources", source.id, None), doubt.message
                )
            else:
                yield warning(doubt.code, source.id, message)


def is_state_of_the_art(mode: Mode) -> bool:
    """As far as the sound data shows it: a tonal turbine is not (LAI-Hinweise, Nr. 2 and 4.5)."""
    return (mode.k_tn or 0) <= TONALITY_THRESHOLD


def _spectrum_sum(used: UsedMode) -> Iterator[Finding]:
    if (total := spectrum_mismatch(used.mode)) is not None:
        finding = error(
            "spectrum-sum",
            used.mode.id,
            f"{used}: Die Oktavpegel ergeben zusammen {number(total)} dB(A), angegeben sind "
            f"{number(used.mode.lwa)} dB(A). Der Unterschied von {number(abs(total - used.mode.lwa), 2)} dB "
            f"übersteigt {plain(SPECTRUM_SUM_TOLERANCE)} dB. Die Prognose muss vom Spektrum des angesetzten "
            f"Schallleistungspegels ausgehen ({LAI}, Nr. 1.2).",
        )
        yield used.reserve(finding, "octaves", used.mode.octaves)


def _understated(used: UsedMode) -> Iterator[Finding]:
    mode = used.mode
    evidence = {
        "das Mittel der Einzelmessungen": float(energy_mean(mode.measurements or [mode.lwa])),
        "der höchste Pegel je Windgeschwindigkeit": max((lwa for _, lwa in mode.lwa_by_hub_wind), default=0),
    }
    for name, level in evidence.items():
        if level > mode.lwa + SPECTRUM_SUM_TOLERANCE:
            finding = warning(
                "lwa-understated",
                mode.id,
                f"{used}: Angesetzt sind {number(mode.lwa)} dB(A), doch {name} beträgt "
                f"{number(level)} dB(A). Nr. A.2.3.2 TA Lärm verlangt belegte Eingangsdaten.",
            )
            yield used.reserve(finding, "lwa", name, round(level, 1))


def _weighting(used: UsedMode) -> Iterator[Finding]:
    """A turbine's spectrum is much like the reference spectrum, unless the A-weighting went wrong."""
    if used.mode.octaves is None:
        return
    octaves = np.array(used.mode.octaves)

    def unlikeness(times: int) -> float:
        return float(np.std((octaves + times * A_WEIGHTING)[_LOW_BANDS] - REFERENCE_SPECTRUM[_LOW_BANDS]))

    times = min((0, 1, -1), key=unlikeness)
    if times:
        usual = REFERENCE_SPECTRUM[0] - REFERENCE_SPECTRUM[4]
        code, looks = (
            ("spectrum-unweighted", "unbewertet")
            if times > 0
            else ("spectrum-weighted-twice", "doppelt A-bewertet")
        )
        finding = warning(
            code,
            used.mode.id,
            f"{used}: Das Spektrum wirkt {looks}. Die Oktave 63 Hz liegt gegenüber 1 kHz bei "
            f"{number(octaves[0] - octaves[4])} dB, im Referenzspektrum ({LAI}, Nr. 6) bei {number(usual)} "
            f"dB. Einfach A-bewertet ergäbe es {number(float(energy_sum(octaves + times * A_WEIGHTING)))} "
            "dB(A).",
        )
        yield used.reserve(finding, "octaves", used.mode.octaves)


def _tonality(site: Site, used: UsedMode) -> Iterator[Finding]:
    mode, clause = used.mode, f"({LAI}, Nr. 2 und 4.5)"
    near_field = f"{used}: Die Tonhaltigkeit im Nahbereich beträgt K_TN = {plain(mode.k_tn or 0)} dB."
    if not is_state_of_the_art(mode):
        if used.is_planned:
            message = (
                f"{near_field} Über {TONALITY_THRESHOLD} dB entspricht die Anlage nicht dem Stand der "
                f"Technik {clause}."
            )
            yield error("tonality", mode.id, message)
        elif used.has_role("existing") and mode.k_t < LEAST_TONE_SURCHARGE:
            surcharge = f"nur {plain(mode.k_t)} dB statt 3 oder 6 dB" if mode.k_t else "keinen"
            message = (
                f"{near_field} Die Vorbelastung enthält dafür {surcharge} Tonzuschlag (Nr. A.2.5.2 TA Lärm)."
            )
            distance = rough_distance(site, [(turbine.x, turbine.y) for turbine in used.turbines])
            yield used.reserve(error("tonality", mode.id, message), "k_t", mode.k_tn, mode.k_t, distance)
    elif used.is_planned and mode.k_tn == TONALITY_THRESHOLD:
        message = f"{near_field} Eine Messung der Tonhaltigkeit am Immissionsort ist anzuordnen {clause}."
        yield warning("tonality-measurement", mode.id, message)
    elif used.is_planned and mode.k_t:
        doubt = "K_TN ist nicht angegeben"
        if mode.k_tn is not None:
            doubt = f"K_TN soll nur {plain(mode.k_tn)} dB betragen"
        finding = warning(
            "tonality-measurement",
            mode.id,
            f"{used}: Angesetzt ist ein Tonzuschlag von {plain(mode.k_t)} dB, aber {doubt}. "
            f"Über {TONALITY_THRESHOLD} dB entspräche die Anlage nicht dem Stand der Technik {clause}.",
        )
        yield used.reserve(finding, "k_tn", mode.k_t, mode.k_tn)


def _origin(used: UsedMode) -> Iterator[Finding]:
    mode = used.mode
    if used.is_planned and mode.basis == "manufacturer" and not mode.measurements:
        yield warning(
            "manufacturer-data",
            mode.id,
            f"{used}: Die {number(mode.lwa)} dB(A) sind eine Herstellerangabe ohne Vermessung. Der "
            f"Nachtbetrieb sollte erst nach einer Typvermessung aufgenommen werden ({LAI}, Nr. 4.2).",
        )
    if mode.hub_height is None:
        return
    others = [t for t in used.turbines if abs((t.hub_height or 0) - mode.hub_height) > HUB_HEIGHT_TOLERANCE]
    if others:
        heights = " bzw. ".join(map(plain, sorted({turbine.hub_height or 0 for turbine in others})))
        yield warning(
            "hub-height-mismatch",
            mode.id,
            f"Modus „{mode.id}“ des Typs {used.type}: Die Daten gelten für {plain(mode.hub_height)} m "
            f"Nabenhöhe, angesetzt sind sie für {heights} m ({turbine_list(others)}). Das Spektrum kann "
            "abweichen und ist auf die Nabenhöhe umzurechnen (FGW TR 1).",
        )
