"""Printing batches, on all cores when there are many."""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from queue import SimpleQueue
from typing import IO, cast

from examwright.errors import UserError
from examwright.printing.batches import Batch, PrintedBatch, UnsharedBatch

#: A process takes as long to start as a few layouts do.
_BATCHES_WORTH_A_PROCESS = 4
_MOST_PROCESSES = 8


def print_batches(
    batches: Sequence[Batch], one_done: Callable[[], None]
) -> Iterator[PrintedBatch | UnsharedBatch]:
    processes = min(_cores(), len(batches) // _BATCHES_WORTH_A_PROCESS, _MOST_PROCESSES)
    if processes < 2 or not sys.executable:
        from examwright.printing.weasyprint_adapter.layout import print_batch

        for batch in batches:
            yield print_batch(batch, one_done)
        return
    for outcome in _in_processes(batches, processes):
        for _ in outcome.copies if isinstance(outcome, PrintedBatch) else ():
            one_done()
        yield outcome


def _cores() -> int:
    allowed = getattr(os, "sched_getaffinity", None)
    return len(allowed(0)) if allowed else os.cpu_count() or 1


def _in_processes(batches: Sequence[Batch], count: int) -> Iterator[PrintedBatch | UnsharedBatch]:
    idle: SimpleQueue[_Worker] = SimpleQueue()

    def printed(batch: Batch) -> PrintedBatch | UnsharedBatch:
        worker = idle.get()
        try:
            return worker.printed(batch)
        finally:
            idle.put(worker)

    with ExitStack() as stack:
        threads = ThreadPoolExecutor(count)
        stack.callback(threads.shutdown, cancel_futures=True)
        for _ in range(count):
            worker = _Worker()
            stack.callback(worker.stop)
            idle.put(worker)
        yield from threads.map(printed, batches)


class _Worker:
    """A process that prints batches. It ends when its input closes, even if this one is killed.

    `multiprocessing` will not do: forking is unsafe with threads, and spawning runs the caller's
    script again.
    """

    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", f"{__package__}.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
        )
        self._input = cast(IO[bytes], self._process.stdin)
        self._output = cast(IO[bytes], self._process.stdout)

    def printed(self, batch: Batch) -> PrintedBatch | UnsharedBatch:
        try:
            pickle.dump(batch, self._input)
            self._input.flush()
            outcome: PrintedBatch | UnsharedBatch | Exception = pickle.load(self._output)
        except (EOFError, OSError, pickle.UnpicklingError) as error:
            raise UserError(
                "A process that was laying out pages stopped, perhaps for lack of memory.",
                "Close other programs and try again.",
            ) from error
        if isinstance(outcome, Exception):
            raise outcome
        return outcome

    def stop(self) -> None:
        self._process.kill()
        self._process.wait()
        with suppress(OSError):
            self._input.close()
        self._output.close()
