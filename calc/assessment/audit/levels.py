"""The listed rating levels: their sums, rest periods and limits, and what screening contributes."""

from collections.abc import Iterator
from dataclasses import dataclass

from calc.assessment.audit.rows import adds_up
from calc.assessment.doubts.claims import LEVEL_TOLERANCE
from calc.assessment.doubts.finding import SETTINGS, Finding, error, info, warning
from calc.assessment.doubts.modes import some_of
from calc.assessment.limits import AREAS_WITH_REST_PERIODS, TA_LAERM_LIMITS
from calc.assessment.rounding import decimals_that_round, rate
from calc.basics.german import AREA_NAMES, LOAD_NAMES, PERIOD_NAMES, number, plain
from calc.basics.levels import energy_sum
from calc.project import Project
from calc.project.listing import ListedLevel, ListedReceiver, Listing

_WHOLE_DB = 0.55
_BEYOND_ROUNDING = 1.0
_REST_SURCHARGE = {"weekday": 1.9, "sunday": 3.6}
"""For a source that runs all day."""
_HIGHEST_LIMITS_WITH_REST = TA_LAERM_LIMITS["WA"]


@dataclass(frozen=True)
class AuditedLevel:
    receiver: ListedReceiver
    listed: ListedLevel
    added: float | None
    """The sum of its rows."""
    unscreened: float | None
    limit: float | None

    @property
    def stated(self) -> float | None:
        return self.listed.repeated if self.listed.level is None else self.listed.level

    @property
    def level(self) -> float | None:
        """The louder of the stated level and the sum, where they differ."""
        if self.stated is None or self.added is None:
            return self.added if self.stated is None else self.stated
        return self.stated if self.sum_holds else max(self.stated, self.added)

    @property
    def rated(self) -> int | None:
        return None if self.level is None else rate(self.level, "once")

    @property
    def decimals(self) -> int:
        return decimals_that_round(self.level, "once")

    @property
    def sum_holds(self) -> bool:
        return self.stated is None or self.added is None or _same(self.stated, self.added)

    @property
    def exceeds(self) -> bool:
        return self.rated is not None and self.limit is not None and self.rated > self.limit

    @property
    def meaning(self) -> str:
        return f"{LOAD_NAMES[self.listed.load]}, {PERIOD_NAMES[self.listed.period]}"

    @property
    def label(self) -> str:
        if self.limit is None or self.level is None:
            return "offen"
        return "über dem Richtwert" if self.exceeds else "nicht über dem Richtwert"

    @property
    def where(self) -> str:
        return f"Immissionsort {self.receiver.id} ({PERIOD_NAMES[self.listed.period]})"

    def reserving(self, finding: Finding) -> Finding:
        return finding.reserving(("review", self.receiver.id, "listing"), finding.message)


def _same(stated: float, other: float) -> bool:
    return abs(stated - other) <= (LEVEL_TOLERANCE if stated % 1 else _WHOLE_DB) + 1e-6


def audited_levels(listing: Listing) -> list[AuditedLevel]:
    levels = []
    for receiver in listing.receivers:
        for listed in receiver.levels:
            paths, limit = listed.paths, listed.limit
            if limit is None and receiver.area:
                limit = TA_LAERM_LIMITS[receiver.area][listed.period == "night"]
            added = float(energy_sum([min(p.level, 300) for p in paths])) if paths else None
            bare = float(energy_sum([min(p.level + max(p.a_bar, 0), 300) for p in paths])) if paths else None
            levels.append(AuditedLevel(receiver, listed, added, bare, limit))
    return levels


def level_findings(project: Project, listing: Listing) -> Iterator[Finding]:
    notes = project.review.notes if project.review else ()
    doubted = {note.subject for note in notes if {"levels", "limits"} & set(note.open_doubts)}
    levels = audited_levels(listing)
    for audited in levels:
        is_whole = not doubted & {None, audited.receiver.id}
        yield from _sum(audited, is_whole)
        yield from _limit(audited, is_whole)
        yield from _rest_periods(audited, listing)
    if lacking := list(dict.fromkeys(a.receiver.id for a in levels if a.limit is None)):
        message = f"Gebiet und Richtwert fehlen für {some_of(lacking)}. Bitte ergänzen Sie sie."
        yield warning("printout-gap", SETTINGS, message).reserving(("review", None, "listing"), lacking)
    yield from _screening(levels)


def _sum(audited: AuditedLevel, is_whole: bool) -> Iterator[Finding]:
    listed, subject = audited.listed, audited.receiver.id
    is_repeated = False
    if listed.level is not None and listed.repeated is not None:
        is_repeated = _same(listed.repeated, listed.level)
        if not is_repeated:
            message = (
                f"{audited.where}: Die Liste nennt {number(listed.level)} dB(A), die Ergebnistabelle "
                f"{plain(listed.repeated)} dB(A)."
            )
            yield audited.reserving(warning("printout-contradiction", subject, message))
    if audited.sum_holds or audited.added is None or audited.stated is None:
        return
    message = (
        f"{audited.where}: Die {len(listed.paths)} gelesenen Teilpegel ergeben {number(audited.added)} "
        "dB(A), "
        f"angegeben sind {number(audited.stated)} dB(A)."
    )
    is_understated = audited.added > audited.stated + _BEYOND_ROUNDING
    if is_understated and is_repeated and is_whole and _rows_hold(audited):
        yield audited.reserving(error("list-sum", subject, message))
    else:
        advice = " Bitte prüfen Sie, ob Zeilen oder Seiten fehlen." if audited.added < audited.stated else ""
        yield audited.reserving(warning("list-sum", subject, message + advice))


