"""Which words narrow a claim, which do not, and which keep it from being blamed."""

import pytest

ANCHOR = "\n\\section{End} \\[ \\sum_{k=1}^n 1 = n \\]"
DISPLAYS = {
    "TRUE": r"\sum_{k=0}^n 2 = 2n + 2",
    "SMALL": r"\sum_{k=1}^n k = n^2",  # holds at 0 and 1
    "EVEN": r"\sum_{k=0}^n (-1)^k = 1",
    "ODD": r"\sum_{k=0}^n (-1)^k = 0",
}


@pytest.fixture
def fates(check, write):
    def run(text):
        for name, formula in DISPLAYS.items():
            text = text.replace(name, rf"\[ {formula} \]")
        equations = check(write("paper.tex", text + ANCHOR), proofs=False).equations[:-1]
        return " ".join(equation.verdict or equation.status for equation in equations)

    return run


@pytest.mark.parametrize(
    "text",
    [
        "The identity SMALL is trivial for $n=1$, and follows in general by induction.",
        "We have SMALL which for $n=1$ is the usual one.",
        "We have SMALL and for $n=1$ it is obvious.",
        "For $n=1$ this is clear, and by induction SMALL",
        r"For all $n \ge 0$ except $n=1$, SMALL",
        r"For $n \ge 0$ (the case $n=0$ being trivial), SMALL",
        "By induction starting from $n=1$, we obtain SMALL",
        r"For every $n \ge 0$, and not only for $n \le 1$, we have SMALL",
        "For $n=0,1$, and so on, SMALL",
        "We have SMALL for $n=1$, hence for all $n$.",
        r"Let $n \ge 1$, say $n=1$. Then SMALL",
        "Unless $n$ is even, EVEN",
        "Whether or not $n$ is even, EVEN",
        "Let $n$ be a positive integer, even or odd. Then EVEN",
        "For both even and odd $n$, ODD",
        r"For all $n \ge 1$, and in particular for even $n$, EVEN",
        "The right side is simplest when $n$ is even: EVEN",
    ],
)
def test_a_remark_narrows_nothing(fates, text):
    assert fates(text) == "skipped"
    assert fates(text.replace("SMALL", "TRUE").replace("EVEN", "TRUE").replace("ODD", "TRUE")) == "agrees"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("For $n=1$, SMALL", "agrees"),
        ("For $n=2$, SMALL", "wrong"),
        ("Setting $n=1$ in the lemma gives SMALL", "agrees"),
        (r"We have TRUE which, for $m=n+1$, one rewrites as \[ \sum_{k=0}^n 2 = 2m. \]", "agrees agrees"),
        ("The following holds for all even $n$: EVEN", "agrees"),
        ("We have EVEN provided that $n$ is even.", "agrees"),
        ("We have SMALL for $n=1$, and SMALL for $n=2$.", "agrees wrong"),
        ("If $n$ is even then EVEN while for odd $n$ EVEN", "agrees wrong"),
        ("The sum of the first $n$ even numbers gives SMALL", "wrong"),
        (r"Whenever $2$ divides $n$, EVEN", "agrees"),
        (r"If $n$ is a multiple of 3, then EVEN", "wrong"),
        (r"If $n$ is not divisible by $2$, then ODD", "agrees"),
        (
            r"Let $p$ be prime and $a$ an integer not divisible by $p$. Then \[ a^{p-1} \equiv 1 \pmod p. \]",
            "agrees",
        ),
        (r"Prove that for $n \ge 5$ \[ 2^n > n^3. \]", "wrong"),
        (r"Prove that for $n \ge 5$ \[ 2^n > n^2. \]", "agrees"),
        (r"Prove that \[ 4 \mid n^3 - n \] for every integer $n$.", "wrong"),
        (r"Prove that \[ 6 \mid n^3 - n \] for every integer $n$.", "agrees"),
        (r"For $x > -1$ and $n \ge 1$, \[ (1+x)^n \ge 1 + (n+1)x. \]", "wrong"),
    ],
)
def test_a_plain_hypothesis_is_taken(fates, text, expected):
    assert fates(text) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"Suppose that $n$ is even. Then EVEN Hence EVEN", "agrees agrees"),
        (r"Suppose that $n$ is even. Then EVEN Otherwise, ODD For every $n$, EVEN", "agrees skipped skipped"),
        (r"Suppose that $n$ is even. Then EVEN Now for the remaining case. Here EVEN", "agrees skipped"),
        (r"Let $n$ be even. Then EVEN Now let $n$ be odd. Then EVEN", "agrees wrong"),
        (r"Let $n$ be even. Then EVEN In general, EVEN", "agrees skipped"),
        (r"Let $n$ be even. Then EVEN We drop the assumption. Then EVEN", "agrees skipped"),
        (r"Let $n=1$. Then SMALL", "agrees"),
        (r"Let $n=1$. Then all is clear. In general, SMALL", "wrong"),
        (r"Case 1: $n$ is even. Then EVEN Case 2: $n$ is odd. Then ODD", "agrees agrees"),
        (r"If $n$ is even, then EVEN For all $n$, EVEN", "agrees wrong"),
        (r"If $n$ is even, then EVEN If it is odd, then ODD", "agrees skipped"),
        (r"If $n$ is even, then EVEN and otherwise EVEN", "agrees skipped"),
        (r"We have ODD if $n$ is even, and EVEN otherwise.", "wrong skipped"),
        (r"For $n \le 1$ there is little to do. We have SMALL", "skipped"),
    ],
)
def test_a_case_ends(fates, text, expected):
    assert fates(rf"\begin{{proof}} {text} \end{{proof}}") == expected


def test_a_proof_keeps_the_hypothesis_of_its_theorem_but_not_one_of_its_cases(fates):
    proof = r"\end{theorem} \begin{proof} Finally, ODD \end{proof}"
    assert fates(r"\begin{theorem} Let $n$ be odd. Then TRUE" + proof) == "agrees agrees"
    assert fates(r"\begin{lemma} For odd $n$, ODD \end{lemma} Next, ODD") == "agrees skipped"
    cases = r"\begin{theorem} If $n$ is even, EVEN If $n$ is odd, ODD"
    assert fates(cases + proof.replace("Finally,", "Clearly")) == "agrees agrees skipped"


@pytest.mark.parametrize(
    "text",
    [
        "Find all $n$ for which SMALL",
        "Show that there is no positive integer $n$ with SMALL",
        "Every perfect number $n$ satisfies SMALL",
        "Let $n$ be a positive integer that is not prime. Then SMALL",
        "Let $n$ be a minimal counterexample. Then SMALL",
        "We argue by contradiction. So SMALL",
        "In the symmetric case, SMALL",
        "True or false? SMALL",
        r"\begin{lemma}[The case of small $n$] SMALL \end{lemma}",
        r"Prove or disprove. \begin{enumerate} \item SMALL \end{enumerate}",
    ],
)
def test_what_is_not_asserted_is_not_blamed(fates, text):
    assert fates(text) == "skipped"


def test_a_pinned_value_is_shown(check, write):
    (result,) = check(write("paper.tex", rf"For $n=1$, \[ {DISPLAYS['SMALL']} \]"), proofs=False)
    assert "only n = 1, as at line 1" in result.assumptions
