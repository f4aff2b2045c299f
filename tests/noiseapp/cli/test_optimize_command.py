import json

from calc.project_file import load_project
from reports.assets import EXAMPLES_DIR
from tests.support import example, project_data, receiver, turbine


def test_only_the_night_modes_change(cli, tmp_path):
    done = cli("optimize", EXAMPLES_DIR / "stralendorf.project.json", "-o", tmp_path / "best.json")
    best, published = load_project(tmp_path / "best.json"), example("stralendorf")
    assert done.status == 0 and "42.000 kW" in done.out
    assert sum(best.mode_of(turbine, "night").power for turbine in best.turbines) == 42_000
    assert best.model_copy(update={"turbines": published.turbines}) == published


def test_no_plan_is_status_1_and_no_file(cli, tmp_path):
    done = cli("optimize", EXAMPLES_DIR / "gebhardshain.project.json", "-o", tmp_path / "best.json", "--json")
    assert (done.status, json.loads(done.out)["blockers"], list(tmp_path.iterdir())) == (1, ["A"], [])


def test_an_unknown_mode_is_bad_input(cli, tmp_path):
    done = cli(
        "optimize", EXAMPLES_DIR / "stralendorf.project.json", "-o", tmp_path / "x", "--exclude-mode", "BM 9"
    )
    assert done.status == 2 and "„BM 9“" in done.err


def test_a_plan_in_another_folder_names_the_files_that_it_needs(cli, tmp_path):
    logo = {"id": "L", "kind": "logo", "file": "logo.png"}
    source, elsewhere = tmp_path / "p.json", tmp_path / "variante"
    source.write_text(
        json.dumps(project_data(turbines=[turbine()], receivers=[receiver()], attachments=[logo]))
    )
    elsewhere.mkdir()
    assert cli("optimize", source, "-o", tmp_path / "best.json").err == ""
    assert "logo.png" in cli("optimize", source, "-o", elsewhere / "best.json").err
