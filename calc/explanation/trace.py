"""One source's way to one receiver, ray by ray: for the editor, and for finding the cause of a deviation."""

from pydantic import BaseModel

from calc.basics.errors import InputError, Problem
from calc.emission.rated import RatedPower
from calc.emission.sources import source_power
from calc.explanation.parts import Kind, Ray, Section, SectionObstacle, Station, Term
from calc.project import Period
from calc.propagation.loads import turbine_powers
from calc.site import Points, Site

__all__ = ["Kind", "Ray", "Section", "SectionObstacle", "Station", "Term", "Trace", "trace"]


class Trace(BaseModel):
    source: str
    receiver: str
    period: Period
    level: float
    pieces: int
    """The number of point sources that stand for the source on the direct way."""
    rays: list[Ray]
    """The loudest, in order."""
    section: Section
    terms: list[Term]
    """Like the section, of the loudest direct ray."""


def trace(site: Site, source_id: str, receiver_id: str, period: Period) -> Trace:
    # The models describe the API, which should not wait for the ray kernels.
    from calc.explanation.tracing import trace_source, trace_turbine

    point = _receiver(site, receiver_id, period)
    names = {"source": source_id, "receiver": receiver_id, "period": period}
    for source in site.sources:
        if source.id == source_id:
            power = _running(source_power(source, period, site.frame.scale), "sources", source_id)
            return Trace.model_validate(names | trace_source(site, source, power, point))
    for index, turbine in enumerate(site.turbines):
        if turbine.id == source_id:
            power = _running(turbine_powers(site, period)[index], "turbines", source_id)
            return Trace.model_validate(names | trace_turbine(site, site.hubs.one(index), power, point))
    raise InputError(
        Problem("Die Quelle gibt es nicht, oder sie wird nicht gerechnet.", "sources", source_id)
    )


def _receiver(site: Site, receiver_id: str, period: Period) -> Points:
    for row, receiver in enumerate(site.project.receivers):
        if receiver.id == receiver_id and receiver.polygon:
            from calc.maps.loudest import loudest_points

            return loudest_points(site)[period].one(row)
        if receiver.id == receiver_id:
            return site.receivers.one(row)
    raise InputError(Problem("Den Immissionsort gibt es nicht.", "receivers", receiver_id))


def _running(power: RatedPower | None, collection: str, subject: str) -> RatedPower:
    if power is None:
        raise InputError(Problem("Die Quelle ist in diesem Zeitraum nicht in Betrieb.", collection, subject))
    return power
