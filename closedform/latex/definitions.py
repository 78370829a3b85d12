"""Definitions, as --let gives them: whatever stands on the left means what stands on the right."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from closedform.errors import UsageError
from closedform.expression.linear import Linear, tidied
from closedform.expression.names import Letter
from closedform.expression.tree import (
    And,
    Cases,
    Compare,
    Definition,
    Definitions,
    Div,
    Node,
    Num,
    Symbol,
    substitute,
    variable_name,
)
from closedform.latex.layout.items import Group, group_of, has, letters_in
from closedform.latex.layout.lines import Clause, listed
from closedform.latex.layout.pieces import pieces_of
from closedform.latex.layout.templates import Template
from closedform.latex.layout.usage import Usage
from closedform.latex.values.builder import Builder
from closedform.latex.values.matrices import with_identities
from closedform.latex.values.symbols import indices_of

_LOOKS = "a definition looks like m = ..., c_n = ... or p(k) = ..."


class Let(NamedTuple):
    left: Group
    right: Group
    conditions: list[Clause]


class Head(NamedTuple):
    name: str
    shape: str
    arguments: list[Linear]

    @property
    def letter(self) -> Letter:
        return Letter(self.name, self.shape)

    @property
    def formals(self) -> list[str]:
        """The n of F_{n+1}."""
        return [name for form in self.arguments for term in form.terms if (name := variable_name(term))]

    @property
    def is_special(self) -> bool:
        """As F_0 and S(n, n) are."""
        return len(set(self.formals)) < len(self.arguments)

    @property
    def is_shifted(self) -> bool:
        return any(form.terms and form != Linear(0, dict.fromkeys(form.terms, 1)) for form in self.arguments)


class Rule(NamedTuple):
    """One line of a definition, and the conditions under which it is given."""

    head: Head
    definition: Definition
    where: And


def lets_of(clauses: list[Clause]) -> list[Let]:
    """`a_0 = a_1 = 1` makes two. A condition belongs to the definition before it."""
    found: list[Let] = []
    for clause in clauses:
        *lefts, right = clause.group.parts("RELATION")
        is_equation = bool(lefts) and all(
            x.text == "=" or x.text == "equiv" for x in clause.items if x.kind == "RELATION"
        )
        is_about_formal = bool(found and lefts) and letters_in(lefts[0].items) <= letters_in(
            found[-1].left.items[1:]
        )
        if is_equation and clause.lead != "for" and not is_about_formal:
            if any(len(left.items) == 1 for left in lefts[1:]):
                raise lefts[1].place.refuse(
                    "a definition has one right side; check the others as an identity"
                )
            conditions: list[Clause] = []
            found += [Let(left, right, conditions) for left in lefts]
        elif found:
            found[-1].conditions.append(clause)
        else:
            raise clause.group.place.refuse(_LOOKS)
    return found


def _is_formal(form: Linear) -> bool:
    return form.is_in_letters and len(form.terms) <= 1 and min(form.terms.values(), default=1) > 0


def usual_head(left: Group) -> Head | None:
    """A letter or a name, with subscripts, an order in brackets, and arguments."""
    reader = Builder(Usage([]))
    first, *more = pieces_of(left.items)
    order = group_of(first.upper.only, "(") if first.upper else None
    bracket = more[0].bracket("(") if len(more) == 1 and more[0].is_plain else None
    if (
        first.atom.kind not in ("SYMBOL", "NAME", "FUNCTION", "SET")
        or first.after
        or (first.upper and not order)
        or (more and not bracket)
    ):
        return None
    try:
        groups = [
            indices_of(reader, "", first.lower) if first.lower else [],
            *(reader.values(x) if x else [] for x in (order, bracket)),
        ]
    except UsageError:
        return None
    arguments = [Linear.of(node) for nodes in groups for node in nodes]
    shape = "".join(mark * len(nodes) for mark, nodes in zip("_^(", groups))
    return (
        Head(first.atom.text + "'" * first.primes, shape, arguments)
        if all(map(_is_formal, arguments))
        else None
    )


def check_definable(left: Group) -> None:
    """Anything is, but arithmetic."""
    pieces = (
        pieces_of(left.items)
        if left.items and not has(left.items, "SIGN", "OPERATOR", "BIG", "INTEGRAL", "LIMIT", "DOTS")
        else []
    )
    first = pieces[0] if pieces else None
    if not first or first.atom.kind == "NUMBER" or first.atom.text in ("frac", "sqrt", "floor", "ceil"):
        raise left.place.refuse(_LOOKS)
    is_power = first.upper and first.upper.only and first.upper.only.kind == "NUMBER"
    is_product = (
        len(pieces) > 1
        and not pieces[1].bracket("(", "[", "set")
        and not (first.atom.kind == "NAME" or first.atom.text in ("Delta", "#"))
    )
    if is_power or is_product or len(pieces) > 3 or (first.atom.text == "(" and first.is_plain):
        raise left.place.refuse(_LOOKS)


def own_head(left: Group, templates: list[Template], taken: Sequence[str]) -> Head:
    """Of an author's own notation, which joins `templates` if it is new."""
    template = next((x for x in templates if x.arguments(left.items) is not None), None)
    template = template or Template.of(left.items, taken)
    arguments = [Linear.of(Builder(Usage([])).value(x)) for x in template.arguments(left.items) or ()]
    if not all(map(_is_formal, arguments)):
        raise left.place.refuse(_LOOKS)
    if template not in templates:
        templates.append(template)
    return Head(template.name, "(" * len(arguments), arguments)


