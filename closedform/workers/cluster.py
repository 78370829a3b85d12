"""Runs the same tasks on Dask distributed. Each Dask thread drives killable workers of its own."""

import multiprocessing
import shutil
import tempfile
import threading
import time
import uuid
from collections.abc import Iterable, Mapping
from concurrent.futures import Future
from contextlib import suppress
from pathlib import Path
from typing import Any

from closedform.errors import HarnessError, UsageError
from closedform.records.verdicts import UNCHECKED
from closedform.workers.fingerprint import source_digest
from closedform.workers.pool import Reply, Stopped, Task, Workers

CONNECT_SECONDS = 10
WAIT_FOR_WORKERS_SECONDS = 30

_runs: dict[str, Workers] = {}
_lock = threading.Lock()


def require_dask() -> Any:
    try:
        import distributed
    except ImportError:
        raise UsageError(
            "--scheduler needs Dask: in closedform's checkout, run pip install '.[cluster]', on every machine"
        ) from None
    return distributed


class ClusterPool:
    def __init__(self, address: str, paths: Iterable[str]) -> None:
        """`paths` are the user's files that the tasks need."""
        distributed = require_dask()
        self.files = {path: Path(path).read_bytes() for path in paths}
        self.run, self.digest = uuid.uuid4().hex, source_digest()
        try:
            self.client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise UsageError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        try:
            self.client.wait_for_workers(1, timeout=WAIT_FOR_WORKERS_SECONDS)
        except TimeoutError:
            self.client.close()
            raise UsageError(
                f"the scheduler at {address} has no workers; start one with: dask worker {address}"
            ) from None
        self.capacity, self.last_seen = 1, time.monotonic()
        self.is_alive()

    def submit(self, task: Task) -> Future[Reply]:
        reply: Future[Reply] = Future()
        remote = self.client.submit(_perform, _Parcel(task, self.files), self.run, self.digest, pure=False)

        def deliver(finished: Any) -> None:
            try:
                reply.set_result(finished.result())
            except (UsageError, HarnessError) as error:
                reply.set_exception(error)
            except BaseException as error:
                reply.set_result(Stopped(UNCHECKED, f"lost on the cluster: {type(error).__name__}: {error}"))

        remote.add_done_callback(deliver)
        reply.remote = remote  # type: ignore[attr-defined]  # Dask drops a task that nothing refers to
        return reply

    def is_alive(self) -> bool:
        """Also follows the cluster as it grows or shrinks."""
        with suppress(Exception):
            if threads := sum(self.client.nthreads().values()):
                self.capacity, self.last_seen = 2 * threads, time.monotonic()
        return time.monotonic() - self.last_seen < WAIT_FOR_WORKERS_SECONDS

    def close(self) -> None:
        with suppress(Exception):
            self.client.run(_finish, self.run, on_error="ignore")
        self.client.close()


class _Parcel:
    """Opaque, as Dask would take a tuple that starts with a function for a task of its own."""

    def __init__(self, task: Task, files: Mapping[str, bytes]) -> None:
        self.task, self.files = task, files if task.realm else {}


def _perform(parcel: _Parcel, run: str, digest: str) -> Reply:
    if digest != source_digest():
        raise HarnessError(
            "a Dask worker has another version of closedform, or other plug-ins; install the same"
        )
    with _lock:
        if run not in _runs:
            # Dask's nanny makes its worker a daemon, which Python forbids to start processes.
            multiprocessing.current_process().daemon = False
            _runs[run] = Workers(
                require_dask().get_worker().state.nthreads, tempfile.mkdtemp(prefix="closedform-")
            )
        workers = _runs[run]
        for path, content in parcel.files.items():
            if not (copy := Path(workers.root + path)).exists():
                copy.parent.mkdir(parents=True, exist_ok=True)
                copy.write_bytes(content)
    return workers.run(parcel.task)


def _finish(run: str) -> None:
    # The closed entry stays, so that a task of this run that arrives late starts nothing.
    if workers := _runs.get(run):
        workers.close()
        shutil.rmtree(workers.root, ignore_errors=True)
