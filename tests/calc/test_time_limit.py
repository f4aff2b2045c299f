import threading

import pytest

from calc.basics import time_limit as clock
from calc.basics.errors import InputError
from calc.basics.time_limit import pause_clock, require_time_left, resume_clock, time_limit
from calc.engine import calculate
from tests.support import point_source, project, receiver, turbine


@pytest.mark.parametrize("content", [{"turbines": [turbine()]}, {"sources": [point_source()]}])
def test_a_calculation_ends_when_its_time_is_up(content):
    site = project(receivers=[receiver()], **content)
    with pytest.raises(InputError, match="zu lange"), time_limit(0, "zu lange"):
        calculate(site)
    assert calculate(site).receivers


def test_a_pause_does_not_count(monkeypatch):
    now = [0]
    monkeypatch.setattr(clock.time, "thread_time", lambda: now[0])
    with time_limit(10, "zu lange"):
        for step in (pause_clock, pause_clock, resume_clock, resume_clock):
            now[0] += 8
            step()
        require_time_left()
        now[0] += 3
        with pytest.raises(InputError):
            require_time_left()


def test_a_job_in_another_thread_has_no_limit():
    results, site = [], project(receivers=[receiver()], turbines=[turbine()])
    with time_limit(0, "zu lange"):
        job = threading.Thread(target=lambda: results.append(calculate(site)))
        job.start()
        job.join()
    assert len(results) == 1
