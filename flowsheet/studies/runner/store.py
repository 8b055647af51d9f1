"""Finished cases, on disk as they come. A study that is stopped finds them again; one that ends removes them."""

from __future__ import annotations

import contextlib
import sqlite3
import time
import weakref
from collections.abc import Iterator
from pathlib import Path

from flowsheet.cache import cache_folder, digest
from flowsheet.studies.runner.answers import Row, from_text

_KEPT_SECONDS = 30 * 86400


class Store:
    """The cases are in a private database, and a copy of their rows is in the cache folder until `finish`.

    That copy is read once, and only if all of it is sound. There is none if the folder cannot be written, or if the
    same study is already running.
    """

    def __init__(self, fingerprint: str, fresh: bool) -> None:
        self._db, self._fingerprint = self._connected(""), fingerprint
        self._db.execute("PRAGMA journal_mode=OFF")
        self._db.execute("CREATE TABLE placed (position INTEGER PRIMARY KEY, key TEXT)")
        self._db.execute("CREATE TABLE results (key TEXT PRIMARY KEY, row TEXT)")
        self.count = 0
        # How many rows the copy holds.
        self.kept = 0
        self._path = cache_folder() / "studies" / f"{fingerprint}.sqlite"
        self._copy = self._opened(fresh)
        self.resumed = self.kept

    def _connected(self, path: Path | str) -> sqlite3.Connection:
        connection = sqlite3.connect(path, isolation_level=None, check_same_thread=False, timeout=0)
        weakref.finalize(self, connection.close)
        return connection

    def _opened(self, fresh: bool) -> sqlite3.Connection | None:
        _prepare(self._path.parent)
        for _ in range(2):
            try:
                copy = self._connected(self._path)
            except sqlite3.Error:
                return None
            try:
                self._resume(copy, fresh)
                return copy
            except (sqlite3.Error, ValueError, MemoryError) as error:  # Damage shows as any of these.
                copy.close()
                self._db.execute("DELETE FROM results")
                if getattr(error, "sqlite_errorname", "").startswith("SQLITE_BUSY"):
                    return None
                _remove(self._path)
        return None

    def _resume(self, copy: sqlite3.Connection, fresh: bool) -> None:
        for pragma in ("locking_mode=EXCLUSIVE", "journal_mode=WAL", "synchronous=NORMAL"):
            copy.execute(f"PRAGMA {pragma}")
        copy.execute("CREATE TABLE IF NOT EXISTS results (key TEXT PRIMARY KEY, row TEXT, checksum TEXT)")
        copy.execute("DELETE FROM results WHERE ?", (fresh,))  # Either way, this takes the lock.
        if copy.execute("PRAGMA integrity_check").fetchall() != [("ok",)]:
            raise sqlite3.DatabaseError("the file is damaged")
        with contextlib.closing(copy.execute("SELECT key, row, checksum FROM results")) as found:
            for key, text, checksum in found:
                if checksum != self._checksum(key, text):
                    raise sqlite3.DatabaseError("a row is damaged")
                self._db.execute("INSERT INTO results VALUES (?, ?)", (key, text))
        self.kept = self._db.execute("SELECT count(*) FROM results").fetchone()[0]

    def _checksum(self, key: object, text: object) -> str:
        return digest(ascii((self._fingerprint, key, text)).encode())

    def place(self, key: str) -> bool:
        """Give a case the next position, and say whether it is already finished."""
        self._db.execute("INSERT INTO placed VALUES (?, ?)", (self.count, key))
        self.count += 1
        return self.text(key) is not None

    def text(self, key: str) -> str | None:
        """The row of a case, if it is finished."""
        found = self._db.execute("SELECT row FROM results WHERE key = ?", (key,)).fetchone()
        return str(found[0]) if found else None

    def put(self, key: str, text: str, lasting: bool = True) -> None:
        """A row that is not `lasting` is tried again when the study resumes."""
        self._db.execute("INSERT OR REPLACE INTO results VALUES (?, ?)", (key, text))
        if self._copy and lasting:
            with contextlib.suppress(sqlite3.Error):  # A full disk costs only the resuming.
                self._copy.execute("INSERT INTO results VALUES (?, ?, ?)", (key, text, self._checksum(key, text)))
                self.kept += 1

    @contextlib.contextmanager
    def together(self) -> Iterator[None]:
        """The rows that are put within this go to the disk in one write."""
        self._tell_copy("BEGIN")
        try:
            yield
        finally:
            self._tell_copy("COMMIT")

    def _tell_copy(self, command: str) -> None:
        if self._copy:
            with contextlib.suppress(sqlite3.Error):
                self._copy.execute(command)

    def rows(self, start: int, end: int) -> Iterator[tuple[str, Row]]:
        query = "SELECT key, row FROM placed JOIN results USING (key) WHERE position BETWEEN ? AND ? ORDER BY position"
        for first in range(start, end, 200):
            for key, row in self._db.execute(query, (first, min(first + 200, end) - 1)).fetchall():
                yield key, from_text(row)

    def finish(self, keep: bool) -> None:
        """Let go of the file, and remove it unless it is to be resumed."""
        if self._copy:
            self._copy.close()
            self._copy = None
            if not keep:
                _remove(self._path)


def _prepare(folder: Path) -> None:
    with contextlib.suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        for old in folder.iterdir():
            with contextlib.suppress(OSError):
                if old.stat().st_mtime < time.time() - _KEPT_SECONDS:
                    old.unlink()


def _remove(path: Path) -> None:
    for part in (path, path.with_name(f"{path.name}-wal")):
        with contextlib.suppress(OSError):
            part.unlink()
