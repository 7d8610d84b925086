#!/usr/bin/env python3
"""Takes the manual's pictures from the demo and the tutorial, each in a database of its own."""

import base64
import json
import os
import re
import subprocess
import sys
import tempfile
import time
import urllib.request
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import Any

IMAGES = Path(__file__).parent.parent / "docs" / "images"
# The demo runs up to today, so a fixed day keeps the pictures alike from one run to the next.
TODAY = "2027-01-04"
DESK, PHONE = (1200, 800), (390, 760)

# Each picture's name, size and page. A page is a path, and then the texts of the links to follow.
DEMO: list[tuple[str, tuple[int, int], list[str]]] = [
    ("today", (1200, 1150), ["/"]),
    ("shortages", DESK, ["/shortages"]),
    ("purchases", DESK, ["/purchases"]),
    ("repairs", DESK, ["/repairs"]),
    ("due-list", DESK, ["/schedule/due"]),
    ("component", DESK, ["/components", "737 main tire"]),
    ("spares", DESK, ["/spares", "737 main tire"]),
    ("analysis", DESK, ["/components", "737 brake", "Analysis"]),
    ("what-changed", DESK, ["/reliability/changes"]),
    ("causes", DESK, ["/causes"]),
    ("report", DESK, ["/reliability"]),
    ("aircraft-phone", PHONE, ["/", "A brake wearing fast"]),
    ("log-phone", PHONE, ["/aircraft", "SIM-701", "737 main tire P3A"]),
    ("walk-round-phone", PHONE, ["/walk-round?aircraft=SIM-701"]),
]


class Browser:
    """Chromium, through its driver's WebDriver protocol."""

    def __init__(self, driver: str) -> None:
        arguments = [
            "--headless",
            "--hide-scrollbars",
            "--disable-background-networking",
        ]
        if os.geteuid() == 0:
            arguments.append("--no-sandbox")
        self.address = f"{driver}/session"
        wanted = {"alwaysMatch": {"goog:chromeOptions": {"args": arguments}}}
        self.address += "/" + self.send("", {"capabilities": wanted})["sessionId"]

    def send(self, path: str, body: object, method: str = "POST") -> Any:
        data = json.dumps(body).encode()
        request = urllib.request.Request(self.address + path, data, method=method)
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with direct.open(request) as answer:
            return json.load(answer)["value"]

    def run(self, script: str, *arguments: str) -> Any:
        return self.send("/execute/sync", {"script": script, "args": arguments})

    def devtools(self, command: str, **parameters: object) -> Any:
        return self.send("/goog/cdp/execute", {"cmd": command, "params": parameters})

    def open(self, url: str) -> None:
        self.send("/url", {"url": url})

    def submit(self, form: str, **values: str) -> None:
        for name, value in values.items():
            self.run(
                "document.querySelector(arguments[0]).value = arguments[1]",
                f"{form} [name={name}]",
                value,
            )
        button = self.send(
            "/element", {"using": "css selector", "value": f"{form} button"}
        )
        self.send(f"/element/{next(iter(button.values()))}/click", {})
        time.sleep(2)

    def take(
        self, name: str, size: tuple[int, int], origin: str, page: list[str]
    ) -> None:
        width, height = size
        self.devtools(
            "Emulation.setDeviceMetricsOverride",
            width=width,
            height=height,
            deviceScaleFactor=1,
            mobile=size == PHONE,
        )
        self.open(origin + page[0])
        find = "return [...document.querySelectorAll('main a')].find(it => it.textContent.trim().startsWith(arguments[0])).href"
        for text in page[1:]:
            self.open(self.run(find, text))
        png = base64.b64decode(self.devtools("Page.captureScreenshot")["data"])
        (IMAGES / f"{name}.png").write_bytes(png)
        print(name)


@contextmanager
def running(command: list[str], awaited: str) -> Iterator[re.Match[str]]:
    """Runs a server until the block ends, which begins once it has printed what is awaited."""
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout
        try:
            yield next(
                found for line in process.stdout if (found := re.search(awaited, line))
            )
        finally:
            process.terminate()


def serving(onwing: list[str], *flags: str) -> AbstractContextManager[re.Match[str]]:
    return running(
        [*onwing, "serve", "--listen", "127.0.0.1:0", *flags],
        r"(http://[\d.:]+)/welcome/\w+",
    )


def take_tutorial(browser: Browser, onwing: list[str], folder: Path) -> None:
    def run(*arguments: object) -> None:
        subprocess.run(
            [*onwing, *map(str, arguments)], check=True, stdout=subprocess.DEVNULL
        )

    run("simulate", folder, "--tutorial")
    run("import", folder / "removals.csv")
    run("refit")
    with serving(onwing) as link:
        browser.open(link[0])
        browser.submit("main form", name="planner", password="only for the pictures")
        browser.take("tutorial-forecast", DESK, link[1], ["/"])
        run("import", folder / "stock.csv", folder / "components.csv")
        run("refit")
        browser.take("tutorial-purchases", DESK, link[1], ["/purchases"])
        browser.submit("form.order", reference="PO-1")
        browser.take("tutorial-order", DESK, link[1], ["/orders", "PO-1"])


def main(binary: str) -> None:
    os.environ.pop("DATABASE_URL", None)
    os.environ["ONWING_TODAY"] = TODAY
    with (
        tempfile.TemporaryDirectory() as folder,
        running(
            ["chromedriver", "--port=0"], r"started successfully on port (\d+)"
        ) as driver,
    ):
        # Under root, the private PostgreSQL runs as another user.
        os.chmod(folder, 0o755)
        onwing = [binary, "--data-dir", f"{folder}/data"]
        browser = Browser(f"http://127.0.0.1:{driver[1]}")
        try:
            with serving(onwing, "--demo") as link:
                browser.open(link[0])
                for name, size, page in DEMO:
                    browser.take(name, size, link[1], page)
            take_tutorial(browser, onwing, Path(folder) / "example")
        finally:
            browser.send("", {}, "DELETE")
            subprocess.run([*onwing, "db", "stop"], check=False)


if __name__ == "__main__":
    main(sys.argv[1])
