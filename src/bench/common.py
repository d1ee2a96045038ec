"""What the benchmark scripts share. They need Debian's python3-sklearn and python3-pandas, and some r-cran-glmnet or wrk."""
import contextlib
import http.client
import json
import os
import re
import subprocess
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

PAWL = Path(__file__).resolve().parents[2] / "bin" / "pawl"
CACHE = Path(os.environ.get("PAWL_CACHE", Path.home() / ".cache" / "pawl-bench"))
RAW = ["--no-intercept", "--no-standardize"]


def data(name: str) -> Path:
    """A real data set, from the folder that PAWL_DATA names."""
    return Path(os.environ["PAWL_DATA"]) / name


def pawl(*words: object) -> dict:
    """The JSON of a command that converged or stopped at its budget."""
    done = subprocess.run([PAWL, *map(str, words), "--json"], capture_output=True, text=True)
    if done.returncode not in (0, 3):
        raise RuntimeError(done.stderr)
    return json.loads(done.stdout)


class Ran(NamedTuple):
    seconds: float
    megabytes: float
    output: str
    notices: str

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s, {self.megabytes:.0f} MB"


def timed(*words: object) -> Ran:
    """A whole process, which must exit 0."""
    start = time.perf_counter()
    # GNU time measures its memory, since a child of this process would inherit this one's peak.
    done = subprocess.run(["time", "--format", "\n%M", *map(str, words)], capture_output=True, text=True)
    seconds = time.perf_counter() - start
    if done.returncode:
        raise RuntimeError(done.stderr)
    notices, _, kilobytes = done.stderr.rstrip().rpartition("\n")
    return Ran(seconds, int(kilobytes) / 1024, done.stdout, notices)


class Service:
    """One connection to a service on loopback."""

    def __init__(self, port: int, folder: Path, pid: int) -> None:
        self.port, self.folder, self.pid = port, folder, pid
        self.connection = http.client.HTTPConnection("127.0.0.1", port)

    def another(self) -> "Service":
        return Service(self.port, self.folder, self.pid)

    def call(self, method: str, path: str, body: bytes | str = b"", kind: str = "text/x-libsvm", key: str = "") -> bytes:
        """The body of the answer; a 429 or a 503 is tried again."""
        while True:
            self.connection.request(method, path, body or None, {"Content-Type": kind} | ({"Idempotency-Key": key} if key else {}))
            answer = self.connection.getresponse()
            text = answer.read()
            if answer.status < 300:
                return text
            if answer.status not in (429, 503):
                raise RuntimeError(text)
            time.sleep(0.1)

    def model(self, method: str, route: str, body: bytes | str = b"", kind: str = "text/x-libsvm", key: str = "") -> dict:
        return json.loads(self.call(method, "/v1/models/" + route, body, kind, key) or "{}")


@contextlib.contextmanager
def serve():
    """A service of its own, on a free port and an empty folder."""
    with tempfile.TemporaryDirectory() as folder:
        process = subprocess.Popen([PAWL, "serve", "--port", "0", "--data-dir", folder], stderr=subprocess.PIPE, text=True)
        try:
            port = next(int(found[1]) for line in process.stderr if (found := re.search(r":(\d+)/", line)))
            yield Service(port, Path(folder), process.pid)
        finally:
            process.terminate()
            process.wait()
