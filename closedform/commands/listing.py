"""What is installed, searched by name and property."""

from collections.abc import Sequence

from closedform.commands.specimens import typical_properties
from closedform.errors import UsageError
from closedform.expression.functions import FUNCTIONS
from closedform.expression.functions.record import Function
from closedform.judging.properties import PROPERTIES, named, spelled
from closedform.plugins.kinds import Family
from closedform.plugins.parameters import kinds_of
from closedform.plugins.registry import registry

Table = tuple[list[str], list[list[str]]]


def tables(words: Sequence[str], properties: Sequence[str]) -> list[Table]:
    """A word that names a property means that property, but also finds a family by its name."""
    wanted, found = named(properties), registry()

    def matches(*texts: str) -> bool:
        return all(spelled(word) in spelled(" ".join(texts)) for word in words)

    def fits(family: Family) -> bool:
        names = spelled(" ".join([family.name, *family.aliases]))
        left = [word for word in map(spelled, words) if word not in names]
        needed = [*wanted, *(word for word in left if word in PROPERTIES)]
        about = spelled(f"{family.notes} {family.source}")
        described = all(word in about for word in left if word not in PROPERTIES)
        return described and typical_properties(family, needed) == needed

    families = [_family(f, with_properties=bool(words or wanted)) for f in found.families.values() if fits(f)]
    formulas = [
        [f.name, f"{f.about.flag[2:]} {f.about.what.replace('*', 'any family')}", f.source]
        for f in found.formulas.values()
    ]
    others: list[Table] = [
        (["formula", "claims to be", "source"], formulas),
        (["function", "means", "written as"], [_function(f) for _, f in sorted(FUNCTIONS.items())]),
        (["backend", ""], [[name, _summary(backend)] for name, backend in found.backends.items()]),
        (["oracle", ""], [[name, _summary(oracle)] for name, oracle in found.oracles.items()]),
    ]
    columns = ["family", "entry (i, j)", "parameters", *(["properties"] if words or wanted else [])]
    every = [(columns, families)]
    every += [(head, [row for row in rows if matches(*row)]) for head, rows in others if not wanted]
    if not any(rows for _, rows in every):
        raise UsageError(
            f"nothing matches {' '.join([*words, *wanted])!r}; the properties are {', '.join(PROPERTIES)}"
        )
    return [(head, rows) for head, rows in every if rows]


def _summary(item: object) -> str:
    return (item.__doc__ or "").strip().split("\n")[0]


def _family(family: Family, *, with_properties: bool) -> list[str]:
    defaults = [f"{name} = {kind.default_text}" for name, kind in kinds_of(family.parameters).items()]
    row = [family.name, family.description, ", ".join([*defaults, *(family.sizes or ())[:1]])]
    return [*row, ", ".join(typical_properties(family))] if with_properties else row


def _function(function: Function) -> list[str]:
    def applied(letter: str) -> str:
        """Writes P_( as P_n(x)."""
        name = letter.rstrip("_^(")
        shape = letter[len(name) :]
        lower = ",".join("nkm"[: shape.count("_")])
        called = ",".join(("xyz" if lower else "nkm")[: shape.count("(")])
        subscript = f"_{lower}" if len(lower) == 1 else (f"_{{{lower}}}" if lower else "")
        return name + subscript + ("^{(r)}" if "^" in shape else "") + (f"({called})" if called else "")

    return [function.name, function.title, ", ".join([*map(applied, function.letters), *function.spellings])]
