"""The jobs that answer studies. Each imports its solver itself, which keeps the server's start short."""

import json
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from django.utils import timezone
from pydantic import BaseModel

from noiseapp.jobs.execution import Run
from noiseapp.jobs.registry import handler
from noiseapp.planning.models import Kind, Study
from noiseapp.projects.files import materialised, store_file


@contextmanager
def _study_of(run: Run) -> Iterator[tuple[Study, Path]]:
    study = Study.objects.get(pk=run.params["study"])
    with materialised(run.job.organisation_id, study.document, attachments=False) as base_dir:
        yield study, base_dir


def _finish(run: Run, study: Study, answer: BaseModel, summary: str, file: bytes | None = None) -> None:
    study.sha256 = "" if file is None else store_file(run.job.organisation_id, file)
    study.answer, study.summary = answer.model_dump(mode="json"), summary
    with run.finishing():
        study.save(update_fields=["answer", "summary", "sha256"])


@handler(Kind.OPTIMISATION)
def run_optimisation(run: Run) -> None:
    from calc.planning.optimiser import optimise
    from calc.planning.options import Options

    with _study_of(run) as (study, base_dir):
        plan = optimise(
            study.document, Options.model_validate(study.question), base_dir, progress=run.progress
        )
    _finish(run, study, plan, plan.message)


@handler(Kind.HEADROOM)
def run_headroom(run: Run) -> None:
    from calc.basics.german import PERIOD_NAMES, plain
    from calc.planning.headroom import HeadroomQuery, compute_headroom
    from noiseapp.planning.headroom_areas import areas_geojson, summarise

    with _study_of(run) as (study, base_dir):
        query = HeadroomQuery.model_validate(study.question)
        headroom = compute_headroom(study.document, query, base_dir, progress=run.progress)
    summary = f"{query.turbine_type}, Nabenhöhe {plain(query.hub_height)} m, {PERIOD_NAMES[query.period]}"
    _finish(
        run,
        study,
        summarise(headroom),
        summary,
        json.dumps(areas_geojson(headroom, study.document.crs)).encode(),
    )


@handler(Kind.ACCEPTANCE)
def run_acceptance(run: Run) -> None:
    from calc.planning.acceptance import Measurements, assess_acceptance
    from reports.acceptance import acceptance_proof, conclusion
    from reports.output import write_document

    with _study_of(run) as (study, base_dir), tempfile.TemporaryDirectory() as folder:
        measurements = Measurements.model_validate(study.question).measurements
        outcome = assess_acceptance(study.document, measurements, base_dir)
        proof = acceptance_proof(
            study.document, outcome, study.revision_number, timezone.localdate(study.created_at)
        )
        write_document(proof, target := Path(folder, "proof.pdf"), progress=run.progress)
        _finish(run, study, outcome, conclusion(outcome), target.read_bytes())
