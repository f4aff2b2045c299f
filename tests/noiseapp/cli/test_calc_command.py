import json
import subprocess
import sys

import jsonschema
import pytest

from reports.assets import EXAMPLES_DIR
from tests.support import ROOT, example_data

STRALENDORF = EXAMPLES_DIR / "stralendorf.project.json"


def test_the_table_has_german_figures_and_verdicts(cli):
    done = cli("calc", EXAMPLES_DIR / "gebhardshain.project.json")
    night = done.out.split("Nacht")[1].splitlines()
    assert done.status == 0
    assert night[2].endswith("46  zulässig (+1 dB)")
    assert " ".join(night[3].split()) == "B AB 45 40,1 40,6 43,4 1,6 45 eingehalten"


def test_json_is_the_documented_result(cli):
    result = json.loads(cli("calc", STRALENDORF, "--json").out)
    jsonschema.validate(
        {**result, "receivers": result["receivers"][:1]}, json.loads(cli("schema", "result").out)
    )
    assert result["receivers"][0]["periods"]["night"]["total"] == pytest.approx(40.41, abs=0.02)
    assert len(result["receivers"][0]["paths"]) == 3 * 19


def test_bad_input_names_file_object_and_cause(cli, tmp_path):
    data = example_data("stralendorf")
    data["turbines"][0]["hub_height"] = -1
    path = tmp_path / "park.json"
    path.write_text(json.dumps(data))
    done = cli("calc", path)
    assert (done.status, done.out) == (2, "")
    assert done.err.startswith(f"{path}: Windenergieanlage „W1“: Nabenhöhe")


@pytest.mark.parametrize("name", ["missing.json", "."])
def test_an_unreadable_file_is_bad_input(cli, tmp_path, name):
    done = cli("calc", tmp_path / name)
    assert done.status == 2 and "Die Datei" in done.err


def test_calculating_needs_neither_django_nor_a_data_folder(tmp_path):
    code = (
        "import sys; from noiseapp.cli.main import main; main(sys.argv[1:]);"
        "sys.exit(bool({'django', 'numba', 'scipy'} & set(sys.modules)))"
    )
    subprocess.run(
        [sys.executable, "-c", code, "calc", STRALENDORF], check=True, capture_output=True, cwd=ROOT
    )


@pytest.mark.parametrize("document", ["project", "result"])
def test_the_published_schema_is_current(cli, document):
    published = (ROOT / "docs" / f"{document}.schema.json").read_text(encoding="utf-8")
    assert published == cli("schema", document).out, (
        f"noiseapp schema {document} > docs/{document}.schema.json"
    )
