#!/usr/bin/python3
"""Intake and predictions, for docs/performance.md. Names pick parts to run: intake and predict."""
import json
import re
import subprocess
import sys
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import workloads
from common import Service, pawl, serve

WINDOWED = json.dumps({"l2": 1e-4, "window": 100_000})
TUNED = json.dumps({"tune": True, "window": 100_000})
LINES = workloads.file("covtype").read_bytes().splitlines(keepends=True)


def batches(rows: int) -> list[bytes]:
    return [b"".join(LINES[at : at + rows]) for at in range(0, len(LINES), rows)]


def intake() -> None:
    reading = min(pawl("fit", workloads.file("covtype"), "--l2", 1e-4)["readSeconds"] for _ in range(3))
    bodies = batches(10_000)
    with serve() as service:
        for name in ("first", "first-tuned", "second", "second-tuned", "third", "third-tuned"):
            service.model("PUT", name, TUNED if name.endswith("tuned") else WINDOWED)
            began = time.perf_counter()
            with ThreadPoolExecutor(2) as pool:
                list(pool.map(lambda body: service.another().model("POST", name + "/rows", body), bodies))
            took = time.perf_counter() - began
            service.model("GET", f"{name}?through={len(LINES)}")
            learnt = time.perf_counter() - began
            print(f"{name:13} stores {len(LINES) / took:,.0f} rows/s, {reading / took:.2f} of fit's reading, and learns {len(LINES) / learnt:,.0f}")
            service.model("DELETE", name)


def wrk(service: Service, path: str, body: str = "", kind: str = "") -> str:
    with tempfile.NamedTemporaryFile("w", suffix=".lua") as script:
        if body:
            script.write(f'wrk.method = "POST"\nwrk.body = [[{body}]]\nwrk.headers["Content-Type"] = "{kind}"\n')
            script.flush()
        command = ["wrk", "-t1", "-c8", "-d6s", "--latency", "-s", script.name, f"http://127.0.0.1:{service.port}{path}"]
        subprocess.run(command, capture_output=True, check=True)
        text = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert "Non-2xx" not in text, text
    rate, slowest = re.search(r"Requests/sec:\s+(\d+)", text)[1], re.search(r"99%\s+(\S+)", text)[1]
    return f"{rate} a second, p99 {slowest}"


def keep_feeding(service: Service, name: str, stop: threading.Event) -> None:
    bodies, sent = batches(1000), 0
    while not stop.is_set():
        last = service.model("POST", name + "/rows", bodies[sent % len(bodies)], key=f"batch-{sent}")["lastRow"]
        service.model("GET", f"{name}?through={last}")
        sent += 1


def predict() -> None:
    header = ",".join(f"x{j}" for j in range(54))
    cells = [dict(pair.split(":") for pair in line.decode().split()[1:]) for line in LINES[:5000]]
    rows = [",".join(row.get(str(j + 1), "0") for j in range(54)) for row in cells]
    with serve() as service:
        service.model("PUT", "m", json.dumps({"loss": "logistic", "l2": 1e-4, "window": 100_000}))
        service.model("POST", "m/rows", batches(100_000)[0])
        service.model("PUT", "t", WINDOWED)
        service.model("POST", "t/rows", header + ",y\n" + "".join(f"{row},{k % 2}\n" for k, row in enumerate(rows)), "text/csv")
        service.model("GET", "m?through=1")
        wrk(service, "/health")
        print("libsvm", wrk(service, "/v1/models/m/predict", LINES[0].decode(), "text/x-libsvm"))
        print("csv", wrk(service, "/v1/models/t/predict", f"{header}\n{rows[0]}\n", "text/csv"))
        print("health", wrk(service, "/health"))
        stop = threading.Event()
        threading.Thread(target=keep_feeding, args=(service.another(), "m", stop), daemon=True).start()
        print("libsvm while training", wrk(service, "/v1/models/m/predict", LINES[0].decode(), "text/x-libsvm"))
        stop.set()
        time.sleep(1)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (intake, predict)}
    for chosen in sys.argv[1:] or parts:
        parts[chosen]()
