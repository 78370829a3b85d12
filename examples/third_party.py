"""Other people's code, called as it is. Needs: pip install scipy rogues==1.0.1"""

from typing import Any

import rogues
import scipy.linalg

from closedform import formula


@formula(inverse_of="hilbert", name="invhilbert(n, exact=True)", source="SciPy")
def invhilbert_exact(n: int) -> Any:
    return scipy.linalg.invhilbert(n, exact=True)


@formula(inverse_of="hilbert", name="invhilbert(n)", source="SciPy")
def invhilbert_float(n: int) -> Any:
    return scipy.linalg.invhilbert(n)


@formula(inverse_of="pascal", name="invpascal(n)", source="SciPy")
def invpascal(n: int) -> Any:
    return scipy.linalg.invpascal(n)


@formula(matrix_of="ipjfact-0", name="ipjfact(n, 0) matrix", source="rogues 1.0.1")
def ipjfact_0_matrix(n: int) -> Any:
    return rogues.ipjfact(n, 0)[0]


@formula(determinant_of="ipjfact-0", name="ipjfact(n, 0) determinant", source="rogues 1.0.1")
def ipjfact_0_determinant(n: int) -> Any:
    return rogues.ipjfact(n, 0)[1]


@formula(matrix_of="ipjfact-1", name="ipjfact(n, 1) matrix", source="rogues 1.0.1")
def ipjfact_1_matrix(n: int) -> Any:
    return rogues.ipjfact(n, 1)[0]


@formula(determinant_of="ipjfact-1", name="ipjfact(n, 1) determinant", source="rogues 1.0.1")
def ipjfact_1_determinant(n: int) -> Any:
    return rogues.ipjfact(n, 1)[1]
