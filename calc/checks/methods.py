"""Findings on the propagation method and on the turbines' uncertainty."""

from collections.abc import Iterator

from calc.basics.german import METHOD_NAMES, number, plain
from calc.checks.findings import SETTINGS, Finding, info, warning
from calc.checks.modes import LAI, UsedMode, used_modes
from calc.emission.turbines import (
    DEFAULT_SIGMA_P,
    emission_surcharge,
    measurement_statistics,
    sigma_p,
)
from calc.project import Mode, Settings
from calc.site import Site

HIGH_SOURCE = 30.0
"""The interim method is for sources above this height."""
_ROUNDING = 0.05
_USUAL_SIGMA_R = Mode.model_fields["sigma_r"].default
_USUAL_SIGMA_PROGNOSIS = Settings.model_fields["sigma_prognosis"].default


def method_findings(site: Site) -> Iterator[Finding]:
    if not site.turbines:
        return
    settings = site.settings
    highest = max(turbine.hub_height or 0 for turbine in site.turbines)
    if settings.turbine_method != "interim" and highest > HIGH_SOURCE:
        yield warning(
            "method-outdated",
            SETTINGS,
            f"Die Anlagen (Nabenhöhe bis {plain(highest)} m) sind nach DIN ISO 9613-2 gerechnet "
            f"({METHOD_NAMES[settings.turbine_method]}). Für Quellen über {plain(HIGH_SOURCE)} m verlangen "
            f"die {LAI} (Nr. 2) das Interimsverfahren, das in großem Abstand meist höhere Pegel ergibt.",
        )
    if settings.turbine_method == "interim" and settings.c0:
        # Other sources do use C0.
        yield (info if site.sources else warning)(
            "c0-interim",
            SETTINGS,
            f"Eingestellt ist C0 = {plain(settings.c0)} dB. Das Interimsverfahren kennt keine "
            f"meteorologische Korrektur ({LAI}, Nr. 2); für die Windenergieanlagen ist deshalb mit Cmet = 0 "
            "gerechnet.",
        )
    yield from _uncertainty(site)


def _uncertainty(site: Site) -> Iterator[Finding]:
    settings, review = site.settings, site.project.review
    if settings.uncertainty == "none":
        yield warning(
            "uncertainty-missing",
            SETTINGS,
            "Die Pegel der Windenergieanlagen enthalten keinen Zuschlag für die Unsicherheit. Nr. A.2.6 TA "
            f"Lärm und die {LAI} (Nr. 3) verlangen die obere Vertrauensbereichsgrenze: ohne "
            "Mehrfachvermessung 2,1 dB mehr.",
        )
        return
    if settings.sigma_prognosis < _USUAL_SIGMA_PROGNOSIS:
        yield warning(
            "sigma-too-small",
            SETTINGS,
            f"Die Unsicherheit des Prognosemodells ist mit σProg = {plain(settings.sigma_prognosis)} dB "
            f"angesetzt; die {LAI} (Nr. 3) nennen {number(_USUAL_SIGMA_PROGNOSIS)} dB.",
        )
    for used in used_modes(site):
        printed = review.printed_mode(used.type, used.mode.id) if review else None
        if printed and used.mode.surcharge == 0:
            if used.is_planned and printed.included_surcharge is None:
                yield warning(
                    "uncertainty-unverified",
                    used.mode.id,
                    f"{used}: Die {number(used.mode.lwa)} dB(A) sind ohne weiteren Zuschlag nachgerechnet. "
                    f"Ob sie die obere Vertrauensbereichsgrenze ({LAI}, Nr. 3) enthalten oder ob das "
                    "Gutachten sie am Immissionsort addiert, ist in dessen Text zu prüfen.",
                )
        elif used.mode.basis != "permit":
            yield from _sigmas(used, settings)


def _sigmas(used: UsedMode, settings: Settings) -> Iterator[Finding]:
    mode, count = used.mode, len(used.mode.measurements)
    measured = measurement_statistics(mode.measurements, mode.sigma_r) if count else None
    supported = measured.sigma_p if measured else DEFAULT_SIGMA_P
    basis = f"Aus den {count} Messungen folgen" if count >= 3 else "Ohne drei Messungen gelten"

    def too_small(name: str, value: float, reason: str, least: float) -> Iterator[Finding]:
        if value < least - _ROUNDING:
            message = (
                f"{used}: Angesetzt ist {name} = {plain(value)} dB. {reason} {number(least, 2)} dB ({LAI}, "
                "Nr. 3)."
            )
            yield warning("sigma-too-small", mode.id, message)

    if settings.uncertainty == "emission" and mode.surcharge is not None:
        due = emission_surcharge(mode.model_copy(update={"surcharge": None}), settings)
        # An existing turbine enters with its permitted level, whatever that includes.
        if used.is_planned and mode.surcharge == 0:
            yield warning(
                "uncertainty-missing",
                mode.id,
                f"{used}: Der Zuschlag für die Unsicherheit ist auf 0 dB gesetzt. Das ist nur richtig, wenn "
                f"die {number(mode.lwa)} dB(A) ihn schon enthalten; sonst fehlen {number(due)} dB ({LAI}, "
                "Nr. 3).",
            )
        elif used.is_planned:
            yield from too_small("ein Zuschlag ΔL", mode.surcharge, "Aus σR, σP und σProg folgen", due)
    if settings.uncertainty == "propagated" and mode.sigma_emission is not None:
        if measured:
            yield from too_small("σ der Emission", mode.sigma_emission, basis, measured.sigma_emission)
        return
    yield from too_small("σP", sigma_p(mode), basis, supported)
    yield from too_small("σR", mode.sigma_r, "Für eine normgerechte Vermessung gelten", _USUAL_SIGMA_R)
