import json
import re

from reports.assets import EXAMPLES_DIR, TEMPLATES_DIR
from reports.glyphs import FALLBACK_FAMILY
from reports.typeface import FAMILY
from tests.notices import NOTICES, licence_of, renewed_notices, runtime_packages
from tests.support import ROOT

TEXT = NOTICES.read_text(encoding="utf-8")


def test_the_packages_are_listed_as_their_metadata_states():
    assert renewed_notices() == TEXT, "run: python -m tests.notices"
    assert [name for name in runtime_packages() if not licence_of(name)] == []


def test_no_heic_encoder_is_installed_with_noiseapp():
    assert {"pi-heif", "pillow-heif"} & set(runtime_packages()) == {"pi-heif"}


def test_each_font_and_each_library_that_a_page_loads_is_named():
    pages = "".join(path.read_text(encoding="utf-8") for path in TEMPLATES_DIR.rglob("*.html"))
    folders = set(re.findall(r"""{% static ['"](\w+)/""", pages))
    foreign = {folder for folder in folders if not (ROOT / "static" / folder).exists()}
    assert "leaflet" in foreign
    assert [folder for folder in foreign if f"`{folder}/`" not in TEXT] == []
    assert [family for family in (FAMILY, FALLBACK_FAMILY) if f"| {family} |" not in TEXT] == []


def test_each_example_is_credited_to_its_report():
    sources = [json.loads(path.read_bytes())["source"] for path in EXAMPLES_DIR.glob("*.project.json")]
    numbers = [source.split()[1] for source in sources if source.startswith("Gutachten ")]
    assert len(numbers) >= 3
    assert [number for number in numbers if number not in TEXT] == []
