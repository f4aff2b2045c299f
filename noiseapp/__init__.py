"""The web application, its API and the command line."""

import calc  # noqa: F401 (its table of aliases also names the modules that moved here)
