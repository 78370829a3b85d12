"""The full comparison of everything installed, as a folder of markdown."""

import os
from contextlib import closing
from dataclasses import replace
from itertools import chain
from pathlib import Path

from closedform.claims.installed import family_claims, other_claims
from closedform.claims.model import Claim, Loaded
from closedform.claims.request import Request
from closedform.commands.handbook import page_of
from closedform.commands.proving import write_certificate
from closedform.plugins.kinds import INVERSE, MAIN_FAMILY
from closedform.plugins.registry import registry
from closedform.records.options import Options
from closedform.records.results import PROVED, Results
from closedform.records.verdicts import AGREES
from closedform.running import accuracy
from closedform.running.runner import Progress, Run
from closedform.storage.files import require_writable, write_text
from closedform.workers.pool import LocalPool, Pool
from closedform.writers import markdown, phrases, pictures
from closedform.writers.gallery import summary, write_gallery
from closedform.writers.json_results import to_json

# The gallery's page says what is right. How each formula rounds is in the baseline.
_GALLERY_BACKENDS = ("fraction", "flint")
_THEOREM = (
    "Theorem. Habermann's formula is the inverse of H for all n, i and j, and both of Gover's forms equal it."
)


def report(out: str | os.PathLike[str] = "reports") -> Results:
    """Writes README.md, pages for the relatives of H and the gallery, pictures and JSON into `out`."""
    results = write_reports(Path(out), Options(), None)
    if results.partial:
        raise KeyboardInterrupt
    return results


def write_reports(folder: Path, options: Options, progress: Progress | None) -> Results:
    require_writable(folder / "README.md")
    found = registry()
    pages = {name: family_claims(name, Request()) for name in found.families if name not in found.on_demand}
    pages[MAIN_FAMILY] += other_claims(Request())
    gallery = {name: family_claims(name, Request(), general=False) for name in sorted(found.on_demand)}
    extra: list[str] = []
    with closing(LocalPool(options.workers)) as pool:
        results = Run(Loaded(list(chain(*pages.values()))), options, None, progress).on(pool)
        try:
            if not results.partial:
                exactly = replace(options, backends=_GALLERY_BACKENDS)
                more = Run(Loaded(list(chain(*gallery.values()))), exactly, None, progress).on(pool)
                results.results += more.results
                results.refused += more.refused
                results.partial = more.partial
            extra += [] if results.partial else _floating_point(results, folder, pool)
        except KeyboardInterrupt:
            results.partial = True
    parts = {name: _part(results, claims) for name, claims in (pages | gallery).items()}
    handbook = [page_of(family, parts[name].by_claim()) for name, family in found.families.items()]
    others = [name for name in pages if name != MAIN_FAMILY]
    links = [(name, phrases.headline(parts[name])) for name in others]
    if not results.partial:
        write_gallery(folder, handbook)
        links.append(("gallery", summary(handbook)))
    extra += [
        "## Other families",
        "\n".join(f"- [{markdown.escape(name)}]({name}.md): {markdown.escape(line)}" for name, line in links),
    ]
    for name in others:
        write_text(folder / f"{name}.md", markdown.to_markdown(parts[name], _title(name)))
    main = parts[MAIN_FAMILY]
    write_text(folder / "README.md", markdown.to_markdown(main, _title(MAIN_FAMILY), extra, theorem(main)))
    write_text(folder / "results.json", to_json(results))
    if any(result.evidence == PROVED for result in results):
        write_certificate(results, folder / "certificates.json")
    return results


def theorem(results: Results) -> str:
    proved = {result.formula for result in results if result.evidence == PROVED}
    return _THEOREM if proved >= {"habermann", "gover-factorial", "gover-binomial"} else ""


def _title(family: str) -> str:
    return f"{family}: the matrix with entries {registry().family(family).description}"


def _part(results: Results, claims: list[Claim]) -> Results:
    subjects = {str(claim.subject) for claim in claims}
    comparisons = [c for c in results.comparisons if c.title.partition(": ")[2] in subjects]
    return replace(results, results=[r for r in results if r.subject in subjects], comparisons=comparisons)


def _floating_point(results: Results, folder: Path, pool: Pool) -> list[str]:
    right = {(r.formula, r.subject) for r in results if r.verdict == AGREES}
    inverses = [
        c for c in family_claims(MAIN_FAMILY, Request()) if c.subject.kind == INVERSE and c.uses_context
    ]
    study = accuracy.study([claim for claim in inverses if (claim.name, str(claim.subject)) in right], pool)
    captions = {}
    for name, backends in (("float64", ["float64"]), ("mpmath", accuracy.MPMATH_BACKENDS)):
        pictures.draw(study, backends, folder / f"digits-{name}.png")
        captions[f"digits-{name}.png"] = f"Correct digits against n in {name}"
    return list(pictures.section(study, captions))
