from closedform import Context, Number, formula


@formula(determinant_of="hilbert")
def hilbert_determinant(ctx: Context, n: int) -> Number:
    return ctx.product(ctx.factorial(k) ** 3 / ctx.factorial(n + k) for k in range(n))
