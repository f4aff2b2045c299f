"""A check report, arranged for the page that planners and reviewers share."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

from django.http import HttpRequest

import calc.project
from calc.assessment.audit import listing_of
from calc.assessment.audit.levels import audited_levels
from calc.assessment.judgement import judge
from calc.assessment.rounding import decimals_that_round
from calc.basics.german import LOAD_NAMES, PERIOD_NAMES, number
from calc.checks import SEVERITY_NAMES, CheckReport, Comparison, Finding, summary
from calc.project import Load, Period
from noiseapp.reviews.models import CheckRun, Draft, LogEntry, Version
from noiseapp.reviews.targets import finding_target

_ON_THE_MAP = ("crs", "turbines", "receivers", "sources", "buildings", "barriers")
_SHOWN_AT_ONCE = 3
_TONES = {"error": "bad", "warning": "warn", "info": "info"}


def shown_lines(read: Draft | Version, key: str) -> list[dict[str, Any]]:
    """The lines that a value was read from, each with its spot on the page if it is from a PDF."""
    return [
        {"place": place, "text": text, **read.spots.get(place, {})}
        for place, text in read.sources.get(key, ())
    ]


def report_context(
    request: HttpRequest, run: CheckRun | None, comments: Iterable[LogEntry] = ()
) -> dict[str, Any]:
    if run is None or run.report is None:
        return {"run": run}
    report, document = run.report, run.document
    columns = _columns(report)
    period, load = next((c for c in columns if "-".join(c) == request.GET.get("spalte")), columns[0])
    rows = _rows(document, report, period, load)
    units = {unit.id: unit for unit in document.review.register_units} if document.review else {}
    missing = [units[f.subject] for f in report.findings if f.code == "register-missing"]
    return {
        "run": run,
        "report": report,
        "agreement": summary.agreement(report),
        "numbers_hold": all(comparison.agrees for comparison in report.comparisons),
        "judgement": report.judgement,
        "compliance": report.judgement.summary if report.judgement else summary.compliance(report),
        "tally": summary.tally(report),
        "columns": [
            {
                "key": "-".join(c),
                "label": f"{LOAD_NAMES[c[1]]}, {PERIOD_NAMES[c[0]]}",
                "chosen": c == (period, load),
            }
            for c in columns
        ],
        "rows": rows,
        "audited": audited_levels(listing) if (listing := listing_of(document)) else [],
        "is_unverified": not any(
            f.code == "level-mismatch" and f.severity == "error" for f in report.findings
        ),
        "groups": _groups(report, document.review.answers if document.review else {}, comments),
        "map_data": {
            "project": {key: run.snapshot[key] for key in _ON_THE_MAP if key in run.snapshot},
            "receivers": [{key: row[key] for key in ("id", "label", "status")} for row in rows],
            "missing": [unit.model_dump() for unit in missing],
        },
    }


def _columns(report: CheckReport) -> list[tuple[Period, Load]]:
    """Those with a wrong level first, and the night's total before the others."""
    stated = {(c.period, c.load) for c in report.comparisons}
    wrong = {(c.period, c.load) for c in report.comparisons if not c.agrees}
    periods: tuple[Period, ...] = ("night", "weekday", "sunday")
    loads: tuple[Load, ...] = ("total", "additional", "existing")
    every = [(period, load) for period in periods for load in loads]
    shown = [column for column in every if (column in stated if stated else column[1] == "total")]
    return sorted(shown, key=lambda column: column not in wrong)


def _rows(
    document: calc.project.Project, report: CheckReport, period: Period, load: Load
) -> list[dict[str, Any]]:
    claims: dict[str, Comparison] = {}
    for comparison in report.comparisons:
        if (comparison.period, comparison.load) == (period, load) and (
            comparison.receiver not in claims or not comparison.agrees
        ):
            claims[comparison.receiver] = comparison
    severities: dict[str, str] = {}
    for finding in report.findings:
        if finding.severity != "info":
            severities.setdefault(finding.subject, finding.severity)
    rulings = (report.judgement or judge(document, report.result)).rulings
    decimals = max((claim.decimals for claim in claims.values()), default=1)
    rows: list[dict[str, Any]] = []
    for receiver, outcome in zip(document.receivers, report.result.receivers, strict=True):
        assessed, claim = outcome.periods[period], claims.get(receiver.id)
        level = claim.recomputed if claim else assessed.load(load)
        stated = f" statt {claim.as_stated}" if claim and not claim.agrees else ""
        rows.append(
            {
                "id": receiver.id,
                "area": receiver.area,
                "assessed": assessed,
                "ruling": rulings[receiver.id][period],
                "claim": claim,
                "stated": number(claim.stated, decimals) if claim else number(None),
                "level": number(level, max(2, decimals_that_round(level, document.settings.rounding))),
                "label": (
                    f"{receiver.id}: "
                    f"{number(level, decimals_that_round(level, document.settings.rounding))}{stated}"
                ),
                "status": severities.get(receiver.id, "ok"),
            }
        )
    return sorted(rows, key=lambda row: row["status"] != "error")


def _groups(
    report: CheckReport, answers: Mapping[str, str], comments: Iterable[LogEntry]
) -> list[dict[str, Any]]:
    by_target: dict[str, list[LogEntry]] = defaultdict(list)
    for comment in comments:
        by_target[comment.target].insert(0, comment)
    grouped: dict[tuple[str, str], list[Finding]] = defaultdict(list)
    keys = dict(zip(report.findings, report.dismissal_keys, strict=False))
    for finding in report.findings:
        grouped[finding.severity, finding.code].append(finding)
    groups = []
    for (severity, code), own in grouped.items():
        entries: list[dict[str, Any]] = [
            {"finding": f, "target": (t := finding_target(f)), "comments": by_target[t]} for f in own
        ]
        for entry, finding in zip(entries, own, strict=True):
            entry |= {"key": keys.get(finding), "is_dismissed": keys.get(finding) in answers}
        groups.append(
            {
                "anchor": f"{severity}-{code}",
                "title": own[0].title,
                "severity": SEVERITY_NAMES[own[0].severity],
                "tone": _TONES[severity],
                "count": len(own),
                "first": entries[:_SHOWN_AT_ONCE],
                "rest": entries[_SHOWN_AT_ONCE:],
            }
        )
    return groups
