"""`noiseapp optimize`: the project with the best night modes."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from calc.basics.errors import InputError
from calc.basics.german import number, plain
from calc.planning.optimiser import optimise
from calc.planning.options import Options
from calc.planning.plan import NightPlan
from calc.project import Project
from calc.project_file import load_project, project_json
from calc.validation.fields import validate
from noiseapp.cli.number_flags import number_flag
from noiseapp.cli.outcome import outcome_lines
from noiseapp.cli.output import files_beside, native_output_muted, text_table, whole_file

NO_PLAN = 1


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="PROJEKT", help="die Projektdatei")
    parser.add_argument(
        "-o", "--output", type=Path, required=True, metavar="PROJEKT", help="das neue Projekt"
    )
    parser.add_argument("--allow-shutdown", action="store_true", help="Anlagen dürfen nachts stillstehen")
    for flag, metavar, meaning in (
        ("--lock", "ANLAGE", "behält ihren Nachtmodus"),
        ("--exclude-mode", "MODUS", "wird nicht gewählt; auch als TYP:MODUS"),
        ("--allowance", "IO", "darf die 1-dB-Regel nutzen"),
        ("--irrelevance", "IO", "darf die Irrelevanzregel nutzen"),
    ):
        parser.add_argument(
            flag, action="append", default=[], metavar=metavar, help=f"{meaning} (mehrfach möglich)"
        )
    parser.add_argument(
        "--reserve",
        type=number_flag((-200, 200)),
        default=0,
        metavar="DB",
        help="Abstand zur Grenze; Vorgabe: 0",
    )
    parser.add_argument(
        "--time-limit", type=number_flag(), default=60, metavar="SEKUNDEN", help="Vorgabe: 60"
    )
    parser.add_argument(
        "--gains", action="store_true", help="auch zeigen, was 1 dB mehr je Immissionsort brächte"
    )
    parser.add_argument("--json", action="store_true", help="den Plan als JSON ausgeben")


def run(arguments: Namespace) -> int:
    project = load_project(arguments.file)
    options = {
        "allow_shutdown": arguments.allow_shutdown,
        "locked": arguments.lock,
        "excluded_modes": [pair for name in arguments.exclude_mode for pair in _modes_named(project, name)],
        "allowance": arguments.allowance,
        "irrelevance": arguments.irrelevance,
        "reserve": arguments.reserve,
        "time_limit": arguments.time_limit,
    }
    with native_output_muted():
        plan = optimise(project, validate(Options, options), arguments.file.parent, gains=arguments.gains)
    if plan.found:
        with whole_file(arguments.output) as draft:
            draft.write_text(project_json(plan.applied_to(project)), encoding="utf-8")
        folder = arguments.output.parent
        if (names := files_beside(project)) and folder.resolve() != arguments.file.parent.resolve():
            print(f"Hinweis: Kopieren Sie auch {', '.join(names)} in den Ordner {folder}.", file=sys.stderr)
    else:
        print(f"{arguments.file}: {plan.message}", file=sys.stderr)
    if arguments.json:
        print(plan.model_dump_json())
    elif plan.found:
        print(plan.message, plan.objective_note, "", _turbines(plan), "", _receivers(plan), sep="\n")
        if plan.joint_gain:
            gain = f"{number(plan.joint_gain, 0, grouped=True)} {plan.unit}"
            print(f"\n1 dB mehr an allen begrenzenden Immissionsorten zugleich brächte mindestens {gain}.")
        if plan.judgement:
            print("", *outcome_lines(plan.judgement), sep="\n")
    return 0 if plan.found else NO_PLAN


def _modes_named(project: Project, name: str) -> list[tuple[str, str]]:
    pairs = [(kind.id, mode.id) for kind in project.turbine_types for mode in kind.modes]
    if named := [pair for pair in pairs if name in (pair[1], ":".join(pair))]:
        return named
    raise InputError(f"Den Modus „{name}“ (--exclude-mode) gibt es im Projekt nicht.")


def _turbines(plan: NightPlan) -> str:
    rows = [
        [t.id, t.before or "aus", number(t.value_before, 0), t.after or "aus", number(t.value_after, 0)]
        for t in plan.turbines
    ]
    head = ["Anlage", "Modus vorher", plan.unit, "Modus nachher", plan.unit]
    total = ["Summe", "", number(plan.value_before, 0), "", number(plan.value, 0)]
    return text_table([head, *rows, total], left={0, 1, 3})


def _receivers(plan: NightPlan) -> str:
    rows = [["Immissionsort", "Richtwert", "vorher", "nachher", "Spielraum", "Bewertung", ""]]
    for receiver in plan.receivers:
        levels = [
            number(value, 2) for value in (receiver.before.level, receiver.after.level, receiver.margin)
        ]
        label = plan.judgement.rulings[receiver.id]["night"].label if plan.judgement else ""
        remark = "begrenzt" if receiver.binds else ""
        if receiver.gain:
            at_least = "" if receiver.gain_proven else "mindestens "
            remark += f"; 1 dB mehr brächte {at_least}{number(receiver.gain, 0)} {plan.unit}"
        rows.append([receiver.id, plain(receiver.limit), *levels, label, remark])
    return text_table(rows, left={0, 5, 6})
