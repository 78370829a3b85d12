"""The floating-point study, as a picture and as markdown."""

from collections.abc import Iterator
from pathlib import Path

from closedform.running.accuracy import USABLE_DIGITS, Curve, Study
from closedform.storage.files import atomic
from closedform.writers.markdown import escape, table

_MARKERS = "osD^vP*X"


def draw(study: Study, backends: list[str], path: Path) -> None:
    import matplotlib.style
    from matplotlib.figure import Figure

    names = list(dict.fromkeys(curve.formula for curve in study.curves))
    with matplotlib.style.context("default"):
        figure = Figure(figsize=(10, 4.8), dpi=110, layout="constrained")
        for axes, backend in zip(figure.subplots(1, len(backends), squeeze=False)[0], backends):
            curves = [curve for curve in study.curves if curve.backend == backend]
            for curve in curves:
                k = names.index(curve.formula)
                # Nested open markers, as the closed forms lie almost on top of each other.
                style = {
                    "marker": _MARKERS[k % len(_MARKERS)],
                    "markersize": max(3, 9 - 1.3 * k),
                    "fillstyle": "none",
                }
                axes.plot(
                    *zip(*curve.digits.items()), color=f"C{k}", linewidth=1, label=curve.formula, **style
                )
            top = max(curve.digits[1] for curve in curves)
            reach = max(n for curve in curves for n in curve.digits)
            condition = [(n, digits) for n, digits in study.log10_condition.items() if n <= reach]
            right = axes.twinx()
            (dotted,) = right.plot(*zip(*condition), "k:", label="condition number (right axis)")
            right.set(ylabel=("log10 of the condition number" if backend == backends[-1] else ""))
            right.set_ylim(-0.03 * condition[-1][1], 1.12 * condition[-1][1])
            axes.set(
                title=backend,
                xlabel="n",
                ylabel=("correct digits in the worst entry" if backend == backends[0] else ""),
                ylim=(-0.03 * top, 1.12 * top),
            )
            axes.grid(alpha=0.3)
        figure.legend(handles=[*axes.lines, dotted], loc="outside lower center", ncols=4, frameon=False)
        with atomic(path) as file:
            figure.savefig(file, format="png", metadata={"Software": None})


def _reach(curve: Curve, digits: float) -> str:
    reach = curve.reach(digits)
    return f"{reach} or more" if reach == max(curve.digits) else str(reach)


def section(study: Study, pictures: dict[str, str]) -> Iterator[str]:
    best = study.best_in_float64
    baseline = next(curve for curve in study.curves if curve.formula == "numpy.linalg.inv")
    yield "## Which formula to use in floating point"
    yield escape(
        f"In float64 use {' or '.join(curve.formula for curve in best)}: every entry keeps at least "
        f"{min(curve.fewest_digits for curve in best):.1f} digits up to "
        f"n = {_reach(best[0], USABLE_DIGITS)}. numpy.linalg.inv keeps {USABLE_DIGITS} digits only up to "
        f"n = {_reach(baseline, USABLE_DIGITS)}, and one digit up to n = {_reach(baseline, 1)}. "
        "The closed forms never touch the ill-conditioned matrix, so they last until their numbers overflow "
        "or their terms cancel."
    )
    yield from (f"![{caption}]({name})" for name, caption in pictures.items())
    yield table(
        [
            "Formula",
            "Backend",
            f"{USABLE_DIGITS} digits up to n",
            "Fewest digits up to there",
            "One digit up to n",
        ],
        (
            [c.formula, c.backend, _reach(c, USABLE_DIGITS), f"{c.fewest_digits:.1f}", _reach(c, 1)]
            for c in study.curves
        ),
    )
    yield (
        "Digits are those of the worst entry against the exact inverse, at the sizes marked in the pictures; "
        "each limit is then found by bisection. The condition number is exact, in the 1-norm. It "
        "overstates the loss of elimination, since much of it comes from the scaling of rows and columns."
    )
