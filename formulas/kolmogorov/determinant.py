from closedform import Context, Number, formula


@formula(determinant_of="kolmogorov")
def kolmogorov_determinant(ctx: Context, n: int, t: Number) -> Number:
    return ctx.power(t, n * n) * ctx.product(ctx.factorial(k) / ctx.factorial(n + k) for k in range(n))
