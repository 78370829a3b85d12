"""Gathers what the gallery page says of each family, its formulas translated from their code."""

import inspect
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any

from closedform.commands.specimens import specimens, typical_properties
from closedform.errors import UsageError
from closedform.expression.printing import latex, symbol
from closedform.expression.tidy import tidy
from closedform.expression.tree import Symbol
from closedform.plugins.kinds import Family
from closedform.plugins.parameters import Integer, Vector, kinds_of
from closedform.plugins.registry import registry
from closedform.plugins.signature import unescaped
from closedform.proving import source
from closedform.records.results import Result
from closedform.writers.gallery import ClosedForm, Page

_PICTURE_SIZES = (16, 12, 8)


def page_of(family: Family, claims: Iterable[list[Result]]) -> Page:
    """`claims` holds the results of each formula about this family."""
    forms = []
    for results in claims:
        formula = registry().formulas[results[0].formula]
        if formula.about.what == family.name:
            forms.append(_form(family, formula.about.kind, formula.function)._replace(results=results))
    pictured = []
    with suppress(UsageError):  # a plug-in's matrix may be undefined at its defaults
        for specimen in specimens(family, _PICTURE_SIZES)[:1]:
            pictured = [rows for rows in (specimen.matrix, specimen.inverse) if rows]
    return Page(family, _form(family, "matrix", family.entry), forms, typical_properties(family), pictured)


def _form(family: Family, kind: str, function: Callable[..., Any]) -> ClosedForm:
    """A function that is no single expression is shown as the code that it is."""
    with suppress(source.Untranslatable):
        helpers: dict[str, Callable[..., Any]] = {}
        value = _translated(family, function, helpers)
        where: dict[str, str] = {}
        while name := min(helpers.keys() - where.keys(), default=None):
            formals = [
                symbol(unescaped(x)) for x in inspect.signature(helpers[name]).parameters if x != "ctx"
            ]
            where[name] = f"{name}({','.join(formals)}) = {_translated(family, helpers[name], helpers)}"
        return ClosedForm(kind, [value, *where.values()], "", [])
    try:
        code = inspect.getsource(function)
    except (OSError, TypeError):
        code = ""
    return ClosedForm(kind, [], code[max(0, code.find("def ")) :].rstrip(), [])


def _translated(family: Family, function: Callable[..., Any], helpers: dict[str, Callable[..., Any]]) -> str:
    kinds = kinds_of(family.parameters)

    def argument(parameter: inspect.Parameter) -> object:
        name = unescaped(parameter.name)
        if isinstance(kinds.get(name), Vector):
            return source.Vector(name)
        is_whole = (
            name in ("n", "i", "j") or isinstance(kinds.get(name), Integer) or parameter.annotation is int
        )
        return source.Value(Symbol(name), source.INT if is_whole else source.NUMBER)

    parameters = inspect.signature(function).parameters
    arguments = {name: source.CONTEXT if name == "ctx" else argument(x) for name, x in parameters.items()}
    found = source.translate(function, arguments, strict=False, kept=helpers)
    if not isinstance(found, source.Value):
        raise source.Untranslatable("it gives a whole matrix")
    return latex(tidy(found.node))
