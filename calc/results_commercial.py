"""The parts of a result that only commercial sites have."""

from pydantic import BaseModel


class PeakResult(BaseModel, frozen=True, use_attribute_docstrings=True):
    """The loudest short peak at a receiver in one period (TA Lärm 6.1)."""

    source: str
    level: float
    limit: float
    complies: bool


class TrafficResult(BaseModel, frozen=True, use_attribute_docstrings=True):
    """The site's traffic on public roads (TA Lärm 7.4)."""

    measures_required: bool
