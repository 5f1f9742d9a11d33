"""Barcodes in real photos and in a rendered video, beside the two libraries as they come."""

import csv
import io
import itertools
import subprocess
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import cv2
import numpy as np
import zxingcpp
from PIL import Image

from bench import zbar
from bench.harness import DATA, Run, Scoreboard, onplan
from bench.labels import Pixels, label, random_text
from bench.rack_video import FRAMES, HEIGHT, RATE, WIDTH, rack_video

PHOTOS = DATA / "learn" / "barcodes"
MATRICES = {"QRCODE", "DATAMATRIX", "MAXICODE", "PDF417", "AZTEC"}
LOCATIONS = "RM1???[A-C]"

Found = set[tuple[str, str, str]]  # File, symbology and text.


def spelled(symbology: str, text: str) -> tuple[str, str]:
    return (
        ("EAN13", "0" + text)
        if symbology == "UPCA" and len(text) == 12
        else ("EAN13" if symbology == "UPCA" else symbology, text)
    )


def zxing(grey: Pixels) -> set[tuple[str, str]]:
    results = zxingcpp.read_barcodes(grey, text_mode=zxingcpp.TextMode.Plain)
    return {(result.format.name.upper(), result.text) for result in results}


def scan(source: Path, *flags: object) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        return onplan("scan", source, "-o", folder, "--json", *flags)


def found_in(run: Run) -> Found:
    return {(row["file"], *spelled(row["symbology"], row["text"])) for row in run.json["labels"]}


def by_peer(read: Callable[[Pixels], set[tuple[str, str]]], folder: Path) -> Found:
    return {
        (str(file.relative_to(folder)), *spelled(*code))
        for file in folder.rglob("*.[jp][pn]g")
        for code in read(np.array(Image.open(file).convert("L")))
    }


def score(found: Found, truth: Found) -> tuple[int, int]:
    """Right and wrong. The photos' truth lists no 2D codes."""
    return len(found & truth), sum(kind not in MATRICES for _, kind, _ in found - truth)


def photos(board: Scoreboard) -> None:
    """286 real photos with 285 codes."""
    with (PHOTOS / "truth.csv").open() as table:
        rows = [row for row in csv.DictReader(table) if row["symbology"] != "NONE"]
    truth = {(row["file"], *spelled(row["symbology"], row["text"])) for row in rows}
    peers = {
        "ZBar": score(by_peer(zbar.read, PHOTOS), truth),
        "zxing-cpp": score(by_peer(zxing, PHOTOS), truth),
    }
    for name, (right, wrong) in peers.items():
        board.show(name, f"{right} right, {wrong} wrong")
    run = scan(PHOTOS)
    found = found_in(run)
    right, wrong = score(found, truth)
    board.check(
        "right",
        f"{right} of {len(truth)}, in {run.seconds:.0f} s",
        "88%",
        right >= 0.88 * len(truth),
    )
    board.check("wrong", f"{wrong}", "at most 1", wrong <= 1)
    for file, kind, text in sorted(found - truth):
        if kind not in MATRICES:
            board.show("  " + file, text)
    imagined = sum(file.startswith("none/") for file, _, _ in found)
    board.check("read where there is none", f"{imagined}", "0", imagined == 0)
    beats = all(right > other[0] and wrong <= other[1] for other in peers.values())
    board.check("more right and no more wrong", "yes" if beats else "no", "than either peer", beats)
    for stage in ("bar-model", "direction", "regions"):
        right, wrong = score(found_in(scan(PHOTOS, "--without", stage)), truth)
        board.show(f"without {stage}", f"{right} right, {wrong} wrong")


def zbar_on_every_frame(file: Path) -> tuple[Found, float]:
    """On two threads, with the same decoder of video."""
    start = time.perf_counter()
    command = [
        "ffmpeg",
        "-loglevel",
        "error",
        "-i",
        str(file),
        "-f",
        "rawvideo",
        "-pix_fmt",
        "gray",
        "-",
    ]
    codes: set[tuple[str, str]] = set()
    with subprocess.Popen(command, stdout=subprocess.PIPE) as ffmpeg, ThreadPoolExecutor(2) as pool:
        assert ffmpeg.stdout
        while batch := ffmpeg.stdout.read(48 * WIDTH * HEIGHT):
            codes.update(
                *pool.map(zbar.read, np.frombuffer(batch, np.uint8).reshape(-1, HEIGHT, WIDTH))
            )
    return {(file.name, *spelled(*code)) for code in codes}, time.perf_counter() - start


def codes_of(file: Path, labels: list[dict[str, str]]) -> tuple[Found, Found]:
    """Of the locations, and of the goods."""
    codes = {(file.name, *spelled(each["symbology"], each["text"])) for each in labels}
    places = {code for code in codes if code[2].startswith("RM1")}
    return places, codes - places


def summary_of(found: Found, file: Path, labels: list[dict[str, str]]) -> str:
    places, goods = codes_of(file, labels)
    wrong = len(found - places - goods)
    return f"{len(found & places)} locations, {len(found & goods)} goods, {wrong} wrong"


