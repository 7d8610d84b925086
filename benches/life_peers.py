"""Time onwing's Weibull fit against four Python libraries on the same lives.

Run it from the crate's root; docs/life-data.md gives the commands.
"""

import json
import math
import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from importlib import import_module
from importlib.metadata import version
from pathlib import Path
from typing import Any

ONE_CORE = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "MPLBACKEND": "Agg"}
RESAMPLES = 1000


@dataclass(frozen=True)
class Lives:
    """Unsorted ages, each a failure or a suspension."""

    ages: list[float]
    failed: list[bool]

    def where(self, *, failed: bool) -> list[float]:
        pairs = zip(self.ages, self.failed, strict=True)
        return [age for age, event in pairs if event == failed]


@dataclass(frozen=True)
class Timing:
    seconds: float
    beta: float


# A peer puts the lives into its own input format, untimed, and returns the call to
# time. That call returns the fitted shape.
Peer = Callable[[Lives], Callable[[], float]]


def array(values: list[float] | list[bool], kind: type) -> Any:
    return import_module("numpy").array(values, dtype=kind)


def predictr(lives: Lives, bounds: str = "fb") -> Callable[[], float]:
    analysis = import_module("predictr").Analysis
    failures, suspensions = lives.where(failed=True), lives.where(failed=False)

    def run() -> float:
        fit = analysis(
            df=failures, ds=suspensions, bounds=bounds, cl=0.95, bs_size=RESAMPLES
        )
        fit.mle()
        return float(fit.beta)

    return run


def surpyval(lives: Lives, bounds: str = "wald") -> Callable[[], float]:
    weibull = import_module("surpyval").Weibull
    ages, suspended = array(lives.ages, float), 1 - array(lives.failed, int)

    def run() -> float:
        fit = weibull.fit(x=ages, c=suspended)
        for name in ("alpha", "beta"):
            fit.param_cb(name, method=bounds, n_boot=RESAMPLES, random_state=1)
        return float(fit.params[1])

    return run


def reliability(lives: Lives) -> Callable[[], float]:
    fitter = import_module("reliability.Fitters").Fit_Weibull_2P
    failures = array(lives.where(failed=True), float)
    suspensions = array(lives.where(failed=False), float)
    quiet = {"show_probability_plot": False, "print_results": False}
    return lambda: float(fitter(failures, suspensions, **quiet).beta)


def lifelines(lives: Lives) -> Callable[[], float]:
    fitter = import_module("lifelines").WeibullFitter
    ages, failed = array(lives.ages, float), array(lives.failed, bool)
    return lambda: float(fitter().fit(ages, failed).rho_)


FITS: Mapping[str, Peer] = {
    "predictr": predictr,
    "surpyval": surpyval,
    "reliability": reliability,
    "lifelines": lifelines,
}
# The other two libraries have no bootstrap for a Weibull fit.
BOOTSTRAPS: Mapping[str, Peer] = {
    "predictr": lambda lives: predictr(lives, "npbb"),
    "surpyval": lambda lives: surpyval(lives, "bootstrap"),
}


def simulate(count: int) -> Lives:
    """Draw Weibull lives, about a third of them suspended, with no two ages alike."""
    rng = random.Random(count)
    draws = [(rng.weibullvariate(1000, 2), rng.uniform(0, 2500)) for _ in range(count)]
    return Lives([min(draw) for draw in draws], [life <= end for life, end in draws])


def time_peer(run: Callable[[], float]) -> Timing:
    """Take the best CPU time in two seconds of runs, or up to ten to get three."""
    times: list[float] = []
    while sum(times) < (10 if len(times) < 3 else 2):
        start = time.process_time()
        beta = run()
        times.append(time.process_time() - start)
    return Timing(min(times), beta)


def time_onwing(task: str, lives: Lives) -> Timing:
    pairs = zip(lives.ages, lives.failed, strict=True)
    rows = "".join(f"{age!r},{event:d}\n" for age, event in pairs)
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "lives.csv")
        file.write_text(f"time,event\n{rows}")
        command = ["cargo", "bench", "-q", "--bench", "life", "--", task, str(file)]
        result = json.loads(subprocess.check_output(command))
    return Timing(result["seconds"], result["beta"])


def compare(task: str, count: int, peers: Mapping[str, Peer]) -> str:
    """Time everyone on one set of lives, and return the table's row."""
    lives = simulate(count)
    ours = time_onwing(task, lives)
    theirs = {name: time_peer(peer(lives)) for name, peer in peers.items()}
    for name, timing in theirs.items():
        if not math.isclose(timing.beta, ours.beta, rel_tol=1e-3):
            print(f"{name} found β {timing.beta}, onwing {ours.beta}", file=sys.stderr)
    fastest = min(timing.seconds for timing in theirs.values())
    timings = [ours, *(theirs.get(name) for name in FITS)]
    cells = [f"{each.seconds * 1000:.4g}" if each else "" for each in timings]
    return row(task, f"{count:,}", *cells, f"{fastest / ours.seconds:.0f}")


def row(*cells: str) -> str:
    return f"| {' | '.join(cells)} |"


def main() -> None:
    os.environ.update(ONE_CORE)
    names = [f"{name} {version(name)}" for name in FITS]
    header = ["task (ms)", "lives", "onwing", *names, "times faster than the best"]
    print(row(*header), row(*["---"] * len(header)), sep="\n")
    for count in (30, 1000, 100_000):
        print(compare("fit", count, FITS), flush=True)
    print(compare("bootstrap", 100, BOOTSTRAPS))


if __name__ == "__main__":
    main()
