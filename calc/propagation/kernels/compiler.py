"""How the kernels are compiled and cached."""

import hashlib
import inspect
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from calc.basics.compiling import compiled

F = TypeVar("F", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True}
_HELPER_OPTIONS: dict[str, Any] = _OPTIONS | {"nogil": True, "no_cpython_wrapper": True, "_nrt": False}
_FOLDER = Path(__file__).parent


@cache
def _digest(folder: Path) -> str:
    """Of all that the kernels in `folder` may call."""
    shared = _FOLDER.parent / "walls.py", _FOLDER.parents[1] / "terrain" / "kernels.py"
    sources = sorted({*_FOLDER.glob("*.py"), *folder.glob("*.py"), *shared})
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:12]


def helper(function: F) -> F:
    """A function that only compiled code calls. It cannot allocate, and so counts no references."""
    return cast(F, numba.njit(**_HELPER_OPTIONS)(function))


def inlined(function: F) -> F:
    """A helper above many others. numba optimises all that a function calls anew, which this saves once."""
    return cast(F, numba.njit(inline="always", **_HELPER_OPTIONS)(function))


def lean_kernel(function: F) -> F:
    """A kernel that cannot allocate, as the helpers that are inlined into it."""
    return kernel(function, _nrt=False)


def kernel(function: F, **options: Any) -> F:
    """A function that Python calls. It is compiled on first use and kept on disk."""
    # numba notices a change only in the function's own file, so the cache's name carries all of them.
    function.__qualname__ += f"_{_digest(Path(inspect.getfile(function)).parent)}"
    return compiled(function, **_OPTIONS, **options)
