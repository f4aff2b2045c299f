"""What importing a file would change in a project. The preview shows it; the import applies just that."""

import hashlib
import json
from collections import Counter
from dataclasses import asdict, dataclass, field, fields, replace
from functools import cached_property
from typing import Any, Literal

import calc.project
from calc.basics.errors import InputError, raise_if_any
from calc.basics.german import ROLE_NAMES
from calc.geometry.transform import system_name
from calc.project import Building
from calc.project_file import dump_project, parse_project
from calc.validation.fields import validate
from noiseapp.accounts.models import User
from noiseapp.catalogue.services import unused_id
from noiseapp.fileio.files import preview
from noiseapp.fileio.placement import UTM
from noiseapp.fileio.reading import Kind, Options, Question, Reading, listed
from noiseapp.fileio.text import quoted
from noiseapp.imports.choices import ImportChoices
from noiseapp.imports.duplicates import Neighbours, Row, free_ids, updated
from noiseapp.imports.indoors import Houses
from noiseapp.imports.matching import Matcher, open_modes_of
from noiseapp.projects.changes import COLLECTIONS, Change, apply_to
from noiseapp.projects.models import Project
from noiseapp.projects.services import apply_changes
from noiseapp.projects.snapshots import snapshot

REGISTER_RADIUS = 5_000.0
Fate = Literal["new", "updated", "unchanged", "same_id", "same_place", "unfit"]
_SHAPES = (
    "turbines",
    "receivers",
    "sources",
    "buildings",
    "barriers",
    "canopies",
    "ground_zones",
    "foliage",
    "public_roads",
)


@dataclass
class Plan:
    reading: Reading
    document: calc.project.Project
    choices: ImportChoices
    matcher: Matcher
    fates: list[tuple[Fate, Row]] = field(default_factory=list)
    changes: list[Change] = field(default_factory=list)
    shared_ids: list[str] = field(default_factory=list)
    """Ids that the project has with other values."""
    has_twins: bool = False
    indoor_ids: list[str] = field(default_factory=list)
    """Receivers that the import would leave within a building's outline."""
    groundless: list[str] = field(default_factory=list)
    """Rows that lack a ground height although they need one."""

    @cached_property
    def needs_grounds(self) -> bool:
        stored = (item.given_ground is not None for _, item in self.document.placed_objects())
        return self.document.terrain is None and (
            any(stored) or any("ground" in row for row in self.reading.rows)
        )

    @property
    def counts(self) -> Counter[str]:
        return Counter(fate for fate, _ in self.fates)

    @property
    def can_adopt_crs(self) -> bool:
        return _is_blank(self.document)

    @property
    def digest(self) -> str:
        return hashlib.sha256(json.dumps([*map(asdict, self.changes)], sort_keys=True).encode()).hexdigest()


def plan_import(project: Project, content: bytes, kind: Kind, choices: ImportChoices) -> Plan:
    """Whatever stands in the way is in `reading.problems`."""
    document = snapshot(project)
    reading, choices = _read(document, content, kind, choices)
    plan = Plan(reading, document, choices, Matcher(document, project.organisation, choices, reading))
    # While questions stand, the rows are matched all the same, so that everything is asked at once.
    if all(isinstance(problem, Question) for problem in reading.problems):
        with reading.collecting():
            _decide(plan)
    reading.without_flags()
    return plan


def apply_plan(*, project: Project, user: User, plan: Plan) -> None:
    raise_if_any(plan.reading.problems)
    crs = plan.document.crs
    # The rows were converted for this system, so a colleague's change of it is a conflict.
    apply_changes(project=project, user=user, changes=[Change("crs", None, crs, crs), *plan.changes])


def _is_blank(document: calc.project.Project) -> bool:
    return document.terrain is None and not any(getattr(document, key) for key in _SHAPES)


def _site(document: calc.project.Project) -> list[tuple[float, float]]:
    """What the project is about; the existing load only where it has nothing else."""
    own = [
        *((turbine.x, turbine.y) for turbine in document.turbines if turbine.role == "planned"),
        *((receiver.x, receiver.y) for receiver in document.receivers),
        *(source.geometry.points[0] for source in document.sources),
    ]
    return own or [(t.x, t.y) for t in document.turbines] or [b.footprint[0] for b in document.buildings]


