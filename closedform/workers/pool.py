"""Worker processes that can be killed, each a loky executor of one."""

import os
import re
import shutil
import signal
import tempfile
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple, Protocol

from closedform.errors import HarnessError, UsageError
from closedform.records.verdicts import ERROR, UNCHECKED
from closedform.workers import inside, memory

_FEEDER_SECONDS = 1
# On top of a formula's own time limit: starting up, and the oracles' work.
ALLOWANCE_SECONDS = 600

_ENVIRONMENT = {
    "SYMPY_GROUND_TYPES": "python",
    "PYTHONHASHSEED": "0",
    "OPENBLAS_NUM_THREADS": "1",
    "LOKY_MAX_MEMORY_LEAK_SIZE": "1e18",  # a large matrix is no leak
}
_starting = threading.Lock()


@contextmanager
def _safe_start() -> Iterator[None]:
    """Keeps a random.py in the current folder out of a starting worker, and out of loky's own helpers."""
    with _starting:
        unset = "PYTHONSAFEPATH" not in os.environ
        os.environ.setdefault("PYTHONSAFEPATH", "1")
        try:
            yield
        finally:
            if unset:
                del os.environ["PYTHONSAFEPATH"]


class Task(NamedTuple):
    function: Callable[..., Any]
    args: tuple[Any, ...]
    realm: str = ""
    seconds: float = 0


class Done(NamedTuple):
    value: Any
    files: dict[str, str]


class Stopped(NamedTuple):
    verdict: str
    message: str
    timed_out: bool = False


Reply = Done | Stopped


class Pool(Protocol):
    capacity: int

    def submit(self, task: Task) -> Future[Reply]: ...

    def is_alive(self) -> bool: ...

    def close(self) -> None: ...


class Worker:
    def __init__(self, realm: str, memory_limit: int, root: str) -> None:
        from loky import ProcessPoolExecutor

        self.realm, self.folder = realm, tempfile.mkdtemp(prefix="closedform-")
        with _safe_start():
            self.executor = ProcessPoolExecutor(1, env=_ENVIRONMENT)
            self.started = self.executor.submit(inside.prepare, self.folder, os.getpid(), memory_limit, root)

    def run(self, task: Task) -> Reply:
        from loky import BrokenProcessPool

        try:
            self.started.result(ALLOWANCE_SECONDS)
            future = self.executor.submit(inside.perform, task.function, task.args)
            return Done(*future.result(task.seconds + ALLOWANCE_SECONDS))
        except TimeoutError:
            return Stopped(UNCHECKED, f"no answer after {task.seconds + ALLOWANCE_SECONDS:g} s", True)
        except MemoryError:
            return Stopped(UNCHECKED, "the oracles ran out of memory")
        except BrokenProcessPool as error:
            return self._post_mortem(str(error))
        except (UsageError, HarnessError):
            raise
        except Exception as error:
            raise HarnessError(f"{type(error).__name__}: {error}\n{error.__cause__ or ''}") from error

    def _post_mortem(self, report: str) -> Stopped:
        log = ""
        with suppress(OSError):
            log = Path(self.folder, inside.LOG_NAME).read_text(errors="replace")
        line = inside.line_in_log(log)
        if "Timeout (" in log:
            return Stopped(UNCHECKED, f"timed out{line}", True)
        ending = re.search(r"\{(\w+)\((-?\d+)\)\}", report)
        how = "died"
        if ending:
            how = f"was killed by {ending[1]}" if ending[2][0] == "-" else f"exited with code {ending[2]}"
        if log.startswith(inside.FORMULA_RUNNING):
            if not (self.realm or line):  # LaTeX runs no code of the user's, so the crash is ours
                return Stopped(UNCHECKED, f"the worker {how} in closedform's own code")
            return Stopped(ERROR, f"ended its process, which {how}{line}")
        return Stopped(UNCHECKED, f"the worker {how} while no formula was running")

    def close(self) -> None:
        # If Python ends while loky's feeder thread still frees its semaphores, a leak is reported.
        feeder = getattr(getattr(self.executor, "_call_queue", None), "_thread", None)
        self.executor.shutdown(wait=True, kill_workers=True)
        if feeder:
            feeder.join(_FEEDER_SECONDS)
        with suppress(Exception):  # it may never have started, or have left nothing behind
            os.killpg(self.started.result(0), signal.SIGKILL)
        shutil.rmtree(self.folder, ignore_errors=True)


class Workers:
    """Two for each calling thread: one for the harness's code, and one for a user's file at a time.

    So no formula can change what the oracles run on, or what another file's formula imports.
    """

    def __init__(self, processes: int, root: str = "") -> None:
        self.memory_limit, self.root = memory.budget(processes), root
        self.workers: dict[tuple[int, bool], Worker] = {}
        self.lock, self.closed = threading.Lock(), False

    def run(self, task: Task) -> Reply:
        seat = (threading.get_ident(), bool(task.realm))
        if (seated := self.workers.get(seat)) and seated.realm != task.realm:
            self._dismiss(seat)
        with self.lock:
            if self.closed:
                return Stopped(UNCHECKED, "interrupted")
            if seat not in self.workers:
                self.workers[seat] = Worker(task.realm, self.memory_limit, self.root)
            worker = self.workers[seat]
        reply = worker.run(task)
        if isinstance(reply, Stopped):
            self._dismiss(seat)
        return reply

    def _dismiss(self, seat: tuple[int, bool]) -> None:
        if worker := self.workers.pop(seat, None):
            worker.close()

    def close(self) -> None:
        with self.lock:
            self.closed = True
        for seat in list(self.workers):
            self._dismiss(seat)


class LocalPool:
    def __init__(self, capacity: int) -> None:
        self.capacity = capacity
        self.workers, self.threads = Workers(capacity), ThreadPoolExecutor(capacity)

    def submit(self, task: Task) -> Future[Reply]:
        return self.threads.submit(self.workers.run, task)

    def is_alive(self) -> bool:
        return True

    def close(self) -> None:
        self.workers.close()
        self.threads.shutdown(cancel_futures=True)
