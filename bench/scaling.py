"""How the time and memory of a survey grow with the plan and with the capture."""

import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
from PIL import Image

from bench.cameras import errors
from bench.films import clinic, film
from bench.harness import Run, Scoreboard, execute, survey

GROUND_FLOOR = ("--storey", "Ground floor")


def write_rooms(area: float, file: Path) -> Path:
    """A square floor, at 5 cm a pixel, that is split at random into rooms with doors."""
    random = np.random.default_rng(1)
    side = round(area**0.5 / 0.05)
    picture = np.zeros((side + 12, side + 12), np.uint8)
    picture[6:-6, 6:-6] = 255
    parts = [picture[6:-6, 6:-6]]
    while parts:
        part = max(parts[-1], parts.pop().T, key=len)
        if len(part) < 160:
            continue
        wall = random.integers(60, len(part) - 60)
        part[wall : wall + 3] = 0
        for start in range(0, part.shape[1] - 50, 200):
            door = start + random.integers(8, min(170, part.shape[1] - start - 30))
            part[wall : wall + 3, door : door + 22] = 255
        parts += [part[:wall], part[wall + 3 :]]
    Image.fromarray(picture).save(file)
    return file


def compare(
    board: Scoreboard, unit: str, usual: int, most_memory: float, job: Callable[[int, Path], Run]
) -> None:
    """Time may grow as the job does, with a fifth to spare for noise."""
    runs = []
    for size in (usual, 10 * usual):
        with tempfile.TemporaryDirectory() as folder:
            runs.append(run := job(size, Path(folder)))
        told = f"{run.seconds:.1f} s, {run.megabytes:.0f} MB, {run.json['status']}"
        board.show(f"{size} {unit}", told)
    time, memory = runs[1].seconds / runs[0].seconds, runs[1].megabytes / runs[0].megabytes
    board.check(
        f"  growth with {unit}",
        f"time {time:.1f} times, memory {memory:.1f} times",
        f"12 and {most_memory} times",
        time <= 12 and memory <= most_memory,
    )


def plan_area(board: Scoreboard) -> None:
    """simulated: a laser walk of 60 m, on a plan of the usual area and of ten times that."""

    def job(area: int, folder: Path) -> Run:
        plan, scale = write_rooms(area, folder / "plan.png"), ("--plan-resolution", 0.05)
        return survey(plan, film(plan, folder, "--length", 60, *scale), folder / "out", *scale)

    compare(board, "m² of plan", 2000, 10, job)


def recording_length(board: Scoreboard) -> None:
    """simulated: laser walks in the clinic. The area stays the same, so memory should too."""
    for unit, usual, flags in (("m by 2D laser", 200, ()), ("m by 3D lidar", 60, ("--rings", 16))):

        def job(length: int, folder: Path, flags: tuple[object, ...] = flags) -> Run:
            model = clinic(folder)
            walk = film(model, folder, "--length", length, *GROUND_FLOOR, *flags)
            return survey(model, walk, folder / "out", *GROUND_FLOOR)

        compare(board, unit, usual, 3, job)


def video_length(board: Scoreboard) -> None:
    """simulated: H.264 video of a plain camera that is carried through the clinic."""

    def job(length: int, folder: Path) -> Run:
        model, video = clinic(folder), folder / "walk.mp4"
        flags = ("--film", "colour", "--picture-width", 480, "--speed", 1, "--length", length)
        frames = film(model, folder, *flags, *GROUND_FLOOR)
        pictures = ("-pattern_type", "glob", "-framerate", 10, "-i", f"{frames}/rgb/*.jpg")
        assert execute("ffmpeg", *pictures, "-preset", "ultrafast", "-crf", 20, video).code == 0
        camera = ("--camera", frames / "camera.yaml")
        run = survey(model, video, folder / "out", *camera, *GROUND_FLOOR)
        if run.json["status"] == "located":
            truth = np.loadtxt(folder / "truth.tum")
            truth[:, 0] -= truth[0, 0]  # The video's clock starts at zero.
            np.savetxt(folder / "truth.tum", truth, "%.6f")
            error = errors(folder / "out", folder, "none")["translation_m"]
            told = f"median {error['median']:.3f} m, worst {error['max']:.2f} m"
            board.show(f"error on {length} m", told)
        return run

    compare(board, "m of video", 30, 10, job)
