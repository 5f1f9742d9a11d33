"""Visual SLAM on real recordings and photographs."""

import csv
import shutil
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from bench.harness import BUILD, DATA, Run, Scoreboard, execute, onplan
from bench.mishaps import MISHAPS, spoil

CAMERA = DATA / "camera"
KITCHEN = CAMERA / "rgbd" / "kitchen"


def mapped(recording: Path, folder: Path, *flags: object) -> Run:
    return onplan("map", recording, "-o", folder, "--json", *flags)


def errors(estimate: Path, truth: Path, align: str) -> Any:
    return onplan("evaluate", estimate, truth, "--align", align, "--json").json["absolute"]


def states_in(folder: Path) -> list[str]:
    with (folder / "frames.csv").open() as file:
        return [row["state"] for row in csv.DictReader(file)]


def kitchen(board: Scoreboard) -> None:
    """the Red Kitchen of 7-Scenes, 334 frames of 640 x 480."""
    truth = KITCHEN / "groundtruth.txt"
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for kind, flags, align, most in (
            ("with depth", (), "rigid", 0.025),
            ("colour alone", ("--colour-only",), "similarity", 0.04),
        ):
            run = min(
                (mapped(KITCHEN, folder, *flags) for _ in range(3)), key=lambda each: each.seconds
            )
            error = errors(folder, truth, align)
            shift, turn = error["translation_m"]["rms"], error["rotation_deg"]["rms"]
            board.check(
                kind, f"{100 * shift:.2f} cm, {turn:.2f} degrees", f"{100 * most} cm", shift <= most
            )
            share = run.json["pieces"][0] / run.json["frames"]
            board.check("  tracked", f"{share:.1%}", "98%", share >= 0.98)
            rate = run.json["frames"] / run.seconds
            board.check(
                "  speed", f"{rate:.0f} frames a second, {run.megabytes:.0f} MB", "60", rate >= 60
            )
        peer = execute(sys.executable, "-m", "bench.orb_slam", KITCHEN, CAMERA / "mono", folder)
        assert peer.code == 0, peer.err
        error = errors(folder / "orb.tum", truth, "rigid")["translation_m"]
        rate = 334 / float(peer.out.split()[-1])
        board.show(
            "ORB-SLAM3, with depth",
            f"{100 * error['rms']:.2f} cm on {error['count']} frames, {rate:.0f} a second",
        )


def excerpt(folder: Path, rows: slice, pictures: Path = KITCHEN) -> Path:
    """Some of the kitchen's frames, as a sequence."""
    folder.mkdir()
    shutil.copyfile(KITCHEN / "camera.txt", folder / "camera.txt")
    for kind in ("rgb", "depth"):
        (folder / kind).symlink_to(pictures / kind)
        np.savetxt(folder / f"{kind}.txt", np.genfromtxt(KITCHEN / f"{kind}.txt", str)[rows], "%s")
    return folder


def relocalization(board: Scoreboard) -> None:
    """the kitchen's even frames are mapped, and a second run starts from each odd one."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        mapped(excerpt(folder / "even", np.s_[::2]), folder / "map")
        known = np.loadtxt(folder / "map" / "trajectory.tum")
        found = []
        for start in range(1, 334, 2):
            # With the frame that lies farthest in time, which is no help to it.
            rows = (
                np.s_[start : start + 167 : 166]
                if start < 167
                else np.s_[start - 166 : start + 1 : 166]
            )
            flags = ("--extend", folder / "map", "--mode", "localization")
            if mapped(excerpt(folder / str(start), rows), folder / "again", *flags).code == 0:
                poses = np.loadtxt(folder / "again" / "trajectory.tum", ndmin=2)
                found += [*poses[np.isclose(poses[:, 0], start / 10)]]
        board.check("found at the first frame", f"{len(found)} of 167", "all", len(found) == 167)
        np.savetxt(folder / "both.tum", np.vstack([known, found]), "%.6f")
        worst = errors(folder / "both.tum", KITCHEN / "groundtruth.txt", "rigid")["translation_m"][
            "max"
        ]
        board.show("the worst error", f"{100 * worst:.1f} cm")


def office(board: Scoreboard) -> None:
    """a walk round office corridors, with no calibration."""
    with tempfile.TemporaryDirectory() as name:
        result = mapped(CAMERA / "mono" / "office-loop", Path(name)).json
    board.check(
        "tracked in one piece", f"{result['pieces'][0]} of 237", "all", result["pieces"] == [237]
    )
    board.check("loops closed", str(result["loop_closures"]), "1", result["loop_closures"] >= 1)
    with tempfile.TemporaryDirectory() as name:
        focal = mapped(KITCHEN / "rgb", Path(name)).json["focal_px"]
    board.show("the kitchen's focal length, estimated", f"{focal} pixels; it is 525.5")


def places(board: Scoreboard) -> None:
    """84 photographs of two laps."""
    folder = CAMERA / "mono" / "places"
    truth = {tuple(row) for row in np.loadtxt(folder / "truth.csv", int, delimiter=",", skiprows=1)}
    told = execute(
        BUILD / "bench" / "pictures", "places", *(folder / f"{i}.jpg" for i in range(1, 85))
    )
    taken = {(i, int(each) + 1) for i, each in enumerate(told.out.split(), 1) if each != "-1"}
    revisits = len({image for image, _ in truth})
    right = len(taken & truth)
    board.check("revisits found", f"{right} of {revisits}", "85%", right >= 0.85 * revisits)
    board.check("false ones", str(sorted(taken - truth) or 0), "0", taken <= truth)


def york(board: Scoreboard) -> None:
    """the vertical in 24 photographs of the York Urban database."""
    folder, lens = CAMERA / "vanishing", (674.9, 307.6, 251.5)
    rows = np.loadtxt(folder / "truth.csv", str, delimiter=",", skiprows=1)
    told = execute(
        BUILD / "bench" / "pictures", "vertical", *lens, *(folder / each for each in rows[:, 0])
    )
    truth = np.c_[rows[:, 1:3].astype(float) - lens[1:], np.full(len(rows), lens[0])]
    truth /= np.linalg.norm(truth, axis=1, keepdims=True)
    misses = np.degrees(np.arccos(abs(np.sum(np.loadtxt(told.out.splitlines()) * truth, axis=1))))
    median = float(np.median(misses))
    board.check(
        "error", f"median {median:.2f} degrees, worst {misses.max():.2f}", "1.5", median <= 1.5
    )
    board.show(
        "baseline: the picture's own up",
        f"median {np.median(np.degrees(np.arccos(abs(truth[:, 1])))):.2f} degrees",
    )


def mishaps(board: Scoreboard) -> None:
    """three seconds of the kitchen are spoilt by a simulated mishap."""
    spoilt = range(120, 150)
    for mishap in MISHAPS:
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            spoil(KITCHEN, folder / "given", mishap, spoilt)
            for kind, flags in (("with depth", ()), ("colour alone", ("--colour-only",))):
                pieces = mapped(folder / "given", folder / "map", *flags).json["pieces"]
                lost = [i for i, state in enumerate(states_in(folder / "map")) if state == "lost"]
                worst = errors(folder / "map", KITCHEN / "groundtruth.txt", "similarity")[
                    "translation_m"
                ]["max"]
                board.check(
                    f"{mishap}, {kind}",
                    f"{len(lost)} lost, pieces {pieces}, worst {100 * worst:.1f} cm",
                    "a loss, a recovery, no wrong pose",
                    set(spoilt) <= set(lost) and pieces[0] > 290 and worst < 0.1,
                )
