from closedform import Context, Number, formula

from ..factorial_hankel.habermann import habermann


@formula(inverse_of="kolmogorov", source="The factors V E^T, with Habermann's formula for the inverse of V")
def kolmogorov_habermann(ctx: Context, n: int, i: int, j: int, t: Number) -> Number:
    terms = (habermann(ctx, n, k, j) / ctx.factorial(k - i) for k in range(i, n + 1))
    return ctx.sign(i - 1) * ctx.sum(terms) / ctx.power(t, i + j - 1)
