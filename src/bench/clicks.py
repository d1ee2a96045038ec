"""A generated click log. Each column is an identifier drawn by Zipf's law, and each level adds its own effect to the log odds."""
import re
import sys
from pathlib import Path

import numpy as np

from common import CACHE, timed

LEVELS = (4, 7, 24, 30, 60, 200, 500, 1000, 3000, 5000, 20_000, 50_000, 100_000, 300_000, 1_000_000, 2_000_000)
WABBIT = "import sys, time, vowpalwabbit as v; t = time.time(); v.Workspace(sys.argv[1]).finish(); print(time.time() - t)"


def log(rows: int, seed: int, form: str) -> Path:
    """The file of those rows as "csv", "libsvm" or Vowpal Wabbit's "vw", written on first use."""
    path = CACHE / f"clicks-{rows}-{seed}-{len(LEVELS)}.{form}"
    if path.exists():
        return path
    effects, draws, margins, columns = np.random.default_rng(0), np.random.default_rng(seed), -1.7, []
    for count in LEVELS:
        odds = np.cumsum(np.arange(1, count + 1) ** -1.05)
        columns.append(np.searchsorted(odds, draws.random(rows) * odds[-1]))
        margins = margins + 0.3 * effects.standard_normal(count)[columns[-1]]
    codes, clicks, k = np.array(columns).T, (draws.random(rows) < 1 / (1 + np.exp(-margins))).astype(int), len(LEVELS)
    indices = codes + np.cumsum([1, *LEVELS[:-1]])
    line, table = {"csv": ("v%d," * k + "%d", (codes, clicks)),
                   "libsvm": ("%d" + " %d:1" * k, (clicks, indices)),
                   "vw": ("%d |" + " %d" * k, (2 * clicks - 1, indices))}[form]
    CACHE.mkdir(parents=True, exist_ok=True)
    partial = path.with_suffix(".partial")
    with open(partial, "w") as out:
        if form == "csv":
            out.write("".join(f"c{j}," for j in range(k)) + "click\n")
        for block in np.array_split(np.column_stack(table), rows // 100_000 + 1):
            out.write((line + "\n") * len(block) % tuple(block.ravel().tolist()))
    return partial.rename(path)


def wabbit(rows: int, folder: Path) -> tuple[float, float]:
    """The seconds of Vowpal Wabbit's one pass of FTRL, and its held-out log loss."""
    run = lambda flags: timed(sys.executable, "-c", WABBIT, f"--loss_function logistic {flags}")
    seconds = float(run(f"-d {log(rows, 1, 'vw')} -b 22 --ftrl --ftrl_alpha 0.1 -f {folder}/vw").output)
    return seconds, float(re.findall(r"average loss = ([\d.]+)", run(f"-d {log(200_000, 2, 'vw')} -t -i {folder}/vw").notices)[-1])
