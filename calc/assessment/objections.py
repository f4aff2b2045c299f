"""Why a project fails, in German."""

from collections.abc import Iterator

from calc.assessment.doubts.emission import TONALITY_THRESHOLD, is_state_of_the_art
from calc.assessment.doubts.exceptions import before_and_after
from calc.assessment.doubts.modes import LAI, used_modes
from calc.assessment.grounds import Law, Ruling, Rulings, judged_peak, other_sources_are_irrelevant
from calc.assessment.limits import LIMIT_CLAUSES, limit_clause
from calc.assessment.repowering import TOTAL_HEIGHTS, replacements
from calc.basics.german import PERIOD_NAMES, number, plain
from calc.project import Period, Receiver, Settings
from calc.result import PeakResult, PeriodResult, Result, ResultModel
from calc.site import Site


class Objection(ResultModel):
    code: str
    """`limit-exceeded` or `tonality`, as in the findings."""
    message: str
    collection: str
    """With `subject` and `field`: the list of the project, the object and the key that it concerns."""
    subject: str
    field: str | None = None


def law_of(site: Site) -> Law:
    pairs = site.derived(replacements)
    is_near = bool(pairs) and not any(pair.is_too_far for pair in pairs)
    return Law(
        settings=site.settings,
        has_plan=any(
            emitter.role == "planned" for emitters in (site.turbines, site.sources) for emitter in emitters
        ),
        is_repowering=is_near and planned_turbines_are_state_of_the_art(site),
    )


def objections(site: Site, result: Result, rulings: Rulings, law: Law) -> Iterator[Objection]:
    for receiver, outcome in zip(site.project.receivers, result.receivers, strict=True):
        for period, assessed in outcome.periods.items():
            ruling = rulings[receiver.id][period]
            if ruling.ground == "exceeds":
                above = above_the_limit(receiver, period, assessed, ruling, site.settings)
                message = f"{above} {_no_exception(site, assessed, law)}"
                yield Objection(
                    code="limit-exceeded", message=message, collection="receivers", subject=receiver.id
                )
            if ruling.peak == "exceeds" and (peak := judged_peak(assessed, law.has_plan)):
                message = peak_above_its_limit(receiver.id, period, peak, site.settings)
                yield Objection(
                    code="limit-exceeded", message=message, collection="receivers", subject=receiver.id
                )
    for used in used_modes(site):
        if used.is_planned and not is_state_of_the_art(used.mode):
            message = (
                f"{used}: Die Tonhaltigkeit im Nahbereich beträgt K_TN = {plain(used.mode.k_tn or 0)} dB. "
                f"Über {TONALITY_THRESHOLD} dB entspricht die Anlage nicht dem Stand der Technik ({LAI}, "
                "Nr. 2 und 4.5)."
            )
            yield Objection(
                code="tonality", message=message, collection="turbine_types", subject=used.type, field="k_tn"
            )


def above_the_limit(
    receiver: Receiver, period: Period, assessed: PeriodResult, ruling: Ruling, settings: Settings
) -> str:
    name = "Orientierungswert" if settings.limit_basis == "din_18005" else "Richtwert"
    return (
        f"Immissionsort {receiver.id} ({PERIOD_NAMES[period]}): Der Beurteilungspegel von {assessed.rated} "
        f"dB(A) (ungerundet {number(assessed.upper('total'), max(2, ruling.decimals))}) liegt "
        f"{plain(round((assessed.rated or 0) - assessed.limit, 6))} dB über dem {name} von "
        f"{plain(assessed.limit)} dB(A) ({limit_clause(receiver, period, settings)})."
    )


def peak_above_its_limit(receiver: str, period: Period, peak: PeakResult, settings: Settings) -> str:
    clause = LIMIT_CLAUSES["rare_event" if settings.limit_basis == "rare_event" else "ta_laerm"]
    return (
        f"Immissionsort {receiver} ({PERIOD_NAMES[period]}): Der Spitzenpegel aus {peak.source} erreicht "
        f"{number(peak.level)} dB(A). Erlaubt sind {plain(peak.limit)} dB(A) ({clause})."
    )


def _no_exception(site: Site, assessed: PeriodResult, law: Law) -> str:
    if not law.has_plan:
        return "Die Ausnahmen der Nr. 3.2.1 TA Lärm gelten nur für ein Vorhaben; das Projekt enthält keines."
    if not law.has_exceptions:
        return "Die DIN 18005 kennt weder eine Irrelevanz noch eine 1-dB-Regel."
    reason = why_no_repowering(site, assessed)
    return (
        f"Die Zusatzbelastung von {assessed.additional_rated} dB(A) ist nicht irrelevant, und die 1-dB-Regel "
        "greift nicht (Nr. 3.2.1 Abs. 2 und 3 TA Lärm)."
    ) + (f" § 16b Abs. 3 BImSchG greift nicht: {reason}." if reason else "")


def why_no_repowering(site: Site, assessed: PeriodResult) -> str:
    """For a receiver that fails. A sentence without its full stop; empty where nothing is dismantled."""
    if assessed.repowering is None:
        return ""
    rated = assessed.repowering.with_uncertainty
    if not other_sources_are_irrelevant(assessed, site.settings.rounding):
        reason = (
            "Die Vorschrift gilt nur für Windenergieanlagen, und die geplanten gewerblichen Quellen tragen "
            f"{number(assessed.repowering.other_sources)} dB(A) bei"
        )
    elif far := next((pair for pair in site.derived(replacements) if pair.is_too_far), None):
        reason = (
            f"Die Anlage {far.planned.id} steht {number(far.distance, 0, grouped=True)} m von der nächsten "
            f"zurückgebauten; Abs. 2 erlaubt das {TOTAL_HEIGHTS}-Fache ihrer Gesamthöhe, also "
            f"{number(far.reach, 0, grouped=True)} m"
        )
    elif not planned_turbines_are_state_of_the_art(site):
        reason = "Die geplanten Anlagen entsprechen wegen ihrer Tonhaltigkeit nicht dem Stand der Technik"
    elif rated is None:
        reason = "Das Ergebnis enthält die nötigen Vergleiche nicht; das Projekt ist neu zu berechnen"
    else:
        reason = (
            "Die geplanten Anlagen tragen nicht weniger bei als die ersetzten, nämlich "
            f"{before_and_after(rated)}"
        )
    return reason


def planned_turbines_are_state_of_the_art(site: Site) -> bool:
    return all(is_state_of_the_art(used.mode) for used in used_modes(site) if used.is_planned)
