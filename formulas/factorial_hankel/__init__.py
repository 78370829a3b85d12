from closedform import Context, Family, Number


def entry(ctx: Context, n: int, i: int, j: int) -> Number:
    return 1 / ctx.factorial(i + j - 1)


FAMILY = Family(
    name="factorial-hankel",
    description="1/(i+j-1)!",
    entry=entry,
    properties=("symmetric", "integer"),
    hankel=True,
    fast_inverse="trench",
    integer_steps=True,
)
