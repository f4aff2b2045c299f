"""Where PROJ looks for the BeTA2007 grid. pyproj keeps such settings for each thread separately."""

import os
import threading
from pathlib import Path

from pyproj import datadir, network

SYSTEM_GRIDS = Path("/usr/share/proj")
_GRID_NAMES = ("BETA2007.gsb", "de_adv_BETA2007.tif")
_thread = threading.local()


def prepare_thread() -> None:
    """Lets this thread's PROJ read the system's grid, and download none."""
    if getattr(_thread, "is_prepared", False):
        return
    folders = datadir.get_data_dir().split(os.pathsep)
    if any(os.access(SYSTEM_GRIDS / name, os.R_OK) for name in _GRID_NAMES):
        # Last, because the first folder's database must be the one that came with pyproj.
        datadir.set_data_dir(os.pathsep.join(dict.fromkeys([*folders, str(SYSTEM_GRIDS)])))
    network.set_network_enabled(False)
    _thread.is_prepared = True
