from fractions import Fraction

from closedform.context import Context, Number


class FlintContext(Context):
    """Exact: FLINT's rationals. The fastest backend."""

    name = "flint"
    _rank = 2

    def __init__(self) -> None:
        from flint import fmpq, fmpz

        self._fmpq, self._fmpz = fmpq, fmpz
        super().__init__()

    def number(self, value: int | Fraction) -> Number:
        return self._fmpq(value.numerator, value.denominator)

    def _factorial(self, k: int) -> Number:
        return self._fmpq(self._fmpz.fac_ui(k))

    def _choose(self, t: int, m: int) -> Number:
        if t.bit_length() > 31:  # bin_uiui takes machine words
            return super()._choose(t, m)
        return self._fmpq(self._fmpz.bin_uiui(t, m))