def _read(
    document: calc.project.Project, content: bytes, kind: Kind, choices: ImportChoices
) -> tuple[Reading, ImportChoices]:
    shared = ImportChoices.model_fields.keys() & {each.name for each in fields(Options)}
    options = Options(
        crs=document.crs,
        local=document.crs is None,
        near=_site(document),
        **{key: getattr(choices, key) for key in shared},
    )
    if choices.adopt_crs and _is_blank(document) and document.crs in (*UTM.values(), None):
        reading = preview(content, kind, replace(options, crs=None, local=False))
        if reading.crs in UTM.values() or (document.crs is None and reading.crs):
            return _within_reach(reading, options), choices
    reading = preview(content, kind, options)
    if reading.is_regional and choices.radius is None and options.near:
        return _read(document, content, kind, choices.model_copy(update={"radius": REGISTER_RADIUS}))
    return _within_reach(reading, options), choices


def _within_reach(reading: Reading, options: Options) -> Reading:
    if not options.near and (options.radius or reading.is_regional):
        reading.note("Das Projekt ist noch leer. Ein Umkreis gilt erst um seine Anlagen und Immissionsorte.")
    return reading


def _decide(plan: Plan) -> None:
    reading, kind = plan.reading, plan.reading.kind
    data = dump_project(plan.document)
    stored = {row["id"]: row for row in data.get(kind, [])}
    neighbours = Neighbours(kind, list(stored.values()))
    taken = {*stored, *(row["id"] for row in reading.rows)}
    changes, numbered = [], free_ids(kind, taken)
    for row in reading.rows:
        # A number that we made up says nothing about which object is meant.
        is_invented = row["id"] in reading.invented_ids
        before = None if is_invented else stored.get(row["id"])
        fate, after = _against_stored(plan, row, before) if before else ("new", row)
        if fate == "new":
            twin = neighbours.twin_of(row)
            plan.has_twins |= twin is not None
            if twin and not plan.choices.keep_same_place:
                _leave_out_twin(reading, row, twin)
                fate = "same_place"
            else:
                if other := None if twin else neighbours.lookalike_of(row):
                    text = (
                        f"{quoted(row['id'])} steht nahe bei {quoted(other['id'])} "
                        f"({ROLE_NAMES[other['role']]})"
                    )
                    reading.doubt(f"{text}. Ist es dieselbe Anlage?", row["id"])
                after = _resolved(plan, _grounded(plan, row), open_modes_of(row, reading))
                if row["id"] in stored:
                    after = after | {"id": next(numbered) if is_invented else unused_id(row["id"], taken)}
                    reading.doubtful_ids |= {after["id"]} if row["id"] in reading.doubtful_ids else set()
                taken.add(after["id"])
        if fate in ("new", "updated"):
            changes.append(Change(kind, after["id"], before if fate == "updated" else None, after))
        plan.fates.append((fate, after))

    used = {change.after.get("type") for change in changes}
    if any(change.id in used for change in plan.matcher.changes):
        changes = [*plan.matcher.changes, *changes]
    if changes and reading.crs != plan.document.crs and reading.crs is not None:
        changes.insert(0, Change("crs", None, plan.document.crs, reading.crs))
        reading.note(f"Das Projekt übernimmt das Koordinatensystem der Datei: {system_name(reading.crs)}.")
    plan.matcher.report()
    _doubt_default_role(plan)
    if plan.groundless and plan.choices.ground is None:
        reading.doubt(
            "Ohne Geländehöhe lässt sich nicht rechnen, denn andere Objekte haben eine: "
            f"{listed(plan.groundless, 4)}. "
            "Geben Sie eine vor, oder laden Sie danach ein Geländemodell hoch."
        )
    _ask_open_questions(plan)
    if not reading.problems:
        plan.changes = _that_fit(plan, changes)


def _grounded(plan: Plan, row: Row) -> Row:
    """Without terrain, either all objects have a ground height or none has."""
    if "ground" in row or not plan.needs_grounds:
        return row
    plan.groundless.append(row["id"])
    return row if plan.choices.ground is None else row | {"ground": plan.choices.ground}


def _doubt_default_role(plan: Plan) -> None:
    """A second list is more often the existing load than more of the plan."""
    reading = plan.reading
    has_plan = any(turbine.role == "planned" for turbine in plan.document.turbines)
    if reading.kind == "turbines" and has_plan and not reading.is_register:
        rows = zip(reading.rows, plan.fates, strict=True)
        if ids := [
            row["id"] for row, (fate, _) in rows if fate == "new" and row["id"] not in reading.stated_roles
        ]:
            reading.doubt(
                f"Die Liste nennt keine Rolle. Als geplant, also als Zusatzbelastung, gelten: {listed(ids)}."
            )


