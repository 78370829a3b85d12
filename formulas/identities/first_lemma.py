from closedform import Context, Number, formula


@formula(identity_for=r"n \ge 1, 1 \le i, l \le n, 0 \le k \le i-1", source="Habermann's proof")
def first_lemma(ctx: Context, n: int, i: int, l: int, k: int) -> tuple[Number, Number]:
    F, C = ctx.factorial, ctx.binomial
    return (
        ctx.sum(
            ctx.sign(j) * F(j) / F(l + j - 1) * C(n + j - 1, j) * C(n - i + k, j - 1) for j in range(1, n + 1)
        ),
        ctx.sign(n + i + k + 1) * F(n - l) / F(n - 1) * C(n, n + l - i + k),
    )
