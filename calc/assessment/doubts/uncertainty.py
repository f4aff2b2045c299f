"""Findings on the turbines' uncertainty. Too little of it on a planned mode is a reservation."""

from collections.abc import Iterator

from calc.assessment.doubts.finding import SETTINGS, Finding, warning
from calc.assessment.doubts.modes import LAI, UsedMode, some_of, used_modes
from calc.assessment.grounds import Rulings
from calc.assessment.rounding import rate
from calc.assessment.verdicts import verdict
from calc.basics.german import number, plain
from calc.basics.levels import energy_sum
from calc.emission.turbines import DEFAULT_SIGMA_P, emission_surcharge, measurement_statistics, sigma_p
from calc.project import Mode, Settings
from calc.result import PeriodResult, Result
from calc.site import Site

_ROUNDING = 0.05
_USUAL_SIGMA_R = Mode.model_fields["sigma_r"].default
_USUAL_SIGMA_PROGNOSIS = Settings.model_fields["sigma_prognosis"].default


def uncertainty_findings(site: Site) -> Iterator[Finding]:
    settings, review, modes = site.settings, site.project.review, used_modes(site)
    # Beside a plan, existing turbines enter as their own permits have them.
    is_commercial_plan = any(s.role == "planned" for s in site.sources) and not any(
        u.is_planned for u in modes
    )

    def about_settings(finding: Finding, field: str) -> Finding:
        place = ("settings", None, field)
        return finding if is_commercial_plan else finding.reserving(place, getattr(settings, field))

    if settings.uncertainty == "none":
        message = (
            f"Die Pegel der Windenergieanlagen enthalten keinen Zuschlag für die Unsicherheit. Die {LAI} "
            "(Nr. 3) verlangen die obere Vertrauensbereichsgrenze: ohne Mehrfachvermessung 2,1 dB mehr."
        )
        yield about_settings(warning("uncertainty-missing", SETTINGS, message), "uncertainty")
        return
    if settings.sigma_prognosis < _USUAL_SIGMA_PROGNOSIS:
        message = (
            f"Die Unsicherheit des Prognosemodells ist mit σProg = {plain(settings.sigma_prognosis)} dB "
            f"angesetzt; die {LAI} (Nr. 3) nennen {number(_USUAL_SIGMA_PROGNOSIS)} dB."
        )
        yield about_settings(warning("sigma-too-small", SETTINGS, message), "sigma_prognosis")
    for used in modes:
        mode = used.mode
        printed = review.printed_mode(used.type, mode.id) if review else None
        if printed and mode.surcharge == 0:
            if used.is_planned and not printed.included_surcharge:
                yield _unverified_printed(used)
        elif not used.is_planned and (mode.basis == "permit" or mode.permit_level):
            yield from _permit_level(used, settings)
        elif _is_permitted_with_uncertainty(mode, settings):
            yield _unverified_permit(used, settings)
        else:
            yield from _surcharge(used, settings)
            if not (printed and printed.measured_thrice):
                yield from _sigmas(used, settings)


def permit_level_is_open(mode: Mode, settings: Settings) -> bool:
    """Whether a permitted level gains the whole uncertainty although nobody has said that it holds none."""
    own = mode.surcharge if settings.uncertainty == "emission" else mode.sigma_emission
    return mode.basis == "permit" and settings.uncertainty != "none" and own is None and not mode.permit_level


def _permit_level(used: UsedMode, settings: Settings) -> Iterator[Finding]:
    if permit_level_is_open(used.mode, settings):
        added = emission_surcharge(used.mode, settings)
        yield warning(
            "permit-level-unclear",
            used.mode.id,
            f"{used}: Sind die genehmigten {number(used.mode.lwa)} dB(A) der Schallleistungspegel LW, Le,max "
            "oder schon die obere Vertrauensbereichsgrenze (permit_level)? Bis das angegeben ist, gelten sie "
            f"als LW und erhalten die volle Unsicherheit{f' von {number(added)} dB' if added else ''}.",
        )


def _is_permitted_with_uncertainty(mode: Mode, settings: Settings) -> bool:
    has_none = mode.basis == "permit" and settings.uncertainty == "emission" and mode.surcharge == 0
    return has_none or mode.permit_level == "upper_bound"


def _unverified_permit(used: UsedMode, settings: Settings) -> Finding:
    message = (
        f"{used}: Die geplante Anlage ist mit einem genehmigten Pegel von {number(used.mode.lwa)} dB(A) "
        f"angesetzt, der die obere Vertrauensbereichsgrenze ({LAI}, Nr. 3) schon enthalten soll. Woraus er "
        "sich zusammensetzt, geht aus den Eingangsdaten nicht hervor."
    )
    finding = warning("uncertainty-unverified", used.mode.id, message)
    return used.reserve(finding, "surcharge", emission_surcharge(used.mode, settings))


