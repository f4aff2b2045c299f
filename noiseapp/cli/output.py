"""Output files that appear whole or not at all."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from calc.errors import InputError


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
