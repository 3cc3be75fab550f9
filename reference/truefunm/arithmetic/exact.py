"""Complex rational matrices, which flint lacks, as real ones of twice the order."""

import numpy as np
from flint import fmpq, fmpq_mat

from truefunm.inputs.matrix import ExactMatrix


def real_form(X: fmpq_mat, Y: fmpq_mat) -> fmpq_mat:
    """[[X, -Y], [Y, X]], which adds, multiplies and inverts as X + iY does."""
    x, y = (np.array(part.entries(), dtype=object).reshape(X.nrows(), X.ncols()) for part in (X, Y))
    return fmpq_mat(2 * X.nrows(), 2 * X.ncols(), np.block([[x, -y], [y, x]]).ravel().tolist())


def from_real_form(M: fmpq_mat) -> ExactMatrix:
    """X + iY from [[X, -Y], [Y, X]]."""
    rows, columns = M.nrows() // 2, M.ncols() // 2
    entries = np.array(M.entries(), dtype=object).reshape(2, rows, 2 * columns)
    return ExactMatrix(*(fmpq_mat(rows, columns, x[:, :columns].ravel().tolist()) for x in entries))


def scalar_matrix(n: int, value: fmpq | int) -> fmpq_mat:
    """value times the identity."""
    return fmpq_mat(n, n, np.eye(n, dtype=int).ravel().tolist()) * value
