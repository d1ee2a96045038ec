#!/usr/bin/python3
"""The tables of docs/paper.md: passes to a certified gap, each method at its best step. Names pick parts to run."""
import sys

import workloads
from common import RAW, data, pawl

METHODS = "svrg-sd saga-sd svrg-sd:paper saga-sd:paper svrg-sdi saga-sdi svrg-i svrg-ii prox-svrg saga katyusha catalyst".split()
PROBLEMS = {"ridge 1e-4": (0, 1e-4), "ridge 1e-5": (0, 1e-5), "Lasso 1e-4": (1e-4, 0), "elastic net": (1e-5, 2e-5)}
SETS = {
    "ijcnn1": [workloads.file("ijcnn1")],
    "covtype": [workloads.file("covtype")],
    "SUSY rows": [data("SUSY.subset.libsvm.gz"), "--unit-rows"],
    "dorothea": [workloads.file("dorothea")],
}


def passes(name: str, l1: float, l2: float, methods: list[str], *flags: object, budget: int = 100) -> list[str]:
    tune = [] if "--step" in flags else ["--tune-step"]
    results = pawl("compare", *SETS[name], *RAW, "--l1", l1, "--l2", l2, "--tol", 1e-8, "--max-passes", budget,
                   "--solvers", ",".join(methods), *tune, *flags)["results"]
    return [f"{result['passes']:.0f}" if result["converged"] else "–" for result in results]


def row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def experiments(names: list[str]) -> None:
    row("", *METHODS)
    for name in names:
        # A printed step touches all 88,119 columns of dorothea, so there every method gets the paper's step alone.
        flags = ["--step", 0.7] if name == "dorothea" else []
        for problem, (l1, l2) in PROBLEMS.items():
            row(f"{name}, {problem}", *passes(name, l1, l2, METHODS, *flags, budget=100))


def sweep() -> None:
    for l2 in (1e-3, 1e-6, 1e-7, 1e-8):
        row(f"covtype, ridge {l2:g}", *passes("covtype", 0, l2, METHODS))


def decreases() -> None:
    for fraction in (0, 1e-4, 1e-3, 1e-2, 1e-1, 1):
        row(f"m1/m = {fraction:g}", *passes("covtype", 0, 1e-6, METHODS[2:4], "--decrease-fraction", fraction, "--step", 0.4))


def ablation() -> None:
    without_theta = ["--decrease-fraction", 0]
    for label, method, flags in [
        ("last iterate", "svrg-i", []),
        ("+ averaging", "prox-svrg", []),
        ("+ momentum", "svrg-sd:paper", without_theta),
        ("+ θ", "svrg-sd:paper", []),
        ("default, bare", "svrg-sd", ["--no-subspace", "--sigma", 1, *without_theta]),
        ("+ momentum", "svrg-sd", ["--no-subspace", *without_theta]),
        ("+ θ", "svrg-sd", ["--no-subspace"]),
        ("+ subspace and Newton steps", "svrg-sd", []),
    ]:
        problems = [("covtype", 1e-6), ("SUSY rows", 1e-5), ("a9a", 1e-6)]
        row(label, *(passes(name, 0, l2, [method], *flags, budget=300)[0] for name, l2 in problems))


if __name__ == "__main__":
    SETS["a9a"] = [data("a9a.libsvm.gz"), "--unit-rows"]
    parts = {name: lambda name=name: experiments([name]) for name in SETS if name != "a9a"}
    parts |= {"sweep": sweep, "decreases": decreases, "ablation": ablation}
    for part in sys.argv[1:] or parts:
        parts[part]()
