from closedform import Context, Number, formula


@formula(identity_for=r"m \ge 0, s, t \in \mathbb{Q}", source="Habermann's proof")
def chu_vandermonde(ctx: Context, m: int, s: Number, t: Number) -> tuple[Number, Number]:
    C = ctx.binomial
    return C(s + t, m), ctx.sum(C(s, k) * C(t, m - k) for k in range(m + 1))
