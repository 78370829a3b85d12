"""A real Dask scheduler and two workers, on loopback."""

import json
import os
import shutil
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

from closedform import UsageError

MINE = """\
import os, time
from helper import right
def mine(n, i, j):
    while n == 5 and os.path.exists({gate!r}):
        with open({gate!r}, "w") as gate:
            gate.write(str(os.getppid()))
        time.sleep(0.2)
    return right(n, i, j) * (-1) ** (n + 1)
"""
HELPER = "import closedform\ndef right(n, i, j): return closedform.inverse(n)[i - 1][j - 1]"


@pytest.fixture
def cluster(tmp_path, wait_for):
    import distributed

    elsewhere, processes = tmp_path / "elsewhere", []
    elsewhere.mkdir()

    def dask(*args):
        command = [Path(sys.executable).with_name("dask"), *args, "--host", "127.0.0.1", "--no-dashboard"]
        command += ["--dashboard-address", "127.0.0.1:0"]
        processes.append(subprocess.Popen(command, cwd=elsewhere, stderr=subprocess.DEVNULL))

    try:
        dask("scheduler", "--port", "0", "--scheduler-file", "scheduler.json")
        file = elsewhere / "scheduler.json"
        wait_for(lambda: file.exists() and file.read_text().endswith("}"))
        address = json.loads(file.read_text())["address"]
        dask("worker", address, "--nthreads", "1")
        dask("worker", address, "--nthreads", "1")
        with distributed.Client(address) as client:
            client.wait_for_workers(2, timeout=120)
        yield address
    finally:
        for process in processes:
            for member in [*psutil.Process(process.pid).children(recursive=True), process]:
                with suppress(psutil.NoSuchProcess):
                    member.kill()
            process.wait()


def test_the_same_results_also_when_a_worker_is_killed(cluster, cli, start, write, wait_for, tmp_path):
    gate = tmp_path / "gate"
    write("own/mine.py", MINE.format(gate=str(gate)))
    write("own/helper.py", HELPER)
    arguments = ["check", "own/mine.py", "habermann", "second-lemma", "--n", "1..7", "--backend", "flint"]
    assert cli(*arguments, "--json", "local.json").returncode == 1
    assert cli(*arguments, "--json", "remote.json", "--scheduler", cluster).returncode == 1
    assert Path("remote.json").read_text() == Path("local.json").read_text()

    gate.touch()
    process = start(*arguments, "--json", "survived.json", "--scheduler", cluster)
    owner = []
    wait_for(lambda: owner.append(gate.read_text()) or owner[-1])
    shutil.rmtree("own")  # from here on, only copies that were sent can serve
    worker = psutil.Process(int(owner[-1]))
    for victim in (worker.parent(), worker):
        victim.kill()
    wait_for(lambda: not os.path.exists(gate) or gate.unlink())
    process.communicate(timeout=300)
    assert Path("survived.json").read_text() == Path("local.json").read_text()


def test_without_dask_the_flag_says_how_to_install_it(check, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(UsageError, match=r"pip install '\.\[cluster\]'"):
        check("trench", scheduler="127.0.0.1:8786")
