"""How the kernels are compiled and cached."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from calc.basics.compiling import compiled

F = TypeVar("F", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True}
_HELPER_OPTIONS: dict[str, Any] = _OPTIONS | {"nogil": True, "no_cpython_wrapper": True, "_nrt": False}
_FOLDER = Path(__file__).parent
_SOURCES = [*sorted(_FOLDER.glob("*.py")), _FOLDER.parent / "walls.py"]
_DIGEST = hashlib.sha256(b"".join(path.read_bytes() for path in _SOURCES)).hexdigest()[:12]


def helper(function: F) -> F:
    """A function that only compiled code calls. It cannot allocate, and so counts no references."""
    return cast(F, numba.njit(**_HELPER_OPTIONS)(function))


def kernel(function: F) -> F:
    """A function that Python calls. It is compiled on first use and kept on disk."""
    # numba notices a change only in the function's own file, so the cache's name carries all of them.
    function.__qualname__ += f"_{_DIGEST}"
    return compiled(function, **_OPTIONS)
