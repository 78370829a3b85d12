from closedform import Context, Family, Number


def entry(ctx: Context, n: int, i: int, j: int) -> Number:
    return 1 / ctx.number(i + j - 1)


FAMILY = Family(
    name="hilbert",
    description="1/(i+j-1)",
    entry=entry,
    properties=("symmetric", "integer"),
    hankel=True,
    fast_inverse="hilbert-inverse",
)
