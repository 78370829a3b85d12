from closedform import Context, Family, Number


def entry(ctx: Context, n: int, i: int, j: int) -> Number:
    return ctx.factorial(i + j)


FAMILY = Family(
    name="ipjfact-0",
    description="(i+j)!",
    entry=entry,
    properties=("symmetric",),
    hankel=True,
    fast_inverse="ipjfact-0-inverse",
)
