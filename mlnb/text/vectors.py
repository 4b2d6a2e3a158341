"""Vectors of length 1, or 0 for a text that says nothing, and their cosines."""

from typing import Any, TypeAlias

import numpy as np
from scipy import sparse

from mlnb.core.matrices import Floats, Matrix

Vectors: TypeAlias = Any  # a row a text: an array, or a sparse matrix
COSINE_BINS = np.linspace(-1, 1, 81)
HISTOGRAM_SAMPLE = 1000


def normalised(vectors: Vectors) -> Vectors:
    vectors = Matrix(vectors, dtype=float) if sparse.issparse(vectors) else np.asarray(vectors, dtype=float)
    lengths = np.sqrt((vectors * vectors).sum(axis=1))
    return sparse.diags_array(1 / np.where(lengths > 0, lengths, 1)) @ vectors


def cosines(vectors: Vectors, transposed: Vectors) -> Floats:
    product = vectors @ transposed
    return product.toarray() if sparse.issparse(product) else product


def histogram_sample(count: int) -> slice:
    return slice(None, None, -(-count // HISTOGRAM_SAMPLE))


def cosine_histogram(vectors: Vectors) -> Floats:
    """The share of the pairs in each of `COSINE_BINS`, among evenly spaced texts that are not empty."""
    vectors = vectors[histogram_sample(vectors.shape[0])]
    vectors = vectors[np.flatnonzero(abs(vectors).sum(axis=1))]
    values = cosines(vectors, vectors.T)[np.triu_indices(vectors.shape[0], 1)]
    return np.histogram(values.clip(-1, 1), COSINE_BINS)[0] / max(len(values), 1)
