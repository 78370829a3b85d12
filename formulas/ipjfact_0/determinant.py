from closedform import Context, Number, formula


@formula(determinant_of="ipjfact-0")
def ipjfact_0_determinant(ctx: Context, n: int) -> Number:
    return ctx.product(ctx.factorial(k) * ctx.factorial(k + 2) for k in range(n))
