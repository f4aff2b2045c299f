from calc.engine import calculate
from noiseapp.calculations.models import Calculation
from noiseapp.calculations.services import store_result
from noiseapp.jobs.execution import Run
from noiseapp.jobs.registry import handler
from noiseapp.projects.files import materialised


@handler("calculation")
def run_calculation(run: Run) -> None:
    calculation = Calculation.objects.get(pk=run.params["calculation"])
    with materialised(run.job.organisation_id, calculation.document, attachments=False) as base_dir:
        result = calculate(calculation.document, base_dir, progress=run.progress)
    with run.finishing():
        store_result(calculation=calculation, result=result)
