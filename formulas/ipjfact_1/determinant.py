from closedform import Context, Number, formula


@formula(determinant_of="ipjfact-1")
def ipjfact_1_determinant(ctx: Context, n: int) -> Number:
    F = ctx.factorial
    return ctx.sign(n * (n - 1) // 2) * ctx.product(F(k) / F(n + k + 1) for k in range(n))
