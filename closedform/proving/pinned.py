"""Parameters that the conditions hold to special values, which a proof for generic ones may leave out."""

from graphlib import CycleError, TopologicalSorter

from closedform.claims.model import Claim
from closedform.expression.domain import Domain
from closedform.expression.domain.reals import Sampler
from closedform.expression.domain.uses import is_equation
from closedform.expression.domain.wording import worded
from closedform.expression.tree import (
    Add,
    And,
    Call,
    Compare,
    Element,
    Member,
    Neg,
    Node,
    Not,
    Num,
    Or,
    Symbol,
    variable_name,
)
from closedform.proving import points
from closedform.proving.kernel.certificate import Statement
from closedform.proving.operations import Untranslatable

_SAMPLES = 4
_GENERIC = 100
"""The denominator of a sample from inside an interval is larger."""


def solved(domain: Domain) -> dict[str, Node]:
    """The value of each parameter that an equation gives, after those that the value needs."""
    loose, values = set(domain.reals) - set(domain.fixed), dict[str, Node]()
    for part in domain.conditions:
        if not (names := domain.names_in(part) & loose) or _is_roomy(part, domain):
            continue
        terms = _terms(Add((part.children[0], Neg(part.children[1])))) if is_equation(part) else []
        for k, (sign, term) in enumerate(terms):
            rest = Add((Num(0), *(Neg(x) if s == sign else x for s, x in terms[:k] + terms[k + 1 :])))
            name = variable_name(term)
            if name and name in names - {*values, *domain.names_in(rest)} and not term.children:
                values[name] = rest.terms[1] if len(rest.terms) == 2 else rest
                break
        else:
            raise Untranslatable(
                f"{worded(part)} allows only special values, and a proof is for generic ones"
            )
    order = TopologicalSorter({name: sorted(domain.names_in(x)) for name, x in values.items()})
    try:
        return {name: values[name] for name in order.static_order() if name in values}
    except CycleError:
        raise Untranslatable("its conditions are equations that depend on each other") from None


def _is_roomy(condition: Node, domain: Domain) -> bool:
    """Whether it is of a kind that holds on intervals."""
    match condition:
        case And(parts) | Or(parts):
            return all(_is_roomy(part, domain) for part in parts)
        case (
            Compare("<" | "<=" | ">" | ">=" | "!=")
            | Element(_, Call("interval"))
            | Member(_, "Q" | "R" | "C")
        ):
            return True
        case Not(Compare() | Element() | Member(_, "Z" | "P")):
            return True
    return domain.names_in(condition) <= {*domain.integers, *domain.fixed}


def _terms(node: Node, sign: int = 1) -> list[tuple[int, Node]]:
    if isinstance(node, Add):
        return [x for term in node.terms for x in _terms(term, sign)]
    return _terms(node.operand, -sign) if isinstance(node, Neg) else [(sign, node)]


def require_room(claim: Claim, about: Statement) -> None:
    """Inequalities can pin a parameter too, as 2 <= q <= 2 does."""
    domain = claim.domain()
    bounds = (x for x in domain.conditions if not (isinstance(x, Member) or is_equation(x)))
    names = {name for x in bounds for name in domain.names_in(x)}
    if not (bounded := [name for name in about.parameters if name in names]):
        return
    region = about.domains[-1]
    point = dict(zip(about.integers, points.samples(region.points, region.taken, 2)[-1][1:]))
    point |= {name: x for name, x in domain.fixed.items() if name in domain.integers}
    sampler = Sampler(claim.landmarks(), list(point), "")
    samples = [dict(zip(sampler.names, x.values)) for x in sampler.samples(point, _SAMPLES)]
    for name in bounded:
        if samples and all(getattr(x[name], "denominator", _GENERIC) < _GENERIC for x in samples):
            raise Untranslatable(f"its conditions allow only special values of {name}")


def positive(domain: Domain) -> list[str]:
    found = []
    for part in domain.conditions:
        match part:
            case Compare(">" | ">=", Symbol(name, ()), Num(least)) | Compare(
                "<" | "<=", Num(least), Symbol(name, ())
            ):
                if least > 0 or (least == 0 and "=" not in part.relation):
                    found.append(name)
    return found
