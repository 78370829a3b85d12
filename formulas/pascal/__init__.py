from closedform import Context, Family, Number


def entry(ctx: Context, n: int, i: int, j: int) -> Number:
    return ctx.binomial(i + j - 2, i - 1)


FAMILY = Family(
    name="pascal",
    description="C(i+j-2, i-1)",
    entry=entry,
    properties=("symmetric", "integer"),
    fast_inverse="pascal-inverse",
)
