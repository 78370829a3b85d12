from closedform import Context, Number, formula

from .._antidiagonals import running_sums


@formula(inverse_of="ipjfact-1", source="Gover's sum, one step along")
def ipjfact_1_inverse(ctx: Context, n: int) -> list[list[Number]]:
    F = ctx.factorial
    return running_sums(ctx, ctx.sign(n), [F(n + k) / (F(k) * F(n - k)) for k in range(n + 1)])
