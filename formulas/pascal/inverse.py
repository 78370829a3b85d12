from closedform import Context, Number, formula

from .._antidiagonals import running_sums


@formula(inverse_of="pascal", source="Christoffel-Darboux sum of the Laguerre polynomials")
def pascal_inverse(ctx: Context, n: int) -> list[list[Number]]:
    """Pascal's matrix is the Hankel matrix (i+j-2)!, divided by (i-1)! (j-1)!."""
    F = ctx.factorial
    rows = running_sums(ctx, ctx.number(-1), [ctx.binomial(n, k) / F(k) for k in range(n + 1)])
    for i, row in enumerate(rows):
        row[:] = [F(i) * x * F(j) for j, x in enumerate(row)]
    return rows
