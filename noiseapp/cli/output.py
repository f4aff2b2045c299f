"""What commands put out: aligned tables, and files that appear whole or not at all."""

import os
import tempfile
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from calc.basics.errors import InputError
from calc.project import Project


def files_beside(project: Project) -> list[str]:
    terrain = [project.terrain.file] if project.terrain and project.terrain.file else []
    return terrain + [attachment.file for attachment in project.attachments]


def protect_inputs(target: Path, project: Project, base_dir: Path) -> None:
    """A noise map written over the terrain would even be read as heights from then on."""
    if any((base_dir / name).resolve() == target.resolve() for name in files_beside(project)):
        raise InputError(f"Die Ausgabedatei {target} ist eine Eingabe des Projekts und würde überschrieben.")


@contextmanager
def whole_file(target: Path) -> Iterator[Path]:
    """A path to write to, of the same name, which replaces `target` only if the block succeeds."""
    try:
        with tempfile.TemporaryDirectory(dir=target.parent, prefix=".noiseapp-") as folder:
            draft = Path(folder) / target.name
            yield draft
            draft.replace(target)
    except OSError as error:
        causes = {FileNotFoundError: "Den Ordner gibt es nicht", PermissionError: "Das Schreibrecht fehlt"}
        cause = causes.get(type(error), error.strerror or str(error))
        raise InputError(f"Die Ausgabedatei {target} lässt sich nicht schreiben: {cause}.") from None


@contextmanager
def native_output_muted() -> Iterator[None]:
    """HiGHS prints stray lines past Python's `sys.stdout`, which would corrupt JSON output."""
    kept = os.dup(1)
    try:
        with Path(os.devnull).open("wb") as nowhere:
            os.dup2(nowhere.fileno(), 1)
        yield
    finally:
        os.dup2(kept, 1)
        os.close(kept)


def text_table(rows: Sequence[Sequence[str]], left: Collection[int]) -> str:
    """The columns numbered in `left` are aligned left, the others right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(
        "  ".join(
            cell.ljust(widths[column]) if column in left else cell.rjust(widths[column])
            for column, cell in enumerate(row)
        ).rstrip()
        for row in rows
    )
