from closedform import Context, Number, formula


@formula(identity_for=r"m \ge 0, t \in \mathbb{Q}", source="Habermann's proof")
def reflection(ctx: Context, m: int, t: Number) -> tuple[Number, Number]:
    return ctx.binomial(t, m), ctx.sign(m) * ctx.binomial(m - t - 1, m)
