from pydantic import BaseModel

from calc.basics.errors import InputError
from calc.planning.measures.questions import propose, read_question
from noiseapp.commercial.questions import FACADES, JOB_KIND
from noiseapp.jobs.execution import Run
from noiseapp.jobs.registry import handler
from noiseapp.projects.files import materialised
from noiseapp.projects.models import Project
from noiseapp.projects.snapshots import snapshot


@handler(JOB_KIND)
def answer_question(run: Run) -> None:
    from calc.explanation.facades import facade_levels

    project = Project.objects.filter(site_questions__job=run.job).first()
    if project is None:
        raise InputError("Das Projekt wurde inzwischen gelöscht.")
    revision, document, question = project.revision, snapshot(project), run.params
    answer: BaseModel
    with materialised(project.organisation_id, document, attachments=False) as base_dir:
        if question["kind"] == FACADES:
            answer = facade_levels(document, base_dir, run.progress)
        else:
            answer = propose(document, read_question(question), base_dir, run.progress)
    with run.finishing({"revision": revision, "answer": answer.model_dump(mode="json")}):
        pass
