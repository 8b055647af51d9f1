"""Run cases wherever the user says, keep each as it ends, and give them back in the order asked."""

from __future__ import annotations

import contextlib
import json
import time
from collections.abc import Collection, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from dataclasses import dataclass
from itertools import chain, islice
from types import TracebackType
from typing import Self

from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress

from flowsheet.errors import FlowsheetError, InputError, SolveError, describe_error
from flowsheet.limits import MOST_CASES
from flowsheet.model.plant.plant import Plant
from flowsheet.notices.kinds import notice
from flowsheet.notices.notice import Notice
from flowsheet.solver.progress import shown_on
from flowsheet.studies.runner import workers
from flowsheet.studies.runner.answers import Case, Lead, Row, as_text, from_text
from flowsheet.studies.runner.cases import Task, evaluator_for, failed_row
from flowsheet.studies.runner.forecast import LEAST_CASES, SURVEYED, Forecast
from flowsheet.studies.runner.store import Store
from flowsheet.studies.runner.workers import Done, Job

# Seconds. Starting a pool costs about this much, so a study begins in this process and sees how long it will take.
_POOL_COST = 1.5
# Seconds between looks at the workers. On Windows, Ctrl+C too is noticed only when a wait ends.
_GLANCE = 0.5
# Quick cases go to a worker together, for about this many seconds of work, since each message has its cost.
_BATCH_SECONDS, _LARGEST_BATCH = 0.1, 50
# By the key of each case.
Batch = dict[str, Job]


@dataclass(frozen=True)
class Where:
    """`workers` is a number of processes, by default all the cores if that pays. `fresh` resumes nothing."""

    workers: int | None = None
    scheduler: str | None = None
    fresh: bool = False

    def __post_init__(self) -> None:
        if self.workers is not None and (self.scheduler or self.workers not in range(1, 1025)):
            raise InputError("give either a scheduler, or a number of workers from 1 to 1024")


@dataclass(frozen=True)
class Rows:
    """Finished cases in order, read from disk each time that they are gone through."""

    store: Store
    start: int
    end: int

    def __iter__(self) -> Iterator[tuple[Case, Row]]:
        return ((Case(*json.loads(key)), row) for key, row in self.store.rows(self.start, self.end))

    def __len__(self) -> int:
        return self.end - self.start


