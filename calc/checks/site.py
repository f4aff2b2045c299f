"""Findings from other knowledge of the site: the terrain model and the register of turbines."""

from calc.assessment.doubts.ground import GROUND_TOLERANCE, ground_findings
from calc.assessment.doubts.review import REGISTER_MATCH_DISTANCE, register_findings

__all__ = ["GROUND_TOLERANCE", "REGISTER_MATCH_DISTANCE", "ground_findings", "register_findings"]
