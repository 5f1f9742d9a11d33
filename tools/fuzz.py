"""Fuzzes the parsers. `./run fuzz [SECONDS] [PARSER...]` builds the target and calls this.

The seeds are the small files that the tests have written, so run `./run test` first. What is found
goes to build/fuzz/found; once it is mended, copy it to tests/files/fuzzed, which the tests replay.
"""

import hashlib
import io
import os
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import zstandard

ROOT = Path(__file__).resolve().parent.parent
FUZZ = ROOT / "build/fuzz"
LARGEST_SEED = 100_000
MOST_SEEDS = 150

# For each parser of tests/fuzz/parsers.cpp: the names of its seeds, and what they must hold.
SEEDS = {
    "ifc": (r"\.ifc$", b""),
    "dxf": (r"\.dxf$", b""),
    "svg": (r"\.svg$", b""),
    "picture": (r"\.(png|jpg|p[bgp]m)$", b""),
    "ros-map": (r"\.yaml$", b"resolution:"),
    "mcap": (r"\.mcap$", b""),
    "ros1-bag": (r"\.bag$", b""),
    "sqlite-bag": (r"\.db3$", b""),
    "bag-metadata": (r"metadata\.yaml$", b""),
    "carmen": (r"\.(log|clf)", b"LASER"),
    "ply": (r"\.ply$", b""),
    "pcd": (r"\.pcd$", b""),
    "las": (r"\.las$", b""),
    "xyz": (r"\.(xyz|pts|asc)$", b""),
    "path": (r"\.(tum|txt|csv)$", b""),
    "colmap-text": (r"images\.txt$", b""),
    "colmap": (r"images\.bin$", b""),
    "colmap-points": (r"points3D\.txt$", b""),
    "stella": (r"\.msg$", b""),
    "calibration": (r"(camera|calib|sensor|cam).*\.(ya?ml|txt)$", b""),
    "sequence": (r"(rgb\.txt|data\.csv)$", b""),
    "times": (r"(times\.txt|\.tum)$", b""),
    "tables": (r"\.(csv|tum|txt|relations)$", b""),
    "saved-map": (r"\.onplan$", b""),
    "deviations": (r"deviations\.json$", b""),
    "recipe": (r"survey\.json$", b""),
    "sightings": (r"sightings.*\.json$", b""),
    "mission": (r"\.yaml$", b"steps:"),
    "arm": (r"\.urdf$", b""),
    "onnx": (r"\.onnx$", b""),
    "lcm": (r"\.lcm$", b""),
    "model": (r"\.model\.yaml$", b""),
    "coupling": (r"couple\.yaml$", b""),
    "manifest": (r"\.csv$", b"apture"),
    "ledger": (r"^(work|result|\d+)\.json$", b""),
    "corrections": (r"corrections\.json$", b""),
    "request": (r"survey\.json$", b""),
}


def seed_of(file: Path) -> bytes:
    """A large file is cut off, and a saved map unpacked."""
    with file.open("rb") as stream:
        start = stream.read(LARGEST_SEED)
    if file.suffix == ".onplan" and file.is_relative_to(ROOT / "tests/files"):
        packed = io.BytesIO(file.read_bytes()[14:])
        return start[:14] + zstandard.ZstdDecompressor().stream_reader(packed).read()
    return start


def sow(name: str, files: list[Path]) -> Path:
    pattern, mark = SEEDS[name]
    folder = FUZZ / "corpus" / name
    folder.mkdir(parents=True, exist_ok=True)
    seeds = {seed_of(file) for file in files if re.search(pattern, file.name)}
    kept = [file.read_bytes() for file in (ROOT / "tests/files/fuzzed" / name).glob("*")]
    for seed in kept + sorted((each for each in seeds if mark in each), key=len)[:MOST_SEEDS]:
        (folder / hashlib.sha1(seed).hexdigest()).write_bytes(seed)
    return folder


def fuzz(name: str, seconds: int, files: list[Path]) -> bool:
    (FUZZ / "found" / name).mkdir(parents=True, exist_ok=True)
    limits = [
        f"-max_total_time={seconds}",
        "-timeout=30",
        "-rss_limit_mb=4096",
        "-print_final_stats=1",
    ]
    words = [*limits, f"-artifact_prefix={FUZZ}/found/{name}/", str(sow(name, files))]
    log = FUZZ / f"{name}.log"
    with log.open("w") as output, tempfile.TemporaryDirectory(dir="/dev/shm") as scratch:
        environment = {**os.environ, "ONPLAN_PARSER": name, "TMPDIR": scratch}
        done = subprocess.run(
            [FUZZ / "tests/fuzz/onplan_fuzz", *words], stderr=output, env=environment, check=False
        )
    text = log.read_text(errors="replace")
    runs = re.findall(r"executed_units: (\d+)", text) or ["0"]
    edges = re.findall(r"cov: (\d+)", text) or ["0"]
    outcome = "nothing found" if done.returncode == 0 else f"FOUND: see {log}"
    print(f"{name:<14}{runs[-1]:>10} inputs{edges[-1]:>7} edges   {outcome}", flush=True)
    return done.returncode == 0


def main(words: list[str]) -> str:
    seconds = int(words.pop(0)) if words and words[0].isdigit() else 600
    if not set(words) <= set(SEEDS):
        return f"Choose from {', '.join(SEEDS)}."
    places = [
        ROOT / "build/scratch",
        ROOT / "examples",
        ROOT / "tests/files",
        ROOT / "src/perceive/weights",
    ]
    files = [file for place in places for file in place.rglob("*") if file.is_file()]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        clean = list(pool.map(lambda name: fuzz(name, seconds, files), words or SEEDS))
    return "" if all(clean) else "The fuzzer has found faults."


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]) or None)
