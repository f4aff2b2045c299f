"""Findings on passes that rest on an exception whose preconditions are not established."""

import math
from collections.abc import Iterator

from calc.assessment.doubts.finding import Finding, warning
from calc.assessment.doubts.modes import used_modes
from calc.assessment.doubts.uncertainty import permit_level_is_open
from calc.assessment.grounds import Ruling, Rulings
from calc.assessment.repowering import TOTAL_HEIGHTS, replacements
from calc.assessment.verdicts import IMPACT_MARGIN, in_impact_area
from calc.basics.german import PERIOD_NAMES, number, plain
from calc.emission.turbines import UPPER_90_PERCENT, sigma_total
from calc.project import Period
from calc.result import BeforeAndAfter, PeriodResult, Result
from calc.site import Site


def exception_findings(site: Site, result: Result, rulings: Rulings) -> Iterator[Finding]:
    threshold = min(site.settings.impact_threshold, IMPACT_MARGIN)
    relies_on_repowering = False
    building_land = {receiver.id for receiver in site.project.receivers if receiver.polygon}
    own_limits = {r.id: r for r in site.project.receivers if r.limit_kind == "development_plan"}
    for receiver in result.receivers:
        for period, assessed in receiver.periods.items():
            ruling = rulings[receiver.id][period]
            ground, own = ruling.ground, own_limits.get(receiver.id)
            is_fixed = own and (own.limit_night if period == "night" else own.limit_day) is not None
            if is_fixed and ground in ("irrelevant", "tolerated", "repowering"):
                yield _on_a_fixed_limit(receiver.id, period, assessed, ruling)
            if ground == "tolerated" and not in_impact_area(
                assessed.upper("existing"), assessed.limit, threshold
            ):
                yield _allowance(receiver.id, period, assessed)
            elif ground == "repowering":
                relies_on_repowering = True
                yield from _repowering(receiver.id, period, assessed, threshold)
                if receiver.id in building_land:
                    yield _only_one_point(receiver.id, period, assessed)
    if relies_on_repowering:
        yield from _unknown_heights(site)
        yield from _unclear_permits(site, result, rulings)


def _on_a_fixed_limit(receiver: str, period: Period, assessed: PeriodResult, ruling: Ruling) -> Finding:
    message = (
        f"Immissionsort {receiver} ({PERIOD_NAMES[period]}): Der im Bebauungsplan festgesetzte Wert von "
        f"{plain(assessed.limit)} dB(A) ist überschritten. Ob die Ausnahme nach {ruling.clause} auch für "
        "ihn gilt, hängt von der Festsetzung ab."
    )
    finding = warning("exception-on-plan-limit", receiver, message)
    return finding.reserving(
        ("receivers", receiver, "limit_kind"), assessed.limit, ruling.ground, period=period
    )


def _unclear_permits(site: Site, result: Result, rulings: Rulings) -> Iterator[Finding]:
    """An old turbine's level is read as LW until somebody says what it is, which flatters the new one."""
    decrease = min(
        (
            pair.replaced - pair.planned
            for receiver in result.receivers
            for period, assessed in receiver.periods.items()
            if assessed.repowering and rulings[receiver.id][period].ground == "repowering"
            for pair in assessed.repowering.comparisons
            if pair.is_lower and pair.replaced is not None and pair.planned is not None
        ),
        default=math.inf,
    )
    for used in used_modes(site):
        assumed = UPPER_90_PERCENT * sigma_total(used.mode, site.settings)
        if (
            used.has_role("dismantled")
            and permit_level_is_open(used.mode, site.settings)
            and decrease <= assumed
        ):
            message = (
                f"{used}: Der Beitrag sinkt stellenweise nur um {number(decrease, 2)} dB. Enthalten die "
                f"genehmigten {number(used.mode.lwa)} dB(A) die Unsicherheit schon, sind die ersetzten "
                f"Anlagen um bis zu {number(assumed)} dB zu laut angesetzt. Die Art des genehmigten Pegels "
                "ist anzugeben."
            )
            yield used.reserve(warning("repowering-undecided", used.mode.id, message), "permit_level")


