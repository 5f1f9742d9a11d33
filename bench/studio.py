"""How fluid the studio is."""

import tempfile
import time
from pathlib import Path

import numpy as np
from playwright.sync_api import Page

from bench.browser import Studio, chromium, serving
from bench.harness import Array, Scoreboard, survey
from bench.paths import inspection

# With the button down, moves the mouse once a frame. Returns the milliseconds between frames.
CIRCLE = """async ([x, y, pointerId, count]) => {
  const times = [];
  for (let i = 0; i < count; ++i) {
    const [clientX, clientY] = [x + 60 * Math.sin(i / 9), y + 60 * Math.cos(i / 9)];
    view.dispatchEvent(new PointerEvent("pointermove", { clientX, clientY, pointerId }));
    times.push(await new Promise(requestAnimationFrame));
  }
  return times.slice(1).map((time, i) => time - times[i]);
}"""

# The baseline: at each move, every pose is shifted and drawn.
DRAW_ALL = """(poses) => view.addEventListener("pointermove", ({ clientX }) => {
  const pairs = poses.map(([x, y]) => `${x + clientX / 100},${y}`);
  document.querySelector("#capture-layer .trail").setAttribute("d", `M${pairs.join(" ")}`);
})"""


def frames_of_a_drag(page: Page, spot: tuple[float, float], count: int) -> tuple[Array, str]:
    page.mouse.move(*spot)
    page.mouse.down()
    frames = np.array(page.evaluate(CIRCLE, [*spot, 1, count]))
    page.mouse.up()
    return frames, f"{1000 / frames.mean():.0f} frames a second, longest {frames.max():.0f} ms"


def drag(board: Scoreboard) -> None:
    """a simulated path of 100,000 poses, in Chromium at 1440 x 900 with no GPU."""
    plan, _, truth = inspection(1)
    times = np.linspace(truth[0, 0], truth[-1, 0], 100_000)
    path = np.c_[(times, *(np.interp(times, truth[:, 0], truth[:, i]) for i in (1, 2, 3)))]
    path[:, 1:] += np.random.default_rng(1).normal(0, 0.002, (len(path), 3))
    with tempfile.TemporaryDirectory() as name, chromium() as browser:
        np.savetxt(Path(name, "path.txt"), path, "%.6f")
        survey(plan, Path(name, "path.txt"), Path(name), "--plan-resolution", 0.05)
        with serving(name) as url:
            page = browser.new_page(viewport={"width": 1440, "height": 900})
            page.goto(url)
            studio = Studio(page)
            for title, mark in (("shifting it", 0), ("turning it", -1), ("bending it", 400)):
                before = studio.drawn()
                frames, value = frames_of_a_drag(page, studio.on_screen(before[mark].tolist()), 180)
                assert not np.allclose(studio.drawn(), before, atol=0.1)
                board.check(title, value, "30 a second", frames.mean() < 1000 / 30)
            start = time.perf_counter()
            studio.save()
            board.show("saving", f"{time.perf_counter() - start:.1f} s")
            page.evaluate(DRAW_ALL, (path[:, 1:3] - studio.origin).tolist())
            spot = studio.on_screen(studio.drawn()[0].tolist())
            board.show("baseline: every pose drawn", frames_of_a_drag(page, spot, 12)[1])
