from closedform import Context, Number, formula

from .._antidiagonals import running_sums


@formula(inverse_of="ipjfact-0", source="Christoffel-Darboux sum of the Laguerre polynomials of order 2")
def ipjfact_0_inverse(ctx: Context, n: int) -> list[list[Number]]:
    laguerre = [ctx.binomial(n + 2, n - k) / ctx.factorial(k) for k in range(n + 1)]
    return running_sums(ctx, ctx.number(-1) / ((n + 1) * (n + 2)), laguerre)
