"""The gallery's targets. Run by itself, it prints each family's inverse against FLINT's."""

import math
import shutil
import sys
import tempfile
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from subprocess import CalledProcessError

from flint import fmpq_mat
from measure import Ratio, best, printed, seconds, show

import closedform
from closedform.commands.inverting import FamilyMember
from closedform.plugins.registry import registry

LARGE_N = 1000
DENSE = "factorial-hankel ipjfact-0 ipjfact-1 hilbert cauchy kolmogorov filbert q-hilbert kahan".split()
NEAREST = {"hadamard": (128, {}), "chow": (100, {"delta": 1})}
"""For the families that have no inverse at n = 100 with their defaults."""
SLOW_SECONDS = 2
PEAK = (
    "import closedform, resource; closedform.inverse({}); "
    "print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024)"
)
ANOTHER_FAMILY = """
from math import comb
def mine(n, i, j): return (-1) ** (i + j) * sum(comb(k, i - 1) * comb(k, j - 1) for k in range(n))
"""
COMMANDS = {
    "`--help`": "--help",
    "The default `check --no-proofs`": "check --no-proofs",
    "An `other-family` diagnosis": "check {folder}/mine.py --json {folder}/out.json",
}


@cache
def against_flint(name: str) -> Ratio:
    """FLINT is given its matrix ready made, and its answer is left unconverted."""
    n, kwargs = NEAREST.get(name, (100, {}))
    general = fmpq_mat(closedform.matrix(n, family=name, kwargs=kwargs, backend="flint")).inv
    ours = partial(closedform.inverse, n, family=name, kwargs=kwargs)
    once = seconds(general)
    top, bottom = (once, *best(ours)) if once > SLOW_SECONDS else best(general, ours)
    return Ratio(
        f"`fmpq_mat.inv` / `inverse({n})` of {name}", top, bottom, 20 if name in DENSE else 0.8, True
    )


def families() -> list[Ratio]:
    found = [against_flint(name) for name, family in registry().families.items() if family.fast_inverse]
    return sorted(found, key=lambda ratio: ratio.top / ratio.bottom)


def main_family() -> list[Ratio]:
    peak = float(printed([sys.executable, "-c", PEAK.format(LARGE_N)]))
    general, ours = best(closedform.matrix(200, backend="flint").inv, partial(closedform.inverse, 200))
    fastest = partial(closedform.inverse, LARGE_N, backend="flint")
    held = fastest()
    flint_build, flint_floor = best(fastest, held.__neg__)
    del held
    rows = closedform.inverse(LARGE_N)
    distinct = [x for i, row in enumerate(rows) for x in row[i:]]
    build, floor, verify = best(
        partial(closedform.inverse, LARGE_N),
        lambda: [-x for x in distinct],
        partial(FamilyMember.of("factorial-hankel", LARGE_N).verify_inverse, rows),
    )
    size = sum(x.bit_length() for x in distinct) / 8
    return [
        Ratio("`fmpq_mat.inv` / `inverse(200)`", general, ours, 300, is_floor=True),
        Ratio('`inverse(1000, backend="flint")` / negating that `fmpz_mat`', flint_build, flint_floor, 2),
        Ratio("`inverse(1000)` in plain `int` / negating its distinct entries", build, floor, math.inf),
        Ratio("Its peak memory / the bits of those entries", peak / 1e6, size / 1e6, 1.5, unit="MB"),
        Ratio("Verifying it / building it", verify, build, 3),
    ]


def install(folder: Path, *, with_gallery: bool) -> None:
    import closedform.formulas
    import closedform.oracles

    shutil.copytree(closedform.__path__[0], folder / "closedform")
    for package in (closedform.formulas, closedform.oracles):
        shutil.copytree(package.__path__[0], folder / package.__name__.replace(".", "/"), dirs_exist_ok=True)
    for name in () if with_gallery else registry().on_demand:
        (folder / "closedform/formulas/gallery" / f"{name.replace('-', '_')}.py").unlink()
    (folder / "mine.py").write_text(ANOTHER_FAMILY)


def growth() -> list[Ratio]:
    """Whole processes, on two copies of the package, of which one has only H and its relatives."""

    def run(folder: str, command: str) -> None:
        words = command.format(folder=folder).split()
        with suppress(CalledProcessError):  # a wrong formula exits 1
            printed([sys.executable, "-m", "closedform", *words], PYTHONPATH=folder)

    with tempfile.TemporaryDirectory() as full, tempfile.TemporaryDirectory() as bare:
        install(Path(full), with_gallery=True)
        install(Path(bare), with_gallery=False)
        found = [
            Ratio(
                f"{work}, with the gallery / without",
                *best(*(partial(run, x, line) for x in (full, bare))),
                1.2,
            )
            for work, line in COMMANDS.items()
        ]
        assert all("other-family" in Path(x, "out.json").read_text() for x in (full, bare))
    return found


def ratios() -> list[Ratio]:
    first = main_family()  # a child's peak memory starts from the size of its parent
    worst = families()[0]
    worst = worst._replace(work=f"{worst.work}, the least of all families")
    return [*first, *map(against_flint, DENSE), worst, *growth()]


if __name__ == "__main__":
    show(["Ratio", "Measured", "Value", "Target", "Result"], [ratio.row() for ratio in families()])
