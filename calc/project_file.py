"""Read, check and write project files. Every way into the product goes through `parse_project`."""

import hashlib
import json
import re
from pathlib import Path
from typing import Any

from calc.basics.errors import InputError, raise_if_any
from calc.basics.json_text import read_json
from calc.basics.limits import MAX_OBJECTS, MAX_PROJECT_BYTES
from calc.project import FORMAT_NAME, FORMAT_VERSION, Project
from calc.validation.commercial import commercial_problems
from calc.validation.coordinates import coordinate_problems
from calc.validation.fields import validate
from calc.validation.references import reference_problems

_CHANGES_NO_RESULT = {"report", "attachments", "review", "kind"}


def parse_project(data: Any) -> Project:
    """A project that may be stored, or InputError. `calc.site.Site` checks that it is also complete."""
    _check_envelope(data)
    project = validate(Project, data)
    raise_if_any([*reference_problems(project), *coordinate_problems(project)])
    raise_if_any(commercial_problems(project))
    return project


def read_project(content: bytes | str) -> Project:
    return parse_project(read_json(content))


def load_project(path: Path | str) -> Project:
    try:
        with Path(path).open("rb") as file:
            content = file.read(MAX_PROJECT_BYTES + 1)
    except FileNotFoundError:
        raise InputError("Die Datei gibt es nicht.") from None
    except OSError as error:
        raise InputError(f"Die Datei lässt sich nicht lesen ({error.strerror}).") from None
    return read_project(content)


def dump_project(project: Project) -> dict[str, Any]:
    """The project file's content, with the defaults written out."""
    return project.model_dump(mode="json")


def project_json(project: Project) -> str:
    return json.dumps(dump_project(project), ensure_ascii=False, indent=2) + "\n"


def checksum(project: Project) -> str:
    """SHA-256 of the calculation's input.

    Defaults stay out, so that a key which a later release adds leaves stored projects' checksums as they are.
    """
    return _digest(project.model_dump(mode="json", exclude_defaults=True, exclude=_CHANGES_NO_RESULT))


def annex_checksum(project: Project) -> str:
    """SHA-256 of all that `checksum` leaves out. It changes no level, but checks and reports read it."""
    return _digest(project.model_dump(mode="json", exclude_defaults=True, include=_CHANGES_NO_RESULT))


def _digest(content: dict[str, Any]) -> str:
    text = json.dumps(content, sort_keys=True, separators=(",", ":"))
    # Databases drop the sign of zero.
    return hashlib.sha256(re.sub(r"-(?=0\.0[],}])", "", text).encode()).hexdigest()


def project_schema() -> dict[str, Any]:
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **Project.model_json_schema()}


def _check_envelope(data: Any) -> None:
    if not isinstance(data, dict) or data.get("format") != FORMAT_NAME:
        raise InputError(f"Das ist keine Projektdatei: Der Schlüssel format muss „{FORMAT_NAME}“ lauten.")
    version = data.get("version")
    if isinstance(version, int) and version > FORMAT_VERSION:
        raise InputError(
            f"Die Datei hat die Formatversion {version} (version); dieses Programm liest nur Version "
            f"{FORMAT_VERSION}. Bitte aktualisieren Sie noiseapp."
        )
    for collection, most in MAX_OBJECTS.items():
        objects = data.get(collection)
        if isinstance(objects, list | tuple) and len(objects) > most:
            raise InputError(
                f"Die Liste {collection} hat {len(objects)} Einträge; höchstens {most} sind möglich."
            )
