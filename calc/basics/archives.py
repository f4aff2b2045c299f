"""ZIP archives from strangers: bounded in size and count, and unable to name a place outside themselves."""

import io
import stat
import unicodedata
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import IO, Self

from calc.basics.errors import InputError

MAX_UNPACKED_BYTES = 2 * 1024**3
MAX_MEMBERS = 5_000
_CHUNK = 1024**2
# The other methods unpack a whole block at once, whatever its size.
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError, OSError)


def is_zip(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"PK\x05\x06"))


class Archive:
    """The files of a ZIP archive, without folders and what operating systems add."""

    def __init__(
        self,
        source: bytes | Path | IO[bytes],
        *,
        max_bytes: int = MAX_UNPACKED_BYTES,
        max_members: int = MAX_MEMBERS,
    ) -> None:
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(source) if isinstance(source, bytes) else source)
        except _DAMAGE:
            raise InputError("Das ZIP-Archiv ist beschädigt oder unvollständig.") from None
        try:
            self._members = _checked_members(self._zip.infolist(), max_bytes, max_members)
        except InputError:
            self._zip.close()
            raise
        self.names = list(self._members)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._zip.close()

    def size(self, name: str) -> int:
        return self._members[name].file_size

    def read(self, name: str) -> bytes:
        return b"".join(self._chunks(name))

    def copy(self, name: str, target: Path) -> None:
        with target.open("wb") as file:
            file.writelines(self._chunks(name))

    def _chunks(self, name: str) -> Iterator[bytes]:
        # zipfile stops at the declared size, so a member that lies about it fails its checksum.
        try:
            with self._zip.open(self._members[name]) as member:
                while chunk := member.read(_CHUNK):
                    yield chunk
        except _DAMAGE:
            raise InputError(f"Die Datei „{name}“ im ZIP-Archiv ist beschädigt.") from None


def _checked_members(
    entries: list[zipfile.ZipInfo], max_bytes: int, max_members: int
) -> dict[str, zipfile.ZipInfo]:
    if len(entries) > max_members:
        raise InputError(f"Das ZIP-Archiv enthält mehr als {max_members} Dateien.")
    if sum(entry.file_size for entry in entries) > max_bytes:
        raise InputError(f"Das ZIP-Archiv ist entpackt größer als {max_bytes // 2**20} MB.")
    members = {}
    for entry in entries:
        written = unicodedata.normalize("NFC", entry.filename).replace("\\", "/")
        path = PurePosixPath(written)
        if written.endswith("/") or "__MACOSX" in path.parts or path.name in (".DS_Store", "Thumbs.db"):
            continue
        cause = None
        if path.is_absolute() or ".." in path.parts or ":" in written or not path.name:
            cause = "verweist auf einen Ort außerhalb des Archivs"
        elif stat.S_ISLNK(entry.external_attr >> 16):
            cause = "ist eine Verknüpfung"
        elif entry.flag_bits & 1:
            cause = "ist mit einem Kennwort geschützt"
        elif entry.compress_type not in _METHODS:
            cause = "ist nicht mit dem üblichen Verfahren (Deflate) gepackt"
        elif str(path) in members:
            cause = "kommt zweimal vor"
        if cause:
            raise InputError(f"Die Datei „{written[:100]}“ im ZIP-Archiv {cause}.")
        members[str(path)] = entry
    return members
