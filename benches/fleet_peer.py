"""The fits and forecasts of a refit, by a script on surpyval. The scale benchmark runs it.

Usage: fleet_peer.py FOLDER URL, with an API token as its input. See docs/benchmarks.md.

onwing refits the whole large fleet, and the script works on every 50th component type of it. For
each it fits a Weibull in hours and in cycles, with likelihood-ratio bounds on β, η, the B10 life and
the median, and simulates a 12-month forecast and each unit's due date. A refit does more besides.
"""

import csv
import json
import os
import sys
import time
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path
from typing import Any
from urllib.parse import urlencode
from urllib.request import Request, urlopen

# The script is timed on one core, and then credited with all of them.
os.environ["OPENBLAS_NUM_THREADS"] = "1"
np: Any = import_module("numpy")
surpyval: Any = import_module("surpyval")

EVERY = 50
FUTURES = 400
DAYS = 365
CLOCKS = ["hours", "cycles"]


@dataclass
class Component:
    """Each life and age is a pair, in hours and in cycles."""

    lives: list[Any] = field(default_factory=list)
    ages: list[Any] = field(default_factory=list)
    hours_per_day: list[float] = field(default_factory=list)


def rows(path: Path) -> Iterator[dict[str, str]]:
    with path.open(newline="") as file:
        yield from csv.DictReader(file)


def totals(row: dict[str, str]) -> Any:
    return np.array([float(row[clock]) for clock in CLOCKS])


def read_sample(folder: Path) -> dict[str, Component]:
    names = [row["component"] for row in rows(folder / "components.csv")][::EVERY]
    rates = {
        row["aircraft"]: float(row["hours_per_day"])
        for row in rows(folder / "aircraft.csv")
    }
    latest: dict[str, Any] = defaultdict(float)
    for row in rows(folder / "usage.csv"):
        latest[row["aircraft"]] = np.maximum(latest[row["aircraft"]], totals(row))
    fitted_at: dict[tuple[str, str, str], Any] = {}
    sample = {name: Component() for name in names}
    for file in ["installations.csv", "removals.csv"]:
        for row in rows(folder / file):
            if row["component"] not in sample:
                continue
            place = (row["aircraft"], row["component"], row["position"])
            if place in fitted_at:
                sample[row["component"]].lives.append(totals(row) - fitted_at[place])
            fitted_at[place] = totals(row)
    for (aircraft, name, _), then in fitted_at.items():
        sample[name].ages.append(latest[aircraft] - then)
        sample[name].hours_per_day.append(rates[aircraft])
    return sample


def fit(component: Component, clock: str) -> Any:
    ages = np.array(component.lives + component.ages)[:, CLOCKS.index(clock)]
    censored = np.arange(len(ages)) >= len(component.lives)
    return surpyval.Weibull.fit(x=ages[ages > 0], c=censored[ages > 0].astype(int))


def bounds(model: Any, method: str) -> list[float]:
    """The lower and upper bounds of β, η, the B10 life and the median."""
    pairs = [model.param_cb(name, method=method) for name in ["beta", "alpha"]]
    pairs += [model.quantile_cb(share, method=method) for share in [0.1, 0.5]]
    return [float(bound) for pair in pairs for bound in np.ravel(pair)]


def forecast(component: Component, model: Any) -> float:
    """The expected removals in a year, having also worked out the months and the due dates."""
    ages = np.maximum(np.array(component.ages)[:, 0], 0)
    rates = np.array(component.hours_per_day)
    rng = np.random.default_rng(1)
    draws = rng.multivariate_normal(model.params, model.hess_inv, FUTURES)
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


def plan(component: Component, method: str) -> tuple[list[float], float]:
    models = [fit(component, clock) for clock in CLOCKS]
    all_bounds = [bound for model in models for bound in bounds(model, method)]
    return all_bounds, forecast(component, models[0])


def stored_plan(url: str, token: str, name: str) -> tuple[list[float], float]:
    """onwing's figures, as `plan` gives the script's."""
    address = f"{url}/api/v1/plans?{urlencode({'component': name})}"
    with urlopen(Request(address, headers={"Authorization": f"Bearer {token}"})) as it:
        stored = json.load(it)["items"][0]["result"]
    all_bounds = [
        each["weibull"][figure][side]
        for each in stored["fits"][: len(CLOCKS)]
        for figure in ["beta", "eta", "b10", "median"]
        for side in ["low", "high"]
    ]
    return all_bounds, stored["forecast"]["mean"]


def main() -> None:
    sample, token = read_sample(Path(sys.argv[1])), input().strip()
    stored = [stored_plan(sys.argv[2], token, name) for name in sample]
    results = {}
    for method in ["lr", "wald"]:
        start = time.process_time()
        plans = [plan(component, method) for component in sample.values()]
        seconds = (time.process_time() - start) / len(sample) / (os.cpu_count() or 1)
        bounds_apart, forecasts_apart = (
            max(
                np.max(np.abs(np.divide(a[at], b[at]) - 1))
                for a, b in zip(plans, stored)
            )
            for at in range(2)
        )
        results[method] = {
            "seconds": seconds,
            "bounds": bounds_apart,
            "forecasts": forecasts_apart,
        }
    print(json.dumps(results))


if __name__ == "__main__":
    main()
