"""What users stored with an earlier release still opens, whole. tests/data/release-* never changes."""

import gzip
import json
import shutil

import psycopg
import pytest

from tests.services.contents import contents
from tests.services.installation import Installation
from tests.support import ROOT

pytestmark = pytest.mark.parametrize(
    "release", sorted((ROOT / "tests" / "data").glob("release-*")), ids=lambda path: path.name
)


def stored_contents(release):
    return json.loads(gzip.decompress((release / "contents.json.gz").read_bytes()))


def as_far_as(stored, found):
    """`found` without the keys that later releases have added."""
    if isinstance(stored, dict) and isinstance(found, dict):
        return {key: as_far_as(stored[key], found[key]) for key in stored if key in found}
    if isinstance(stored, list) and isinstance(found, list) and len(stored) == len(found):
        return [as_far_as(*pair) for pair in zip(stored, found, strict=True)]
    return found


def assert_out_of_date_but_for_what_was_issued(visitor, stored, release):
    reason = f"Berechnet wurde mit noiseapp {release.name.removeprefix('release-')}"
    seen = set()
    for key, entry in stored.items():
        if "document" not in entry:
            assert visitor.api("GET", f"reviews/{key}/")["check_out_of_date"]
            seen.add("reviews")
            continue
        for route in ("calculations", "maps", "optimisations", "reports"):
            for row in visitor.api("GET", f"projects/{key}/{route}/")["results"]:
                is_issued = route == "reports" and row["revision"] is not None
                assert (reason in row["out_of_date_reason"]) != is_issued
                assert row["out_of_date"] or is_issued
                seen.add(route)
    assert seen == {"calculations", "maps", "optimisations", "reports", "reviews"}


def test_its_data_folder_and_its_project_archive(release, tmp_path):
    stored = stored_contents(release)
    with Installation(tmp_path) as laptop:
        shutil.unpack_archive(release / "data.zip", laptop.data_dir)
        visitor = laptop.start_web().sign_in()
        assert as_far_as(stored, contents(visitor)) == stored
        assert_out_of_date_but_for_what_was_issued(visitor, stored, release)

        office = next(
            entry for entry in visitor.api("GET", "organisations/")["results"] if not entry["is_authority"]
        )
        archive = {"file": ("project.zip", (release / "project.zip").read_bytes())}
        imported = visitor.api("POST", f"projects/import/?organisation={office['id']}", files=archive)
        visitor.finish(visitor.api("POST", f"projects/{imported['id']}/calculations/"))
        found = contents(visitor)[imported["id"]]
    (original,) = [entry for entry in stored.values() if entry.get("attachments")]
    assert as_far_as(original["document"], found["document"]) == original["document"]
    assert found["attachments"] == original["attachments"]
    ((_, result),), (_, then) = found["results"].values(), next(iter(original["results"].values()))
    assert result["checksum"] == then["checksum"]


def test_its_backup_on_postgresql(release, tmp_path, postgres, redis):
    stored = stored_contents(release)
    with Installation.office(tmp_path, postgres, redis) as office:
        # As the docs say: on a new server that has started once, and has no answer on base maps yet.
        visitor = office.start_web()
        restored = office.run("restore", release / "backup.zip")
        assert restored.returncode == 0, restored.stderr
        with psycopg.connect(office.env["DATABASE_URL"]) as database:
            assert database.execute("SELECT given FROM accounts_basemapconsent").fetchall() == [(True,)]
        visitor.sign_in()
        assert as_far_as(stored, contents(visitor)) == stored
        assert_out_of_date_but_for_what_was_issued(visitor, stored, release)
