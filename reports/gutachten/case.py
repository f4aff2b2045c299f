"""Everything that the chapters are written from."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from pathlib import Path

from calc.assessment.judgement import OUTCOME_NAMES, judge, law_of
from calc.basics.german import LOAD_NAMES, VERDICT_NAMES
from calc.emission.derivation import Derivation
from calc.emission.sources import derive
from calc.planning.measures.effect import BarrierEffect, barrier_effect
from calc.project import PERIODS, ROLES_OF_LOAD, Barrier, Load, Period, Project, ReportFields, Role
from calc.result import PathResult, Result, Verdict
from calc.site import Site
from reports.columns import decimals_for
from reports.document import Block, Column
from reports.figures.noise_maps import NoiseMaps
from reports.figures.plans import Plan
from reports.findings import Finding, findings_of, when_and_where
from reports.gutachten.literature import with_citations
from reports.gutachten.placeholders import filled, placeholders
from reports.gutachten.text_blocks import paragraphs, text_blocks
from reports.scope import Scope


class Case(Scope):
    """Without `maps` no noise map is computed: a workbook shows none."""

    def __init__(
        self, project: Project, result: Result, base_dir: Path | None, plan: Plan, maps: NoiseMaps | None
    ) -> None:
        super().__init__(project)
        self.result = result
        self.base_dir = base_dir
        self.plan = plan
        self.maps = maps
        self.fields = project.report or ReportFields()
        self.judgement = judge(project, result)
        self.findings = findings_of(project, result, self.judgement)
        self.is_propagated = project.settings.uncertainty == "propagated" and bool(self.turbines())
        self.emitted = {source.id: source for source in result.sources}
        self._limit_decimals = decimals_for((finding.result.limit for finding in self.findings), 1)

    def text(self, key: str) -> Iterator[Block]:
        """The author's text, or else the default one."""
        text = self.fields.texts.get(key, "").strip() or self._default_texts[key]
        return paragraphs(with_citations(filled(text, self._values)))

    @cached_property
    def _default_texts(self) -> dict[str, str]:
        return {block.key: block.default for block in text_blocks(self.project)}

    @cached_property
    def _values(self) -> dict[str, str]:
        return {
            placeholder.name: placeholder.value
            for placeholder in placeholders(self.project, self.result, self.judgement)
        }

    def in_period(self, period: Period) -> list[Finding]:
        return [finding for finding in self.findings if finding.period == period]

    def by_receiver(self) -> Iterator[tuple[Finding, ...]]:
        """For each receiver: the weekday, the Sunday and the night."""
        return zip(self.findings[::3], self.findings[1::3], self.findings[2::3], strict=True)

    def where(self, findings: Sequence[Finding]) -> str:
        return when_and_where(findings, self.project)

    def runs(self, load: Load, period: Period) -> bool:
        return any(s.role in ROLES_OF_LOAD[load] and s.lwa[period] is not None for s in self.result.sources)

    @cached_property
    def loads(self) -> list[Load]:
        """Those that have a source. Where there is only one, it is also the total."""
        present: list[Load] = [
            load for load in ("additional", "existing") if self.emitters(*ROLES_OF_LOAD[load])
        ]
        return present if len(present) < 2 else [*present, "total"]

    def load_name(self, load: Load) -> str:
        return LOAD_NAMES[load] + (" (zugleich Gesamtbelastung)" if len(self.loads) == 1 else "")

    @cached_property
    def derivations(self) -> dict[str, dict[Period, Derivation]]:
        """For each commercial source, those of the periods in which it runs."""
        scale = self.result.scale_factor
        return {
            source.id: {period: found for period in PERIODS if (found := derive(source, period, scale))}
            for source in self.sources()
        }

    def paths(self, receiver_id: str, period: Period, roles: Sequence[Role]) -> list[PathResult]:
        return [path for path in self._paths[receiver_id] if path.period == period and path.role in roles]

    @cached_property
    def _paths(self) -> dict[str, list[PathResult]]:
        return {receiver.id: receiver.paths for receiver in self.result.receivers}

    def limit_column(self, group: str = "", title: str = "") -> Column:
        return Column(title or self.limit_symbol, "dB(A)", self._limit_decimals, group)

    def margin_column(self, group: str = "") -> Column:
        return Column("Spielraum", "dB", 2, group)

    def verdict_name(self, verdict: Verdict) -> str:
        return VERDICT_NAMES[verdict if self.has_exceptions or verdict == "complies" else "exceeds"]

    @cached_property
    def has_exceptions(self) -> bool:
        """Irrelevance and the allowance excuse a plan under the TA Lärm, and nothing else."""
        return law_of(self.site).has_exceptions

    @cached_property
    def site(self) -> Site:
        return Site(self.project, self.base_dir)

    @cached_property
    def barrier_effect(self) -> BarrierEffect | None:
        if not self.sources("planned", "existing"):
            return None
        return barrier_effect(self.project, self.result, self.base_dir)

    @cached_property
    def needed_barriers(self) -> tuple[Barrier, ...]:
        return self.barrier_effect.barriers if self.barrier_effect else ()

    @cached_property
    def is_flat(self) -> bool:
        """No ground height is known, so the zeros in the result are no heights."""
        grounds = (item.given_ground for _, item in self.project.placed_objects())
        return self.project.terrain is None and not any(grounds)

    def ground(self, height: float | None) -> float | None:
        return None if self.is_flat else height

    @property
    def outcome_note(self) -> str:
        """For tables of verdicts, which are also read on their own."""
        if self.judgement.outcome == "no_objection":
            return ""
        return f"Gesamtbeurteilung: {OUTCOME_NAMES[self.judgement.outcome]}. {self.judgement.summary}"
