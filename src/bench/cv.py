#!/usr/bin/python3
"""A 100-point Lasso path on covtype with 10 folds: Pawl against cv.glmnet and LassoCV, on rows in memory."""
import subprocess
import tempfile
import time
import warnings
from pathlib import Path

import numpy as np
from common import RAW, pawl, workload
from sklearn.datasets import load_svmlight_file
from sklearn.linear_model import LassoCV

GLMNET = """
suppressMessages({library(glmnet); library(Matrix)})
at <- function(name) file.path(commandArgs(TRUE)[1], name)
numbers <- function(name) readBin(at(name), "double", file.size(at(name)) / 8)
b <- numbers("b"); lambda <- numbers("lambda")
a <- sparseMatrix(i = numbers("i"), j = numbers("j"), x = numbers("x"), index1 = FALSE)
took <- system.time(cv.glmnet(a, b, lambda = lambda, nfolds = 10, intercept = FALSE, standardize = FALSE))[["elapsed"]]
exact <- glmnet(a, b, lambda = lambda, intercept = FALSE, standardize = FALSE, thresh = 1e-13, maxit = 1e7)
writeBin(c(took, as.numeric(as.matrix(exact$beta))), at("answer"))
"""

# At its default budget LassoCV leaves many points short of its own tolerance, and says so for each.
warnings.simplefilter("ignore")
ours = pawl("cv", workload("covtype"), *RAW, "--folds", 10)
penalties = np.array([point["l1"] for point in ours["path"]])
a, b = load_svmlight_file(str(workload("covtype")))
dense = a.toarray(order="F")
began = time.perf_counter()
LassoCV(alphas=penalties, cv=10, fit_intercept=False, precompute=True, n_jobs=2).fit(dense, b)
sklearn = time.perf_counter() - began
with tempfile.TemporaryDirectory() as folder:
    cells = a.tocoo()
    for name, values in {"i": cells.row, "j": cells.col, "x": cells.data, "b": b, "lambda": penalties}.items():
        values.astype(float).tofile(Path(folder, name))
    Path(folder, "cv.R").write_text(GLMNET)
    subprocess.run(["Rscript", Path(folder, "cv.R"), folder], check=True)
    answer = np.fromfile(Path(folder, "answer"))
path = answer[1:].reshape(-1, a.shape[1])
theirs = np.array([np.mean((dense @ x - b) ** 2) / 2 + l1 * np.abs(x).sum() for x, l1 in zip(path, penalties)])
excess = theirs / np.array([point["objective"] for point in ours["path"]])[: len(theirs)] - 1
print(f"pawl {ours['seconds']:.2f} s, LassoCV {sklearn:.2f} s, cv.glmnet {answer[0]:.2f} s")
print(f"glmnet's objective over Pawl's, less 1, on {len(theirs)} points: from {excess.min():.1e} to {excess.max():.1e}")
