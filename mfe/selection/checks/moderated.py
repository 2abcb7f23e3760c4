"""A p-value for each feature, by the moderated t or F of limma (Smyth 2004)."""

from collections.abc import Sequence

import numpy as np
import scipy

from mfe.arrays import Bools, Floats, Ints
from mfe.data.transforms.preprocessing import row_blocks, some_columns, standardise
from mfe.engine.roots import increasing_root
from mfe.selection.checks.findings import one_hot
from mfe.selection.covariates import covariate_scaler
from mfe.selection.folds import group_means

_ROUNDING = 1e-9


def moderated_p_values(
    values: Floats,
    y: Ints,
    groups: Ints | None,
    covariates: Floats,
    tested: Bools,
    number: Floats | None = None,
) -> Floats:
    """Per column, the p-value of a difference between the classes; NaN if it is not `tested`.

    The samples of a group within a class are averaged. If most groups have several classes, as
    pairs do, classes are compared within groups. NaN is no value. Given a `number`, of which `y`
    codes the distinct values, the test is for a slope along it.
    """
    values, first = group_means(values, y, groups)
    others = covariate_scaler(covariates).apply(covariates)
    nuisance = np.column_stack([np.ones(len(first)), group_means(others, y, groups)[0]])
    blocks = None
    if groups is not None:
        _, codes, sizes = np.unique(groups[first], return_inverse=True, return_counts=True)
        blocks = codes if np.mean(sizes[codes] > 1) >= 0.5 else None
    columns = np.flatnonzero(tested)
    if number is None:
        classes = one_hot(y[first])[:, 1:]
    else:
        standardise(classes := number[first, None])
    # Per column: the sum of squares and the degrees of freedom, without and with the classes.
    fits = np.empty((2, 2, len(columns)))
    designs = nuisance, np.hstack([nuisance, classes])
    for part in row_blocks(np.empty((len(columns), len(first)), dtype=bool)):
        fits[..., part] = _residuals(values.take(columns[part], axis=1), designs, blocks)
    (explained, df_classes), (squares, df) = fits[0] - fits[1], fits[1]
    p_values = np.full(len(tested), np.nan)
    if not (df > 0).any():
        return p_values
    df = np.where(df > 0, df, np.nan)
    df_prior, prior = prior_variance(squares[df > 0] / df[df > 0], df[df > 0])
    variance = prior if np.isinf(df_prior) else (squares + df_prior * prior) / (df + df_prior)
    df_classes = np.where(df_classes > 0, df_classes, np.nan)
    ratio = np.maximum(explained, 0) / df_classes / np.where(variance > 0, variance, np.nan)
    p_values[columns] = scipy.special.fdtrc(
        df_classes, np.minimum(df + df_prior, np.nansum(df)), ratio
    )
    return p_values


def q_values(p_values: Floats) -> Floats:
    """Benjamini and Hochberg's adjusted p-values, among those that are not NaN."""
    adjusted, count = p_values.copy(), np.count_nonzero(~np.isnan(p_values))
    descending = np.argsort(p_values)[:count][::-1]
    scaled = p_values[descending] * (count / np.arange(count, 0, -1))
    adjusted[descending] = np.minimum.accumulate(scaled)
    return adjusted


def prior_variance(variances: Floats, df: Floats) -> tuple[float, float]:
    """The degrees of freedom and the scale of the distribution that the true variances share."""
    if len(variances) < 3:
        return 0.0, float(variances.mean())
    variances = np.maximum(variances, 1e-5 * (np.median(variances) or 1))
    logs = np.log(variances) - scipy.special.digamma(df / 2) + np.log(df / 2)
    if (excess := logs.var(ddof=1) - scipy.special.polygamma(1, df / 2).mean()) <= 1e-7:
        return np.inf, float(variances.mean())
    polygamma = scipy.special.polygamma
    half = float(increasing_root(lambda x: (excess - polygamma(1, x), -polygamma(2, x)), 1e-6, 1e8))
    return 2 * half, float(np.exp(logs.mean() + scipy.special.digamma(half) - np.log(half)))


def _residuals(values: Floats, designs: Sequence[Floats], blocks: Ints | None) -> Floats:
    """Per design, each column's residual sum of squares and its degrees of freedom.

    Each block has its own level, which is taken out by centring.
    """
    fits = np.empty((len(designs), 2, values.shape[1]))
    for rows, columns in _patterns(~np.isnan(values)):
        known, n_levels = some_columns(values, columns), 0
        known, inputs = known[rows], [design[rows] for design in designs]
        if blocks is not None and rows.any():
            _, codes, sizes = np.unique(blocks[rows], return_inverse=True, return_counts=True)
            known, *inputs = (_centred(each, codes, sizes) for each in (known, *inputs))
            n_levels = len(sizes)
        for (squares, df), design in zip(fits, inputs, strict=True):
            left, lengths, _ = np.linalg.svd(design, full_matrices=False)
            basis = left[:, lengths > _ROUNDING]
            residuals = basis @ (basis.T @ known)
            residuals -= known
            squares[columns] = np.einsum("ij,ij->j", residuals, residuals)
            df[columns] = len(known) - basis.shape[1] - n_levels
    return fits


def _patterns(is_measured: Bools) -> list[tuple[Bools, Ints]]:
    """Each set of rows that some columns have values in, with those columns."""
    if is_measured.all():
        return [(is_measured[:, 0], np.arange(is_measured.shape[1]))]
    alike: dict[bytes, list[int]] = {}
    for column, pattern in enumerate(np.packbits(is_measured, axis=0).T):
        alike.setdefault(pattern.tobytes(), []).append(column)
    return [(is_measured[:, columns[0]], np.array(columns)) for columns in alike.values()]


def _centred(values: Floats, codes: Ints, sizes: Ints) -> Floats:
    sums = np.add.reduceat(values[np.argsort(codes, kind="stable")], np.cumsum(sizes) - sizes)
    return values - (sums / sizes[:, None])[codes]
