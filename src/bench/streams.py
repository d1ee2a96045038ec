#!/usr/bin/env python3
"""The service on large streams. Run it with a Python that has numpy, and for the race vowpalwabbit.

race     the click log in batches of 10,000, self-tuned, until a certified version covers it, beside Vowpal Wabbit's one pass
warm     with that window full, a version after 10,000 new rows, beside a cold fit; and one-row predictions meanwhile
classes  news20 with 20 classes in a window of 5,000: a version after 100 rows
labels   rows a second that are predicted and remembered, and then joined to their labels
soak     the heap and the database, minute by minute, while the log runs through a window of 500,000
"""
import argparse
import gzip
import itertools
import json
import random
import re
import statistics
import subprocess
import sys
import threading
import time
from pathlib import Path

sys.dont_write_bytecode = True
from clicks import log, wabbit
from common import PAWL, Service, data, pawl, serve, timed

CLICKS = {"target": "click", "loss": "logistic", "tune": True, "standardizeLevels": False}
BATCH = 10_000


def batches(rows: int, seed: int, size: int = BATCH):
    with open(log(rows, seed, "csv"), "rb") as lines:
        header = next(lines)
        while batch := b"".join(itertools.islice(lines, size)):
            yield header + batch


def fill(service: Service, rows: int) -> None:
    service.model("PUT", "m", json.dumps(CLICKS | {"window": rows}))
    for batch in batches(rows, 1):
        service.model("POST", "m/rows", batch, "text/csv")


def learn(service: Service, batch: bytes, kind: str = "text/csv") -> float:
    """The seconds from sending a batch to the certified version that covers it."""
    began = time.perf_counter()
    service.model("GET", f"m/status?through={service.model('POST', 'm/rows', batch, kind)['lastRow']}")
    return time.perf_counter() - began


def race(options: argparse.Namespace) -> str:
    with serve() as service:
        theirs, bound = wabbit(options.rows, service.folder)
        began = time.perf_counter()
        fill(service, options.rows)
        (service.folder / "model.json").write_bytes(service.call("GET", f"/v1/models/m?through={options.rows}"))
        ours = time.perf_counter() - began
        peak = int(re.search(r"VmHWM:\s+(\d+)", Path(f"/proc/{service.pid}/status").read_text())[1]) >> 10
        loss = pawl("evaluate", service.folder / "model.json", log(200_000, 2, "csv"))["logLoss"]
    return f"wabbit {theirs:.1f} s, {bound:.5f} | pawl {ours:.1f} s, {peak} MB, {loss:.5f} | " + (f"{theirs / ours:.2f}x" if loss <= bound else "does not count")


def slowest_percent(service: Service, work) -> float:
    """The 99th percentile in milliseconds of one-row predictions, sent 5 ms apart for as long as the work lasts."""
    rows, times, worker = itertools.cycle(itertools.islice(batches(200_000, 2, 1), 2000)), [], threading.Thread(target=work)
    worker.start()
    while worker.is_alive():
        row, began = next(rows), time.perf_counter()
        service.call("POST", "/v1/models/m/predict", row, "text/csv")
        times.append(time.perf_counter() - began)
        time.sleep(0.005)
    return 1000 * statistics.quantiles(times, n=100)[98]


def warm(options: argparse.Namespace) -> str:
    fresh = list(batches(200_000, 2))
    with serve() as service:
        fill(service, options.rows)
        l2 = service.model("GET", f"m/status?through={options.rows}")["tuned"]["l2"]
        version = statistics.median(learn(service, batch) for batch in fresh[:7])
        passes = service.model("GET", "m")["provenance"]["passes"]
        for row in itertools.islice(batches(200_000, 2, 1), 15_000):
            service.call("POST", "/v1/models/m/predict", row, "text/csv")
        idle, feeder = slowest_percent(service, lambda: time.sleep(8)), service.another()
        busy = slowest_percent(service, lambda: [learn(feeder, batch) for batch in fresh[7:14]])
    cold = timed(PAWL, "fit", log(options.rows, 1, "csv"), "--loss", "logistic", "--l2", l2, "--no-standardize-levels", "--json")
    solving = json.loads(cold.output)["solveSeconds"][0]
    return (f"a version {version:.2f} s, {passes:.1f} passes | cold {cold.seconds:.1f} s, {version / cold.seconds:.2f}; its solve {solving:.1f} s, {version / solving:.2f}"
            f" | 99th percentile: idle {idle:.1f} ms, learning {busy:.1f} ms, {busy / idle:.1f}x")


