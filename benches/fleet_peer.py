"""Times onwing's refit against the same fits and forecasts by a script on surpyval.

Usage: fleet_peer.py ONWING. See docs/benchmarks.md.

Both work on 20 simulated component types the size of the large fleet's. The script does less than
a refit: one Weibull with bounds, a 12-month forecast from 400 futures, and each unit's due date.
"""

import csv
import json
import resource
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path
from typing import Any

np: Any = import_module("numpy")
surpyval: Any = import_module("surpyval")

SIZE = [
    "--aircraft",
    "125",
    "--components",
    "20",
    "--units",
    "5000",
    "--removals",
    "20000",
]
FUTURES = 400
DAYS = 365


@dataclass
class Component:
    lives: list[float] = field(default_factory=list)
    ages: list[float] = field(default_factory=list)
    hours_per_day: list[float] = field(default_factory=list)


def rows(path: Path) -> list[dict[str, str]]:
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def read(folder: Path) -> dict[str, Component]:
    rates = {
        row["aircraft"]: float(row["hours_per_day"])
        for row in rows(folder / "aircraft.csv")
    }
    totals: dict[str, float] = defaultdict(float)
    for row in rows(folder / "usage.csv"):
        totals[row["aircraft"]] = max(totals[row["aircraft"]], float(row["hours"]))
    fitted_at: dict[tuple[str, str, str], float] = {}
    components: dict[str, Component] = defaultdict(Component)
    for row in rows(folder / "installations.csv") + rows(folder / "removals.csv"):
        place, hours = (
            (row["aircraft"], row["component"], row["position"]),
            float(row["hours"]),
        )
        if place in fitted_at:
            components[row["component"]].lives.append(hours - fitted_at[place])
        fitted_at[place] = hours
    for (aircraft, name, _), hours in fitted_at.items():
        components[name].ages.append(totals[aircraft] - hours)
        components[name].hours_per_day.append(rates[aircraft])
    return components


def plan(component: Component) -> float:
    """The expected removals in a year, having also worked out the months and the due dates."""
    ages, rates = np.array(component.ages), np.array(component.hours_per_day)
    censored = [0] * len(component.lives) + [1] * len(ages)
    fit = surpyval.Weibull.fit(x=np.concatenate([component.lives, ages]), c=censored)
    rng = np.random.default_rng(1)
    draws = rng.multivariate_normal(fit.params, fit.hess_inv, FUTURES)
    eta, beta = draws[:, :1], draws[:, 1:]
    shape = (FUTURES, len(ages))
    day = (
        eta * ((ages / eta) ** beta + rng.exponential(size=shape)) ** (1 / beta) - ages
    ) / rates
    np.quantile(day, [0.1, 0.5, 0.9], axis=0)
    by_month_end = np.zeros((FUTURES, 12))
    while (day <= DAYS).any():
        for month in range(12):
            by_month_end[:, month] += (day <= DAYS * (month + 1) / 12).sum(axis=1)
        day += eta * rng.exponential(size=shape) ** (1 / beta) / rates
    np.quantile(by_month_end, [0.05, 0.95], axis=0)
    return float(by_month_end[:, -1].mean())


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        folder.chmod(0o755)

        def onwing(*arguments: str) -> str:
            command = [sys.argv[1], *arguments, "--data-dir", str(folder / "data")]
            return subprocess.run(
                command, check=True, stdout=subprocess.PIPE, text=True
            ).stdout

        onwing("simulate", name, *SIZE)
        onwing("import", *map(str, folder.glob("*.csv")))
        onwing("refit")
        before = children_seconds()
        onwing("refit")
        ours = children_seconds() - before
        forecast = json.loads(onwing("forecast", "--json"))["components"]

        start = time.process_time()
        means = {name: plan(component) for name, component in read(folder).items()}
        theirs = time.process_time() - start

    apart = max(abs(mean / forecast[name]["mean"] - 1) for name, mean in means.items())
    print(
        f"onwing {ours:.2f} s, the script {theirs:.2f} s of CPU: {theirs / ours:.1f} times faster"
    )
    print(f"the forecasts differ by at most {apart:.1%}")


if __name__ == "__main__":
    main()
