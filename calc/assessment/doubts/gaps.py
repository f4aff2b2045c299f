"""Which differences from a report may be misreadings. Only the others are held against its author."""

from collections.abc import Iterator, Sequence

from calc.assessment.doubts.claims import Comparison
from calc.assessment.doubts.finding import Finding, warning
from calc.assessment.grounds import Rulings
from calc.assessment.rounding import rate
from calc.basics.german import PERIOD_NAMES, number, plain
from calc.project import ROLES_OF_LOAD, Load, Period, Project
from calc.project.review import Doubt, ReadingNote
from calc.result import Result

UNPROVEN_EXCESS = "excess-unverified"
"""No answer closes it: the values are corrected, or the gap is settled and the excess is an objection."""
_FEWEST_WITNESSES, _MOST = 3, 0.7
_NOTICEABLE = 0.1
_QUOTED, _LONGEST_QUOTE = 2, 400


class Gaps:
    def __init__(self, project: Project, comparisons: Sequence[Comparison]) -> None:
        self._notes = [note for note in (project.review.notes if project.review else ()) if note.open_doubts]
        self._roles = {turbine.id: turbine.role for turbine in project.turbines}
        self._receivers = {receiver.id for receiver in project.receivers}
        self._columns: dict[tuple[Period, Load], list[Comparison]] = {}
        for comparison in comparisons if self._notes else ():
            self._columns.setdefault((comparison.period, comparison.load), []).append(comparison)

    def on(self, receiver: str, period: Period, load: Load, *doubts: Doubt) -> list[ReadingNote]:
        def bears(note: ReadingNote) -> bool:
            if note.subject in self._receivers and note.subject not in self._roles:
                return note.subject == receiver
            role = self._roles.get(note.subject or "")
            is_elsewhere = role is not None and role not in ROLES_OF_LOAD[load]
            return not is_elsewhere or note.subject == receiver or "roles" in note.open_doubts

        return [
            note
            for note in self._notes
            if set(doubts) & set(note.open_doubts)
            and (note.load is None or load in (note.load, "total"))
            and (note.period is None or (note.period == "night") == (period == "night"))
            and bears(note)
        ]

    def behind(self, comparison: Comparison) -> list[ReadingNote]:
        """The notes that could explain why a stated level differs."""
        column = self._columns.get((comparison.period, comparison.load), [])
        doubts: list[Doubt] = ["levels"]
        if comparison.load != "total":
            doubts.append("roles")
        if not self._is_borne_out(column):
            doubts.append("setup")
        louder = [c for c in column if c.difference is None or c.difference > _NOTICEABLE]
        if comparison in louder and (len(louder) > 1 or len(column) < _FEWEST_WITNESSES):
            doubts.append("sources")
        return self.on(comparison.receiver, comparison.period, comparison.load, *doubts)

    def behind_excess(self, receiver: str, period: Period, limit: float) -> list[ReadingNote]:
        """An excess that the report itself states needs no recomputation, only its limit and roles."""
        admitted = any(
            c.receiver == receiver and c.load != "existing" and rate(c.stated, "twice") > limit and c.agrees
            for (when, _), column in self._columns.items()
            for c in column
            if when == period
        )
        doubts: list[Doubt] = ["limits", "roles"]
        if not admitted:
            doubts.append("levels")
            if not self._is_borne_out(self._columns.get((period, "total"), [])):
                doubts.append("setup")
        return self.on(receiver, period, "total", *doubts)

    @staticmethod
    def _is_borne_out(column: Sequence[Comparison]) -> bool:
        agreeing = sum(comparison.agrees for comparison in column)
        return agreeing >= _FEWEST_WITNESSES and agreeing >= _MOST * len(column)


def what_to_supply(notes: Sequence[ReadingNote]) -> str:
    quotes = " ".join(note.message[:_LONGEST_QUOTE] for note in notes[:_QUOTED])
    more = f" Dazu kommen {len(notes) - _QUOTED} weitere Stellen." if len(notes) > _QUOTED else ""
    return (
        "Das Gutachten ist dafür nur mit Lücken gelesen; ein Fehler ist damit nicht belegt. Bitte ergänzen "
        f"oder bestätigen Sie: {quotes}{more}"
    )


def unproven_excesses(result: Result, rulings: Rulings, gaps: Gaps) -> Iterator[tuple[str, Period, Finding]]:
    for receiver in result.receivers:
        for period, assessed in receiver.periods.items():
            ruling = rulings[receiver.id][period]
            if ruling.ground != "exceeds":
                continue
            if notes := gaps.behind_excess(receiver.id, period, assessed.limit):
                message = (
                    f"Immissionsort {receiver.id} ({PERIOD_NAMES[period]}): Mit den gelesenen Werten ergeben "
                    f"sich {number(assessed.upper('total'), ruling.decimals)} dB(A) bei einem Richtwert von "
                    f"{plain(assessed.limit)} dB(A). {what_to_supply(notes)}"
                )
                finding = warning(UNPROVEN_EXCESS, receiver.id, message)
                yield receiver.id, period, finding.reserving(("receivers", receiver.id, None), period=period)
