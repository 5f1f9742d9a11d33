"""Files past each of the limits in docs/limits.md. Most are small, and would swell when read."""

import gzip
import struct
import tempfile
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import zstandard

from bench.harness import ROOT, Run, Scoreboard, onplan

MEGABYTE = 1_000_000
ROS_MAP = b"image: map.pgm\nresolution: 0.05\norigin: [0, 0, 0]\n"
POSES = b"".join(b"%d %d 0 0 0 0 0 1\n" % (i, i) for i in range(5000))


@dataclass
class Excess:
    file: str
    content: Callable[[], bytes]
    told: str  # Part of the refusal.
    size: int = 0  # To which the file is filled with a hole.

    def refusal(self, folder: Path) -> Run:
        file = folder / self.file
        with file.open("wb") as stream:
            stream.write(self.content())
            stream.truncate(self.size or None)
        if file.suffix == ".json":
            return onplan("progress", folder, folder, "-o", folder / "out")
        return onplan("info", file)


def png(side: int) -> bytes:
    def chunk(content: bytes) -> bytes:
        return struct.pack(f">I{len(content)}sI", len(content) - 4, content, zlib.crc32(content))

    header = chunk(b"IHDR" + struct.pack(">IIB4x", side, side, 8))
    return b"\x89PNG\r\n\x1a\n" + header + chunk(b"IDAT" + zlib.compress(bytes(1000)))


def zstd_zeros(start: bytes) -> bytes:
    """They unpack to 10 GB."""
    return zstandard.compress(start) + zstandard.compress(bytes(10 * MEGABYTE)) * 1000


def swollen_model() -> bytes:
    with tempfile.TemporaryFile() as stream:
        with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("model.ifc", bytes(100 * MEGABYTE))
        stream.seek(0)
        return stream.read()


def aliases() -> bytes:
    """Each line stands for ten of the line before."""
    lines = (f"l{i}: &l{i} [{', '.join([f'*l{i - 1}'] * 10)}]\n" for i in range(1, 10))
    return ROS_MAP + b"l0: &l0 x\n" + "".join(lines).encode()


def saved_map() -> bytes:
    return (ROOT / "tests/files/version-1.onplan").read_bytes()[:14] + zstd_zeros(b"")


EXCESSES = {
    "pixels of a PNG": Excess("a.png", lambda: png(30_000), "400 million pixels"),
    "pixels of a PGM": Excess("a.pgm", lambda: b"P5 99999 99999 255 0", "400 million pixels"),
    "size of a model": Excess("a.ifc", lambda: b"ISO-10303-21;", "2 GB", 3000 * MEGABYTE),
    "unpacked model": Excess("a.ifczip", swollen_model, "past the limit"),
    "size of a drawing": Excess(
        "a.dxf", lambda: b"0\nSECTION\n2\nHEADER\n", "500 MB", 501 * MEGABYTE
    ),
    "unpacked bag": Excess("a.mcap.zstd", lambda: zstd_zeros(b"\x89MCAP0\r\n"), "200 times"),
    "unpacked log": Excess(
        "a.log.gz",
        lambda: gzip.compress(b"# CARMEN" + b"#" * 10 * MEGABYTE + b"\n") * 100,
        "200 times",
    ),
    "unpacked map": Excess("a.onplan", saved_map, "200 times"),
    "size of YAML": Excess("a.yaml", lambda: ROS_MAP + b"x: " + b"[" * 2 * MEGABYTE, "2 MB"),
    "depth of YAML": Excess("a.yaml", lambda: ROS_MAP + b"x: " + b"[" * MEGABYTE, "64 deep"),
    "aliases in YAML": Excess("a.yaml", aliases, "200000 values"),
    "a cycle in YAML": Excess("a.yaml", lambda: ROS_MAP + b"x: &x [*x]", "alias"),
    "size of JSON": Excess("deviations.json", lambda: b"{", "100 MB", 101 * MEGABYTE),
    "depth of JSON": Excess("deviations.json", lambda: b"[" * MEGABYTE + b"]" * MEGABYTE, "deep"),
    "depth of MessagePack": Excess("a.msg", lambda: b"\x81\xa7cameras" + b"\x91" * MEGABYTE, "64"),
    "size of a table": Excess("a.tum", lambda: POSES, "300 MB", 301 * MEGABYTE),
    "columns of a table": Excess("a.tum", lambda: POSES + b"1 " * MEGABYTE, "20,000 columns"),
    "rows of a table": Excess("a.tum", lambda: POSES + b"1\n" * 6 * MEGABYTE, "5 million rows"),
    "line of a cloud": Excess("a.ply", lambda: b"ply\n" + b"x " * MEGABYTE, "1 MB"),
}


def refusals(board: Scoreboard) -> None:
    """a file past each limit."""
    for name, excess in EXCESSES.items():
        with tempfile.TemporaryDirectory() as folder:
            run = excess.refusal(Path(folder))
        is_clear = run.code == 2 and excess.told in run.err
        board.check(
            name,
            f"{'refused' if is_clear else run.err} in {run.seconds:.2f} s, {run.megabytes:.0f} MB",
            "5 s, 1200 MB",
            is_clear and run.seconds < 5 and run.megabytes < 1200,
        )
