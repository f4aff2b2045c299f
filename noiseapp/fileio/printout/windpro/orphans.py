"""Detailed results whose main result is missing. Their distances tell which turbine each row is."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from calc.project import Load, Period
from noiseapp.fileio.printout.lines import Line
from noiseapp.fileio.printout.notes import Note, all_quoted, quoted
from noiseapp.fileio.printout.windpro.calculation import Calculation, receiver_label, same_distance
from noiseapp.fileio.printout.windpro.details import Block
from noiseapp.fileio.printout.windpro.places import Place
from noiseapp.fileio.printout.windpro.sheets import load_in, period_in
from noiseapp.fileio.printout.windpro.tables import Row


@dataclass
class Orphan:
    load: Load | None
    period: Period
    paths: dict[tuple[Place, Place], Row] = field(default_factory=dict)
    """By turbine and receiver."""
    sums: dict[Place, Line] = field(default_factory=dict)


def adopt(
    calculation: Calculation, turbines: Sequence[Place], receivers: Sequence[Place], notes: list[Note]
) -> Orphan:
    title = calculation.title
    orphan = Orphan(load_in(title), period_in(title) or "night")
    strangers: dict[str, Line] = {}
    lacking = f"Zur Berechnung „{title}“ fehlt ein Hauptergebnis"
    for block in calculation.blocks:
        receiver = _receiver(block, receivers)
        if receiver is None:
            message = f"{lacking}, und dieser Immissionsort steht in keinem anderen. {quoted(block.line)}"
            notes.append(Note("unreadable", message + _its_sum(block), doubts=()))
            continue
        for row in block.rows:
            near = [
                turbine
                for turbine in turbines
                if same_distance(row["distance"], turbine.distance_to(receiver.row))
                and (turbine, receiver) not in orphan.paths
            ]
            if near:
                namesake = next((own for own in near if row.label in own.labels.values()), near[0])
                orphan.paths[namesake, receiver] = row
            else:
                strangers.setdefault(row.label, row.line)
        strangers |= {line.text: line for line in block.unread}
        if block.sum:
            orphan.sums[receiver] = block.sum
    if strangers:
        message = (
            f"{lacking}. Von diesen Anlagen fehlen deshalb Lage und Höhe; bitte ergänzen Sie sie: "
            f"{all_quoted(list(strangers.values()))}"
        )
        notes.append(Note("unreadable", message, doubts=("levels", "roles")))
    elif orphan.paths:
        message = (
            f"{lacking}. Ihre Detailergebnisse ({calculation.lines[0].place}) sind über die Abstände den "
            "Anlagen der übrigen Berechnungen zugeordnet und verwendet."
        )
        notes.append(Note("assumption", message, doubts=("setup",), load=orphan.load))
    return orphan


def _its_sum(block: Block) -> str:
    return f"; {quoted(block.sum)}" if block.sum else ""


def _receiver(block: Block, receivers: Sequence[Place]) -> Place | None:
    """By its name too, because another calculation may give the same letter to another place."""
    for place in receivers:
        for part, label in place.labels.items():
            name = place.rows[part].text("name")
            is_meant = receiver_label(part.calculation, block.heading) == label
            if block.heading and name and block.heading.endswith(name) and (is_meant or len(name) > 2):
                return place
            if is_meant and name.rstrip(". ")[:12] in block.heading:
                return place
    return None
