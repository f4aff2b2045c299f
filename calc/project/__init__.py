"""The project file's types. `calc.project_file` reads, checks and writes them."""

from calc.project.base import LOADS, PERIODS, ROLES_OF_LOAD, Load, Period, Role
from calc.project.document import FORMAT_NAME, FORMAT_VERSION, Project
from calc.project.obstacles import Barrier, Building, Canopy, Foliage, GroundZone
from calc.project.receivers import Area, Claim, PathProfile, Receiver
from calc.project.report import Attachment, ReportFields
from calc.project.review import ReviewInput
from calc.project.settings import Settings
from calc.project.sources import Geometry, Source
from calc.project.terrain import TerrainInput
from calc.project.traffic import PublicRoad
from calc.project.wind import Mode, Turbine, TurbineType, WindDistribution

__all__ = [
    "FORMAT_NAME",
    "FORMAT_VERSION",
    "LOADS",
    "PERIODS",
    "ROLES_OF_LOAD",
    "Area",
    "Attachment",
    "Barrier",
    "Building",
    "Canopy",
    "Claim",
    "Foliage",
    "Geometry",
    "GroundZone",
    "Load",
    "Mode",
    "PathProfile",
    "Period",
    "Project",
    "PublicRoad",
    "Receiver",
    "ReportFields",
    "ReviewInput",
    "Role",
    "Settings",
    "Source",
    "TerrainInput",
    "Turbine",
    "TurbineType",
    "WindDistribution",
]