def _leave_out_twin(reading: Reading, row: Row, twin: Row) -> None:
    text = f"{quoted(row['id'])}: steht schon als {quoted(twin['id'])} im Projekt"
    reading.skipped.append(text)
    if reading.kind == "turbines" and row["role"] != twin["role"]:
        reading.doubt(f"{text}, dort mit der Rolle „{ROLE_NAMES[twin['role']]}“.", row["id"])


def _that_fit(plan: Plan, changes: list[Change]) -> list[Change]:
    """Without the few rows that clash with the project, such as a receiver on a turbine's site."""
    kind = plan.reading.kind
    data = dump_project(plan.document)
    apply_to(data, changes)
    moves = _out_of_buildings(plan, data, changes)
    apply_to(data, moves)
    try:
        parse_project(data)
    except InputError as error:
        imported = {change.id for change in changes if change.collection == kind}
        faults = {
            p.subject: p.message for p in error.problems if p.collection == kind and p.subject in imported
        }
        if not faults or 2 * (len(faults) + len(plan.reading.lost)) > len(plan.fates):
            raise
        for id, message in faults.items():
            plan.reading.lose(quoted(id), message)
        plan.fates = [("unfit" if row["id"] in faults else fate, row) for fate, row in plan.fates]
        return _that_fit(plan, [each for each in changes if each.collection != kind or each.id not in faults])
    return [*changes, *moves]


def _out_of_buildings(plan: Plan, data: dict[str, Any], changes: list[Change]) -> list[Change]:
    """Looks only at the imported receivers, or at the imported buildings and what stands in them."""
    kind, choice = plan.reading.kind, plan.choices.indoor_receivers
    if kind == "turbines" or not data.get("buildings"):
        return []
    imported = {change.id for change in changes if change.collection == kind}
    receivers = [row for row in data.get("receivers", []) if kind == "buildings" or row["id"] in imported]
    buildings = [validate(Building, row, collection="buildings") for row in data["buildings"]]
    houses = Houses(plan.document, buildings)
    found = [pair for pair in houses.occupied(receivers) if kind == "receivers" or pair[1].id in imported]
    plan.indoor_ids = [receiver["id"] for receiver, _ in found]
    if not found or choice == "keep":
        return []
    if choice is None:
        text = (
            f"Diese Immissionsorte lägen im Grundriss eines Gebäudes: {listed(plan.indoor_ids)}. "
            "Bitte wählen Sie, ob sie vor die Fassade rücken."
        )
        raise InputError(Question(text))
    moves = []
    for receiver, building in found:
        after, sentence = houses.moved_out(receiver, building)
        if after is receiver:
            plan.reading.doubt(sentence, receiver["id"])
        plan.reading.note(sentence)
        moves.append(Change("receivers", receiver["id"], receiver, after))
    plan.reading.note(houses.rule)
    moved = {move.id: move.after for move in moves if move.collection == kind}
    plan.fates = [(fate, moved.get(row["id"], row)) for fate, row in plan.fates]
    return moves


def _resolved(plan: Plan, row: Row, open_modes: list[str]) -> Row:
    return plan.matcher.resolve(row, open_modes) if plan.reading.kind == "turbines" else row


def _against_stored(plan: Plan, row: Row, before: Row) -> tuple[Fate, Row]:
    reading, same_id = plan.reading, plan.choices.same_id
    if reading.is_register:
        # The register knows less than the project: its turbines may have been corrected and given modes.
        return "unchanged", before
    after: dict[str, Any] = _resolved(plan, *updated(before, row, reading))
    model = COLLECTIONS[reading.kind]
    if validate(model, after, collection=reading.kind) == validate(model, before):
        return "unchanged", before
    plan.shared_ids.append(row["id"])
    return ("updated" if same_id == "update" else "new" if same_id == "rename" else "same_id"), after


def _ask_open_questions(plan: Plan) -> None:
    reading = plan.reading
    if plan.shared_ids and plan.choices.same_id is None:
        reading.ask(
            f"Diese Kennungen gibt es im Projekt schon, mit anderen Werten: {listed(plan.shared_ids)}. "
            "Bitte wählen Sie, was mit ihnen geschieht."
        )
    lacking = [row["id"] for fate, row in plan.fates if fate == "new" and "area" not in row]
    if reading.kind == "receivers" and lacking and not reading.problems:
        reading.ask(f"Bitte wählen Sie das Gebiet für {listed(lacking)}.")
