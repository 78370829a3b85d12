from closedform import Context, Family, Number


def entry(ctx: Context, n: int, i: int, j: int) -> Number:
    return 1 / ctx.factorial(i + j)


FAMILY = Family(
    name="ipjfact-1",
    description="1/(i+j)!",
    entry=entry,
    properties=("symmetric", "integer"),
    hankel=True,
    fast_inverse="ipjfact-1-inverse",
)
