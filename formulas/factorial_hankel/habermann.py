from closedform import Context, Number, formula


@formula(inverse_of="factorial-hankel", source="Habermann, Theorem 1.1")
def habermann(ctx: Context, n: int, i: int, j: int) -> Number:
    F, C = ctx.factorial, ctx.binomial
    return (
        ctx.sign(n + i + j + 1)
        * F(i - 1)
        * F(j)
        * C(n - 1, i - 1)
        * C(n + j - 1, j)
        * ctx.sum(C(n - i + k, j - 1) * C(n + k - 1, k) for k in range(i))
    )
