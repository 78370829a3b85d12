from closedform import Context, Number, formula


@formula(identity_for=r"n \ge 1, 1 \le i, l \le n", source="Habermann's proof")
def second_lemma(ctx: Context, n: int, i: int, l: int) -> tuple[Number, Number]:
    C = ctx.binomial
    return (
        ctx.sum(ctx.sign(k) * C(n, n + l - i + k) * C(n + k - 1, k) for k in range(i)),
        ctx.number(1 if i == l else 0),
    )
