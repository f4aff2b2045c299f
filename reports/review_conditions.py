"""The permit conditions of a Prüfvermerk. They fix only what the report under review gives."""

import math
from collections.abc import Iterator
from dataclasses import replace

from calc.assessment.doubts.modes import some_of
from calc.assessment.judgement import Judgement
from calc.checks import CheckReport
from calc.emission.turbines import UPPER_90_PERCENT
from calc.project import Mode, Project
from calc.project.review import PrintedMode, ReviewInput
from reports.conditions import permit_conditions
from reports.document import Block, Callout, Heading, Paragraph, Table
from reports.scope import Scope
from reports.text import joined, symbols

_OPEN = "offen"


def condition_blocks(project: Project, report: CheckReport, judgement: Judgement) -> Iterator[Block]:
    yield Heading("Vorschlag für Nebenbestimmungen")
    if project.settings.limit_basis == "din_18005":
        yield Paragraph("Die Prognose gilt einer Bauleitplanung; Nebenbestimmungen entfallen.")
        return
    if not project.receivers:
        yield Paragraph(
            "Ohne Nachrechnung schlägt dieser Vermerk keine Nebenbestimmungen vor. Festzusetzen sind die "
            "Schallleistungspegel, Betriebszeiten und Abschirmungen, von denen das Gutachten ausgeht."
        )
        return
    review, given = project.review or ReviewInput(), _as_given(project)
    modes = Scope(given).modes("planned")
    unknown = [u for u in modes if _is_open(u.mode, review.printed_mode(u.type.id, u.mode.id))]
    left_out = {
        "night": {t.id for u in unknown for t in u.by_night},
        "weekday": {t.id for u in unknown for t in u.by_day},
    }
    transfers = {
        period: {name: levels for name, levels in own.items() if name not in left_out[period]}
        for period, own in report.transfers.items()
    }
    has_values = any(
        own for period, own in transfers.items() if period == "night" or own.keys() - set(review.day_unread)
    )
    conditions = permit_conditions(given, report.result, transfers if has_values else {})
    if not conditions:
        yield Paragraph("Die Prognose enthält keine geplante Anlage.")
        return
    if report.count("error") or judgement.open_reservations:
        what = "Fehler ausgeräumt" if report.count("error") else "Vorbehalte geklärt"
        yield Callout(f"Der Vorschlag setzt voraus, dass die oben genannten {what} werden.", warning=True)
    yield from _limits_of_the_reading(project, review, [f"„{used.mode.id}“" for used in unknown])
    for block in conditions:
        if isinstance(block, Table) and block.key == "le-max":
            rows = [
                [*row.cells[:2], *[_OPEN] * 2, *[None] * (len(row.cells) - 4)]
                if used in unknown
                else row.cells
                for used, row in zip(modes, block.each_row(), strict=True)
            ]
            block = replace(block, rows=rows)
        yield block


def _is_open(mode: Mode, printed: PrintedMode | None) -> bool:
    """A printed level whose surcharge is not known gives no Le,max."""
    return printed is not None and mode.surcharge == 0


def _limits_of_the_reading(project: Project, review: ReviewInput, unknown: list[str]) -> Iterator[Block]:
    sentences = []
    if unread := [t.id for t in project.turbines if t.role == "planned" and t.id in review.day_unread]:
        sentences.append(
            f"Den Betrieb am Tag nennt das gelesene Gutachten nicht ({some_of(unread)}); er ist "
            "nachzufordern "
            "oder nach dem Antrag festzusetzen."
        )
    if unknown:
        sentences.append(
            f"Für {joined(unknown)} geht aus dem Gelesenen nicht hervor, welchen Zuschlag der angesetzte "
            "Pegel "
            f"enthält. {symbols('L_e,max')} und die Vergleichswerte bleiben deshalb offen, bis "
            f"{symbols('L_WA, σ_R und σ_P')} vorliegen."
        )
    derived = [
        f"„{mode.id}“"
        for used in Scope(project).modes("planned")
        if (printed := review.printed_mode(used.type.id, (mode := used.mode).id))
        and printed.included_surcharge
        and mode.sigma_p is None
    ]
    if derived:
        sentences.append(
            f"Für {joined(derived)} sind {symbols('σ_R und σ_P')} nicht gelesen, sondern aus dem genannten "
            "Zuschlag zurückgerechnet."
        )
    if sentences:
        yield Paragraph(" ".join(sentences))


def _as_given(project: Project) -> Project:
    """Without the day modes that were only assumed, and with each printed level's surcharge apart."""
    review = project.review
    if review is None:
        return project

    def apart(mode: Mode, printed: PrintedMode | None) -> Mode:
        if printed is None or not (included := printed.included_surcharge) or mode.surcharge != 0:
            return mode
        bare = {
            "lwa": mode.lwa - included,
            "octaves": mode.octaves and tuple(band - included for band in mode.octaves),
            "surcharge": included,
        }
        if mode.sigma_p is not None:
            return mode.model_copy(update=bare)
        variance = max((included / UPPER_90_PERCENT) ** 2 - project.settings.sigma_prognosis**2, 0)
        sigma_r = min(mode.sigma_r, math.sqrt(variance))
        return mode.model_copy(
            update=bare | {"sigma_r": sigma_r, "sigma_p": math.sqrt(max(variance - sigma_r**2, 0))}
        )

    types = tuple(
        entry.model_copy(
            update={"modes": tuple(apart(m, review.printed_mode(entry.id, m.id)) for m in entry.modes)}
        )
        for entry in project.turbine_types
    )
    turbines = tuple(
        turbine.model_copy(update={"day_mode": None}) if turbine.id in review.day_unread else turbine
        for turbine in project.turbines
    )
    return project.model_copy(update={"turbine_types": types, "turbines": turbines})
