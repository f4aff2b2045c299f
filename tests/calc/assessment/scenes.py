"""Projects with chosen levels at one receiver at the origin, whose limit is 40 dB(A) at night."""

import json

from calc.assessment.judgement import judge
from calc.engine import calculate
from calc.project_file import parse_project
from tests.support import ROOT, project_data, receiver, turbine

FAULTS = ROOT / "tests" / "data" / "verdicts"


def fault_data(name):
    return json.loads((FAULTS / f"{name}.json").read_text(encoding="utf-8"))


def judged(data):
    project = parse_project(data)
    return judge(project, calculate(project, paths=False))


def open_codes(judgement):
    return [entry.code for entry in judgement.open_reservations]


def night(judgement, receiver_id="IO1"):
    return judgement.rulings[receiver_id]["night"]


def unit(name, role, level, x=800, y=0, **mode):
    """A turbine with a mode of its own, for `site`."""
    return turbine(name, x, y, role=role, day_mode=name, night_mode=name), level, mode


def site(*units, **content):
    """Each turbine brings its level to the receiver, with what `emission` adds for uncertainty."""
    modes = [{"id": entry["id"], "lwa": 100, **mode} for entry, _, mode in units]
    data = project_data(
        **{"receivers": [receiver(x=0, area="WA")]} | content,
        turbines=[entry for entry, _, _ in units],
        turbine_types=[{"id": "T", "rotor_diameter": 120, "modes": modes}],
    )
    paths = calculate(parse_project(data)).receivers[0].paths
    levels = {path.source: path.level for path in paths if path.period == "night"}
    for mode, (entry, level, _) in zip(modes, units, strict=True):
        mode["lwa"] += level - levels[entry["id"]]
    return data
