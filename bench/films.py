"""Visual SLAM on simulated recordings."""

import tempfile
from pathlib import Path

import numpy as np
from PIL import Image
from scipy.spatial.transform import Rotation

from bench.cameras import errors, mapped
from bench.harness import BUILD, Scoreboard, execute, onplan, survey


def film(plan: Path, folder: Path, *flags: object) -> Path:
    made = onplan("simulate", plan, "-o", folder, "--json", *flags)
    return Path(made.json["recording"])


def clinic(folder: Path) -> Path:
    assert onplan("demo", "-o", folder / "demo").code == 0
    return folder / "demo" / "site" / "clinic.ifc"


def tags(board: Scoreboard) -> None:
    """a simulated robot with a depth camera goes round a corridor of 80 m with 15 tags."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        # The corridor is 2.4 m wide, and its middle is a rectangle of 26 by 14 m.
        picture = np.zeros((340, 580), np.uint8)
        picture[6:-6, 6:-6], picture[54:-54, 54:-54] = 255, 0
        Image.fromarray(picture).save(folder / "loop.png")
        corners = [
            f"--via={x},{y}"
            for x, y in ((8, 1.5), (27.5, 1.5), (27.5, 15.5), (1.5, 15.5), (1.5, 1.5))
        ]
        flags = (
            "--plan-resolution",
            0.05,
            "--film",
            "depth",
            "--wheels",
            "--tags",
            15,
            "--length",
            86,
            "--speed",
            1,
        )
        recording = film(
            folder / "loop.png", folder, *corners, *flags, "--extra-walls", 0, "--missing-walls", 0
        )
        for kind, only in (("with depth", ()), ("colour and wheels", ("--colour-only",))):
            run = mapped(recording, folder / "map", *only)
            score = onplan(
                "evaluate",
                folder / "map",
                folder,
                "--tags-in",
                recording,
                "--align",
                "rigid",
                "--json",
            ).json
            found, distances = score["tags"]["position_m"], score["distances"]["error_m"]
            told = f"{found['max']:.3f} m of {found['count']}; loops: {run.json['loop_closures']}"
            if only:
                board.show(f"the worst tag, {kind}", told)
            else:
                board.check(
                    f"the worst tag, {kind}",
                    told,
                    "0.039 m",
                    found["max"] <= 0.039 and found["count"] == 15,
                )
            board.show("  the worst distance to the next", f"{distances['max']:.3f} m")


def hard_walks(board: Scoreboard) -> None:
    """simulated walks with turns of 800 degrees a second, and among bare walls."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        model = clinic(folder)
        for kind, flags in (
            ("fast rotation", ("--via=3,6", "--via=9,6", "--turn-rate", 14, "--exposure", 0.03)),
            ("bare walls", ("--texture", 0)),
        ):
            recording = film(
                model,
                folder,
                "--film",
                "depth",
                "--length",
                20,
                "--speed",
                1,
                "--storey",
                "Ground floor",
                *flags,
            )
            for sensor, only, align in (
                ("with depth", (), "rigid"),
                ("colour alone", ("--colour-only",), "similarity"),
            ):
                run = mapped(recording, folder / "map", *only)
                if run.code == 2:
                    board.show(f"{kind}, {sensor}", "refused")
                    continue
                paths = sorted((folder / "map").glob("trajectory*.tum"))
                worst = max(errors(each, folder, align)["translation_m"]["max"] for each in paths)
                lost = run.json["frames"] - run.json["tracked"]
                told = f"{lost} lost, pieces {run.json['pieces']}, worst {100 * worst:.1f} cm"
                board.check(f"{kind}, {sensor}", told, "no wrong pose", worst < 0.3)


def all_round(board: Scoreboard) -> None:
    """a simulated 360-degree video of 1920 x 960 at 10 frames a second, and the demo's model."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        model = clinic(folder)
        video = film(
            model,
            folder,
            "--film",
            360,
            "--length",
            35,
            "--speed",
            1,
            "--storey",
            "Ground floor",
            "--seed",
            2,
        )
        run = survey(model, video, folder / "result")
        board.check("status", run.json["status"], "located", run.json["status"] == "located")
        error = errors(folder / "result", folder, "none")["translation_m"]
        board.check("RMS error", f"{error['rms']:.3f} m", "0.1 m", error["rms"] <= 0.1)
        length = np.loadtxt(folder / "truth.tum")[-1, 0]
        board.check(
            "time",
            f"{run.seconds:.0f} s, {run.megabytes:.0f} MB",
            f"the video's {length:.0f} s",
            run.seconds < length,
        )


def registration(board: Scoreboard) -> None:
    """simulated frames on a busy site, each put 0.3 m and 3 degrees off in a random direction."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        model, random = clinic(folder), np.random.default_rng(1)
        for kind, flags in (("colour", ()), ("360", ("--picture-width", 1280))):
            recording = film(
                model,
                folder,
                "--film",
                kind,
                "--length",
                40,
                "--speed",
                2,
                "--storey",
                "Ground floor",
                *flags,
            )
            rough = np.loadtxt(folder / "truth.tum")[::5]
            shifts, turns = (
                each / np.linalg.norm(each, axis=1, keepdims=True)
                for each in random.normal(size=(2, len(rough), 3))
            )
            rough[:, 1:4] += 0.3 * shifts
            rough[:, 4:] = (
                Rotation.from_rotvec(np.radians(3) * turns) * Rotation.from_quat(rough[:, 4:])
            ).as_quat()
            np.savetxt(folder / "rough.tum", rough, "%.6f")
            told = execute(
                BUILD / "bench" / "pictures", "register", model, recording, folder / "rough.tum"
            )
            (folder / "fine.tum").write_text(told.out)
            error = errors(folder / "fine.tum", folder, "none")
            shift, turn = error["translation_m"], error["rotation_deg"]
            for measure in ("median", "mean"):
                board.check(
                    f"{kind}, {shift['count']} frames: {measure}",
                    f"{shift[measure]:.3f} m, {turn[measure]:.2f} degrees",
                    "0.15 m, 1.5 degrees",
                    shift[measure] <= 0.15 and turn[measure] <= 1.5,
                )