def shell(shape: str) -> Definition:
    """Tells the reader that a symbol of this shape exists, before it is known what it means."""
    return Definition(("",) * len(shape), shape, Num(0))


def heads_of(lets: Sequence[Let]) -> tuple[list[Head], tuple[Template, ...]]:
    for let in lets:
        check_definable(let.left)
    heads = {k: head for k, let in enumerate(lets) if (head := usual_head(let.left))}
    templates: list[Template] = []
    unusual = (k for k in range(len(lets)) if k not in heads)
    # The most general first: its special values are then uses of it.
    for k in sorted(unusual, key=lambda k: -len(Template.of(lets[k].left.items, ()).formals)):
        heads[k] = own_head(lets[k].left, templates, [head.name for head in heads.values()])
    return [heads[k] for k in range(len(lets))], tuple(sorted(templates, key=lambda x: -len(x.pattern)))


def with_definitions(reader: Builder, lets: Sequence[Let], *, heads_only: bool = False) -> Builder:
    heads, templates = heads_of(lets)
    for let, head in zip(lets, heads):
        if head.name in reader.scope and not head.shape:
            raise let.left.place.refuse(f"{head.name} is a variable of the claim; define another letter")
    shells = {x.name: tuple(shell(y.shape) for y in heads if y.name == x.name) for x in heads}
    reader, assumed = replace(reader, definitions=shells, templates=templates), list(reader.assumptions)
    # Twice: how far a product reaches, or whether a letter is a matrix, can depend on another definition.
    for is_last in (False, True) if lets and not heads_only else ():
        reader.assumptions[len(assumed) :], lines = [], []
        for let, head in zip(lets, heads):
            try:
                lines.append(rule_of(reader, let, head))
            except UsageError:
                if is_last:
                    raise
        reader = replace(reader, definitions={**reader.definitions, **table_of(lines)})
    return reader


def rule_of(reader: Builder, let: Let, head: Head) -> Rule:
    """In a_{n+1} = ..., the formal is renumbered. In S(n, n) = ..., the second gets a condition."""
    formals: list[str | int] = []
    shifts: dict[str, Node] = {}
    links: list[Node] = []
    spare = reader.fresh("uvwrst")
    for form in head.arguments:
        name = next(map(variable_name, form.terms), None)
        if name is None:
            formals.append(form.constant)
        elif name in formals:
            formals.append(other := next(spare))
            links.append(Compare("=", Symbol(other), substitute(form.node(let.left.place), shifts)))
        else:
            formals.append(name)
            scale, moved = (
                form.terms[Symbol(name)],
                (Linear.of(Symbol(name)) - form.constant).node(let.left.place),
            )
            if scale > 1:
                links.append(Compare("=", moved, Num(0), Num(scale)))
            if scale > 1 or form.constant:
                shifts[name] = Div(moved, Num(scale)) if scale > 1 else moved
    with reader.binding(dict.fromkeys(x for x in formals if isinstance(x, str))):
        body = with_identities(reader.value(let.right), reader)
        printed = reader.condition(listed(let.conditions)).parts if let.conditions else ()
    links += [substitute(link, shifts) for link in printed]
    body = tidied(substitute(body, shifts)) if shifts else body
    return Rule(head, Definition(tuple(formals), head.shape, body), And(tuple(links), place=let.left.place))


def table_of(lines: Sequence[Rule]) -> Definitions:
    """Lines for the same arguments become cases, with those that have a condition first."""
    alike: dict[object, list[Rule]] = {}
    for line in lines:
        alike.setdefault((line.head.letter, line.definition.values), []).append(line)
    found: dict[str, list[Definition]] = {}
    for same in alike.values():
        found.setdefault(same[0].head.name, []).append(_merged(same))
    # Special values, such as F_0, are tried before the general rule.
    return {
        name: tuple(sorted(x, key=lambda d: sum(isinstance(f, str) for f in d.formals)))
        for name, x in found.items()
    }


def _merged(lines: list[Rule]) -> Definition:
    """A special value such as S(n, n) overrules a rule that covers it too."""
    if len(plain := [line for line in lines if not line.where.parts]) > 1:
        raise plain[1].where.place.refuse(f"{plain[1].head.name} is defined twice; keep one definition")

    def rank(line: Rule) -> tuple[bool, bool]:
        return not line.where.parts, not any(
            isinstance(x, Compare) and x.relation == "=" for x in line.where.parts
        )

    (_, definition, where), *rest = sorted(lines, key=rank)
    if not where.parts:
        return definition
    rows = {where: definition.body}
    if rest:
        other = _merged(rest)
        pairs = zip(other.formals, definition.formals)
        rows[And()] = substitute(other.body, {a: Symbol(str(b)) for a, b in pairs if isinstance(a, str)})
    return replace(definition, body=Cases(tuple(rows), tuple(rows.values()), place=definition.body.place))
