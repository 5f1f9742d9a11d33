"""Runs the studio and works its page as a person would, for the benchmarks and the tests."""

import json
import re
import shutil
import subprocess
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from playwright.sync_api import Browser, Page, expect, sync_playwright

from bench.harness import BUILD, Array

PATIENCE = 120_000  # Milliseconds that a survey or a save may take.


@contextmanager
def chromium() -> Iterator[Browser]:
    """It can reach loopback and nothing else."""
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=shutil.which("chromium"),
            args=["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
        )


@contextmanager
def serving(*words: object, folder: Path | None = None) -> Iterator[str]:
    """Gives the address of `onplan studio`, which runs in that folder, and kills it afterwards."""
    command = [str(BUILD / "onplan"), "studio", "--json", *map(str, words)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, cwd=folder) as studio:
        try:
            assert studio.stdout
            yield json.loads("".join([*iter(iter(studio.stdout).__next__, "}\n"), "}"]))["url"]
        finally:
            studio.kill()


class Studio:
    """A page with a result open. Points are in the plan's frame."""

    def __init__(self, page: Page) -> None:
        self.page = page
        expect(page.locator("#capture-layer .active")).to_be_attached(timeout=PATIENCE)
        scene = page.request.get(page.url.replace("/?", "/api/scene?")).json()
        self.origin = np.array(scene["origin"])

    def on_screen(self, point: Sequence[float]) -> tuple[float, float]:
        x, y = self.page.evaluate(
            """([x, y]) => {
              const spot = new DOMPoint(x, y).matrixTransform(world.getScreenCTM());
              return [spot.x, spot.y];
            }""",
            list(np.array(point) - self.origin),
        )
        return x, y

    def drawn(self, shape: str = "trail") -> Array:
        """The points of the selected part: of its `trail`, or its `dots` on surfaces."""
        text = self.page.locator(f"#capture-layer .active .{shape}").get_attribute("d") or ""
        return np.asarray(np.array(re.findall(r"([-\d.]+),([-\d.]+)", text), float) + self.origin)

    def drag(self, start: Sequence[float], end: Sequence[float], steps: int = 4) -> None:
        self.page.mouse.move(*self.on_screen(start))
        self.page.mouse.down()
        self.page.mouse.move(*self.on_screen(end), steps=steps)
        self.page.mouse.up()

    def press(self, name: str) -> None:
        self.page.get_by_role("button", name=name, exact=True).click()

    def await_message(self, text: str) -> None:
        expect(self.page.locator("#message")).to_contain_text(text, timeout=PATIENCE)

    def save(self) -> None:
        self.press("Save")
        self.await_message("Saved.")
