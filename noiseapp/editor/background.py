"""Live levels that are calculated beside the requests, so that none of them has to wait for long.

A project has one run, for its latest state. Runs live in this process alone: another one starts its own.
"""

import threading
import time
from collections import deque
from collections.abc import Hashable
from contextlib import ExitStack
from pathlib import Path
from uuid import UUID

import calc.project
from calc.basics.errors import InputError
from calc.basics.levels import stage_of
from calc.engine import assess, surveyed
from calc.propagation.precision import is_town
from calc.site import Site
from noiseapp.editor import live
from noiseapp.editor.cell_notes import cell_notes
from noiseapp.projects.files import materialised
from noiseapp.projects.models import Project
from noiseapp.projects.snapshots import snapshot
from noiseapp.web.failures import error_body

PATIENCE = 2.0
"""The seconds that one request waits."""
_AT_ONCE = 0.1
"""A town's levels are sent ahead of the close calls and the louder houses, unless all is done this soon."""
_ABANDONED_AFTER = 90.0
_MOST_RUNS_OF_AN_ORGANISATION = 8
_KEPT_RUNS = 32
_runs: dict[UUID, "_Run"] = {}
_lock = threading.Lock()
_saved: deque[tuple[Hashable, calc.project.Project]] = deque(maxlen=4)


class _Dropped(Exception):
    """The project has changed, or nobody has asked for a while."""


class _Run:
    def __init__(self, project: Project, document: calc.project.Project) -> None:
        self.state, self.organisation, self.document = _state(project), project.organisation_id, document
        self.is_town = is_town(document)
        self.is_dropped, self.asked_at, self.share_done = False, time.monotonic(), 0.0
        self.has_levels, self.is_done = threading.Event(), threading.Event()
        self.early: live.Json | None = None
        self.failure: Exception | None = None
        self.answer: live.Json = {"revision": project.revision, "result": None, "problems": []}

    def start(self) -> None:
        files = ExitStack()
        try:
            base_dir = files.enter_context(materialised(self.organisation, self.document, attachments=False))
        except Exception as error:
            self._end(error)
            return
        threading.Thread(target=self._work, args=(files, base_dir), name="live-levels", daemon=True).start()

    def _work(self, files: ExitStack, base_dir: Path) -> None:
        try:
            with files:
                self.answer["cells"] = cell_notes(self.document, base_dir)
                site = Site(self.document, base_dir, live.MEMORY)
                close_calls = site.postponed = set() if self.is_town else None
                result = assess(site, paths=False, progress=stage_of(self._advance, 0, 1))
                if close_calls is not None:
                    self.early, site.postponed = live.provisional(self.document, result, close_calls), None
                    self.has_levels.set()
                if close_calls:
                    result = assess(site, paths=False, progress=lambda _: self._advance(1))
                result = surveyed(site, result, lambda _: self._advance(1))
                self.answer["result"] = live.judged(self.document, result)
        except Exception as error:
            self._end(error)
        else:
            self._end(None)

    def _advance(self, share: float) -> None:
        self.share_done = share
        self.is_dropped |= time.monotonic() - self.asked_at > _ABANDONED_AFTER
        if self.is_dropped:
            raise _Dropped

    def _end(self, error: Exception | None) -> None:
        if isinstance(error, InputError):
            self.early, self.answer["problems"] = None, error_body("", "", error.problems)["problems"]
        elif error is not None:
            self.is_dropped, self.failure = True, None if isinstance(error, _Dropped) else error
        self.is_done.set()
        self.has_levels.set()

    def wait(self, has_early: bool) -> live.Json:
        self.asked_at = time.monotonic()
        (self.is_done if has_early else self.has_levels).wait(PATIENCE)
        self.is_done.wait(max(0, self.asked_at + _AT_ONCE - time.monotonic()))
        if self.failure:
            raise self.failure
        if self.is_done.is_set() and not self.is_dropped:
            return self.answer
        answer: live.Json = self.answer | {
            "result": None,
            "problems": [],
            "pending": "levels",
            "progress": self.share_done,
        }
        return (
            answer | {"pending": "checks", "result": None if has_early else self.early}
            if self.early
            else answer
        )


def levels_of(project: Project, known_revision: str | None = None) -> live.Json:
    """The answer, or what there is of it so far: then `pending` says what is missing, and one asks again.

    Whoever has the levels of `known_revision` waits for the rest.
    """
    run = _runs.get(project.pk)
    if run is None or run.is_dropped or run.state != _state(project):
        run = _run_for(project, _document_of(project))
    if run is None:
        time.sleep(PATIENCE)
        return {
            "revision": project.revision,
            "result": None,
            "problems": [],
            "pending": "levels",
            "progress": 0,
        }
    return run.wait(known_revision == str(run.answer["revision"]))


def note_saved(project: Project, document: calc.project.Project) -> None:
    """Its levels will be asked for next, and need not read it again."""
    _saved.append((_state(project), document))


def _document_of(project: Project) -> calc.project.Project:
    return dict(_saved.copy()).get(_state(project)) or snapshot(project)


def _run_for(project: Project, document: calc.project.Project) -> _Run | None:
    """None while the organisation has too many."""
    with _lock:
        if old := _runs.get(project.pk):
            if not old.is_dropped and (
                old.state == _state(project) or old.answer["revision"] > project.revision
            ):
                return old
            _runs.pop(project.pk).is_dropped = True
        for key in [key for key, run in _runs.items() if run.is_done.is_set()][:-_KEPT_RUNS]:
            del _runs[key]
        busy = [run for run in _runs.values() if not run.is_done.is_set()]
        if (
            sum(run.organisation == project.organisation_id and run.is_town for run in busy)
            >= _MOST_RUNS_OF_AN_ORGANISATION
        ):
            return None
        run = _runs[project.pk] = _Run(project, document)
    run.start()
    return run


def _state(project: Project) -> Hashable:
    return project.pk, project.revision, project.checksum, project.annex_checksum
