"""Certificate files: writing those of a run, and verifying one."""

import json
from collections.abc import Iterable
from contextlib import closing
from pathlib import Path
from typing import Any

from closedform.errors import UsageError
from closedform.records.results import Result, Results
from closedform.records.verdicts import FAILURES
from closedform.running.proofs import UNAVAILABLE, is_available
from closedform.storage.files import write_text
from closedform.storage.text import decode, read_bytes
from closedform.workers.inside import deadline
from closedform.workers.pool import LocalPool, Stopped, Task

MAX_BYTES = 20 * 10**6


def exit_code(results: Results) -> int:
    """Of `prove`."""
    if results.exit_code in (1, 2) or any(result.verdict in FAILURES for result in results):
        return results.exit_code or 1
    is_proved = all(any(r.proof and r.proof.certificate for r in group) for group in results.by_claim())
    return results.exit_code or (0 if is_proved else 3)


def write_certificate(results: Iterable[Result], path: Path) -> bool:
    """One file with every proof, each theorem on a line of its own. Without any proof, none is written."""
    certificates = [r.proof.certificate for r in results if r.proof and r.proof.certificate]
    if not certificates:
        return False
    from closedform.proving.theorems import Theorems

    theorems = Theorems()
    for certificate in certificates:
        theorems.admit(certificate)
    whole = theorems.certificate(list(range(len(theorems.proofs))))
    lines = (json.dumps(theorem, separators=(",", ":")) for theorem in whole["theorems"])
    write_text(path, f'{{"format": {whole["format"]}, "theorems": [\n' + ",\n".join(lines) + "\n]}\n")
    return True


def verify(path: Path, timeout: float) -> tuple[list[str], str]:
    """The statements that the file proves, or else why the kernel refuses it."""
    if not is_available():
        raise UsageError(UNAVAILABLE)
    try:
        data = json.loads(decode(read_bytes(path, MAX_BYTES), str(path)))
    except (ValueError, RecursionError) as error:
        if isinstance(error, UsageError):
            raise
        return [], f"it is not JSON ({error})"
    with closing(LocalPool(1)) as pool:
        reply = pool.submit(Task(replayed, (data, timeout), "", timeout)).result()
    if isinstance(reply, Stopped):
        return [], f"the kernel did not finish within {timeout:g} s and the memory at hand"
    statements, reason = reply.value
    return statements, reason


def replayed(data: Any, seconds: float) -> tuple[list[str], str]:
    from closedform.proving import display, naive
    from closedform.proving.kernel.certificate import check
    from closedform.proving.kernel.regions import Refused

    statements = []
    try:
        with deadline(seconds):
            for number, about in enumerate(check(data), 1):
                text = display.sentence(about.data)
                if (point := naive.counterexample(about.data)) is not None:
                    return [], f"the kernel accepts theorem {number}, but it {naive.failure(point)}"
                if not any(naive.trials(about.data)):
                    text += "\nIt could not be evaluated at any point, so it rests on the kernel alone."
                statements.append(text)
    except (Refused, UsageError) as error:
        return [], str(error)
    except (LookupError, TypeError, ValueError, RecursionError):  # in a part that the proof never reads
        return [], "its statement is malformed"
    return statements, ""
