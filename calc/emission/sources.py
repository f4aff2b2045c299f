"""Rated sound power of commercial sources. `scale` is grid distance over ground distance."""

import math

from calc.emission.derivation import EMISSION_NAMES, Derivation, Step
from calc.emission.doubts import emission_doubts
from calc.emission.kinds import book_emission, is_idle
from calc.emission.ledger import Ledger, cite
from calc.emission.presets import presets_holding
from calc.emission.rated import PERIOD_HOURS, RatedPower, rest_surcharge
from calc.emission.times import Operation, operation
from calc.project import Period, Source

# A vanishing time, area or count would otherwise give a power whose energy underflows to zero.
_SILENCE = -300.0


def source_power(source: Source, period: Period, scale: float = 1.0) -> RatedPower | None:
    """None while the source is silent."""
    derivation = derive(source, period, scale)
    return derivation.power if derivation else None


def derive(source: Source, period: Period, scale: float = 1.0) -> Derivation | None:
    """The rated sound power with every step that leads to it. None while the source is silent."""
    emission = source.emission(period)
    if emission is None or is_idle(emission) or (running := operation(emission, period)).amount == 0:
        return None
    ledger = Ledger(emission, source.presets, emission.origin, source.confirmed)
    formula = book_emission(ledger, emission, source.geometry, scale)
    is_mean = getattr(emission, "daily_mean", False) and not running.counts_events
    if is_mean and period != "night" and running.amount < PERIOD_HOURS[period]:
        crowding = 10 * (math.log10(PERIOD_HOURS[period]) - math.log10(running.amount))
        ledger.add("Alle Bewegungen des Tages in der Betriebszeit", "K_{B}", crowding)
        formula += " + K_{B}"
    if emission.correction:
        ledger.add("Korrektur", "ΔL", emission.correction)
        formula += " + ΔL"
    if running.counts_events:
        ledger.total("Schallleistung, ein Ereignis je Stunde", "L_{WA,1h}")
    else:
        ledger.total("Schallleistung im Betrieb", "L_{WA}")
    formula = f"{ledger.steps[-1].symbol} = {formula}"
    if source.k_t:
        ledger.add("Tonzuschlag", "K_{T}", source.k_t, origin="TA Lärm A.2.5.2")
    if source.k_i:
        ledger.add("Impulszuschlag", "K_{I}", source.k_i, origin="TA Lärm A.2.5.3")
    time_correction = _book_time(ledger, running, period)
    if ledger.level < _SILENCE:
        return None
    power = RatedPower(
        bands=ledger.bands,
        has_spectrum=ledger.has_spectrum,
        k=source.k_t + source.k_i,
        time_correction=time_correction,
        rest_surcharge=rest_surcharge(running.in_rest / running.amount),
    )
    if power.rest_surcharge:
        _book_rest_periods(ledger, running, power.rest_surcharge)
    warnings = tuple(doubt.message for doubt in emission_doubts(emission, source.geometry))
    return Derivation(EMISSION_NAMES[emission.kind], formula, tuple(ledger.steps), power, warnings)


def peak_step(source: Source) -> Step | None:
    if source.lwa_max is None:
        return None
    preset = next(presets_holding(source.presets, source), None)
    origin = cite(preset) if preset else None
    unverified = preset is not None and preset.unverified and preset.id not in source.confirmed
    return Step("input", "Spitzen-Schallleistung", "L_{WA,max}", source.lwa_max, "dB(A)", origin, unverified)


def _book_time(ledger: Ledger, running: Operation, period: Period) -> float:
    label, symbol, unit = ("Ereignisse", "n", "") if running.counts_events else ("Einwirkzeit", "T", "h")
    ledger.note(
        label + (" in der lautesten Stunde" if period == "night" else ""), symbol, running.amount, unit
    )
    hours = PERIOD_HOURS[period]
    correction = 10 * (math.log10(running.amount) - math.log10(hours))
    ledger.add("Zeitkorrektur", f"10 lg({symbol} / {hours:g}{unit and ' h'})", correction)
    ledger.total("Beurteilte Schallleistung", "L_{WA,r}")
    return correction


def _book_rest_periods(ledger: Ledger, running: Operation, surcharge: float) -> None:
    if running.counts_events:
        ledger.note("Ereignisse in Ruhezeiten", "n_{R}", running.in_rest)
    else:
        ledger.note("Einwirkzeit in Ruhezeiten", "T_{R}", running.in_rest, "h")
    ledger.add("Ruhezeitenzuschlag", "K_{R}", surcharge, origin="TA Lärm 6.5")
    ledger.total("Mit Ruhezeiten (Wohn- und Kurgebiete)", "L_{WA,r} + K_{R}")