def _allowance(receiver: str, period: Period, assessed: PeriodResult) -> Finding:
    message = (
        f"Immissionsort {receiver} ({PERIOD_NAMES[period]}): Die 1-dB-Regel (Nr. 3.2.1 Abs. 3 TA Lärm) gilt "
        "für eine Überschreitung aufgrund der Vorbelastung. Diese beträgt hier "
        f"{number(assessed.upper('existing'))} dB(A) bei einem Richtwert von {plain(assessed.limit)} dB(A). "
        "Der Ort liegt also nicht einmal im Einwirkungsbereich der vorhandenen Anlagen (Nr. 2.2 TA Lärm)."
    )
    finding = warning("allowance-unsupported", receiver, message)
    return finding.reserving(
        ("receivers", receiver, None), assessed.limit, assessed.existing_rated, period=period
    )


def before_and_after(pair: BeforeAndAfter) -> str:
    new = "nichts" if pair.planned is None else f"{number(pair.planned, 2)} dB(A)"
    if pair.replaced is None:
        return f"{new} (keine zurückgebaute Anlage steht nah genug)"
    return f"{new} statt {number(pair.replaced, 2)} dB(A)"


def _repowering(receiver: str, period: Period, assessed: PeriodResult, threshold: float) -> Iterator[Finding]:
    compared, where = assessed.repowering, f"Immissionsort {receiver} ({PERIOD_NAMES[period]})"
    if compared is None or compared.with_uncertainty is None or compared.without_uncertainty is None:
        return
    place, rated, bare = (
        ("receivers", receiver, None),
        compared.with_uncertainty,
        compared.without_uncertainty,
    )
    if rated.is_lower != bare.is_lower:
        message = (
            f"{where}: Der Beitrag der Windenergieanlagen sinkt nur im Vergleich "
            f"{'mit' if rated.is_lower else 'ohne'} Zuschläge{'n' if rated.is_lower else ''}. Mit ihnen "
            f"beträgt er {before_and_after(rated)}, ohne sie {before_and_after(bare)}. § 16b Abs. 3 BImSchG "
            "verlangt einen absolut niedrigeren Beitrag und sagt zur Unsicherheit nichts."
        )
        levels = [round(level or 0, 1) for pair in (rated, bare) for level in (pair.planned, pair.replaced)]
        yield warning("repowering-undecided", receiver, message).reserving(place, levels, period=period)
    if in_impact_area(compared.other_sources, assessed.limit, threshold):
        message = (
            f"{where}: § 16b Abs. 3 BImSchG gilt nur für die Windenergieanlagen. Die geplanten gewerblichen "
            f"Quellen tragen {number(compared.other_sources)} dB(A) bei. Für sich genommen ist das "
            "irrelevant (Nr. 3.2.1 Abs. 2 TA Lärm); ob sie für sich beurteilt werden dürfen, ist nicht "
            "geklärt."
        )
        level = round(compared.other_sources or 0)
        yield warning("repowering-undecided", receiver, message).reserving(
            place, "sources", level, period=period
        )


def _only_one_point(receiver: str, period: Period, assessed: PeriodResult) -> Finding:
    message = (
        f"Immissionsort {receiver} ({PERIOD_NAMES[period]}): Auf der Baufläche ist der Beitrag nur am "
        "lautesten Punkt verglichen. Ob er auch an ihren übrigen Punkten über dem Richtwert sinkt, ist "
        "nicht geprüft."
    )
    finding = warning("repowering-undecided", receiver, message)
    return finding.reserving(("receivers", receiver, None), "land", assessed.rated, period=period)


def _unknown_heights(site: Site) -> Iterator[Finding]:
    for pair in site.derived(replacements):
        if pair.reach is None:
            message = (
                f"Die Anlage {pair.planned.id} steht {number(pair.distance, 0, grouped=True)} m von "
                f"{pair.nearest.id}. § 16b Abs. 2 BImSchG erlaubt das {TOTAL_HEIGHTS}-Fache ihrer "
                f"Gesamthöhe, doch für ihren Typ {pair.planned.type} ist kein Rotordurchmesser angegeben."
            )
            finding = warning("repowering-undecided", pair.planned.id, message)
            place = ("turbine_types", pair.planned.type, "rotor_diameter")
            yield finding.reserving(place, pair.planned.id, round(pair.distance), pair.planned.hub_height)
