"""Misbehaving formulas, in real worker processes."""

import json
import os
import signal
from pathlib import Path

import psutil
import pytest

import closedform
from closedform.testing import assert_agrees

TEMPLATE = """\
import ctypes, os, signal, subprocess, sys
def mine(n):
    if n >= 3:
        {}
    return 1
"""
PASCAL = ("--determinant-of", "pascal")


def is_running(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@pytest.mark.parametrize(
    ("statement", "verdict", "words"),
    [
        ("raise KeyError('gone')", "error", "KeyError: 'gone' (mine.py, line 4)"),
        ("raise KeyboardInterrupt", "error", "KeyboardInterrupt (mine.py, line 4)"),
        ("sys.exit(0)", "error", "SystemExit: 0 (mine.py, line 4)"),
        ("os._exit(0)", "error", "exited with code 0"),
        ("ctypes.string_at(0)", "error", "SIGSEGV (mine.py, line 4)"),
        ("os.kill(os.getpid(), signal.SIGKILL)", "error", "SIGKILL"),
        ("bytearray(8 * 10**9)", "error", "MemoryError (mine.py, line 4)"),
        ("mine(n)", "error", "RecursionError"),
        ("input()", "error", "EOFError"),
        ("while True: pass", "unchecked", "timed out (mine.py, line 4)"),
        ("sum(range(10**15))", "unchecked", "timed out (mine.py, line 4)"),
    ],
)
def test_it_gets_its_own_verdict_and_the_run_goes_on(cli, write, statement, verdict, words):
    write("mine.py", TEMPLATE.format(statement))
    limit = 2 if verdict == "unchecked" else 60
    run = cli(
        *("check", "mine.py", "pascal-determinant", *PASCAL, "--n", "1..4", "--backend", "flint"),
        *("--timeout", limit, "--json", "out.json"),
        env={"CLOSEDFORM_MEMORY_MB": "4000"},
    )
    mine, other = json.loads(Path("out.json").read_text())["results"]
    assert (mine["verdict"], mine["first_failure"]["at"], other["verdict"]) == (verdict, {"n": 3}, "agrees")
    assert words in mine["first_failure"]["message"]
    assert run.returncode == {"error": 1, "unchecked": 3}[verdict]


def test_what_a_formula_prints_stays_out_of_the_output(cli, write):
    write("mine.py", TEMPLATE.format("print('NOISE' * 10**5); os.write(2, b'NOISE')"))
    run = cli("check", "mine.py", *PASCAL)
    assert run.returncode == 0
    assert "NOISE" not in run.stdout + run.stderr


@pytest.mark.parametrize("code", ["def broken(:", "import sys; sys.exit(0)", "import os; os._exit(0)"])
def test_a_file_that_cannot_be_loaded_is_refused_and_the_run_goes_on(cli, write, code):
    run = cli("check", write("mine.py", code), "trench", "--n", 2, "--backend", "flint")
    assert run.returncode == 2
    assert "cannot load mine.py" in run.stderr
    assert "trench agrees" in run.stdout


def test_many_jobs_leave_each_worker_enough_memory():
    assert closedform.check(lambda n: len(bytes(10**9)) // 10**9, determinant_of="pascal", n=1, jobs=500)


def test_one_file_cannot_spoil_another(write):
    write("a.py", "import math\nmath.factorial = lambda k: 7\ndef a(n): return 1")
    write("b.py", "import math\ndef b(n): return math.factorial(1)")
    assert closedform.check("a.py", "b.py", determinant_of="pascal", n="1..3", jobs=1)


def test_a_file_may_bear_a_standard_modules_name(cli, write):
    run = cli("check", write("random.py", TEMPLATE.format("pass")), *PASCAL, "--n", 2)
    assert (run.returncode, run.stderr) == (0, "")


def test_nothing_that_a_formula_starts_outlives_the_run(cli, write, wait_for):
    write("mine.py", TEMPLATE.format("print(subprocess.Popen(['sleep', '300']).pid, file=open('pid', 'w'))"))
    assert cli("check", "mine.py", *PASCAL, "--n", 3).returncode == 0
    wait_for(lambda: not is_running(int(Path("pid").read_text())))


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_stopping_a_run_stops_its_workers(start, write, wait_for, how):
    write("mine.py", TEMPLATE.format("open('reached', 'w').close(); sum(range(10**15))"))
    process = start("check", "mine.py", *PASCAL, "--jobs", 1, "--report", "out.md", "--json", "out.json")
    wait_for(lambda: os.path.exists("reached"))
    children = [child.pid for child in psutil.Process(process.pid).children(recursive=True)]
    process.send_signal(how)
    _, errors = process.communicate(timeout=120)
    wait_for(lambda: not any(map(is_running, children)))
    assert children
    if how != signal.SIGKILL:
        saved = json.loads(Path("out.json").read_text())
        assert (process.returncode, errors, saved["partial"]) == (130, "", True)
        assert (saved["results"][0]["verdict"], saved["results"][0]["cases"]) == ("unchecked", 2)
        assert "PARTIAL" in Path("out.md").read_text()


def test_assert_agrees():
    assert_agrees(lambda n: closedform.inverse(n, family="hilbert"), inverse_of="hilbert", n=range(1, 4))
    with pytest.raises(AssertionError, match=r"(?s)n = 1, i = 1, j = 1.*got: -1.*expected: 1.*why \(sign\)"):
        assert_agrees(lambda n: [[-x for x in row] for row in closedform.inverse(n)], n=range(1, 4))


def test_assert_agrees_fails_on_a_timeout():
    with pytest.raises(AssertionError, match="timed out"):
        assert_agrees(lambda n: sum(range(10**15)), n=1, timeout=0.5)


def test_a_function_travels_with_its_caches_and_mpmaths_precision():
    import functools

    from mpmath import factorial, matrix, workprec

    @functools.cache
    def one(k):
        return one(k - 1) if k else matrix([[factorial(0)]])[0, 0]

    with workprec(200):
        results = closedform.check(lambda n: one(n) + one(n) / 2**100, determinant_of="pascal", n=3)
    assert (results[0].verdict, round(results[0].digits)) == ("rounded", 30)
