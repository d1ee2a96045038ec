#!/usr/bin/python3
"""A model that tunes itself, against the best fixed setting in hindsight and scikit-learn's SGD.

Each stream comes in batches of 100 rows, and each batch is scored before it is learnt from. The fixed settings are
solved here in NumPy, on the same window: every pair of ten half-lives and nine ridge penalties. Names pick streams.
"""
import io
import json
import subprocess
import sys

import numpy as np
import pandas as pd
from common import PAWL, data, serve
from scipy.special import expit
from sklearn.linear_model import SGDClassifier, SGDRegressor
from sklearn.preprocessing import StandardScaler

BATCH, WINDOW = 100, 5000
HALF_LIVES = [12.5, 25, 50, 100, 200, 400, 800, 1600, 3200, np.inf]
PENALTIES = np.array([1e-6, 1e-4, 1e-3, 3e-3, 0.01, 0.03, 0.1, 0.3, 1])


def generated(loss: str, drift: float, features: int) -> pd.DataFrame:
    words = ["generate", "--loss", loss, "--rows", 20_000, "--features", features, "--drift", drift, "--format", "csv"]
    return pd.read_csv(io.BytesIO(subprocess.run([PAWL, *map(str, words)], capture_output=True, check=True).stdout))


def air() -> pd.DataFrame:
    """Nitrogen dioxide from the five cheap sensors and the weather."""
    table = pd.read_csv(data("AirQualityUCI.csv.gz"), sep=";", decimal=",", na_values="-200")
    return table[[name for name in table if name.startswith("PT08")] + ["T", "RH", "AH", "NO2(GT)"]].dropna()


STREAMS = {
    "elec": ("logistic", lambda: pd.read_csv(data("elec.csv.gz"))),
    "bike-hour": ("squared", lambda: pd.read_csv(data("bike-hour.csv.gz")).drop(columns=["instant", "dteday", "casual", "registered"])),
    "air": ("squared", air),
    "fast-drift": ("squared", lambda: generated("squared", 8, 20)),
    "no-drift": ("squared", lambda: generated("squared", 0, 50)),
    "logistic-drift": ("logistic", lambda: generated("logistic", 3, 20)),
}


def losses(loss: str, margins: np.ndarray, b: np.ndarray) -> np.ndarray:
    return (margins - b) ** 2 if loss == "squared" else np.logaddexp(0, margins) - b * margins


def mean_error(loss: str, total: float, rows: int) -> float:
    return np.sqrt(total / rows) if loss == "squared" else total / rows


def fixed(loss: str, a: np.ndarray, b: np.ndarray, half_life: float) -> np.ndarray:
    """The summed loss under each penalty."""
    totals = np.zeros(len(PENALTIES))
    for end in range(BATCH, len(b), BATCH):
        rows = slice(max(0, end - int(min(WINDOW, 20 * half_life))), end)
        weights = 0.5 ** (np.arange(rows.stop - rows.start)[::-1] / half_life)
        weights /= weights.sum()
        centre = weights @ a[rows]
        spread = np.sqrt(weights @ (a[rows] - centre) ** 2)
        scale = np.where(spread > 1e-9 * (abs(centre) + 1e-9), 1 / np.maximum(spread, 1e-300), 0)
        z, fresh = (np.c_[(part - centre) * scale, np.ones(len(part))] for part in (a[rows], a[end : end + BATCH]))
        x = np.zeros(z.shape[1])
        for k in reversed(range(len(PENALTIES))):
            ridge = np.r_[np.full(a.shape[1], PENALTIES[k]), 1e-9]
            for _ in range(1 if loss == "squared" else 30):
                mean = z @ x if loss == "squared" else expit(z @ x)
                curvature = weights if loss == "squared" else weights * mean * (1 - mean)
                step = np.linalg.solve(z.T * curvature @ z + np.diag(ridge), z.T @ (weights * (mean - b[rows])) + ridge * x)
                x = x - step / (1 if loss == "squared" else max(1, abs(step).max() / 2))
                if abs(step).max() < 1e-3:
                    break
            totals[k] += losses(loss, fresh @ x, b[end : end + BATCH]).sum()
    return totals


def sgd(loss: str, a: np.ndarray, b: np.ndarray) -> float:
    scaler, total = StandardScaler(), 0.0
    peer = SGDRegressor(random_state=0) if loss == "squared" else SGDClassifier(loss="log_loss", random_state=0)
    for at in range(0, len(b), BATCH):
        part = slice(at, at + BATCH)
        if at:
            total += losses(loss, scaler.transform(a[part]) @ peer.coef_.ravel() + peer.intercept_, b[part]).sum()
        peer.partial_fit(scaler.partial_fit(a[part]).transform(a[part]), b[part], **({} if loss == "squared" else {"classes": [0, 1]}))
    return total


def tuned(service, name: str, loss: str, table: pd.DataFrame) -> dict:
    service.model("PUT", name, json.dumps({"loss": loss, "tune": True, "window": WINDOW}))
    for at in range(0, len(table), BATCH):
        last = service.model("POST", name + "/rows", table[at : at + BATCH].to_csv(index=False), "text/csv")["lastRow"]
        model = service.model("GET", f"{name}?through={last}")
    return model


if __name__ == "__main__":
    with serve() as service:
        for name in sys.argv[1:] or STREAMS:
            loss, table = STREAMS[name][0], STREAMS[name][1]()
            a, b = table.iloc[:, :-1].to_numpy(float), table.iloc[:, -1].to_numpy(float)
            b = b if loss == "squared" else (b > 0).astype(float)
            grid = np.array([fixed(loss, a, b, half_life) for half_life in HALF_LIVES])
            best, worst, peer = (mean_error(loss, total, len(b) - BATCH) for total in (grid.min(), grid.max(), sgd(loss, a, b)))
            model = tuned(service, name, loss, table)
            ours = model["runningError"]["rmse" if loss == "squared" else "logLoss"]
            print(f"{name:15} tuned {ours:.4g}, best fixed {best:.4g} ({ours / best - 1:+.1%}), worst {worst:.4g}, "
                  f"SGD {peer:.4g} ({ours / peer - 1:+.1%}); last choice {model['tuned']}", flush=True)