def classes(_: argparse.Namespace) -> str:
    lines, found = gzip.open(data("news20.multiclass.libsvm.gz")).readlines(), []
    random.Random(1).shuffle(lines)
    for penalty in ({"l2": 0.01}, {"l1": 0.003}, {"tune": True}):
        with serve() as service:
            service.model("PUT", "m", json.dumps({"loss": "multinomial", "window": 5000} | penalty))
            first = learn(service, b"".join(lines[:5000]), "text/x-libsvm")
            times = [learn(service, b"".join(lines[at : at + 100]), "text/x-libsvm") for at in range(5000, 5500, 100)]
            found.append(f"\n  {penalty}: the first version {first:.1f} s, the next ones {statistics.median(times):.1f} s")
    return "".join(found)


def labels(_: argparse.Namespace) -> str:
    found = []
    for size, count in ((1000, 100), (1, 3000)):
        with serve() as service:
            service.model("PUT", "m", json.dumps(CLICKS | {"window": 20_000, "id": "id"}))
            learn(service, next(batches(200_000, 2)))
            tables = [batch.decode().splitlines() for batch in itertools.islice(batches(200_000, 2, size), count)]
            rates = []
            for route, cells in (("predict?remember=true", lambda row: row.rpartition(",")[0]), ("labels", lambda row: row.rpartition(",")[2])):
                bodies = ["".join(f"{f'{k}-{i}' if i else 'id'},{cells(row)}\n" for i, row in enumerate(table)) for k, table in enumerate(tables)]
                began = time.perf_counter()
                for body in bodies:
                    service.model("POST", "m/" + route, body, "text/csv")
                rates.append(size * count / (time.perf_counter() - began))
            found.append(f"batches of {size}: {rates[0]:,.0f} remembered, {rates[1]:,.0f} joined")
    return " | ".join(found)


def soak(options: argparse.Namespace) -> str:
    """Each round of the log has new names for its rarest identifiers, so levels keep coming and going."""
    renamed = (re.sub(rb",v(\d+,\d)$", rb",r%d-\1" % turn, batch, flags=re.M) for turn in itertools.count() for batch in batches(options.rows, 1))
    with serve() as service:
        service.model("PUT", "m", json.dumps(CLICKS | {"window": 500_000}))
        for minute in range(1, options.minutes + 1):
            end = time.perf_counter() + 60
            while time.perf_counter() < end:
                last = service.model("POST", "m/rows", next(renamed), "text/csv")["lastRow"]
            status = service.model("GET", f"m/status?through={last}")
            heap = subprocess.run(["jcmd", str(service.pid), "GC.class_histogram"], capture_output=True, text=True, check=True).stdout.split()[-1]
            disk = sum(file.stat().st_size for file in service.folder.glob("pawl.db*"))
            print(f"minute {minute}: {last:,} rows, version {status['version']}, {status['tuned']}, live heap {int(heap) >> 20} MiB, database {disk >> 20} MiB", flush=True)
    return ""


if __name__ == "__main__":
    parts = {part.__name__: part for part in (race, warm, classes, labels, soak)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("names", nargs="*", default=list(parts))
    parser.add_argument("--rows", type=int, default=2_000_000, help="of the click log (default 2,000,000)")
    parser.add_argument("--minutes", type=int, default=10, help="of the soak (default 10)")
    chosen = parser.parse_args()
    for name in chosen.names:
        print(f"{name:8}", parts[name](chosen), flush=True)
