from closedform import Context, Number, formula


@formula(inverse_of="hilbert")
def hilbert_inverse(ctx: Context, n: int, i: int, j: int) -> Number:
    C = ctx.binomial
    return (
        ctx.sign(i + j) * (i + j - 1) * C(n + i - 1, n - j) * C(n + j - 1, n - i) * C(i + j - 2, i - 1) ** 2
    )
