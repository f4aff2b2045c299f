"""The table of packages in THIRD-PARTY-NOTICES.md. `python -m tests.notices` writes it anew."""

import tomllib
from importlib.metadata import distribution

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.support import ROOT

NOTICES = ROOT / "THIRD-PARTY-NOTICES.md"
_HEAD = "| Package | Licence |\n|---|---|\n"
# The oldest Python needs the most packages.
_PLATFORM = {"sys_platform": "linux", "platform_system": "Linux", "os_name": "posix"}
_PLATFORM |= {"python_version": "3.11", "python_full_version": "3.11.7"}


def runtime_packages():
    """The names of all that an installation without extras holds."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    seen = set()

    def follow(lines, extra):
        for required in map(Requirement, lines):
            if required.marker is None or required.marker.evaluate(_PLATFORM | {"extra": extra}):
                name = canonicalize_name(required.name)
                for wanted in {"", *required.extras}:
                    if (name, wanted) not in seen:
                        seen.add((name, wanted))
                        follow(distribution(name).requires or (), wanted)

    follow(project["dependencies"], "")
    return sorted({name for name, _ in seen})


def licence_of(name):
    metadata = distribution(name).metadata
    if expression := metadata.get("License-Expression"):
        return expression
    stated = [c.split(" :: ")[-1] for c in metadata.get_all("Classifier", ()) if c.startswith("License ::")]
    # Some packages put the licence's whole text into this field.
    if (field := metadata.get("License", "").strip()) and "\n" not in field:
        stated.insert(0, field)
    return "; ".join(dict.fromkeys(stated))


def renewed_notices():
    prose, _ = NOTICES.read_text(encoding="utf-8").split(_HEAD)
    return prose + _HEAD + "".join(f"| {name} | {licence_of(name)} |\n" for name in runtime_packages())


if __name__ == "__main__":
    NOTICES.write_text(renewed_notices(), encoding="utf-8")
