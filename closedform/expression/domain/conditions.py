"""Sorts the conditions of a claim by what they are about."""

from collections.abc import Collection, Iterator
from dataclasses import replace

from closedform.expression.domain.uses import is_irrational
from closedform.expression.functions import FUNCTIONS
from closedform.expression.tree import (
    Add,
    And,
    Call,
    Compare,
    Definition,
    Definitions,
    Expression,
    Member,
    Mul,
    Neg,
    Node,
    NumberSet,
    Or,
    Pow,
    Symbol,
    free_names,
    lines_of,
    members,
    substitute,
    variable_name,
)

TERM = "term"
_NARROWEST_FIRST = "PZQRC"


def domain_of(conditions: And, definitions: Definitions) -> Expression:
    """With the letters that they range over, in the order in which they first stand."""
    free = free_names(conditions, definitions) - _constants(conditions)
    variables = dict.fromkeys(name for name in _letters(conditions, definitions) if name in free)
    return Expression(conditions, definitions, tuple(variables))


def _letters(node: Node, definitions: Definitions) -> Iterator[str]:
    """In order, but for those that only count the terms of an arbitrary sequence."""
    if isinstance(node, Symbol) and node.name not in definitions:
        if node.shape not in ("", "_"):
            raise node.place.refuse("a condition on an arbitrary function is not read; define it with --let")
        if not node.args:
            yield node.name
    else:
        yield from (name for child in node.children for name in _letters(child, definitions))


def _constants(tree: And) -> set[str]:
    """Which of pi, e and i stand only in the bounds of other letters."""
    nodes = list(tree.walk())
    typed = {variable_name(x.value) for x in nodes if isinstance(x, Member)}
    bounded = {
        variable_name(side)
        for x in nodes
        if isinstance(x, Compare)
        for side in (x.children[:1] if free_names(x.left, {}) else x.children)
    }
    reals = members(nodes, "R")
    products = [set(map(variable_name, x.factors)) for x in nodes if isinstance(x, Mul)]
    is_exponential = any(isinstance(x, Pow) and x.base == Symbol("e") for x in nodes)
    is_complex = members(nodes, "C") or is_exponential or any("i" in x and x & reals for x in products)
    letters = {"e", "i"} if is_complex else {"e"}
    return {"pi", *(letters - bounded)} - typed


def parted(conditions: Expression) -> tuple[list[Node], dict[str, list[Node]]]:
    """The conditions on variables; and for each sequence, those on its terms, which they call TERM."""
    plain: list[Node] = []
    on_terms: dict[str, list[Node]] = {}
    for part in _conjuncts(conditions.tree):
        symbols = (
            x for x in part.walk() if isinstance(x, Symbol) and not lines_of(x, conditions.definitions)
        )
        term = next((x for x in symbols if x.shape == "_" and variable_name(x.args[0])), None)
        if term is None:
            plain.append(_with_constants(part, conditions))
            continue
        general = _with_constants(replaced(part, term, Symbol(TERM, place=term.place)), conditions)
        if free_names(general, {}) != {TERM} or Call("i") in general.walk():
            raise part.place.refuse(
                "a condition on a sequence may compare one term with constants, and no more"
            )
        on_terms.setdefault(f"{term.name}_", []).append(general)
    return plain, on_terms


def irrational_values(
    conditions: list[Node], variables: Collection[str], fixed: Collection[str]
) -> dict[Node, tuple[str, tuple[Definition, ...]]]:
    """No sample meets a condition such as t = pi/n, so it becomes the definition of its variable."""
    found: dict[Node, tuple[str, tuple[Definition, ...]]] = {}
    for part in conditions:
        name, value = _solved(part, [x for x in variables if x not in (*fixed, *dict(found.values()))])
        if (
            value
            and name not in free_names(value, dict(found.values()))
            and any(map(is_irrational, value.walk()))
        ):
            found[part] = name, (Definition((), "", value),)
    return found


def _solved(link: Node, variables: list[str]) -> tuple[str, Node | None]:
    """For the variable on its left, or for the last of a sum such as a + b + c."""
    match link:
        case Compare("=", Symbol(name, ()), value, None) if name in variables:
            return name, value
        case Compare("=", Add((*others, Symbol(name, ()))), total, None) if name in variables:
            return name, Add((total, *map(Neg, others)), place=link.place)
    return "", None


def lower_end(link: Node | None) -> tuple[str, Node] | None:
    """The letter that it bounds from below, and the bound."""
    match link:
        case Compare(">" | ">=", Symbol(name, ()), bound, None):
            return name, bound
        case Compare("<" | "<=", bound, Symbol(name, ()), None):
            return name, bound
    return None


def upper_end(link: Node | None) -> tuple[str, Node] | None:
    if not isinstance(link, Compare):
        return None
    return lower_end(replace(link, left=link.right, right=link.left))


def closed_ends(conditions: list[Node], variables: Collection[str]) -> Iterator[tuple[str, Node]]:
    """Each variable with a value at which a bound of its own is just met."""
    for part in conditions:
        if isinstance(part, Compare) and part.relation in ("<=", ">="):
            for own, end in (part.children, part.children[::-1]):
                is_size = isinstance(own, Call) and own.function == "abs"
                name = variable_name(own.children[0] if is_size else own)
                if name and name in variables:
                    yield from ((name, x) for x in ([end, Neg(end)] if is_size else [end]))


def replaced(node: Node, old: Node, new: Node) -> Node:
    return new if node == old else node.map(lambda child: replaced(child, old, new))


def _conjuncts(node: Node) -> Iterator[Node]:
    if isinstance(node, And):
        yield from (x for part in node.parts for x in _conjuncts(part))
    else:
        yield node


def _with_constants(part: Node, conditions: Expression) -> Node:
    """A letter that bounds a variable and is none itself, as in x < pi, has its standard meaning."""
    free = conditions.parameters
    meanings = {x: Call(f.name) for f in (FUNCTIONS.values() if free else ()) for x in f.letters if x in free}
    return substitute(part, meanings)


def declared(node: Node, name: str) -> NumberSet | None:
    if isinstance(node, Member):
        return node.of if variable_name(node.value) == name else None
    found = [kind for x in node.children if (kind := declared(x, name))] if isinstance(node, And | Or) else []
    return (min if isinstance(node, And) else max)(found, key=_NARROWEST_FIRST.index, default=None)


def leaves_real_room(condition: Node) -> bool:
    """Whether, if it holds at a complex point, it holds on an interval of the real line too."""
    match condition:
        case (
            Member(Symbol(), "C") | Compare("!=") | Compare("<" | "<=" | ">" | ">=", Call("abs", (Symbol(),)))
        ):
            return True
        case Compare("<" | "<=" | ">" | ">=", _, Call("abs", (Symbol(),))):
            return True
    return False
