"""Random claims whose truth is known by construction get one verdict, however they are put."""

import os
from typing import NamedTuple

import sympy
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

seeded = settings(
    max_examples=12 * int(os.environ.get("CLOSEDFORM_EXAMPLES_FACTOR", 1)),
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)

# Each term with its sum over @k = 1..@n.
SUMS = [
    (r"@k", r"\frac{@n(@n+1)}{2}"),
    (r"@k^3", r"\binom{@n+1}{2}^2"),
    (r"2^{@k}", r"(2^{@n+1} - 2)"),
    (r"\frac{1}{@k(@k+1)}", r"\frac{@n}{@n+1}"),
    (r"@k \cdot @k!", r"((@n+1)! - 1)"),
    (r"\binom{@n}{@k}", r"(2^{@n} - 1)"),
    (r"(-1)^{@k} @k^2", r"(-1)^{@n} \binom{@n+1}{2}"),
    (r"\lfloor @k/2 \rfloor", r"\lfloor @n^2/4 \rfloor"),
]
# Each is 0 at the first sizes at most, and never negative.
ERRORS = [r"1", r"\binom{@n}{4}", r"\frac{1}{(@n+5)!}", r"\lfloor @n/9 \rfloor", r"\max(@n - 20, 0)"]
UNRELATED = [
    "This is due to Euler.",
    "The proof of the next result is left to the reader.",
    r"Let $w$ be the width of the page, and suppose that $w > 3$.",
    r"We write $\lambda = 7$ for the number of days.",
    "Nothing here is new, and no table is needed.",
    r"The graph $\Gamma$ is not planar.",
]


class Claim(NamedTuple):
    left: str
    relation: str
    right: str
    conditions: str
    words: str
    is_true: bool

    def renamed(self, n="n", k="k", x="x", y="y"):
        def filled(text):
            for old, new in {"@n": n, "@k": k, "@x": x, "@y": y}.items():
                text = text.replace(old, f"{new} ")
            return text

        return Claim(*map(filled, self[:-1]), self.is_true)

    def swapped(self):
        mirrored = {r"\le": r"\ge"}.get(self.relation, self.relation)
        return self._replace(left=self.right, relation=mirrored, right=self.left)

    @property
    def latex(self):
        return f"{self.left} {self.relation} {self.right}"


@st.composite
def sums(draw):
    chosen = draw(st.lists(st.sampled_from(SUMS), min_size=1, max_size=2, unique=True))
    weighted = [(draw(st.integers(2, 9)), *pair) for pair in chosen]
    term = " + ".join(rf"{c} \cdot {term}" for c, term, _ in weighted)
    left = rf"\sum_{{@k=1}}^{{@n}} \left({term}\right)"
    right = " + ".join(rf"{c} \cdot {total}" for c, _, total in weighted)
    relation, is_true = draw(st.sampled_from(["=", "=", r"\le"])), draw(st.booleans())
    if relation != "=" or not is_true:
        right += f" {'+' if is_true else '-'} {draw(st.sampled_from(ERRORS))}"
    first = draw(st.integers(0, 3))
    words = draw(
        st.sampled_from(["For all ${}$,", "Let ${}$ be an integer. Then", "For every integer ${}$,"])
    )
    conditions = rf"@n \ge {first}"
    return Claim(left, relation, right, conditions, words.format(conditions), is_true)


@st.composite
def expansions(draw):
    x, y = sympy.symbols("@x @y")
    small = st.integers(1, 5)
    factors = [draw(small) * x + draw(small) * y - draw(small) for _ in range(draw(st.integers(2, 3)))]
    is_true = draw(st.booleans())
    expanded = sympy.expand(sympy.prod(factors) + (0 if is_true else draw(st.sampled_from([1, x, x * y]))))
    left = "".join(rf"\left({sympy.latex(factor)}\right)" for factor in factors)
    words = draw(st.sampled_from(["For all real $@x$ and $@y$,", r"Let $@x, @y \in \mathbb{R}$. Then"]))
    return Claim(left, "=", sympy.latex(expanded), r"@x, @y \in \mathbb{R}", words, is_true)


claims = st.one_of(sums(), sums(), expansions())


def expected(claim):
    return "agrees" if claim.is_true else "wrong"


def typed(check, claim):
    return check(latex=claim.latex, identity_for=claim.conditions, backend="flint", proofs=False)[0].verdict


def in_document(check, write, text):
    results = check(write("paper.tex", text.encode()), backend="flint", proofs=False, strict=True)
    return results.equations[0].verdict or results.equations[0].reason


def theorem(claim, before="", inside=""):
    return rf"{before} \begin{{theorem}} {inside} {claim.words} \[ {claim.latex}. \] \end{{theorem}}"


@seeded
@given(claims)
def test_typed_marked_and_stated_agree(check, write, claim):
    claim = claim.renamed()
    marked = f"% closedform identity-for: {claim.conditions}\n\\[ {claim.latex} \\]"
    verdicts = [typed(check, claim), *(in_document(check, write, text) for text in (marked, theorem(claim)))]
    assert verdicts == [expected(claim)] * 3


@seeded
@given(claims, st.sampled_from("mNrps"), st.sampled_from("ijl"), st.permutations(["a", "t", r"\alpha", "u"]))
def test_renaming_changes_nothing(check, write, claim, n, k, reals):
    claim = claim.renamed(n, k, *reals[:2])
    assert [typed(check, claim), in_document(check, write, theorem(claim))] == [expected(claim)] * 2


@seeded
@given(claims)
def test_swapping_the_sides_changes_nothing(check, write, claim):
    claim = claim.renamed().swapped()
    assert [typed(check, claim), in_document(check, write, theorem(claim))] == [expected(claim)] * 2


@seeded
@given(claims, st.sampled_from(UNRELATED), st.sampled_from(["before", "inside"]))
def test_an_unrelated_sentence_changes_nothing(check, write, claim, sentence, where):
    claim = claim.renamed()
    assert in_document(check, write, theorem(claim, **{where: sentence})) == expected(claim)
