"""One way in for the command line and the jobs."""

from pathlib import Path
from typing import Any

from calc.basics.levels import Progress
from calc.planning.measures.sources import SourceQuestion, highest_emission
from calc.planning.measures.trial import Proposal
from calc.planning.measures.wall import WallQuestion, least_wall
from calc.project import Project
from calc.validation.fields import validate

Question = WallQuestion | SourceQuestion


def read_question(data: Any) -> Question:
    if isinstance(data, dict) and data.get("kind") == "wall":
        return validate(WallQuestion, data)
    return validate(SourceQuestion, data)


def propose(
    project: Project, question: Question, base_dir: Path | None = None, progress: Progress | None = None
) -> Proposal:
    if isinstance(question, WallQuestion):
        return least_wall(project, question, base_dir, progress)
    return highest_emission(project, question, base_dir, progress)
