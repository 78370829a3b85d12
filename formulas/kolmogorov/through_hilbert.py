from closedform import Context, Number, formula

from ..hilbert.inverse import hilbert_inverse


@formula(inverse_of="kolmogorov", source="A scaled Hilbert matrix")
def kolmogorov_hilbert(ctx: Context, n: int, i: int, j: int, t: Number) -> Number:
    return (
        ctx.factorial(i - 1) * ctx.factorial(j - 1) * hilbert_inverse(ctx, n, i, j) / ctx.power(t, i + j - 1)
    )
