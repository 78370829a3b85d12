from closedform import Context, Number, formula


@formula(inverse_of="factorial-hankel", source="Gover, equation 3.17, as Habermann quotes it")
def gover_factorial(ctx: Context, n: int, i: int, j: int) -> Number:
    F = ctx.factorial
    return (
        n
        * ctx.sign(n - i - j - 1)
        * ctx.sum(
            F(n + i + j - k - 2)
            * F(n + k - 1)
            * (i + j - 2 * k - 1)
            / (F(i + j - k - 1) * F(k) * F(n + k - i - j + 1) * F(n - k))
            for k in range(max(0, i + j - 1 - n), i)
        )
    )
