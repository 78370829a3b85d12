"""Gaussian elimination with partial pivoting, for any family."""

from closedform import Context, Number, formula


@formula(inverse_of="*", source="Gaussian elimination with partial pivoting")
def gauss(ctx: Context, n: int, matrix: list[list[Number]]) -> list[list[Number]]:
    rows = [[*row, *(ctx.number(int(i == j)) for j in range(n))] for i, row in enumerate(matrix)]
    for k in range(n):
        sizes = [abs(row[k]) for row in rows[k:]]
        pivot = k + sizes.index(max(sizes))
        rows[k], rows[pivot] = rows[pivot], rows[k]
        for row in rows[k + 1 :]:
            factor = row[k] / rows[k][k]
            row[k:] = [x - factor * y for x, y in zip(row[k:], rows[k][k:])]
    for k in reversed(range(n)):
        solved = rows[k][n:] = [x / rows[k][k] for x in rows[k][n:]]
        for row in rows[:k]:
            row[n:] = [x - row[k] * y for x, y in zip(row[n:], solved)]
    return [row[n:] for row in rows]
