from closedform import Context, Family, Number


def entry(ctx: Context, n: int, i: int, j: int, t: Number) -> Number:
    return ctx.power(t, i + j - 1) / (ctx.factorial(i - 1) * ctx.factorial(j - 1) * (i + j - 1))


FAMILY = Family(
    name="kolmogorov",
    description="t^(i+j-1) / ((i-1)! (j-1)! (i+j-1))",
    entry=entry,
    parameters=("t",),
    properties=("symmetric",),
    fast_inverse="kolmogorov-hilbert",
)
