"""The learned descriptor's three modes, beside histograms of gradients and ORB."""

import io
import shutil
import sys
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image
from scipy import ndimage
from scipy.spatial.transform import Rotation

from bench.cameras import CAMERA, KITCHEN, errors, excerpt, mapped
from bench.harness import BUILD, DATA, Array, Scoreboard, execute

KINDS = ("orb", "histograms", "offline", "continuous", "discrete")
STARTS = (0, 5, 10, 15)  # Frames. One run's error varies by more than the modes differ.
NEAR = 5  # Pixels, within which a match is right.


def matches(form: str, kind: str, folder: Path) -> tuple[Array, float]:
    """Rows of matches, and for a tracked sequence the share of inliers in tracking."""
    run = execute(BUILD / "bench/descriptors", form, kind, folder)
    assert run.code == 0, run.err
    return np.loadtxt(io.StringIO(run.out)), float(run.out.split()[-1])


def blurred_kitchen(folder: Path) -> Path:
    """Each frame is smeared by 5 to 13 pixels, in a direction that wanders."""
    shutil.copytree(
        KITCHEN,
        folder,
        copy_function=shutil.copyfile,
        ignore=shutil.ignore_patterns("rgb", "depth"),
    )
    folder.chmod(0o755)
    (folder / "depth").symlink_to(KITCHEN / "depth")
    (folder / "rgb").mkdir()
    for i, file in enumerate(sorted((KITCHEN / "rgb").iterdir())):
        picture, length = (
            np.pad(np.array(Image.open(file)), ((7, 7), (7, 7), (0, 0)), "edge"),
            9 + 4 * np.sin(i / 3),
        )
        steps = np.linspace(-0.5, 0.5, 13) * length * np.exp(0.4j * i) + 7.5 + 7.5j
        views = [picture[int(each.imag) :, int(each.real) :][:480, :640] for each in steps]
        Image.fromarray(np.mean(views, axis=0, dtype=np.float32).astype(np.uint8)).save(
            folder / "rgb" / file.name, quality=90
        )
    return folder


def inlier_ratio(rows: Array) -> float:
    """By the reference poses and the depths, among the matches that have a depth."""
    poses, files = (
        np.loadtxt(KITCHEN / "groundtruth.txt"),
        np.genfromtxt(KITCHEN / "depth.txt", str),
    )
    focal, centre, misses = 525.5, np.array([320, 240]), []
    for first, second in np.unique(rows[:, :2], axis=0).astype(int):
        own = rows[rows[:, 0] == first, 2:]
        depth = (
            ndimage.map_coordinates(
                np.array(Image.open(KITCHEN / files[first, 1])), own[:, 1::-1].T, order=0
            )
            / 1000
        )
        a, b = (poses[np.abs(poses[:, 0] - float(files[i, 0])).argmin()] for i in (first, second))
        points = np.c_[(own[:, :2] - centre) / focal, np.ones(len(own))] * depth[:, None]
        seen = (
            Rotation.from_quat(b[4:])
            .inv()
            .apply(Rotation.from_quat(a[4:]).apply(points) + a[1:4] - b[1:4])
        )
        miss = np.linalg.norm(focal * seen[:, :2] / seen[:, 2:] + centre - own[:, 2:], axis=1)
        misses.append(miss[(depth > 0) & (depth < 10)])
    return float(np.mean(np.concatenate(misses) < NEAR))


def slam(kind: str, sequence: Path, folder: Path) -> tuple[float, float]:
    """The RMS error in metres, and the frames a second."""
    if kind == "orb":
        peer = execute(sys.executable, "-m", "bench.orb_slam", sequence, CAMERA / "mono", folder)
        path, seconds = folder / "orb.tum", float(peer.out.split()[-1])
    else:
        path = folder / "map"
        seconds = mapped(sequence, path, "--descriptor", kind).seconds
    error = errors(path, KITCHEN / "groundtruth.txt", "rigid")["translation_m"]
    return error["rms"], error["count"] / seconds


def kitchen(board: Scoreboard) -> None:
    """the Red Kitchen with depth, plain and blurred: frames 5 apart matched by looks, and SLAM."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for title, sequence in (
            ("plain", KITCHEN),
            ("blurred", blurred_kitchen(folder / "blurred")),
        ):
            results = {}
            excerpts = [excerpt(folder / f"{title}{i}", slice(i, None), sequence) for i in STARTS]
            for kind in KINDS:
                runs = [slam(kind, each, folder) for each in excerpts]
                error, rate = np.mean(runs, axis=0)
                rows, tracking = matches("tracked", kind, sequence)
                ratio = inlier_ratio(rows)
                results[kind] = ratio, error, rate, tracking
                each = ", ".join(f"{100 * own:.2f}" for own, _ in runs)
                board.show(
                    f"{title}, {kind}",
                    f"{ratio:.1%} by looks, {tracking:.1%} in tracking; "
                    f"{100 * error:.2f} cm ({each}); {rate:.0f} a second",
                )
            learning, frozen = results["continuous"], results["offline"]
            board.show(
                "  continuous: inliers by looks", f"{100 * (learning[0] - frozen[0]):+.1f} points"
            )
            board.check(
                "  in tracking, as the thesis counts",
                f"{100 * (learning[3] - frozen[3]):+.2f} points",
                "more",
                learning[3] > frozen[3],
            )
            board.check(
                "  error",
                f"{1000 * (learning[1] - frozen[1]):+.2f} mm",
                "no worse",
                learning[1] <= frozen[1],
            )
            board.check("  frames a second", f"{learning[2]:.0f}", "15", learning[2] >= 15)


def oxford(board: Scoreboard) -> None:
    """five real sequences of six photographs: the share of right matches with the first."""
    folders = sorted(each for each in (DATA / "learn/matching").iterdir() if each.is_dir())
    for kind in KINDS:
        shares = []
        for folder in folders:
            rows, _ = matches("still", kind, folder)
            views = np.array([np.loadtxt(folder / f"H1to{i}p.txt") for i in range(2, 7)])[
                rows[:, 1].astype(int) - 2
            ]
            there = np.einsum("nij,nj->ni", views, np.c_[rows[:, 2:4], np.ones(len(rows))])
            shares.append(
                np.mean(np.linalg.norm(there[:, :2] / there[:, 2:] - rows[:, 4:], axis=1) < NEAR)
            )
        told = (f"{one.name} {share:.1%}" for one, share in zip(folders, shares, strict=True))
        board.show(kind, f"mean {np.mean(shares):.0%}: {', '.join(told)}")
