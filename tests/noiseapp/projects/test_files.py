import hashlib
import io

import pytest

from calc.basics.errors import InputError
from noiseapp.accounts.models import Organisation
from noiseapp.projects import files
from noiseapp.projects.services import create_project
from tests.support import project


def naming(*pairs):
    return project(
        attachments=[
            {"id": str(n), "kind": "photo", "file": name, "sha256": sha256}
            for n, (name, sha256) in enumerate(pairs)
        ]
    )


def test_equal_content_is_kept_once(organisation, settings):
    first, second = (
        files.store_file(organisation, b"abc"),
        files.store_file(organisation.pk, io.BytesIO(b"abc")),
    )
    assert first == second == hashlib.sha256(b"abc").hexdigest()
    assert len([path for path in settings.MEDIA_ROOT.rglob("*") if path.is_file()]) == 1


def test_a_snapshots_files_appear_in_a_folder_that_goes_again(organisation):
    document = naming(("fotos\\a.jpg", files.store_file(organisation, b"abc")))
    with files.materialised(organisation, document) as folder:
        assert (folder / "fotos" / "a.jpg").read_bytes() == b"abc"
    assert not folder.exists()


def test_a_checksum_does_not_reach_another_organisations_file(organisation):
    other = Organisation.objects.create(name="Anderes Büro")
    document = naming(("a.jpg", files.store_file(other, b"vertraulich")))
    with pytest.raises(InputError, match=r"„a\.jpg“ fehlt"):
        create_project(organisation=organisation, user=None, document=document)
    files.copy_files(other, organisation, document)
    assert files.missing_files(organisation, document) == []


@pytest.mark.parametrize("names", [("a.jpg", "A.JPG"), ("a", "a/b"), ("a", "."), ("a", "ä" * 200)])
def test_names_that_cannot_share_a_folder_are_refused(organisation, names):
    document = naming(*((name, files.store_file(organisation, name.encode())) for name in names))
    with pytest.raises(InputError, match="Die Datei"):
        create_project(organisation=organisation, user=None, document=document)


def test_a_download_name_holds_nothing_but_a_name():
    assert files.download_name('../Wind "Süd"\r\n/2', ".pdf") == "Wind-Süd-2.pdf"
    assert files.download_name("///", ".zip") == "Projekt.zip"
