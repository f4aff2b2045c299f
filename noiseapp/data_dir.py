"""The folder that holds a laptop's database, uploads and generated secret key."""

import os
import secrets
import tempfile
from pathlib import Path

import platformdirs


def data_dir() -> Path:
    folder = Path(os.environ.get("NOISEAPP_DATA_DIR") or platformdirs.user_data_dir("noiseapp", False))
    try:
        folder = folder.expanduser().resolve()
    except RuntimeError as error:
        raise OSError(f"Das Benutzerverzeichnis in {folder} ist unbekannt.") from error
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder


def stored_secret(path: Path) -> str:
    """The secret in `path`, generated on first use. Processes that start together agree on one."""
    if not path.exists():
        with tempfile.NamedTemporaryFile("w", dir=path.parent, delete=False) as draft:
            draft.write(secrets.token_urlsafe(50))
        try:
            os.link(draft.name, path)
        except FileExistsError:
            pass
        except OSError:  # a file system without hard links
            Path(draft.name).replace(path)
        Path(draft.name).unlink(missing_ok=True)
    if secret := path.read_text(errors="replace").strip():
        return secret
    raise OSError(f"{path} ist leer. Löschen Sie die Datei, damit ein neuer Schlüssel entsteht.")