def _unverified_printed(used: UsedMode) -> Finding:
    message = (
        f"{used}: Die {number(used.mode.lwa)} dB(A) sind ohne weiteren Zuschlag nachgerechnet. "
        f"Ob sie die obere Vertrauensbereichsgrenze ({LAI}, Nr. 3) enthalten oder ob das "
        "Gutachten sie am Immissionsort addiert, ist in dessen Text zu prüfen."
    )
    return used.reserve(warning("uncertainty-unverified", used.mode.id, message), "surcharge")


def _too_small(
    used: UsedMode, field: str, name: str, value: float, reason: str, least: float
) -> Iterator[Finding]:
    if value < least - _ROUNDING:
        message = (
            f"{used}: Angesetzt ist {name} = {plain(value)} dB. {reason} {number(least, 2)} dB ({LAI}, Nr. "
            "3)."
        )
        finding = warning("sigma-too-small", used.mode.id, message)
        yield used.reserve(finding, field, value) if used.is_planned else finding


def _surcharge(used: UsedMode, settings: Settings) -> Iterator[Finding]:
    mode = used.mode
    if settings.uncertainty != "emission" or mode.surcharge is None or not used.is_planned:
        return
    due = emission_surcharge(mode.model_copy(update={"surcharge": None}), settings)
    if mode.surcharge == 0:
        message = (
            f"{used}: Der Zuschlag für die Unsicherheit ist auf 0 dB gesetzt. Das ist nur richtig, wenn "
            f"die {number(mode.lwa)} dB(A) ihn schon enthalten; sonst fehlen {number(due)} dB ({LAI}, Nr. 3)."
        )
        yield used.reserve(warning("uncertainty-missing", mode.id, message), "surcharge")
    else:
        reason = "Aus σR, σP und σProg folgen"
        yield from _too_small(used, "surcharge", "ein Zuschlag ΔL", mode.surcharge, reason, due)


def _sigmas(used: UsedMode, settings: Settings) -> Iterator[Finding]:
    mode, count = used.mode, len(used.mode.measurements)
    measured = measurement_statistics(mode.measurements, mode.sigma_r) if count else None
    basis = f"Aus den {count} Messungen folgen" if count >= 3 else "Ohne drei Messungen gelten"
    one_measurement = "Für eine normgerechte Vermessung gelten"
    if settings.uncertainty == "propagated" and mode.sigma_emission is not None:
        reason, least = (basis, measured.sigma_emission) if measured else (one_measurement, _USUAL_SIGMA_R)
        yield from _too_small(used, "sigma_emission", "σ der Emission", mode.sigma_emission, reason, least)
        return
    supported = measured.sigma_p if measured else DEFAULT_SIGMA_P
    yield from _too_small(used, "sigma_p", "σP", sigma_p(mode), basis, supported)
    yield from _too_small(used, "sigma_r", "σR", mode.sigma_r, one_measurement, _USUAL_SIGMA_R)


def existing_load_findings(site: Site, result: Result, rulings: Rulings) -> Iterator[Finding]:
    """Only a permit can fix an existing level without uncertainty. Reported where that could decide."""
    settings = site.settings
    for used in used_modes(site) if settings.uncertainty == "emission" else ():
        mode = used.mode
        is_bare = mode.surcharge == 0 and mode.basis in ("manufacturer", "measured") and not mode.permit_level
        if not is_bare or used.is_planned or not used.has_role("existing"):
            continue
        due = emission_surcharge(mode.model_copy(update={"surcharge": None}), settings)
        if places := _would_exceed(site, result, rulings, due):
            message = (
                f"{used}: Die {number(mode.lwa)} dB(A) stammen aus keiner Genehmigung und sind ohne Zuschlag "
                f"für die Unsicherheit angesetzt ({LAI}, Nr. 3). Mit {number(due)} dB mehr Vorbelastung "
                f"wäre der Richtwert unzulässig überschritten an: {some_of(places)}."
            )
            yield used.reserve(warning("uncertainty-missing", mode.id, message), "surcharge")


def _would_exceed(site: Site, result: Result, rulings: Rulings, more: float) -> list[str]:
    def exceeds(assessed: PeriodResult) -> bool:
        if assessed.existing is None or assessed.additional is None:
            return False
        total = rate(
            float(energy_sum([assessed.existing + more, assessed.additional])), site.settings.rounding
        )
        return verdict(total, assessed.additional_rated, True, assessed.limit) == "exceeds"

    return [
        receiver.id
        for receiver in result.receivers
        if any(
            rulings[receiver.id][period].ground in ("complies", "tolerated") and exceeds(assessed)
            for period, assessed in receiver.periods.items()
        )
    ]
