"""What a review knows beside the calculation's input. None of it changes a level."""

from collections.abc import Sequence
from typing import Annotated, Literal, Self

from pydantic import Field

from calc.project.base import (
    NO_ANSWERS,
    OMITTED,
    OMITTED_EMPTY,
    OMITTED_FALSE,
    Coordinate,
    Flag,
    Identifier,
    Load,
    Model,
    Name,
    Period,
    Surcharge,
    Text,
)
from calc.project.listing import Listing
from calc.project.placed import XY, Move, Placed

MAX_READING_NOTES = 2_000
MAX_REGISTER_UNITS = 5_000

NoteKind = Literal["contradiction", "unreadable", "assumption"]
Doubt = Literal["levels", "setup", "sources", "limits", "roles"]
READING_NOTE_NAMES = {
    "contradiction": "Widerspruch",
    "unreadable": "Lücke",
    "assumption": "Annahme",
}


class ReadingNote(Model):
    """Something that came up while a printout was read."""

    kind: NoteKind
    subject: Identifier | None = OMITTED
    """The id of the turbine or receiver that it concerns."""
    message: Text
    doubts: Annotated[tuple[Doubt, ...], Field(max_length=5)] | None = OMITTED
    """What it leaves uncertain: single `levels`, the `setup` behind all of them, whether `sources` are
    missing, the `limits`, or the turbines' `roles`. By default a gap leaves the levels uncertain."""
    load: Load | None = OMITTED
    """The load whose sources it concerns, if only one."""
    period: Period | None = OMITTED
    """The night, or any period of the day, if it concerns only that."""

    @property
    def open_doubts(self) -> tuple[Doubt, ...]:
        if self.doubts is None:
            return ("levels",) if self.kind == "unreadable" else ()
        return self.doubts


class PrintedMode(Model):
    """A mode from someone else's report. Where its `surcharge` is 0, its `lwa` includes any surcharge."""

    type: Identifier
    mode: Identifier
    included_surcharge: Surcharge | None = OMITTED
    """The part of `lwa` that the report names as its uncertainty surcharge, if it names one."""
    measured_thrice: Flag = OMITTED_FALSE
    """The report bases its σP on three or more measurements, which it need not list."""


class RegisterUnit(Placed):
    """A turbine that the Marktstammdatenregister lists near the site."""

    id: Identifier
    name: Name | None = OMITTED
    x: Coordinate
    y: Coordinate

    def plan_points(self) -> Sequence[XY]:
        return [(self.x, self.y)]

    def moved(self, move: Move) -> Self:
        x, y = move((self.x, self.y))
        return self.model_copy(update={"x": x, "y": y})


class ReviewInput(Placed):
    notes: Annotated[tuple[ReadingNote, ...], Field(max_length=MAX_READING_NOTES)] = OMITTED_EMPTY
    printed_modes: Annotated[tuple[PrintedMode, ...], Field(max_length=10_000)] = OMITTED_EMPTY
    register_units: Annotated[tuple[RegisterUnit, ...], Field(max_length=MAX_REGISTER_UNITS)] = OMITTED_EMPTY
    answers: dict[Name, Text] = NO_ANSWERS
    """The reviewer's reasons, by the key of the reservation that each answers."""
    rejected: Annotated[tuple[Name, ...], Field(max_length=10_000)] = OMITTED_EMPTY
    """The keys of the reservations whose author's answer the reviewer does not accept."""
    listing: Listing | None = OMITTED
    """The receivers and sources that cannot be recomputed, with the report's figures for them."""
    day_unread: Annotated[tuple[Identifier, ...], Field(max_length=10_000)] = OMITTED_EMPTY
    """The turbines whose day mode the report does not give, so that the night's stands in for it."""
    draft_mark: Text | None = OMITTED
    """Why the report counts as a draft."""

    def printed_mode(self, type_id: str, mode_id: str) -> PrintedMode | None:
        return next((m for m in self.printed_modes if (m.type, m.mode) == (type_id, mode_id)), None)

    def plan_points(self) -> Sequence[XY]:
        return [point for unit in self.register_units for point in unit.plan_points()]

    def moved(self, move: Move) -> Self:
        return self.model_copy(
            update={"register_units": tuple(unit.moved(move) for unit in self.register_units)}
        )
