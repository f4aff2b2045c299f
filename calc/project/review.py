"""What a review knows beside the calculation's input. None of it changes a level."""

from collections.abc import Sequence
from typing import Annotated, Literal, Self

from pydantic import Field

from calc.project.base import (
    NO_ANSWERS,
    OMITTED,
    OMITTED_EMPTY,
    Coordinate,
    Identifier,
    Model,
    Name,
    Surcharge,
    Text,
)
from calc.project.placed import XY, Move, Placed

MAX_READING_NOTES = 2_000
MAX_REGISTER_UNITS = 5_000

NoteKind = Literal["contradiction", "unreadable", "assumption"]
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


class PrintedMode(Model):
    """A mode whose `lwa` comes from someone else's report and includes any surcharge."""

    type: Identifier
    mode: Identifier
    included_surcharge: Surcharge | None = OMITTED
    """The part of `lwa` that the report names as its uncertainty surcharge, if it names one."""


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

    def printed_mode(self, type_id: str, mode_id: str) -> PrintedMode | None:
        return next((m for m in self.printed_modes if (m.type, m.mode) == (type_id, mode_id)), None)

    def plan_points(self) -> Sequence[XY]:
        return [point for unit in self.register_units for point in unit.plan_points()]

    def moved(self, move: Move) -> Self:
        return self.model_copy(
            update={"register_units": tuple(unit.moved(move) for unit in self.register_units)}
        )
