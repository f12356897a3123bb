"""How kernels are compiled, and when their cache is stale.

Numba stamps a cache with the kernel's own file, but kernels inline others across files, and pip
leaves caches behind. So a kernel's cache is named for a digest of every file under ``kernels/``.
"""

import contextlib
import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba

_SOURCES = sorted(Path(__file__).parents[1].rglob("*.py"))
_DIGEST = hashlib.sha256(b"\0".join(path.read_bytes() for path in _SOURCES)).hexdigest()[:12]


@cache
def _remove_stale(folder: str) -> None:
    with contextlib.suppress(OSError):
        for path in Path(folder).glob("*.nb[ic]"):
            if _DIGEST not in path.name:
                path.unlink(missing_ok=True)


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a loop that allocates nothing. Without reference counts, calls cost little."""
    options: dict[str, Any] = {
        "nogil": True,  # So that threads run side by side.
        "error_model": "numpy",  # Division by zero gives infinity, with no check.
        "_nrt": False,  # No runtime, so no allocation and no reference counts.
        "forceinline": True,
        "no_cfunc_wrapper": True,  # No kernel is called from C, so there is less to compile.
    }
    function.__qualname__ += "_" + _DIGEST
    try:
        compiled = numba.njit(cache=True, **options)(function)
    except RuntimeError:  # No folder can hold the cache.
        return numba.njit(**options)(function)
    if not numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
        _remove_stale(compiled.stats.cache_path)
    return compiled
