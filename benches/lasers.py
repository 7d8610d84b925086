"""Leaves out each laser in turn, and forecasts its life from its first 2,000 hours.

Usage: lasers.py BINARY FILE, where the file has the columns unit, hours and increase.
"""

import csv
import json
import os
import statistics
import subprocess
import sys
import tempfile
from datetime import date, timedelta
from itertools import pairwise
from pathlib import Path

TODAY = date(2026, 1, 1)
HOURS_A_DAY = 10
LIMIT = 10.0
SEEN, WHOLE = 2000, 4000

Readings = list[tuple[float, float]]


def life(readings: Readings) -> float:
    """Where it crossed the limit, or else where its own line through all readings would."""
    for (start, low), (end, high) in pairwise(readings):
        if high >= LIMIT:
            return start + (end - start) * (LIMIT - low) / (high - low)
    hours, value = readings[-1]
    return hours * LIMIT / value


def files(lasers: dict[str, Readings], left_out: str) -> list[str]:
    """The readings come last."""
    aircraft, fitted = (
        "aircraft,hours_per_day",
        "aircraft,component,serial,installed_on,removed_on",
    )
    measured = "aircraft,component,serial,date,value"
    for name, readings in lasers.items():
        seen = SEEN if name == left_out else WHOLE
        start = TODAY - timedelta(seen // HOURS_A_DAY)
        end = life(readings)
        off = start + timedelta(round(end / HOURS_A_DAY)) if end <= seen else ""
        aircraft += f"\nN{name},{HOURS_A_DAY}"
        fitted += f"\nN{name},laser,L{name},{start},{off}"
        for hours, value in readings[1:]:
            if hours <= min(seen, end):
                day = start + timedelta(hours // HOURS_A_DAY)
                measured += f"\nN{name},laser,L{name},{day},{value}"
    return [
        aircraft,
        f"component,clock,wear_new,wear_limit\nlaser,hours,0,{LIMIT}",
        fitted,
        measured,
    ]


def forecasts(binary: str, texts: list[str], serial: str) -> list[list[float]]:
    """The earliest, median and latest life: by age, and then with readings."""
    with tempfile.TemporaryDirectory() as folder:
        os.chmod(folder, 0o755)
        settings = os.environ | {
            "ONWING_DATA_DIR": f"{folder}/data",
            "ONWING_TODAY": str(TODAY),
            "DATABASE_URL": "",
        }

        def run(*arguments: str) -> bytes:
            return subprocess.run(
                [binary, *arguments], env=settings, check=True, capture_output=True
            ).stdout

        paths = [f"{folder}/{at}.csv" for at in range(len(texts))]
        for path, text in zip(paths, texts, strict=True):
            Path(path).write_text(text)
        found = []
        for batch in (paths[:-1], paths[-1:]):
            run("import", *batch)
            unit = next(
                it
                for it in json.loads(run("schedule", "--json"))["units"]
                if it["serial"] == serial
            )
            days = [
                date.fromisoformat(unit[it] or "9999-12-31") - TODAY
                for it in ("earliest", "due_on", "latest")
            ]
            found.append([float(SEEN + it.days * HOURS_A_DAY) for it in days])
        return found


def main() -> None:
    binary, path = sys.argv[1:]
    lasers: dict[str, Readings] = {}
    for row in csv.DictReader(Path(path).read_text().splitlines()):
        lasers.setdefault(row["unit"].removesuffix(".0"), []).append(
            (float(row["hours"]), float(row["increase"]))
        )
    cases = [
        (life(it), forecasts(binary, files(lasers, name), f"L{name}"))
        for name, it in lasers.items()
    ]
    for at, method in enumerate(("by age", "with readings")):
        misses = [abs(found[at][1] - truth) for truth, found in cases]
        held = sum(found[at][0] <= truth <= found[at][2] for truth, found in cases)
        failed = [
            round(miss)
            for miss, (truth, _) in zip(misses, cases, strict=True)
            if truth <= WHOLE
        ]
        print(
            f"{method}: median miss {statistics.median(misses):.0f} h, mean {statistics.mean(misses):.0f} h"
        )
        print(
            f"  the range held {held} of {len(cases)} times; misses of those that failed: {failed}"
        )


if __name__ == "__main__":
    main()