class Runner:
    """A context within which cases are run, in one batch or in several. Equal cases are solved once."""

    def __init__(self, plant: Plant, task: Task, where: Where) -> None:
        self.plant, self.task, self.where = plant, task, where
        self.evaluator = evaluator_for(plant, task)
        self._store = Store(workers.fingerprint(plant, task), where.fresh)
        # The study has its own bar, so its solves show no progress.
        self._connection, self._quiet = contextlib.ExitStack(), contextlib.ExitStack()
        self._workers: workers.Workers | None = None
        self._parcel, self._slots = b"", 1
        self._pending: dict[Future[Done], Batch] = {}
        self._gathered: Batch = {}
        self._batch_size = 1
        self._spent, self._solved_here = 0.0, 0
        console = Console(stderr=True)
        columns = (*Progress.get_default_columns(), MofNCompleteColumn())
        self._progress = Progress(*columns, console=console, transient=True, disable=not console.is_terminal)
        self._bar = self._progress.add_task("solving", total=0)

    @property
    def notes(self) -> list[Notice]:
        resumed = self._store.resumed
        message = f"{resumed:,} cases are taken from an earlier run that was stopped; --fresh solves them again"
        return [notice("resumed_study", message)] * bool(resumed)

    @property
    def everything(self) -> Rows:
        return Rows(self._store, 0, self._store.count)

    def __enter__(self) -> Self:
        self._progress.start()
        self._quiet.enter_context(shown_on(None))
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: TracebackType | None) -> None:
        for future, batch in self._pending.items():
            if future.done() and not future.cancelled() and future.exception() is None:
                self._keep_all(batch, future.result())
        self._progress.stop()
        self._quiet.close()
        self._connection.close()
        kept = self._store.kept
        if error and kept:
            error.add_note(f"{kept:,} finished cases are kept; run the same study again to go on from there")
        self._store.finish(keep=bool(error and kept))

    def run(self, cases: Iterable[Case], count: int) -> Rows:
        start = self._store.count
        if start + count > MOST_CASES:
            raise InputError(f"a study has at most {MOST_CASES:,} cases, and this has {start + count:,}")
        self._progress.update(self._bar, total=start + count)
        forecast, cases = None, iter(cases)
        first = list(islice(cases, SURVEYED))
        if len(first) >= LEAST_CASES and self.task.mode != "test" and not self.task.year:
            forecast = self._forecast(first, count)
        for case in chain(first, cases):
            if self._store.place(key := json.dumps(case)) or self._is_under_way(key):
                self._progress.advance(self._bar)
            else:
                self._start(key, (case, forecast.lead(case) if forecast else None), start + count - self._store.count)
        self._finish()
        return Rows(self._store, start, self._store.count)

    def _forecast(self, cases: list[Case], count: int) -> Forecast:
        forecast = Forecast(cases)
        keys, shown = list(map(json.dumps, forecast.pilots)), self._progress.tasks[0].completed
        for key, case in zip(keys, forecast.pilots, strict=True):
            if self._store.text(key) is None:
                self._start(key, (case, Lead(is_pilot=True)), count)
        self._finish()
        forecast.learn([from_text(self._store.text(key) or "") for key in keys])
        self._progress.update(self._bar, completed=shown)  # Each pilot is counted when its turn comes.
        return forecast

    def _is_under_way(self, key: str) -> bool:
        return key in self._gathered or any(key in batch for batch in self._pending.values())

    def _start(self, key: str, job: Job, remaining: int) -> None:
        if self._workers or self._pool_pays(remaining):
            self._gathered[key] = job
            # Toward the end the batches shrink, so that no worker waits for another.
            if len(self._gathered) >= min(self._batch_size, remaining / (4 * self._slots)):
                self._send_gathered()
            while len(self._pending) >= 4 * self._slots:
                self._collect()
        else:
            began = time.perf_counter()
            self._keep(key, as_text(self.evaluator(*job)))
            # The first case also pays for the solutions that all start from.
            self._spent += (time.perf_counter() - began) * bool(self._solved_here)
            self._solved_here += 1

    def _send_gathered(self) -> None:
        batch, self._gathered = self._gathered, {}
        if batch:
            self._submit(batch)

    def _finish(self) -> None:
        self._send_gathered()
        while self._pending:
            self._collect()

    def _pool_pays(self, remaining: int) -> bool:
        if self.where.scheduler or self.where.workers:
            return self.where.workers != 1
        ahead = self._spent / max(self._solved_here - 1, 1) * remaining
        return self._spent > 0.2 and remaining > 0 and ahead + self._spent > 4 * _POOL_COST and workers.cores() > 1

    def _keep(self, key: str, text: str, lasting: bool = True) -> None:
        self._store.put(key, text, lasting)
        self._progress.advance(self._bar)

    def _keep_all(self, batch: Batch, done: Done) -> None:
        with self._store.together():
            for key, text in zip(batch, done.rows, strict=True):
                self._keep(key, text)
        fitting = int(_BATCH_SECONDS * len(batch) / max(done.seconds, 1e-6))
        self._batch_size = max(min(fitting, 2 * len(batch), _LARGEST_BATCH), 1)

    def _submit(self, batch: Batch) -> None:
        if self._workers is None:
            self._parcel, where = self._parcel or workers.parcel(self.plant, self.task), self.where
            opened = (
                workers.cluster(where.scheduler) if where.scheduler else workers.pool(where.workers or workers.cores())
            )
            self._workers = self._connection.enter_context(opened)
            self._slots = self._workers.slots
        try:
            future = self._workers.submit(self._parcel, list(batch.values()))
        except BrokenExecutor as error:
            future = Future()
            future.set_exception(error)
        self._pending[future] = batch

    def _collect(self, alone: bool = False) -> None:
        """Keep what has ended. When a pool loses a worker, each case that it had is tried again by itself."""
        for future in self._ended(self._pending):
            error = None if future.cancelled() else future.exception()
            if isinstance(error, BrokenExecutor) and not alone:
                return self._recover()
            batch, is_killed = self._pending.pop(future), type(error).__name__ == "KilledWorker"
            if is_killed and len(batch) > 1:
                for key, job in batch.items():
                    self._submit({key: job})
            elif isinstance(error, BrokenExecutor) or is_killed:
                ((key, (case, _)),) = batch.items()
                row = failed_row(self.task, case, SolveError("the process that was solving it died"))
                self._keep(key, as_text(row), lasting=False)
                if alone:
                    self._disconnect()
            elif error or future.cancelled():
                self._check()
                cause = "the scheduler dropped its case" if error is None else describe_error(error)
                raise error if isinstance(error, FlowsheetError) else SolveError(f"a worker failed: {cause}") from error
            else:
                self._keep_all(batch, future.result())
        return None

    def _ended(self, futures: Collection[Future[Done]]) -> set[Future[Done]]:
        """Wait for at least one."""
        while not (done := wait(futures, _GLANCE, FIRST_COMPLETED).done):
            self._check()
        return done

    def _check(self) -> None:
        if self._workers:
            self._workers.check()

    def _disconnect(self) -> None:
        self._connection.close()
        self._workers = None

    def _recover(self) -> None:
        for future in self._pending:
            self._ended([future])
        lost, self._pending = self._pending, {}
        self._disconnect()
        for future, batch in lost.items():
            if future.exception() is None:
                self._keep_all(batch, future.result())
        for key, job in (each for future, batch in lost.items() if future.exception() for each in batch.items()):
            self._submit({key: job})
            self._collect(alone=True)
