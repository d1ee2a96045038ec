"""The benchmark's problems, and a judge of any answer that shares no code with Pawl.

Every problem is F(x) = mean loss + l1*|x|_1 + (l2/2)*|x|^2 with rows of unit length,
labels of -1 and +1, no intercept and no standardising: the paper's set-up.
"""
import gzip
import json
import os
import subprocess
from pathlib import Path
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp
from common import CACHE
from scipy.special import expit, xlogy
from sklearn.datasets import load_svmlight_file
from sklearn.preprocessing import normalize

DATA = Path(os.environ.get("PAWL_DATA", "data"))


class Workload(NamedTuple):
    data: str
    loss: str
    l1: float
    l2: float


WORKLOADS = {
    "ijcnn1-enet": Workload("ijcnn1", "squared", 1e-5, 2e-5),
    "covtype-ridge": Workload("covtype", "squared", 0, 1e-5),
    "covtype-lasso": Workload("covtype", "squared", 1e-4, 0),
    "covtype-logistic": Workload("covtype", "logistic", 1e-6, 1e-6),
    "susy-logistic": Workload("susy", "logistic", 0, 1e-6),
    "fashion-lasso": Workload("fashion", "squared", 1e-4, 0),
    "fashion-logistic": Workload("fashion", "logistic", 1e-6, 1e-6),
    "dorothea-ridge": Workload("dorothea", "squared", 0, 1e-4),
    "news20-enet": Workload("news20", "squared", 1e-5, 2e-5),
    "news20-logistic": Workload("news20", "logistic", 1e-6, 1e-5),
    "news20-lasso": Workload("news20", "squared", 1e-4, 0),
    "news20-l1": Workload("news20", "logistic", 2e-5, 0),
}


def fashion(part: str):
    """Pixels and classes of Debian's dataset-fashion-mnist; part is "train" or "t10k"."""
    files = subprocess.check_output(["dpkg", "-L", "dataset-fashion-mnist"], text=True).split()

    def read(kind: str, offset: int):
        with gzip.open(next(f for f in files if f"{part}-{kind}" in f)) as packed:
            return np.frombuffer(packed.read(), np.uint8, offset=offset)

    return read("images", 16).reshape(-1, 784).astype(float), read("labels", 8)


def _raw(name: str):
    """The rows of a data set, and which of them are labelled +1."""
    def read(file: str):
        return load_svmlight_file(str(DATA / file))

    if name == "ijcnn1":
        a, b = read("ijcnn1.libsvm.bz2")
        return a, b > 0
    if name == "covtype":
        a, b = read("covtype.binary.libsvm.gz")
        a = a.toarray()
        return (a - a.min(0)) / np.ptp(a, axis=0), b == 2
    if name == "susy":  # synthetic: a million rows redrawn with noise from 10,000 real ones
        a, b = read("SUSY.subset.libsvm.gz")
        a, random = a.toarray(), np.random.default_rng(0)
        rows = random.integers(0, len(b), 1_000_000)
        return a[rows] + 0.05 * a.std(0) * random.standard_normal((len(rows), 18)), b[rows] > 0
    if name == "fashion":  # tops against the rest
        a, classes = fashion("train")
        return a, np.isin(classes, [0, 2, 4, 6])
    if name == "dorothea":
        a, b = read("dorothea.libsvm.gz")
        return a, b > 0
    a, b = read("news20.multiclass.libsvm.gz")  # the first ten groups against the rest
    return a, b <= np.unique(b)[9]


def file(name: str) -> Path:
    """The data set as a LIBSVM text file, written on first use."""
    path = CACHE / f"{name}.libsvm"
    if not path.exists():
        CACHE.mkdir(parents=True, exist_ok=True)
        a, positive = _raw(name)
        a = sp.csr_matrix(normalize(a))
        a.eliminate_zeros()
        partial = path.with_suffix(".partial")
        with partial.open("w") as out:
            for i, (lo, hi) in enumerate(zip(a.indptr, a.indptr[1:])):
                cells = zip((a.indices[lo:hi] + 1).tolist(), a.data[lo:hi].tolist())
                out.write(" ".join(["1" if positive[i] else "-1", *map("%d:%.6g".__mod__, cells)]) + "\n")
        partial.rename(path)
    return path


def load(name: str):
    """Exactly the numbers in file(name), as a CSR matrix and labels."""
    path = CACHE / f"{name}.npz"
    if not path.exists():
        a, b = load_svmlight_file(str(file(name)), zero_based=False)
        np.savez(path, data=a.data, indices=a.indices.astype(np.int32), indptr=a.indptr.astype(np.int32), b=b)
    z = np.load(path)
    return sp.csr_matrix((z["data"], z["indices"], z["indptr"])), z["b"]


def objective(w: Workload, a, b, x) -> float:
    z = a @ x
    loss = np.logaddexp(0, -b * z) if w.loss == "logistic" else 0.5 * (z - b) ** 2
    return float(loss.mean() + w.l1 * np.abs(x).sum() + 0.5 * w.l2 * x @ x)


def duality_gap(w: Workload, a, b, x) -> float:
    """An upper bound on objective(x) minus the minimum."""
    z = a @ x
    u = -b * expit(-b * z) if w.loss == "logistic" else z - b
    gradient = np.abs(a.T @ u) / len(b)
    if w.l2 > 0:
        penalty = (np.maximum(gradient - w.l1, 0) ** 2).sum() / (2 * w.l2)
    else:
        u, penalty = u * min(1, w.l1 / gradient.max()), 0
    p = -b * u
    loss = xlogy(p, p) + xlogy(1 - p, 1 - p) if w.loss == "logistic" else 0.5 * u * u + u * b
    return objective(w, a, b, x) + float(loss.mean() + penalty)


def minimum(name: str) -> float:
    """The stored minimum of a workload; minima.json gives the duality gap that proves each."""
    return json.loads((Path(__file__).parent / "minima.json").read_text())[name]["minimum"]
