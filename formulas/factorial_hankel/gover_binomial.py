from closedform import Context, Number, formula


@formula(inverse_of="factorial-hankel", source="Gover, in binomials, as Habermann quotes it")
def gover_binomial(ctx: Context, n: int, i: int, j: int) -> Number:
    C = ctx.binomial
    m = i + j - 1
    return (
        ctx.sign(n - m)
        * n
        * ctx.factorial(m - 1)
        * ctx.sum(
            C(n + m - k - 1, n - k) * C(n + k - 1, n + k - m) * (C(m - 1, k) - C(m - 1, k - 1))
            for k in range(max(0, m - n), i)
        )
    )
