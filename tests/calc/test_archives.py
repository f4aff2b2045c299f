import io
import stat
import zipfile

import pytest

from calc.basics.archives import Archive
from calc.basics.errors import InputError


def packed(*names, content=b"data", method=zipfile.ZIP_DEFLATED):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", method) as archive:
        for name in names:
            archive.writestr(name, content)
    return file.getvalue()


def link():
    entry = zipfile.ZipInfo("link")
    entry.external_attr = stat.S_IFLNK << 16
    return entry


def test_files_without_what_systems_add(tmp_path):
    with Archive(packed("a/", "a\\b.txt", "__MACOSX/a/._b.txt", "a/.DS_Store")) as archive:
        archive.copy("a/b.txt", tmp_path / "copy")
        assert (archive.names, archive.read("a/b.txt")) == (["a/b.txt"], b"data")
    assert (tmp_path / "copy").read_bytes() == b"data"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (packed("../a"), "außerhalb"),
        (packed("/a"), "außerhalb"),
        (packed("C:\\a"), "außerhalb"),
        (packed(link()), "Verknüpfung"),
        (packed("a", "./a"), "zweimal"),
        (packed("a", method=zipfile.ZIP_BZIP2), "Verfahren"),
        (packed("a", content=bytes(2**21)), "größer als 1 MB"),
        (packed(*"abcd"), "mehr als 3"),
        (packed("a")[:-10], "beschädigt"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_harmful_archive_is_refused(content, cause):
    with pytest.raises(InputError, match=cause):
        Archive(content, max_bytes=2**20, max_members=3)


def test_a_member_that_understates_its_size_is_not_unpacked():
    content = packed("a", content=bytes(2**21)).replace(
        (2**21).to_bytes(4, "little"), (10).to_bytes(4, "little")
    )
    with Archive(content, max_bytes=2**20) as archive, pytest.raises(InputError, match="beschädigt"):
        archive.read("a")
