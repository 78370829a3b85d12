"""The functions of the table, in the kernel's operations. Trusted, as lowering is."""

from fractions import Fraction
from functools import reduce
from typing import Any

from closedform.expression.functions import FUNCTIONS
from closedform.proving.operations import Untranslatable
from closedform.proving.recurrences import INDEX

Formula = Any


def minus(a: Formula, b: Formula) -> Formula:
    return ["+", a, -b if isinstance(b, int) else ["*", -1, b]]


def number(x: int | Fraction) -> Formula:
    return int(x) if x.denominator == 1 else ["/", x.numerator, x.denominator]


def fresh(name: str, taken: frozenset[str]) -> str:
    return fresh(name + "'", taken) if name in taken else name


def only_if(condition: Formula, formula: Formula, what: str) -> Formula:
    return ["if", condition, formula, ["undefined", f"{what} is out of range at some point"]]


def remainder(x: Formula, modulus: Formula) -> Formula:
    return minus(x, ["*", modulus, ["floor", ["/", x, modulus]]])


def is_whole(x: Formula) -> Formula:
    return ["=", x, ["floor", x]]


def expanded(name: str, arguments: list[Formula], base_q: str | None, index: str) -> Formula:
    """`index` is a name that the arguments do not use."""
    match name, arguments:
        case "factorial" | "binomial" | "rising" | "floor", _:
            return [name, *arguments]
        case "min" | "max", _:
            return reduce(lambda a, b: [name, a, b], arguments)
        case "Gamma", [x]:
            return ["factorial", minus(x, 1)]
        case "falling", [x, n]:
            return ["rising", ["+", minus(x, n), 1], n]
        case "abs", [x]:
            return ["max", x, ["*", -1, x]]
        case "ceil", [x]:
            return ["*", -1, ["floor", ["*", -1, x]]]
        case "mod", [x, modulus]:
            return remainder(x, modulus)
        case "delta", [a, b]:
            return ["if", ["=", a, b], 1, 0]
        case "triangular", [n]:
            return ["binomial", ["+", n, 1], 2]
        case "derangements", [n]:
            weights = [minus(index, 1)] * 2
            return [
                "sequence",
                {"name": "D", "start": 0, "first": [1, 0], "index": index, "weights": weights},
                n,
            ]
        case "double_factorial", [n]:
            half = ["floor", ["/", ["+", n, 1], 2]]
            even = ["*", ["^", 2, half], ["factorial", half]]
            odd = ["/", ["factorial", ["+", n, 1]], even]
            either = ["if", ["=", n, ["*", 2, half]], even, odd]
            return only_if(["and", ["<=", -1, n], is_whole(n)], either, "a double factorial")
        case "multinomial", [top, *parts]:
            rows = (["binomial", ["+", *parts[: k + 1]], part] for k, part in enumerate(parts))
            return only_if(["=", top, ["+", *parts]], ["*", *rows], "a multinomial")
        case "hypergeometric", [int(p), _, *rest, z]:
            return _terminating(rest[:p], rest[p:], z, index)
        case "qpochhammer", [a, q, n] if q == base_q:
            return ["q-rising", a, n]
        case "qpochhammer", [a, q, n]:
            factor = minus(1, ["*", a, ["^", q, index]])
            return only_if(["<=", 0, n], ["product", index, 0, minus(n, 1), factor], "a q-Pochhammer symbol")
        case "qbinomial", [n, k, q] if q == base_q:
            step = minus(1, ["^", q, INDEX])
            return ["*", ["P", INDEX, step, n], ["R", INDEX, step, k], ["R", INDEX, step, minus(n, k)]]
        case "qnumber", [n, q] if q == base_q:
            return ["/", minus(1, ["^", q, n]), minus(1, q)]
        case "qfactorial", [n, q] if q == base_q:
            return ["/", ["q-rising", q, n], ["^", minus(1, q), n]]
    raise Untranslatable(f"the prover has no rule for {FUNCTIONS[name].title or name.replace('_', ' ')}")


def _terminating(above: list[Formula], below: list[Formula], z: Formula, k: str) -> Formula:
    for a in above:
        match a:
            case ["*", -1, *_] | int() if not isinstance(a, int) or a <= 0:
                top = ["*", *(["rising", x, k] for x in above), ["^", z, k]]
                body = ["/", top, ["*", *(["rising", x, k] for x in below), ["factorial", k]]]
                last = ["*", -1, a]
                ends = ["and", ["<=", 0, last], is_whole(last)]
                return only_if(ends, ["sum", [k], ["and", ["<=", 0, k], ["<=", k, last]], body], "a series")
    raise Untranslatable("a hypergeometric series may not end")
