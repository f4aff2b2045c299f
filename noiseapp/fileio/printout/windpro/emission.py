"""A turbine's sound power, which a printout states up to four times."""

import re
import statistics
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from functools import lru_cache

import numpy as np

from calc.basics.german import number
from calc.basics.levels import energy_sum
from calc.project.review import Doubt
from calc.propagation.formulas import INTERIM_CLIMATE, INTERIM_GROUND, absorption_coefficients, air_absorption
from noiseapp.fileio.printout.lines import Line
from noiseapp.fileio.printout.notes import Note
from noiseapp.fileio.printout.windpro.assumptions import Spectrum
from noiseapp.fileio.printout.windpro.calculation import Calculation
from noiseapp.fileio.printout.windpro.columns import ROW_SUM_TOLERANCE, power_behind
from noiseapp.fileio.printout.windpro.tables import YES, Row, named

_SAME_LEVEL = 0.051
_SAME_NAME = 0.9
_ABSORPTION_SLACK = 0.1
_LARGEST_SURCHARGE = 5
_FIGURE = r"(\d{1,3}[.,]\d{1,2})"


@dataclass(frozen=True)
class Emission:
    name: str = field(compare=False)
    lwa: float
    octaves: tuple[float, ...] | None
    k_t: float
    surcharge: float
    """What windPRO added to `lwa` in a column of its own."""
    lines: tuple[Line, ...] = field(compare=False)

    @property
    def included_surcharge(self) -> float | None:
        """The part of `lwa` that a name such as "104,0 dB(A) + 2,1 dB" declares a surcharge."""
        figures = [float(text.replace(",", ".")) for text in re.findall(_FIGURE, self.name)]
        for level in (figure for figure in figures if figure > 60):
            if any(
                0 < part <= _LARGEST_SURCHARGE and abs(level + part - self.lwa) < _SAME_LEVEL
                for part in figures
            ):
                return round(self.lwa - level, 1)
        if declared := re.search(rf"(inkl\.?|\+) ?{_FIGURE} ?dB", self.name):
            part = float(declared[2].replace(",", "."))
            # "104,0 + 2,1 dB" beside a printed 104,0 names a surcharge that is still to come.
            if 0 < part <= _LARGEST_SURCHARGE and (declared[1] != "+" or self.lwa not in figures):
                return part
        return None


def read_emission(calculation: Calculation, label: str, notes: list[Note]) -> Emission:
    row, paths = calculation.turbines[label], calculation.paths_from(label)
    spectra = _by_likeness(calculation.assumptions.spectra, row)
    stated = {"im Hauptergebnis": (row["lwa"], row.line)}
    if paths:
        usual = statistics.mode(path["lwa"] for path in paths)
        # The main result has only the first and the last wind speed, and the loudest may lie between them.
        if row.text("speeds") and usual > row["lwa"]:
            stated.clear()
        stated["in den Detailergebnissen"] = usual, next(p.line for p in paths if p["lwa"] == usual)
    namesakes = [spectrum for likeness, spectrum in spectra if likeness >= _SAME_NAME]
    if namesakes:
        nearest = min(namesakes, key=lambda s: min(abs(s.lwa - value) for value, _ in stated.values()))
        stated["in den Annahmen"] = nearest.lwa, nearest.lines[-1]

    surcharge = statistics.median([path.get("uncertainty") or 0.0 for path in paths] or [0.0])
    powers = [power - surcharge for path in paths if (power := power_behind(path)) is not None]
    used = statistics.median(powers) if powers else None
    k_t = row.get("tone") or 0.0
    values = [value for value, _ in stated.values()]
    borne_out = [v for v in values if used is not None and abs(v + k_t - used) <= ROW_SUM_TOLERANCE]
    # Without a majority the assumptions win, whose octaves sum to their figure.
    lwa = statistics.mode(borne_out or reversed(values))
    if max(values) - min(values) > _SAME_LEVEL:
        listed = ", ".join(f"{where} {number(v)} dB(A) ({line.place})" for where, (v, line) in stated.items())
        reason = "weil die gedruckten Teilpegel daraus folgen" if borne_out else "ohne Beleg durch Teilpegel"
        message = (
            f"WEA {named(row)}: Der Schallleistungspegel ist {listed}. Verwendet sind {number(lwa)} dB(A), "
            f"{reason}."
        )
        is_misread = bool(borne_out) and row.line.recognised
        doubts: tuple[Doubt, ...] = () if borne_out else ("levels",)
        notes.append(Note("assumption" if is_misread else "contradiction", message, row, doubts))
    if not borne_out:
        k_t = _unexplained_excess(row, lwa, k_t, used, notes)
    elif row.text("tone").lower() in YES:
        message = (
            f"WEA {named(row)}: Der Ausdruck nennt einen Einzelton, doch die Teilpegel folgen aus "
            f"{number(lwa)} dB(A) ohne Tonzuschlag. Gerechnet ist ebenso; bitte prüfen Sie, ob er fehlt."
        )
        notes.append(Note("contradiction", message, row))

    spectrum = next((s for _, s in spectra if abs(s.lwa - lwa) < _SAME_LEVEL), None)
    octaves = spectrum.octaves if spectrum else None
    if spectrum is None and namesakes and (shape := nearest.octaves):
        spectrum, octaves = nearest, tuple(round(band + lwa - nearest.lwa, 2) for band in shape)
    notes += _doubts_about(spectrum, spectra, row)
    if spectrum and octaves:
        notes += _absorption(octaves, spectrum, paths, row)
    name = spectrum.mode if spectrum and spectrum in namesakes else row.text("mode")
    return Emission(name, lwa, octaves, k_t, surcharge, (row.line, *(spectrum.lines if spectrum else ())))


