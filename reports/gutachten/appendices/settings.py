"""The settings as rows of the appendix, in the words of their declarations."""

from collections.abc import Iterator
from typing import Any

from calc.project.settings import SETTINGS
from reports.gutachten.case import Case
from reports.text import symbols

# The methods head each main result, the air has its table, and the groups join the uncertainty's row.
_PRINTED_ELSEWHERE = (
    "turbine_method",
    "source_method",
    "c0",
    "temperature",
    "humidity",
    "uncertainty_groups",
)


def setting_row(case: Case, key: str, value: Any = None) -> tuple[str, str]:
    """`value` replaces the project's where the method uses another."""
    used = getattr(case.settings, key) if value is None else value
    label, text = SETTINGS[key].in_report(used, case.limit_name)
    return symbols(label), text


def setting_rows(case: Case) -> Iterator[tuple[str, str]]:
    """A setting is printed unless it is known to have no effect on this project."""
    has_effect = _effects(case)
    for key in SETTINGS:
        if key not in _PRINTED_ELSEWHERE and has_effect.get(key, True):
            label, text = setting_row(case, key)
            yield label, text + _remark(case, key)


def _effects(case: Case) -> dict[str, bool]:
    settings, has_turbines, has_sources = case.settings, bool(case.turbines()), bool(case.sources())
    return {
        "uncertainty": has_turbines,
        "sigma_prognosis": has_turbines and settings.uncertainty != "none",
        "reference_8khz": case.turbines_use_octaves
        and any(used.mode.octaves is None for used in case.modes()),
        "ground_factor": (has_turbines and settings.turbine_method == "general")
        or (has_sources and settings.source_method == "general"),
        "split_ratio": has_sources,
        "legal_basis": settings.legal_basis != "section_5",
        "development_plan": settings.development_plan != "none",
        "map_height": False,
        "precision": case.result.precision == "fast" or settings.precision == "exact",
    }


def _remark(case: Case, key: str) -> str:
    if key == "uncertainty" and case.is_propagated:
        return f", {setting_row(case, 'uncertainty_groups')[1]}"
    if key == "reflection_order" and not case.has_obstacles:
        return " (ohne Gebäude und Schirme unwirksam)"
    return ""