def _rows_hold(audited: AuditedLevel) -> bool:
    """Averaged terms cannot vouch for a level to the dB, so the exact rows must carry the difference."""
    paths = audited.listed.paths
    least = energy_sum([min(path.level, 300) - 2 * path.averaged for path in paths])
    return all(map(adds_up, paths)) and float(least) > (audited.stated or 0)


def _limit(audited: AuditedLevel, is_whole: bool) -> Iterator[Finding]:
    receiver, listed, limit = audited.receiver, audited.listed, audited.limit
    if limit is None:
        return
    by_night = listed.period == "night"
    others = {own.limit for own in receiver.levels if own.limit and (own.period == "night") != by_night}
    pairs = [TA_LAERM_LIMITS[receiver.area]] if receiver.area else list(TA_LAERM_LIMITS.values())
    fits = any(
        pair[by_night] == limit and (receiver.area or others <= {pair[not by_night]}) for pair in pairs
    )
    if not fits:
        area = f"zum Gebiet ({AREA_NAMES[receiver.area]})" if receiver.area else "zu keinem Gebiet"
        message = (
            f"{audited.where}: Der Richtwert von {plain(limit)} dB(A) passt "
            f"{'nicht ' if receiver.area else ''}"
            f"{area} nach Nr. 6.1 TA Lärm. Ein abweichender Wert braucht eine Begründung."
        )
        yield audited.reserving(warning("limit-override", receiver.id, message))
    if not audited.exceeds or listed.load == "existing":
        return
    message = (
        f"{audited.where}: Die {LOAD_NAMES[listed.load]} von {audited.rated} dB(A) (ungerundet "
        f"{number(audited.level, audited.decimals)}) liegt über dem Richtwert von {plain(limit)} dB(A)."
    )
    witnesses = [level for level in (listed.level, listed.repeated, audited.added) if level is not None]
    is_confirmed = sum(rate(level, "once") > limit for level in witnesses) > 1
    if is_confirmed and fits and listed.load == "additional" and (is_whole or audited.sum_holds):
        yield error("limit-exceeded", receiver.id, message)
    else:
        doubt = "Ob eine Ausnahme greift oder ein Wert falsch gelesen ist, ist am Gutachten zu prüfen."
        yield audited.reserving(warning("list-excess", receiver.id, f"{message} {doubt}"))


def _rest_periods(audited: AuditedLevel, listing: Listing) -> Iterator[Finding]:
    receiver, listed = audited.receiver, audited.listed
    if listed.period == "night" or not listed.paths or audited.level is None:
        return
    if receiver.area:
        is_due = receiver.area in AREAS_WITH_REST_PERIODS
    else:
        is_due = (audited.limit or 99) <= _HIGHEST_LIMITS_WITH_REST[0]
    if not is_due or _shows_rest_surcharge(audited, listing):
        return
    usual = _REST_SURCHARGE[listed.period]
    message = (
        f"{audited.where}: Der Ort liegt in einem Wohn- oder Kurgebiet, doch die Liste zeigt keinen Zuschlag "
        f"für Ruhezeiten (Nr. 6.5 TA Lärm). Bei durchgehendem Betrieb wären es {number(usual)} dB mehr, also "
        f"{number(audited.level + usual)} statt {number(audited.level)} dB(A); höchstens sind es 6 dB. Er "
        "entfällt nur, wenn in den Ruhezeiten keine Quelle läuft."
    )
    yield audited.reserving(warning("rest-periods-missing", receiver.id, message))


def _shows_rest_surcharge(audited: AuditedLevel, listing: Listing) -> bool:
    """In a column, on top of the sum, or in the sound powers, which are then higher than elsewhere."""
    paths, period = audited.listed.paths, audited.listed.period
    if any(path.rest > 0 for path in paths) or (audited.stated or 0) > (audited.added or 0) + 1:
        return True
    plain_powers = {s.id: e.lw for s in listing.sources for e in s.emissions if e.period == period}
    if not plain_powers:
        for other in listing.receivers:
            for path in (p for own in other.levels if own.period == period for p in own.paths):
                power = path.lw + path.time
                plain_powers[path.source] = min(power, plain_powers.get(path.source, power))
    # Reflections raise single rows too, but never all of those that run day and night.
    by_night = {p.source for own in audited.receiver.levels if own.period == "night" for p in own.paths}
    telling = [path for path in paths if path.source in by_night] or paths
    return all(p.lw + p.time - plain_powers.get(p.source, p.lw + p.time) > 1 for p in telling)


def _screening(levels: list[AuditedLevel]) -> Iterator[Finding]:
    screened = [a for a in levels if a.unscreened is not None and a.unscreened > (a.added or 0) + 0.05]
    if screened:
        listed = "; ".join(
            f"{a.receiver.id} ({PERIOD_NAMES[a.listed.period]}) {number(a.unscreened)} statt "
            f"{number(a.added)}"
            for a in screened[:60]
        )
        yield info(
            "list-screening", SETTINGS, f"Ohne Abschirmung (Abar = 0) ergäben sich in dB(A): {listed}."
        )
    for audited in screened:
        if audited.limit and not audited.exceeds and rate(audited.unscreened or 0, "once") > audited.limit:
            yield warning(
                "list-screening",
                audited.receiver.id,
                f"{audited.where}: Ohne Abschirmung wären es {number(audited.unscreened)} dB(A) bei einem "
                f"Richtwert von {plain(audited.limit)} dB(A). Die Einhaltung hängt an Gebäuden und "
                "Schirmen, die "
                "nicht nachgerechnet sind; prüfen Sie deren Lage und Höhe.",
            )