def check_locations(
    board: Scoreboard, name: str, scans: list[tuple[Run, list[dict[str, str]]]]
) -> None:
    own = none = wrong = 0
    for run, labels in scans:
        homes = {each["text"]: each["location"] for each in labels}
        for row in run.json["labels"]:
            if row["role"] == "goods":
                none += not row["location"]
                own += row["location"] == homes.get(row["text"], "")
                wrong += row["location"] not in (None, homes.get(row["text"]))
    board.check(name, f"{own}; {none} at none, {wrong} at another", "none at another", wrong == 0)


def video(board: Scoreboard) -> None:
    """A rendered rack with 18 location labels and 18 of goods; 1,968 frames of 1080p H.264."""
    file, labels = rack_video(seed=1)
    places, goods = codes_of(file, labels)

    def summary(found: Found, seconds: float) -> str:
        return f"{summary_of(found, file, labels)}, {seconds:.1f} s"

    peer, peer_seconds = zbar_on_every_frame(file)
    board.show("ZBar on every frame", summary(peer, peer_seconds))
    run = scan(file, "--locations", LOCATIONS)
    found = found_in(run)
    is_met = places <= found <= places | goods
    board.check("onplan", summary(found, run.seconds), "18, none wrong", is_met)
    pace, lead = FRAMES / RATE / run.seconds, peer_seconds / run.seconds
    board.check("against the video's length", f"{pace:.1f} times as fast", "2", pace >= 2)
    board.check("against ZBar", f"{lead:.1f} times as fast", "5", lead >= 5)
    check_locations(board, "goods at their own location", [(run, labels)])
    board.show("frames read, and memory", f"{run.json['frames_read']}, {run.megabytes:.0f} MB")
    for stage in ("key-frames", "regions", "direction", "bar-model"):
        run = scan(file, "--without", stage)
        board.show(f"without {stage}", summary(found_in(run), run.seconds))


def racks(board: Scoreboard) -> None:
    """Eleven more such racks, each with other labels, shadows and sway."""
    for name, seeds in (("that shaped the rules", range(2, 9)), ("others", range(9, 13))):
        scans = []
        for seed in seeds:
            file, labels = rack_video(seed)
            run = scan(file, "--locations", LOCATIONS)
            board.show(f"rack {seed}", summary_of(found_in(run), file, labels))
            scans.append((run, labels))
        check_locations(board, f"goods at their own location, {name}", scans)


def spoiled(picture: Image.Image, module: float, is_cut: bool, rng: np.random.Generator) -> bytes:
    """A JPEG file of a label drawn at 4 pixels a module: small, askew, blurred and noisy."""
    side = int(1.4 * picture.width)
    corners = (np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) * picture.size / 2).astype(np.float32)
    turn = cv2.getRotationMatrix2D((0, 0), rng.uniform(0, 360), 1)[:, :2]
    moved = (corners + rng.normal(0, 0.04 * picture.height, (4, 2))) @ turn.T + side / 2
    view = cv2.getPerspectiveTransform(corners - corners[0], moved.astype(np.float32))
    light = (np.array(picture, np.float32) / 255) * 0.8 + 0.05
    warped = cv2.warpPerspective(light, view, (side, side), borderValue=rng.uniform(0.05, 0.6))
    streak = cv2.blur(warped, (int(rng.integers(1, 13)), 1))
    small = cv2.resize(
        cv2.GaussianBlur(streak, (0, 0), rng.uniform(1, 5)),
        None,
        None,
        module / 4,
        module / 4,
        cv2.INTER_AREA,
    )
    shade = np.linspace(1, rng.uniform(0.3, 1), len(small))
    grey = 255 * (small * shade) ** (1 / 2.2) + rng.normal(0, rng.uniform(1, 6), small.shape)
    if is_cut:
        grey = grey[:, : int(len(grey) * rng.uniform(0.55, 0.8))]
    file = io.BytesIO()
    Image.fromarray(grey.clip(0, 255).astype(np.uint8)).save(file, "JPEG", quality=75)
    return file.getvalue()


def read_spoiled(count: int, is_cut: bool) -> dict[str, tuple[int, int]]:
    """Each reader's score on so many labels of each symbology."""
    rng = np.random.default_rng(1)
    kinds = ["EAN13", "UPCA", "EAN8", "CODE128", "CODE39", "ITF"]
    truth = set()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for i, kind in itertools.product(range(count), kinds):
            text = random_text(kind, rng)
            file = folder / f"{kind}-{i}.jpg"
            file.write_bytes(spoiled(label(kind, text, 4), rng.uniform(1, 2.5), is_cut, rng))
            truth.add((file.name, *spelled(kind, text)))
        readers = {
            "ZBar": by_peer(zbar.read, folder),
            "zxing-cpp": by_peer(zxing, folder),
            "onplan": found_in(scan(folder)),
        }
    return {reader: score(found, truth) for reader, found in readers.items()}


def misreads(board: Scoreboard) -> None:
    """Rendered labels at the edge of what can be read, where misreadings come from."""
    for title, count, is_cut in (
        ("1,200 whole", 200, False),
        ("600 at the picture's rim", 100, True),
    ):
        for reader, (right, wrong) in read_spoiled(count, is_cut).items():
            board.show(f"{title}: {reader}", f"{right} right, {wrong} wrong")
