"""The most valuable night operation under which every receiver is protected."""

import math
import time
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from calc.assessment.judgement import Judgement, judge, law_of
from calc.basics.errors import raise_if_any
from calc.basics.german import number
from calc.basics.levels import Array, Progress
from calc.engine import calculate, require_assessable
from calc.planning.ceilings import ceilings, margins
from calc.planning.choices import Picks, Programme, allowed_choices, build_programme
from calc.planning.options import Options
from calc.planning.plan import NightLevel, NightPlan, ReceiverPlan, TurbinePlan, with_night_modes
from calc.planning.solver import Solution, solve
from calc.planning.yields import UNITS, choose_objective, worth
from calc.project import Project
from calc.result import PeriodResult, Position, Result
from calc.site import Points, Site

_SEARCH_SHARE = 0.5


def optimise(
    project: Project,
    options: Options | None = None,
    base_dir: Path | None = None,
    *,
    gains: bool = True,
    progress: Progress | None = None,
) -> NightPlan:
    """Choose the planned turbines' night modes. With `gains`, also find what 1 dB more would be worth."""
    options = options or Options()
    require_assessable(project)
    raise_if_any(options.problems(project))
    return _Search(project, options, base_dir, progress or (lambda _: None)).run(gains)


class _Search:
    def __init__(self, project: Project, options: Options, base_dir: Path | None, progress: Progress) -> None:
        self.project, self.options, self.base_dir, self.progress = project, options, base_dir, progress
        self.site = Site(project, base_dir)
        self.choices = allowed_choices(project, options)
        candidates = [(choice.turbine, choice.mode) for choice in self.choices if choice.mode]
        self.objective, self.objective_note = choose_objective(project, candidates)
        self.values = [worth(project, c.turbine, c.mode, self.objective) or 0.0 for c in self.choices]
        self.before = calculate(project, base_dir, paths=False)
        # Where the ceilings hold. The loudest point of building land moves with the plan, which adds places.
        self.places = [(n, night.position) for n, night in enumerate(_nights(self.before))]
        self.programme = self._programme()

    def run(self, with_gains: bool) -> NightPlan:
        deadline = time.monotonic() + self.options.time_limit
        while True:
            seconds = deadline - time.monotonic()
            solution = solve(
                self.programme, seconds, progress=lambda done: self.progress(done * _SEARCH_SHARE)
            )
            if solution.picks is None:
                return self._no_plan(solution)
            planned = with_night_modes(self.project, self._modes(solution.picks))
            after = calculate(planned, self.base_dir, paths=False)
            spare = self._verified_margins(after)
            if (spare > 0).all():
                plan = self._plan(solution, planned, after, spare, with_gains)
                return self._with_joint_gain(plan, solution) if with_gains else plan
            moved = [(n, night.position) for n, night in enumerate(_nights(after)) if spare[n] <= 0]
            if all(place in self.places for place in moved):
                raise RuntimeError("the ordinary calculation rejects a plan that the optimiser accepts")
            self.places += [place for place in moved if place not in self.places]
            self.programme = self._programme()

    def _programme(self) -> Programme:
        rows = [self.project.receivers[n] for n, _ in self.places]
        positions: list[Position] = [position for _, position in self.places]
        points = Points(
            self.site.frame.to_local([(position.x, position.y) for position in positions]),
            np.array([position.ground for position in positions]),
            np.array([receiver.height for receiver in rows], dtype=float),
            tuple(receiver.id for receiver in rows),
        )
        return build_programme(self.site, self.choices, self.values, rows, points, self.options)

    def _modes(self, picks: Picks) -> dict[str, str | None]:
        return {c.turbine.id: c.mode and c.mode.id for c in (self.choices[pick] for pick in picks)}

    def _verified_margins(self, result: Result) -> Array:
        nights = _nights(result)
        has_existing = [night.existing is not None for night in nights]
        ceiling = ceilings(self.project.receivers, has_existing, "night", self.project.settings, self.options)
        total = [_with_uncertainty(night.total, night.uncertainty) for night in nights]
        additional = [_with_uncertainty(night.additional, night.additional_uncertainty) for night in nights]
        return margins(ceiling, np.array(total), np.array(additional))

    def _worths(self, project: Project) -> dict[str, float | None]:
        planned = [turbine for turbine in project.turbines if turbine.role == "planned"]
        return {t.id: worth(project, t, project.mode_of(t, "night"), self.objective) for t in planned}

    def _plan(
        self, solution: Solution, planned: Project, after: Result, spare: Array, with_gains: bool
    ) -> NightPlan:
        old, new = self._worths(self.project), self._worths(planned)
        value = sum(known for known in new.values() if known is not None)
        bound = value + solution.bound - solution.value
        gains = self._gains(solution, spare) if with_gains else {}
        judgement = judge(planned, after)
        nights = zip(self.project.receivers, _nights(self.before), _nights(after), strict=True)
        return NightPlan(
            status="optimal" if solution.proven else "time_limit",
            objective=self.objective,
            objective_note=self.objective_note,
            value_before=_known_sum(old.values()),
            value=value,
            bound=bound,
            judgement=judgement,
            message=_found_message(value, None if solution.proven else bound, UNITS[self.objective]),
            turbines=[
                TurbinePlan(
                    id=was.id,
                    before=was.night_mode,
                    after=now.night_mode,
                    value_before=old[was.id],
                    value_after=new[was.id],
                    locked=was.id in self.options.locked,
                )
                for was, now in zip(self.project.turbines, planned.turbines, strict=True)
                if was.role == "planned"
            ],
            receivers=[
                ReceiverPlan(
                    id=receiver.id,
                    limit=now.limit,
                    before=_night_level(was),
                    after=_night_level(now),
                    margin=judgement.rulings[receiver.id]["night"].margin,
                    spare=None if now.total is None or spare[n] > 500 else float(spare[n]),
                    gain=gains[n].value - solution.value if with_gains else None,
                    gain_proven=with_gains and solution.proven and gains[n].proven,
                )
                for n, (receiver, was, now) in enumerate(nights)
            ],
        )

    def _gains(self, solution: Solution, spare: Array) -> dict[int, Solution]:
        """The best plan with 1 dB more at each receiver in turn, the tightest first."""
        deadline = time.monotonic() + self.options.time_limit
        solutions = {}
        for done, receiver in enumerate(np.argsort(spare).tolist()):
            self.progress(_SEARCH_SHARE + (1 - _SEARCH_SHARE) * done / len(spare))
            seconds = (deadline - time.monotonic()) / min(4, len(spare) - done)
            solutions[receiver] = solve(self.programme.raised([receiver], 1), seconds, known=solution.picks)
        return solutions

    def _with_joint_gain(self, plan: NightPlan, solution: Solution) -> NightPlan:
        binding = [n for n, receiver in enumerate(plan.receivers) if receiver.binds]
        relaxed = solve(self.programme.raised(binding, 1), self.options.time_limit / 4, known=solution.picks)
        return plan.model_copy(update={"joint_gain": relaxed.value - solution.value})

    def _no_plan(self, solution: Solution) -> NightPlan:
        judgement = judge(self.project, self.before)
        blockers, message = [], "Im Zeitlimit wurde kein zulässiger Nachtbetrieb gefunden. Erhöhen Sie es."
        if solution.proven:
            rows, alone = self._blockers()
            blockers = [self.project.receivers[row].id for row in rows]
            message = (
                "Es gibt keinen zulässigen Nachtbetrieb nach den gewählten Regeln. "
                f"{'Nicht' if alone else 'Nicht zugleich'} einhalten lässt sich der Richtwert an: "
                f"{', '.join(blockers)}. {self._advice(judgement, blockers)}"
            ).strip()
        return NightPlan(
            status="infeasible" if solution.proven else "undecided",
            objective=self.objective,
            objective_note=self.objective_note,
            value_before=_known_sum(self._worths(self.project).values()),
            blockers=blockers,
            judgement=judgement,
            message=message,
        )

    def _advice(self, judgement: Judgement, blockers: Sequence[str]) -> str:
        nights = {name: judgement.rulings[name]["night"] for name in blockers}
        if excused := [
            f"an {name} auf {night.clause}"
            for name, night in nights.items()
            if night.ground not in ("complies", "exceeds")
        ]:
            return (
                f"Der jetzige Nachtbetrieb stützt sich {', '.join(excused)}; die Suche hat das nicht genutzt."
            )
        ways = ["die Irrelevanzregel und die 1-dB-Regel"] if law_of(self.site).has_exceptions else []
        if not self.options.allow_shutdown:
            ways.append("Abschaltungen")
        return f"Prüfen Sie {' oder '.join(ways)}." if ways else ""

    def _blockers(self) -> tuple[list[int], bool]:
        """Those that no plan protects even alone, or else a least set that no plan protects at once."""
        any_plan = replace(self.programme, value=np.zeros_like(self.programme.value))
        needed = list(range(len(self.project.receivers)))

        def impossible(receivers: Sequence[int]) -> bool:
            return solve(any_plan.only(receivers), self.options.time_limit / len(self.places) + 1).bound < 0

        if alone := [receiver for receiver in needed if impossible([receiver])]:
            return alone, True
        for receiver in tuple(needed):
            if impossible(others := [other for other in needed if other != receiver]):
                needed = others
        return needed, False


def _found_message(value: float, bound: float | None, unit: str) -> str:
    reaches = f"erreicht {number(value, 0, grouped=True)} {unit}."
    if bound is None:
        return f"Der nachweislich beste Nachtbetrieb {reaches}"
    return (
        f"Der beste im Zeitlimit gefundene Nachtbetrieb {reaches} Mehr als "
        f"{number(math.ceil(bound), 0, grouped=True)} {unit} sind nachweislich nicht möglich "
        f"(Lücke {number(100 * (bound - value) / bound, 2)} %)."
    )


def _nights(result: Result) -> list[PeriodResult]:
    return [receiver.periods["night"] for receiver in result.receivers]


def _with_uncertainty(level: float | None, uncertainty: float) -> float:
    return -math.inf if level is None else level + uncertainty


def _night_level(night: PeriodResult) -> NightLevel:
    level = None if night.total is None else night.total + night.uncertainty
    return NightLevel(level=level, rated=night.rated, verdict=night.verdict)


def _known_sum(values: Iterable[float | None]) -> float | None:
    listed = list(values)
    return None if None in listed else sum(filter(None, listed))
