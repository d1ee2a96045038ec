#!/usr/bin/env python3
"""Reading and clusters, for docs/performance.md. Names pick parts: formats, which needs pyarrow, shares, heap and start."""
import gzip
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from common import PAWL, data, pawl


def generate(path: Path, *words: object) -> Path:
    subprocess.run([PAWL, "generate", "--output", path, *map(str, words)], check=True)
    return path


def formats(folder: Path) -> None:
    """The best of five cold processes, from the file to rows that are ready to be solved."""
    import numpy as np
    import pyarrow as pa
    import pyarrow.csv
    import pyarrow.parquet

    tables = {"generated, 2,000,000 x 20": pyarrow.csv.read_csv(generate(folder / "rows.csv", "--rows", 2_000_000, "--features", 20))}
    random = np.random.default_rng(1)
    tables["the same size, with all digits"] = pa.table({f"x{j}": random.normal(size=2_000_000) for j in range(21)})
    tables["claims, ten times over"] = pa.concat_tables([pyarrow.csv.read_csv(data("claims.csv.gz"))] * 10)
    tables["elec, once"] = pyarrow.csv.read_csv(data("elec.csv.gz"))
    for name, table in tables.items():
        pyarrow.csv.write_csv(table, folder / "rows.csv")
        pyarrow.parquet.write_table(table, folder / "rows.parquet")
        csv, parquet = (min(pawl("fit", folder / file, "--l2", 1, "--tol", 0.5)["readSeconds"] for _ in range(5)) for file in ("rows.csv", "rows.parquet"))
        print(f"{name:32} CSV {csv:.2f} s, Parquet {parquet:.2f} s: {csv / parquet:.1f}", flush=True)


def shares(folder: Path) -> None:
    """The same rows at random, sorted by label, and in a packed file for each label."""
    lines = generate(folder / "random", "--loss", "logistic", "--rows", 400_000, "--features", 30, "--condition", 1000).read_bytes().splitlines(True)
    (folder / "sorted").write_bytes(b"".join(sorted(lines, key=lambda line: line.startswith(b"-"))))
    (folder / "partitioned").mkdir()
    for negative in (False, True):
        (folder / "partitioned" / f"{negative}.gz").write_bytes(gzip.compress(b"".join(line for line in lines if line.startswith(b"-") == negative), 1))
    for nodes in (2, 4):
        for name in ("random", "sorted", "partitioned"):
            fit = pawl("fit", folder / name, "--loss", "logistic", "--l2", 1e-6, "--solver", "svrg-sd", "--local-cluster", nodes)
            shown = {key: round(fit["cluster"][key] / fit["cluster"]["inputBytes"], 2) for key in ("parsedByNodes", "parsedByCoordinator", "mixedBytes")}
            print(f"{nodes} nodes, {name:12} {fit['passes']:5.1f} passes to {fit['objective']:.8f}, {shown}", flush=True)


def heap(folder: Path) -> None:
    rows, features, megabytes = 1_100_000, 100, 256
    file = generate(folder / "large.csv", "--loss", "logistic", "--rows", rows, "--features", features)
    os.environ["PAWL_OPTS"] = f"-Xmx{megabytes}m"
    fit = pawl("fit", file, "--loss", "logistic", "--l2", 1e-5, "--solver", "svrg-sd", "--local-cluster", 6)
    del os.environ["PAWL_OPTS"]
    print(f"{8 * rows * features / 2**20 / megabytes:.1f} times a heap in doubles, {file.stat().st_size / 2**20 / megabytes:.1f} as text: {fit}")


def start(_folder: Path) -> None:
    seconds = []
    for _ in range(5):
        began = time.perf_counter()
        pawl("fit", PAWL.parents[1] / "docs/examples/houses.csv", "--l1", 1000, "--local-cluster", 3)
        seconds.append(time.perf_counter() - began)
    print(f"a whole small fit on three nodes: {sorted(seconds)[2]:.1f} s")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (formats, shares, heap, start)}
    for chosen in sys.argv[1:] or parts:
        with tempfile.TemporaryDirectory() as scratch:
            parts[chosen](Path(scratch))
