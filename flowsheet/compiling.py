"""Functions that Numba compiles when they are first called. Until then Numba is not even imported.

The machine code is kept in the cache folder. A missing, damaged or read-only cache costs time only.
"""

from __future__ import annotations

import contextlib
import functools
import inspect
import os
import shutil
import sys
import threading
import typing
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from flowsheet.cache import cache_folder, digest

_F = TypeVar("_F", bound=Callable[..., Any])
_SCALARS = {float: "float64", int: "int64", bool: "boolean"}
_CHECKSUM = "checksum"
_lock = threading.RLock()


def compiled(function: _F) -> _F:
    """Compile a function with Numba, for the types that its arguments are annotated with.

    Those are `float` (the default), `int`, `bool`, or a Numba type as in `Annotated[numpy.ndarray, "float64[::1]"]`.
    It may call other compiled functions of its own folder. As in NumPy, a division by zero gives an infinity or NaN.
    """
    return typing.cast(_F, _Compiled(function))


class _Compiled:
    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        functools.update_wrapper(self, function)

    def __call__(self, *arguments: Any) -> Any:
        return self._dispatcher(*arguments)

    def __reduce__(self) -> tuple[Any, ...]:
        return _Compiled, (self._function,)

    @property
    def _numba_type_(self) -> Any:
        """By which Numba takes a call from another compiled function."""
        import numba

        return numba.typeof(self._dispatcher)

    @functools.cached_property
    def _dispatcher(self) -> Any:
        with _lock:
            source = Path(self._function.__code__.co_filename)
            if not source.is_file():
                return self._made(None)
            home = cache_folder() / "compiled" / _edition(source.parent) / f"{source.stem}.{self._function.__name__}"
            if _is_whole(home):
                return self._made(home)
            _say_so()
            # Each process works in a folder of its own, and the first to finish puts that in place.
            draft = home.with_name(f".{os.urandom(6).hex()}.tmp")
            try:
                draft.mkdir(parents=True)
                made = self._made(draft)
                (draft / _CHECKSUM).write_text(_checksum(draft))
            except OSError:
                shutil.rmtree(draft, ignore_errors=True)
                return self._made(None)
            if not _is_whole(home):
                shutil.rmtree(home, ignore_errors=True)
            with contextlib.suppress(OSError):
                draft.rename(home)
            shutil.rmtree(draft, ignore_errors=True)
            return made

    def _made(self, folder: Path | None) -> Any:
        import numba

        hints = typing.get_type_hints(self._function, include_extras=True)
        kinds = (hints.get(name, float) for name in inspect.signature(self._function).parameters)
        names = (_SCALARS.get(kind) or kind.__metadata__[0] for kind in kinds)
        # Numba has one setting for all the programs in a process, and reads it when a function is declared.
        usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder or "")
        try:
            made = numba.njit(cache=folder is not None, error_model="numpy", no_cfunc_wrapper=True)(self._function)
        finally:
            numba.config.CACHE_DIR = usual
        if made is not self._function:  # As it is with NUMBA_DISABLE_JIT, for a debugger.
            made.compile(f"({''.join(f'{name}, ' for name in names)})")
            made.disable_compile()
        return made


@functools.cache
def _edition(folder: Path) -> str:
    """Numba would not notice a change in a function that another one calls."""
    import llvmlite.binding
    import numba

    files = [(str(file), file.stat().st_mtime_ns, digest(file.read_bytes())) for file in sorted(folder.glob("*.py"))]
    machine = llvmlite.binding.get_host_cpu_name(), llvmlite.binding.get_host_cpu_features().flatten()
    return digest(ascii((files, machine, numba.__version__, sys.version)).encode())


def _checksum(folder: Path) -> str:
    return digest(b"".join(file.read_bytes() for file in sorted(folder.glob("*/*"))))


def _is_whole(folder: Path) -> bool:
    try:
        return (folder / _CHECKSUM).read_bytes() == _checksum(folder).encode()
    except OSError:
        return False


@functools.cache
def _say_so() -> None:
    if sys.stderr:
        print("Compiling on first use, which takes up to 30 s. The cache folder keeps the result.", file=sys.stderr)
