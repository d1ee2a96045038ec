"""Problems as users pose them: raw columns, an intercept and standardising."""
import csv
import gzip
from pathlib import Path
from typing import NamedTuple, Optional

import numpy as np
import scipy.sparse as sp
import workloads
from sklearn.datasets import dump_svmlight_file, load_svmlight_file


class Job(NamedTuple):
    data: str
    loss: str
    l1_ratio: float = 1


JOBS = {
    "covtype-lasso": Job("covtype", "squared"),
    "news20-lasso": Job("news20", "squared"),
    "a9a-logistic": Job("a9a", "logistic"),
    "w8a-logistic": Job("w8a", "logistic"),
    "covtype-logistic": Job("covtype", "logistic"),
    "claims-logistic": Job("claims", "logistic"),
    "fashion-logistic": Job("fashion", "logistic", 0.5),
    "news20-logistic": Job("news20", "logistic"),
    "news20-ridge": Job("news20", "logistic", 0),
    "dorothea-logistic": Job("dorothea", "logistic"),
    "leukemia-logistic": Job("leukemia", "logistic", 0.5),
    "claims-poisson": Job("claims", "poisson"),
    "fashion-multinomial": Job("fashion", "multinomial"),
    "news20-multinomial": Job("news20", "multinomial"),
}
FILES = {"covtype": "covtype.binary", "news20": "news20.multiclass"}
CLAIMS_NUMBERS, CLAIMS_LEVELS = ["ageph", "bm", "power", "agec", "fleet"], ["coverage", "sex", "fuel", "use", "postcode"]


class Posed(NamedTuple):
    """The numbers for a peer, and the words that pose the same problem to Pawl."""
    a: sp.csr_matrix
    b: np.ndarray
    offset: Optional[np.ndarray]
    words: list


def _claims(loss: str) -> Posed:
    path = workloads.DATA / "claims.csv.gz"
    with gzip.open(path, "rt") as text:
        header, *rows = csv.reader(text)
    cells = dict(zip(header, np.array(rows).T))
    blocks = [sp.csr_matrix(np.column_stack([cells[name].astype(float) for name in CLAIMS_NUMBERS]))]
    for name in CLAIMS_LEVELS:
        codes = np.unique(cells[name], return_inverse=True)[1]
        blocks.append(sp.csr_matrix((np.ones(len(codes)), (np.arange(len(codes)), codes))))
    target, exposure = ("nclaims", ["expo"]) if loss == "poisson" else ("claim", [])
    unused = [name for name in header if name not in [*CLAIMS_NUMBERS, *CLAIMS_LEVELS, target, *exposure]]
    words = [path, "--target", target, "--text", "postcode", "--ignore", ",".join(unused), *["--exposure"] * len(exposure), *exposure]
    offset = np.log(cells["expo"].astype(float)) if exposure else None
    return Posed(sp.hstack(blocks).tocsr(), cells[target].astype(float), offset, words)


def pose(job: Job) -> Posed:
    """Two labels are 0 and 1. "fashion" is the 10,000 test images here.

    The multinomial jobs are cut to what glmnet finishes: 1,500 images, and four news groups.
    """
    if job.data == "claims":
        return _claims(job.loss)
    many = job.loss == "multinomial"
    path = workloads.CACHE / f"raw-{job.data}{'-classes' * many}.libsvm"
    if not path.exists():
        if job.data == "fashion":
            a, b = workloads.fashion("t10k")
            positive = np.isin(b, [0, 2, 4, 6])
        else:
            a, b = load_svmlight_file(str(workloads.DATA / f"{FILES.get(job.data, job.data)}.libsvm.gz"))
            positive = b > np.unique(b)[len(np.unique(b)) // 2 - 1]
        if many:
            kept = np.arange(1500) if job.data == "fashion" else np.flatnonzero(b <= np.unique(b)[3])
            write(path, a[kept], np.unique(b[kept], return_inverse=True)[1])
        else:
            write(path, a, positive)
    a, b = load_svmlight_file(str(path), zero_based=False)
    return Posed(a, b, None, [path])


def write(path: Path, a, b) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    a = sp.csr_matrix(a)
    a.indices, a.indptr = a.indices.astype(np.int32), a.indptr.astype(np.int32)
    dump_svmlight_file(a, np.asarray(b, float), str(path.with_suffix(".partial")), zero_based=False)
    path.with_suffix(".partial").rename(path)
