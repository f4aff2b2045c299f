"""The one place that decides whether a project passes. Pages, commands, checks and documents only word it."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Literal

from calc.assessment.audit import audit_findings, listing_of
from calc.assessment.doubts.claims import Comparison, claim_reservations, compare_claims
from calc.assessment.doubts.emission import emission_findings
from calc.assessment.doubts.exceptions import exception_findings
from calc.assessment.doubts.finding import CODE_TITLES, Finding, is_a_reason, reservation
from calc.assessment.doubts.gaps import UNPROVEN_EXCESS, Gaps, unproven_excesses
from calc.assessment.doubts.limits import limit_findings
from calc.assessment.doubts.methods import method_findings
from calc.assessment.doubts.modes import some_of
from calc.assessment.doubts.review import reading_findings, register_findings
from calc.assessment.doubts.sources import count_findings, source_findings
from calc.assessment.doubts.uncertainty import existing_load_findings
from calc.assessment.doubts.values import value_findings
from calc.assessment.grounds import CLAUSES, Ruling, Rulings, clause_of, rule_on
from calc.assessment.objections import Objection, law_of, objections
from calc.basics.german import PERIOD_NAMES, number
from calc.project import PERIODS, Period, Project, ReportFields, ReviewInput
from calc.result import Reservation, Result, ResultModel
from calc.site import Site

MOST_OF_A_KIND = 20

Outcome = Literal["objection", "reserved", "no_objection"]
OUTCOME_NAMES: dict[Outcome, str] = {
    "objection": "Anforderungen nicht erfüllt",
    "reserved": "unter Vorbehalt",
    "no_objection": "keine Bedenken",
}


class Judgement(ResultModel):
    outcome: Outcome
    """`objection` if there is one, else `reserved` while a reservation is open, else `no_objection`."""
    summary: str
    """Why, in German."""
    rulings: Rulings
    """By the receiver's id and the period."""
    objections: list[Objection]
    reservations: list[Reservation]
    """The answered ones too, which no longer count."""

    @property
    def open_reservations(self) -> list[Reservation]:
        return [entry for entry in self.reservations if entry.is_open]

    @property
    def answered_reservations(self) -> list[Reservation]:
        return [entry for entry in self.reservations if not entry.is_open]

    def worst(self, period: Period) -> Ruling | None:
        """The most severe ruling of a period; None without receivers."""
        return max((own[period] for own in self.rulings.values()), key=lambda r: r.severity, default=None)


def judge(project: Project, result: Result) -> Judgement:
    """`result` is the project's, with or without paths."""
    site = Site(project)
    law = law_of(site)
    rulings = {
        r.id: {period: rule_on(r.periods[period], law) for period in PERIODS} for r in result.receivers
    }
    comparisons = compare_claims(project, result)
    gaps = Gaps(project, comparisons)
    unproven = list(unproven_excesses(result, rulings, gaps))
    # An excess that may be a misreading is a reservation, so the objections and their summary leave it out.
    proven = {name: dict(own) for name, own in rulings.items()}
    for name, period, _ in unproven:
        proven[name][period] = proven[name][period].model_copy(update={"ground": "complies"})
    found = [*doubts(site, result, rulings), *(finding for _, _, finding in unproven)]
    against = [*objections(site, result, proven, law), *_listed_excesses(found)]
    bundles = _bundled(_reservations(site, result, found, comparisons, gaps))
    reservations = [_with_answers(project, entry) for entry, _ in bundles]
    still_open = [
        m for entry, (_, members) in zip(reservations, bundles, strict=True) if entry.is_open for m in members
    ]
    for entry in still_open:
        if entry.collection == "receivers" and entry.subject:
            own = rulings[entry.subject]
            for period in [entry.period] if entry.period else PERIODS:
                own[period] = own[period].model_copy(update={"reserved": True})
    return Judgement(
        outcome="objection" if against else "reserved" if still_open else "no_objection",
        summary=" ".join(_summary(proven, against, reservations, project)),
        rulings=rulings,
        objections=against,
        reservations=reservations,
    )


def outcome_sentence(judgement: Judgement) -> str:
    """The outcome, why, and where a pass is closest."""
    margins = [
        (ruling.margin, f"{receiver} ({PERIOD_NAMES[period]})")
        for receiver, own in judgement.rulings.items()
        for period, ruling in own.items()
        if ruling.margin is not None and ruling.ground != "outside"
    ]
    margins += (
        (ruling.peak_margin, f"{receiver} ({PERIOD_NAMES[period]}, Spitzenpegel)")
        for receiver, own in judgement.rulings.items()
        for period, ruling in own.items()
        if ruling.peak_margin is not None
    )
    closest = ""
    is_open = any(entry.code == UNPROVEN_EXCESS for entry in judgement.reservations)
    if margins and judgement.outcome != "objection" and not is_open:
        margin, where = min(margins, key=lambda entry: entry[0])
        closest = f" Am knappsten ist es an {where} mit {number(margin, 2)} dB Spielraum."
    return f"Ergebnis: {OUTCOME_NAMES[judgement.outcome]}. {judgement.summary}{closest}"


def doubts(site: Site, result: Result, rulings: Rulings) -> Iterator[Finding]:
    """Every finding that takes no further calculation and is not about a verdict or a stated level."""
    yield from reading_findings(site.project)
    yield from audit_findings(site.project)
    yield from emission_findings(site)
    yield from value_findings(site)
    yield from method_findings(site)
    yield from existing_load_findings(site, result, rulings)
    if result.receivers or not listing_of(site.project):
        yield from source_findings(site, result)
    yield from count_findings(site, result)
    if site.project.buildings or site.project.barriers:
        from calc.assessment.doubts.walls import wall_findings

        yield from wall_findings(site.project)
    yield from limit_findings(site.project, result)
    yield from register_findings(site)
    yield from exception_findings(site, result, rulings)


