from closedform import Context, Number, formula


@formula(determinant_of="pascal")
def pascal_determinant(ctx: Context, n: int) -> Number:
    return ctx.number(1)
