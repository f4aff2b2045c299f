"""Line plots for `catalogue/plot.html`. Positions are text, which Django does not localise."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from calc.basics.german import plain
from calc.basics.levels import OCTAVES_HZ
from calc.emission.turbines import mode_octaves
from calc.project import Mode, TurbineType
from noiseapp.catalogue.derivation import Curve
from noiseapp.catalogue.facts import SETTINGS

BAND_NAMES = [f"{hertz // 1000} k" if hertz >= 1000 else str(hertz) for hertz in OCTAVES_HZ]
_LEFT, _RIGHT, _TOP, _BOTTOM = 48, 505, 26, 222
_STYLES = 6


@dataclass(frozen=True)
class Line:
    label: str
    points: str
    style: int


@dataclass(frozen=True)
class Plot:
    title: str
    x_label: str
    y_label: str
    x_ticks: list[tuple[str, str]]
    y_ticks: list[tuple[str, str]]
    lines: list[Line]


def plots(turbine_type: TurbineType, selected: Mode) -> list[Plot]:
    """The selected mode first, beside as many others as can be told apart."""
    modes = [selected, *(mode for mode in turbine_type.modes if mode.id != selected.id)]
    spectra: dict[str, Curve] = {
        mode.id + ("" if mode.octaves else " (Referenzspektrum)"): list(
            enumerate(mode_octaves(mode, SETTINGS))
        )
        for mode in modes
        if mode.octaves or mode is selected
    }
    found = [_plot("Oktavspektren", "Frequenz in Hz", "dB(A)", spectra, list(enumerate(BAND_NAMES)))]
    for title, unit, key in (
        ("Pegel je Windgeschwindigkeit", "dB(A)", "lwa_by_hub_wind"),
        ("Leistungskurven", "kW", "power_curve"),
    ):
        if curves := {mode.id: getattr(mode, key) for mode in modes if getattr(mode, key)}:
            found.append(_plot(title, "Wind in Nabenhöhe in m/s", unit, curves))
    return found


def _plot(
    title: str,
    x_label: str,
    y_label: str,
    curves: dict[str, Curve],
    x_ticks: Sequence[tuple[float, str]] = (),
) -> Plot:
    shown = list(curves.items())[:_STYLES]
    x_ticks = x_ticks or _ticks([x for _, curve in shown for x, _ in curve])
    y_ticks = _ticks([y for _, curve in shown for _, y in curve])

    def scaled(value: float, ticks: Sequence[tuple[float, str]], start: int, end: int) -> str:
        return f"{start + (end - start) * (value - ticks[0][0]) / (ticks[-1][0] - ticks[0][0]):.1f}"

    def across(x: float) -> str:
        return scaled(x, x_ticks, _LEFT, _RIGHT)

    def up(y: float) -> str:
        return scaled(y, y_ticks, _BOTTOM, _TOP)

    return Plot(
        title,
        x_label,
        y_label,
        [(across(x), label) for x, label in x_ticks],
        [(up(y), label) for y, label in y_ticks],
        [
            Line(label, " ".join(f"{across(x)},{up(y)}" for x, y in curve), style)
            for style, (label, curve) in enumerate(shown)
        ],
    )


def _ticks(values: list[float]) -> list[tuple[float, str]]:
    low, high = min(values), max(values)
    step = next(s * 10**e for e in range(6) for s in (1, 2, 5) if (high - low) / (s * 10**e) <= 7)
    first = math.floor(low / step)
    return [(n * step, plain(n * step)) for n in range(first, max(math.ceil(high / step), first + 1) + 1)]
