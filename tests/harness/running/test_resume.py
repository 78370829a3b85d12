import os
from pathlib import Path

import pytest

import closedform
from closedform import UsageError

MINE = """\
import os, time
def mine(n, scale=1):
    from helper import ONE
    while n == 4 and os.path.exists("stall"):
        open("stalled", "w").close()
        time.sleep(1)
    return scale * ONE * int(open("table.txt").read())
"""


@pytest.fixture
def resumed(write):
    write("mine.py", MINE)
    write("helper.py", "ONE = 1")
    write("table.txt", "1")
    return lambda **options: closedform.check(
        "mine.py", **{"determinant_of": "pascal", "n": "1..5", "resume": "kept", "jobs": 1, **options}
    )


def test_finished_cases_survive_kill_9(resumed, start, write, wait_for):
    write("stall", "")
    process = start("check", "mine.py", "--determinant-of", "pascal", "--resume", "kept", "--jobs", 1)
    wait_for(lambda: os.path.exists("stalled"))
    process.kill()
    process.wait()
    os.remove("stall")
    results = resumed()
    assert results.reused == 3
    assert results == resumed(resume=None)


@pytest.mark.parametrize(
    ("name", "content"),
    [("mine.py", MINE.replace("scale=1", "scale=2")), ("helper.py", "ONE = 2"), ("table.txt", "2")],
)
def test_a_changed_file_is_checked_again(resumed, write, name, content):
    assert resumed()
    write(name, content)
    results = resumed()
    assert (results.reused, results[0].verdict) == (0, "wrong")


@pytest.mark.parametrize("folder", ["my-packages", "site-packages"])
def test_a_target_is_watched_wherever_it_lies(write, folder):
    for value in (1, 2):
        target = write(f"{folder}/mine.py", f"def mine(n): return {value}")
        assert bool(closedform.check(target, determinant_of="pascal", n=1, resume="kept")) == (value == 1)


def test_changed_options_are_checked_again(resumed):
    assert resumed()
    assert resumed(n="1..6", jobs=2).reused == 5
    for options in ({"seed": 1}, {"rtol": 0.1}, {"kwargs": {"scale": 2}}, {"determinant_of": "hilbert"}):
        assert resumed(**options).reused == 0


def test_changed_latex_and_data_are_checked_again(check, write):
    typed = {"latex": "c", "determinant_of": "pascal", "resume": "kept", "backend": "flint"}
    assert check(let="c = 1", **typed)
    assert check(let="c = 1", **typed).reused == 12
    assert not check(let="c = 2", **typed)
    assert check(write("m.csv", "-2,6\n6,-12"), resume="kept")
    assert not check(write("m.csv", "-2,6\n6,-13"), resume="kept")


def test_a_changed_closure_is_checked_again(check):
    def constant(value):
        return lambda n: value

    assert check(constant(1), determinant_of="pascal", resume="kept")
    assert not check(constant(2), determinant_of="pascal", resume="kept")


@pytest.mark.parametrize("damage", ["", "{", "[]", '{"outcome": {"first": 3}}'])
def test_a_damaged_case_is_run_again(check, damage):
    check("trench", n=2, backend="flint", resume="kept")
    (case,) = (path for path in Path("kept").iterdir() if "resume" not in path.name)
    case.write_text(damage)
    results = check("trench", n=2, backend="flint", resume="kept")
    assert (results.reused, results.exit_code) == (0, 0)


def test_a_folder_of_something_else_is_left_alone(check, write):
    write("kept/thesis.tex", "precious")
    with pytest.raises(UsageError, match="in use for something else"):
        check("trench", resume="kept")
    assert os.listdir("kept") == ["thesis.tex"]