def _listed_excesses(findings: Sequence[Finding]) -> Iterator[Objection]:
    for finding in findings:
        if finding.code == "limit-exceeded":
            yield Objection(
                code=finding.code, message=finding.message, collection="review", subject=finding.subject
            )


def _reservations(
    site: Site, result: Result, findings: Sequence[Finding], comparisons: Sequence[Comparison], gaps: Gaps
) -> list[Reservation]:
    found = [finding.reservation for finding in findings if finding.reservation]
    wrong = [comparison for comparison in comparisons if not comparison.agrees]
    found += claim_reservations([c for c in wrong if not gaps.behind(c)])
    found += claim_reservations([c for c in wrong if gaps.behind(c)], "level-unverified")
    found += result.site_reservations or []
    if result.site_reservations is None or not (result.receivers or listing_of(site.project)):
        message = (
            "Das Ergebnis enthält nicht alle Prüfungen dieser Programmversion. Das Projekt ist neu zu "
            "berechnen."
        )
        if not result.receivers:
            message = "Das Projekt hat keinen Immissionsort."
        found.append(reservation("result-incomplete", message, ("settings", None, None), result.checksum))
    codes = list(CODE_TITLES)
    return sorted({entry.key: entry for entry in found}.values(), key=lambda entry: codes.index(entry.code))


def _bundled(reservations: Sequence[Reservation]) -> list[tuple[Reservation, list[Reservation]]]:
    """Each with those that it stands for. Nobody answers a hundred of one kind singly, so they become one."""
    bundles: list[tuple[Reservation, list[Reservation]]] = []
    for code, group in groupby(reservations, key=lambda entry: entry.code):
        members = list(group)
        if len(members) <= MOST_OF_A_KIND:
            bundles += ((entry, [entry]) for entry in members)
            continue
        first, subjects = members[0], list(dict.fromkeys(filter(None, (entry.subject for entry in members))))
        message = (
            f"{len(members)} Fälle{f' ({some_of(subjects)})' if subjects else ''}, die die Prüfung einzeln "
            f"nennt. Der erste: {first.message}"
        )
        place = first.collection, first.subject, first.field
        bundles.append((reservation(code, message, place, [entry.key for entry in members]), members))
    return bundles


def _with_answers(project: Project, entry: Reservation) -> Reservation:
    def answer(section: ReportFields | ReviewInput | None) -> str | None:
        text = section.answers.get(entry.key, "").strip() if section else ""
        return text if is_a_reason(text) else None

    if entry.code == UNPROVEN_EXCESS:
        return entry
    authors, review = answer(project.report), project.review
    rejected = bool(authors and review and entry.key in review.rejected)
    return entry.model_copy(
        update={"author_answer": authors, "reviewer_answer": answer(review), "rejected": rejected}
    )


def _summary(
    rulings: Rulings, against: Sequence[Objection], reservations: Sequence[Reservation], project: Project
) -> Iterator[str]:
    def where(*grounds: str) -> list[str]:
        return [name for name, own in rulings.items() if any(r.ground in grounds for r in own.values())]

    is_planning = project.settings.limit_basis == "din_18005"
    values = "Orientierungswert" if is_planning else "Richtwert"
    still_open = [entry for entry in reservations if entry.is_open]
    listed = dict.fromkeys(objection.subject for objection in against if objection.collection == "review")
    if exceeded := [*where("exceeds"), *listed]:
        yield f"Der {values} ist {'' if is_planning else 'unzulässig '}überschritten an: {some_of(exceeded)}."
    if peaks := [name for name, own in rulings.items() if any(r.peak == "exceeds" for r in own.values())]:
        yield f"Der erlaubte Spitzenpegel ist überschritten an: {some_of(peaks)}."
    if any(objection.code == "tonality" for objection in against):
        yield "Eine geplante Anlage entspricht wegen ihrer Tonhaltigkeit nicht dem Stand der Technik."
    if not against and any(entry.code in (UNPROVEN_EXCESS, "list-excess") for entry in still_open):
        yield f"Ob die {values}e eingehalten sind, ist offen: Gelesene Werte liegen darüber."
    elif not against:
        excused = [
            f"{some_of(ids)} ({clause_of(g, project.settings)})"
            for g in CLAUSES
            if g != "complies" and (ids := where(g))
        ]
        proviso = " nur unter Vorbehalt" if still_open else ""
        if excused:
            yield (
                f"Der {values} ist überschritten, aber{proviso} nach einer Ausnahmeregel zulässig an: "
                f"{'; '.join(excused)}."
            )
        else:
            yield f"Die {values}e sind{proviso} eingehalten."
    if still_open:
        yield f"Offen ist: {'; '.join(dict.fromkeys(entry.title for entry in still_open))}."
    answered = [entry for entry in reservations if not entry.is_open]
    by_reviewer = sum(bool(entry.reviewer_answer) for entry in answered)
    for who, count in (
        ("der Bearbeitung", len(answered) - by_reviewer),
        ("der prüfenden Stelle", by_reviewer),
    ):
        if count:
            subject = "Ein Vorbehalt ist" if count == 1 else f"{count} Vorbehalte sind"
            yield f"{subject} von {who} beantwortet."
