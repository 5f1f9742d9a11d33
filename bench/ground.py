"""The ground network on real pictures."""

import tempfile
from pathlib import Path

import numpy as np
from PIL import Image

from bench.enet import parameters_in, write_enet
from bench.harness import BUILD, DATA, ROOT, Scoreboard, execute
from training.ground.pictures import GROUND, UNLABELLED, rows_in
from training.seal import seal

PICTURES = DATA / "learn" / "ground"


def pictures(board: Scoreboard) -> None:
    """25 real pictures of 16 scenes that were kept out of training, and the speed beside ENet."""
    rows = rows_in(PICTURES, held_out=True)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_enet(folder / "enet.onnx")
        seal(folder / "enet.onnx", "ground")
        run = execute(
            BUILD / "bench/ground",
            folder / "enet.onnx",
            folder,
            *(PICTURES / row["image"] for row in rows),
        )
        assert run.code == 0, run.err
        sizes = [
            parameters_in(each)
            for each in (ROOT / "src/perceive/weights/ground.onnx", folder / "enet.onnx")
        ]
        counts = []
        for i, row in enumerate(rows):
            mask = np.array(Image.open(PICTURES / row["mask"]))
            cover = Image.open(folder / f"{i}.pgm").resize(
                mask.shape[::-1], Image.Resampling.NEAREST
            )
            found, true = (np.array(cover)[::-1] == 0) & (mask != UNLABELLED), mask == GROUND
            counts.append(((found & true).sum(), (found | true).sum()))
    both, either = np.transpose(counts)
    board.check(
        "ground IoU", f"{both.sum() / either.sum():.3f}", "0.85", both.sum() >= 0.85 * either.sum()
    )
    sources = np.array([row["image"].split("/")[0] for row in rows])
    for source in np.unique(sources):
        board.show(
            f"  {source}", f"{both[sources == source].sum() / either[sources == source].sum():.3f}"
        )
    own, peer = map(float, run.out.split())
    board.check(
        "frames a second",
        f"{own:.0f}; ENet {peer:.0f}",
        "30, and more than ENet",
        own >= max(30, peer),
    )
    board.check("parameters", f"{sizes[0]}; ENet {sizes[1]}", "fewer", sizes[0] < sizes[1])
