"""Proposed permit conditions. Each binds the applicant's own emission, names its figure, and can fail."""

from collections.abc import Iterator, Sequence

from calc.assessment.doubts.emission import TONALITY_THRESHOLD
from calc.assessment.permit import Transfers, planned_transfers
from calc.project import Project
from calc.result import Result
from reports.conditions.plant import plant_conditions, plant_tables
from reports.conditions.turbine_tables import comparison_tables, le_max_table, mode_table
from reports.conditions.turbines import turbine_conditions
from reports.document import Block, Bullets
from reports.findings import Finding, at_receivers, findings_of, when_and_where
from reports.scope import Scope

__all__ = ["AUDIBLE_TONE", "conditions_and_modes", "le_max_table", "numbered_conditions", "permit_conditions"]

AUDIBLE_TONE = TONALITY_THRESHOLD


def permit_conditions(project: Project, result: Result, transfers: Transfers | None = None) -> list[Block]:
    """The numbered conditions, and the tables that they refer to.

    The comparison values come from `transfers`, or else from the result's paths.
    """
    scope = Scope(project)
    transfers = planned_transfers(result) if transfers is None else transfers
    blocks = numbered_conditions(scope, result, findings_of(project, result), bool(transfers))
    if scope.modes("planned"):
        blocks += [le_max_table(scope), *comparison_tables(scope, transfers)]
    return blocks


def conditions_and_modes(scope: Scope, result: Result) -> list[Block]:
    """Without `le_max_table` and the comparison values."""
    return numbered_conditions(scope, result, findings_of(scope.project, result), has_comparison_values=False)


def numbered_conditions(
    scope: Scope, result: Result, findings: Sequence[Finding], has_comparison_values: bool
) -> list[Block]:
    """For a document that has `le_max_table` and the `comparison_tables` elsewhere."""
    if not scope.emitters("planned"):
        return []
    is_repowering = any(finding.privileged for finding in findings)
    texts = [
        *turbine_conditions(scope, is_repowering, has_comparison_values),
        *plant_conditions(scope, result),
        *_on_the_whole(scope, result, findings),
    ]
    modes = [mode_table(scope)] if scope.modes("planned") else []
    return [Bullets(texts, numbered=True), *modes, *plant_tables(scope, result)]


def _on_the_whole(scope: Scope, result: Result, findings: Sequence[Finding]) -> Iterator[str]:
    project = scope.project
    if scope.settings.limit_basis == "rare_event":
        yield (
            "Der untersuchte Betrieb ist auf zehn Tage oder Nächte eines Kalenderjahres und auf höchstens "
            "zwei aufeinanderfolgende Wochenenden zu beschränken (Nr. 7.2 TA Lärm). Die Tage sind "
            "aufzuzeichnen."
        )
    if tolerated := [finding for finding in findings if finding.ruling.ground == "tolerated"]:
        yield (
            f"Die Genehmigung stützt sich {when_and_where(tolerated, project)} auf Nr. 3.2.1 Abs. 3 TA "
            "Lärm. Dass das Vorhaben die festgesetzten Emissionen dauerhaft einhält, ist deshalb zusätzlich "
            "alle drei Jahre durch eine Messung oder eine Auswertung der Betriebsaufzeichnungen nachzuweisen."
        )
    if scope.sources("planned") or not scope.is_far_from_turbines:
        yield (
            "Die Geräusche des Vorhabens dürfen in schutzbedürftigen Räumen die Anhaltswerte des Beiblatts "
            "1 zu DIN 45680 für tieffrequente Geräusche nicht überschreiten (Nr. 7.3 TA Lärm). Auf "
            "Verlangen der Behörde ist das durch eine Messung nachzuweisen."
        )
    if ids := [r.id for r in result.receivers if r.traffic and r.traffic.measures_required]:
        yield (
            "Die Geräusche des An- und Abfahrtverkehrs auf öffentlichen Straßen sind "
            f"{at_receivers(ids, project)} durch organisatorische Maßnahmen so weit wie möglich zu "
            "vermindern (Nr. 7.4 TA Lärm). Die Maßnahmen sind der Behörde vor der Inbetriebnahme schriftlich "
            "vorzulegen und danach einzuhalten."
        )
