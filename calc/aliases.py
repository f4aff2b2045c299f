"""The former names of modules that have moved. Each imports as the very same module object."""

import importlib
import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED_MODULES = {
    "calc.archives": "calc.basics.archives",
    "calc.changes": "calc.editing.changes",
    "calc.checks.emission": "calc.assessment.doubts.emission",
    "calc.checks.methods": "calc.assessment.doubts.methods",
    "calc.checks.modes": "calc.assessment.doubts.modes",
    "calc.conversion": "calc.editing.conversion",
    "calc.crs": "calc.geometry.crs",
    "calc.emission.shape": "calc.geometry.shape",
    "calc.errors": "calc.basics.errors",
    "calc.footprints": "calc.geometry.footprints",
    "calc.german": "calc.basics.german",
    "calc.json_text": "calc.basics.json_text",
    "calc.levels": "calc.basics.levels",
    "calc.limits": "calc.basics.limits",
    "calc.loads": "calc.propagation.loads",
    "calc.peaks": "calc.assessment.peaks",
    "calc.propagation.section": "calc.explanation.section",
    "calc.propagation.terms": "calc.explanation.terms",
    "calc.propagation.trace": "calc.explanation.trace",
    "calc.propagation.tracing": "calc.explanation.tracing",
    "calc.results_commercial": "calc.result",
    "calc.setting_names": "calc.project.setting_names",
    "calc.terrain.profile": "calc.explanation.profile",
    "calc.terrain.sight": "calc.propagation.sight",
    "calc.time_limit": "calc.basics.time_limit",
    "calc.traffic": "calc.assessment.traffic",
    "calc.transform": "calc.geometry.transform",
    "calc.walls": "calc.geometry.walls",
    "noiseapp.api.authentication": "noiseapp.accounts.authentication",
    "noiseapp.api.scope": "noiseapp.accounts.scope",
    "noiseapp.fileio.printout.assumptions": "noiseapp.fileio.printout.windpro.assumptions",
    "noiseapp.fileio.printout.calculation": "noiseapp.fileio.printout.windpro.calculation",
    "noiseapp.fileio.printout.columns": "noiseapp.fileio.printout.windpro.columns",
    "noiseapp.fileio.printout.crosschecks": "noiseapp.fileio.printout.windpro.crosschecks",
    "noiseapp.fileio.printout.emission": "noiseapp.fileio.printout.windpro.emission",
    "noiseapp.fileio.printout.places": "noiseapp.fileio.printout.windpro.places",
    "noiseapp.fileio.printout.receivers": "noiseapp.fileio.printout.windpro.receivers",
    "noiseapp.fileio.printout.selection": "noiseapp.fileio.printout.windpro.selection",
    "noiseapp.fileio.printout.settings": "noiseapp.fileio.printout.windpro.settings",
    "noiseapp.fileio.printout.sheets": "noiseapp.fileio.printout.windpro.sheets",
    "noiseapp.fileio.printout.tables": "noiseapp.fileio.printout.windpro.tables",
    "noiseapp.fileio.printout.turbines": "noiseapp.fileio.printout.windpro.turbines",
}


class _AliasImporter:
    """A finder and loader, so that a module loads only when somebody asks for it."""

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED_MODULES else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, placeholder: ModuleType) -> None:
        # The import system hands out whatever stands in sys.modules after this call.
        sys.modules[placeholder.__name__] = importlib.import_module(MOVED_MODULES[placeholder.__name__])


def install() -> None:
    # First, so that a file left behind by an older installation cannot shadow the module.
    sys.meta_path.insert(0, _AliasImporter())


def moved_attribute(package: str, name: str) -> ModuleType:
    """A package's `__getattr__`: `calc.errors` used to be there after any import that had loaded it."""
    if f"{package}.{name}" not in MOVED_MODULES:
        raise AttributeError(f"module {package!r} has no attribute {name!r}")
    return importlib.import_module(f"{package}.{name}")