def _absorption(
    octaves: Sequence[float], spectrum: Spectrum, paths: Sequence[Row], row: Row
) -> Iterator[Note]:
    """The printed Aatm follows from the spectrum, which shows a wrong band that hardly changes its sum."""
    rows = [path for path in paths if path.get("a_gr") == INTERIM_GROUND and path.get("a_atm") is not None]
    air = absorption_coefficients(*INTERIM_CLIMATE)
    differences = [
        float(energy_sum(octaves) - energy_sum(octaves - air_absorption(np.array(path["path_length"]), air)))
        - path["a_atm"]
        for path in rows
    ]
    if differences and abs(off := statistics.median(differences)) > _ABSORPTION_SLACK:
        message = (
            f"Aus den Oktavpegeln in {spectrum.lines[-1].place} folgt eine um {number(abs(off))} dB andere "
            f"Luftabsorption, als die Detailergebnisse für WEA {named(row)} nennen."
        )
        yield Note("contradiction", message, row, ("levels",))


def _unexplained_excess(row: Row, lwa: float, k_t: float, used: float | None, notes: list[Note]) -> float:
    """The tone surcharge, for a turbine whose partial levels do not simply follow from its sound power."""
    is_tonal = row.text("tone").lower() in YES
    if used is None:
        if is_tonal:
            message = (
                f"WEA {named(row)}: Der Ausdruck nennt einen Einzelton, aber keinen Zuschlag. Angenommen "
                "ist 0 dB."
            )
            notes.append(Note("unreadable", message, row))
    elif is_tonal and 0 < used - lwa <= 10:
        k_t = round(used - lwa, 1)
        message = (
            f"WEA {named(row)}: Der Tonzuschlag von {number(k_t)} dB ist aus den Teilpegeln erschlossen."
        )
        notes.append(Note("assumption", message, row))
    else:
        message = (
            f"WEA {named(row)}: Die Teilpegel der Detailergebnisse folgen aus {number(used)} dB(A), gedruckt "
            f"sind {number(lwa + k_t)} dB(A). Verwendet ist der gedruckte Wert."
        )
        notes.append(Note("contradiction", message, row, ("levels",)))
    return k_t


def _by_likeness(spectra: Sequence[Spectrum], row: Row) -> list[tuple[float, Spectrum]]:
    """Each spectrum with how much its name is like that of the row's mode, the likeliest first."""
    mode = _squeezed(row.text("mode"))
    is_cut = "..." in row.text("mode")
    type_name = _squeezed(row.text("manufacturer") + row.text("type"))

    def likeness(spectrum: Spectrum) -> float:
        name = _squeezed(spectrum.mode)
        name = name[: len(mode)] if is_cut else name
        # One digit tells "Mode 1" from "Mode 2", however long the rest is.
        ceiling = 1.0 if re.sub(r"\D", "", name) == re.sub(r"\D", "", mode) else _SAME_NAME - 0.01
        return min(ceiling, _ratio(mode, name)) if mode else 0.0

    def rank(pair: tuple[float, Spectrum]) -> tuple[float, bool]:
        same_type = _ratio(type_name, _squeezed(pair[1].type))
        return pair[0] + same_type, row["hub"] in pair[1].other_values

    return sorted(((likeness(spectrum), spectrum) for spectrum in spectra), key=rank, reverse=True)


@lru_cache(maxsize=4096)
def _ratio(first: str, second: str) -> float:
    return SequenceMatcher(None, first, second).ratio()


def _squeezed(text: str) -> str:
    return re.sub(r"\W", "", text).casefold()[:150]


def _doubts_about(
    chosen: Spectrum | None, spectra: Sequence[tuple[float, Spectrum]], row: Row
) -> Iterator[Note]:
    if chosen is None or any(s is chosen and likeness >= _SAME_NAME for likeness, s in spectra):
        return
    if len({s.octaves for _, s in spectra if s.lwa == chosen.lwa}) > 1:
        message = (
            f"WEA {named(row)}: Mehrere Spektren der Annahmen haben {number(chosen.lwa)} dB(A). Verwendet "
            f"ist das mit dem ähnlichsten Namen, „{chosen.mode}“ ({chosen.lines[-1].place})."
        )
        yield Note("assumption", message, row, ("setup",))
