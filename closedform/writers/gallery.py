"""The gallery page of the report, with a small picture of each family."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from closedform.arithmetic.exact import Rows, log10
from closedform.plugins.kinds import DETERMINANT, INVERSE, MATRIX, Family
from closedform.plugins.parameters import kinds_of
from closedform.records.options import format_sizes
from closedform.records.results import PROVED, Result
from closedform.records.verdicts import AGREES
from closedform.storage.files import atomic, write_text
from closedform.writers import phrases
from closedform.writers.markdown import escape, fenced

_LABELS = {MATRIX: "A_{ij}", DETERMINANT: r"\det A", INVERSE: "(A^{-1})_{ij}"}
_PIXELS, _GAP, _FAINTEST = 6, 2, 0.2
_INTRODUCTION = """\
Indices run from 1 to n. Every formula here is printed from the code that was judged. Among cases the first
that applies counts; [P] is 1 if P holds, and else makes its whole term 0; (x)_k is the rising factorial.

*Proved* means for every n, by a certificate that the kernel accepted. *Checked* means exactly equal to the
oracles' answer at the sizes named, with free parameters at seeded values. *FLINT* means that there is no
closed form here, and that the answer comes from exact elimination.

Properties are computed at the default parameters, for n = 2..8. Each picture has the matrix on the left and
its inverse on the right: red is positive, blue negative, white 0, and darker is larger, on a log scale."""


class ClosedForm(NamedTuple):
    """An entry or a closed form, in LaTeX or else as code."""

    kind: str
    latex: list[str]
    """The value, then the definitions that it uses."""
    code: str
    results: list[Result]

    @property
    def status(self) -> str:
        result = phrases.decisive(self.results)
        return (
            PROVED if result.evidence == PROVED else "checked" if result.verdict == AGREES else result.verdict
        )


class Page(NamedTuple):
    family: Family
    entry: ClosedForm
    forms: list[ClosedForm]
    properties: list[str]
    pictured: list[Rows]

    def status(self, kind: str) -> str:
        found = {form.status for form in self.forms if form.kind == kind}
        failed = sorted(found - {PROVED, "checked"})
        return failed[0] if failed else PROVED if PROVED in found else "checked" if found else "FLINT"


def summary(pages: Sequence[Page]) -> str:
    def counted(kind: str) -> str:
        statuses = [page.status(kind) for page in pages if page.status(kind) != "FLINT"]
        parts = [f"{statuses.count(x)} {x}" for x in sorted(set(statuses), key=lambda x: (x != PROVED, x))]
        return f"{phrases.count(len(statuses), kind)} ({', '.join(parts)})"

    return f"{len(pages)} families, with closed forms for {counted(DETERMINANT)} and {counted(INVERSE)}."


def write_gallery(folder: Path, pages: Sequence[Page]) -> None:
    index = ["| Family | Entry (i, j) | Determinant | Inverse |", "| --- | --- | --- | --- |"]
    for page in pages:
        name = escape(page.family.name)
        cells = [
            f"[{name}](#{name})",
            escape(page.family.description),
            *map(page.status, (DETERMINANT, INVERSE)),
        ]
        index.append(f"| {' | '.join(cells)} |")
        if page.pictured:
            _draw(page.pictured, folder / "gallery" / f"{page.family.name}.png")
    blocks = ["# The gallery", f"**{summary(pages)}**", _INTRODUCTION, "\n".join(index)]
    blocks += [block for page in pages for block in _section(page)]
    write_text(folder / "gallery.md", "\n\n".join(blocks) + "\n")


def _section(page: Page) -> Iterator[str]:
    family = page.family
    yield f"## {escape(family.name)}"
    if page.pictured:
        yield f"![{escape(family.name)} at n = {len(page.pictured[0])}](gallery/{family.name}.png)"
    yield from map(escape, filter(None, family.notes.split("\n\n")))
    yield _shown(page.entry)
    kinds = kinds_of(family.parameters).items()
    facts = {
        "Parameters": "; ".join(f"{name}, {x.wanted}, by default {x.default_text}" for name, x in kinds),
        "Sizes": family.sizes.text if family.sizes else "",
        "Properties": ", ".join(page.properties),
        "Also named": ", ".join(family.aliases),
        "Source": family.source,
    }
    yield "\n".join(f"- {key}: {escape(value)}" for key, value in facts.items() if value)
    for form in sorted(page.forms, key=lambda form: form.kind):
        result = phrases.decisive(form.results)
        sizes = "" if form.status == PROVED else f" at n = {format_sizes(size.n for size in result.sizes)}"
        remarks = [*result.subject.split(", ")[1:], *result.assumptions]
        given = f", for {', '.join(remarks)}" if remarks else ""
        yield f"`{result.formula}`: **{form.status}**{escape(f'{sizes}{given}. {result.source}'.rstrip())}"
        yield _shown(form)


def _shown(form: ClosedForm) -> str:
    if not form.latex:
        return fenced([form.code], "python")
    value, *definitions = form.latex
    lines = [f"{_LABELS[form.kind]} = {value}", *(rf"\text{{where }} {line}" for line in definitions)]
    return "\n\n".join(fenced([line], "math") for line in lines)


def _draw(matrices: Sequence[Rows], path: Path) -> None:
    import numpy
    from matplotlib import colormaps, image

    panels = []
    for rows in matrices:
        logs = numpy.array([[log10(x) if x else numpy.nan for x in row] for row in rows])
        signs = numpy.array([[(x > 0) - (x < 0) for x in row] for row in rows])
        low, high = (numpy.nanmin(logs), numpy.nanmax(logs)) if signs.any() else (0, 0)
        depth = 1 - (1 - _FAINTEST) * (high - numpy.nan_to_num(logs)) / ((high - low) or 1)
        colours = colormaps["RdBu_r"](0.5 + 0.45 * signs * depth)
        panels += [colours, numpy.zeros((len(rows), _GAP, 4))]
    pixels = numpy.hstack(panels[:-1]).repeat(_PIXELS, 0).repeat(_PIXELS, 1)
    with atomic(path) as file:
        image.imsave(file, pixels, format="png", metadata={"Software": "closedform"})
