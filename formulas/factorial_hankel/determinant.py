from closedform import Context, Number, formula


@formula(determinant_of="factorial-hankel")
def determinant(ctx: Context, n: int) -> Number:
    F = ctx.factorial
    return ctx.sign(n * (n - 1) // 2) * ctx.product(F(k) / F(n + k) for k in range(n))
