"""Data that is slow to derive, kept in memory or on disk. A missing, damaged or read-only cache costs time only."""

from __future__ import annotations

import contextlib
import functools
import hashlib
import json
import os
import shutil
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import platformdirs

_K = TypeVar("_K")
_V = TypeVar("_V")


def cache_folder() -> Path:
    return Path(os.environ.get("FLOWSHEET_CACHE") or platformdirs.user_cache_dir("flowsheet"))


def remembered(known: dict[_K, _V], key: _K, value: _V, most: int) -> _V:
    """Put a value among the `most` that are `known` in memory, where the oldest gives way."""
    if len(known) >= most:
        del known[next(iter(known))]
    known[key] = value
    return value


if TYPE_CHECKING or sys.version_info >= (3, 12):
    once = functools.cached_property
else:

    class once(functools.cached_property):
        """Before Python 3.12 that takes a lock, which costs more than most of the values do."""

        def __get__(self, instance, owner=None):
            if instance is None:
                return self
            value = instance.__dict__[self.attrname] = self.func(instance)
            return value


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:24]


def kept(edition: str, key: str, derive: Callable[[], Any]) -> Any:
    """JSON data under `key`, derived and stored if it is not there. A file is its checksum, then the data."""
    path = cache_folder() / edition / f"{digest(key.encode(errors='replace'))}.json"
    with contextlib.suppress(OSError, ValueError):
        checksum, content = path.read_bytes().split(b"\n", 1)
        if checksum.decode() == digest(content):
            return json.loads(content)
    content = json.dumps(derive()).encode()
    with contextlib.suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        write_whole(path, digest(content).encode() + b"\n" + content)
    return json.loads(content)


def draft_beside(path: Path) -> Path:
    """A new empty file, with the permissions that its folder gives.

    Those of `tempfile` are for their owner alone, and on Windows it tries for hours in a folder that denies access.
    """
    draft = path.with_name(f".{os.urandom(6).hex()}.tmp")
    draft.touch(exist_ok=False)
    return draft


def write_whole(path: Path, data: bytes) -> None:
    """A reader finds the old content or the new, and never a part. The file keeps its permissions."""
    draft = draft_beside(path)
    try:
        with draft.open("wb") as file:
            if path.is_file():
                shutil.copymode(path, draft)
            file.write(data)
        draft.replace(path)
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()
