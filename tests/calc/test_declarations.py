import json
import os
import shutil
import subprocess
import sys
from typing import Literal, get_args, get_origin

import pytest

from calc.emission.sources import source_power
from calc.project import Settings
from calc.project.base import Model
from calc.project.declarations import declared_settings
from calc.project.emissions import EMISSION_KINDS, AnyEmission
from calc.project.settings import SETTINGS
from tests.support import ROOT, point_source, project

NEW_SETTING = """class Settings(Model):
    trial: Annotated[
        Number, Field(le=9), Setting("Probeweite", unit="m", group="Probe", help="Nur ein Versuch.")
    ] = 2
"""
EVERY_READER = """
import json, django
django.setup()
from calc.basics.errors import InputError
from calc.editing.changes import input_changes
from calc.engine import calculate
from noiseapp.editor.page import _NAMES
from noiseapp.projects.forms import SettingsForm
from reports.gutachten.appendices.settings import setting_rows
from reports.gutachten.case import Case
from tests.support import project, receiver, turbine

old, new = (project(turbines=[turbine()], receivers=[receiver()], settings=s) for s in ({}, {"trial": 3.5}))
try:
    project(settings={"trial": 10})
except InputError as error:
    message = str(error)
(field,) = SettingsForm(None, new).groups()["Probe"]
print(json.dumps({
    "form": [field.label, field.help_text, field.value()],
    "editor": _NAMES["settings"]["trial"]["label"],
    "message": message,
    "changes": input_changes(old, new),
    "report": dict(setting_rows(Case(new, calculate(new), None, None, None)))["Probeweite"],
}))
"""


def test_one_declaration_brings_a_new_setting_to_every_reader(tmp_path):
    shutil.copytree(ROOT / "calc", tmp_path / "calc")
    source = tmp_path / "calc" / "project" / "settings.py"
    source.write_text(source.read_text("utf-8").replace("class Settings(Model):\n", NEW_SETTING), "utf-8")
    environment = os.environ | {"PYTHONPATH": str(ROOT), "DJANGO_SETTINGS_MODULE": "tests.settings"}
    run = subprocess.run(
        [sys.executable, "-c", EVERY_READER], cwd=tmp_path, env=environment, capture_output=True
    )
    assert run.returncode == 0, run.stderr.decode()
    assert json.loads(run.stdout) == {
        "form": ["Probeweite in m", "Nur ein Versuch.", "3,5"],
        "editor": "Probeweite",
        "message": "Einstellungen: Probeweite (trial) darf höchstens 9 sein, ist aber 10.",
        "changes": ["Einstellungen: Probeweite 2 → 3,5 m."],
        "report": "3,5 m",
    }


def test_a_setting_without_a_declaration_is_refused():
    class Undeclared(Model):
        trial: float = 1

    with pytest.raises(TypeError, match="trial needs one Setting"):
        declared_settings(Undeclared)


@pytest.mark.parametrize("key", SETTINGS)
def test_a_setting_has_words_for_its_values_and_a_line_in_the_docs(key):
    setting, annotation = SETTINGS[key], Settings.model_fields[key].annotation
    if get_origin(annotation) is Literal:
        assert tuple(setting.choices) == get_args(annotation)
    elif annotation is bool:
        assert set(setting.choices) == {False, True}
    assert set(setting.report_choices) <= set(setting.choices)
    assert f"`{key}`" in (ROOT / "docs" / "format.md").read_text("utf-8")


@pytest.mark.parametrize(("key", "model"), list(zip(EMISSION_KINDS, get_args(AnyEmission), strict=True)))
def test_an_emission_kind_names_its_own_keys_and_starts_with_a_sound_power(key, model):
    assert set(model.about.inputs) <= set(model.model_fields)
    geometry = {"kind": "wall", "points": [[0, 0], [10, 0]], "height": 0, "top": 3}
    if model.about.needs_line:
        geometry = {"kind": "line", "points": geometry["points"], "height": 1}
    source = point_source(geometry=geometry, day={"kind": key, **model.about.start})
    (started,) = project(sources=[source]).sources
    assert isinstance(started.day, model)
    assert source_power(started, "weekday").lwa > 50
