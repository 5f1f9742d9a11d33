"""A plan is the same plan however its picture was saved."""

import numpy as np
import pytest
from PIL import Image

from bench.harness import onplan, survey


def palette(ink):
    picture = Image.fromarray(ink.astype(np.uint8), "P")
    picture.putpalette([255, 255, 255, 0, 0, 90])
    return picture


def turned(ink):
    picture = Image.fromarray(np.rot90(~ink))
    exif = picture.getexif()
    exif[0x0112] = 6
    picture.info["exif"] = exif.tobytes()
    return picture.convert("L")


def with_alpha(grey, alpha):
    return Image.fromarray(np.dstack([np.broadcast_to(grey, alpha.shape), alpha]).astype(np.uint8))


FORMS = {
    "one-bit.png": lambda ink: Image.fromarray(~ink),
    "palette.png": palette,
    "sixteen-bit.png": lambda ink: Image.fromarray(~ink * np.uint16(65535)),
    "sixteen-bit.pgm": lambda ink: Image.fromarray(~ink * np.uint16(65535)),
    "bitmap.pbm": lambda ink: Image.fromarray(~ink),
    "grey-with-alpha.png": lambda ink: with_alpha(~ink * 255, np.full(ink.shape, 255)),
    "black-in-alpha.png": lambda ink: with_alpha(0, ink * 255),
    "white-in-alpha.png": lambda ink: with_alpha(255, ink * 255),
    "white-on-black.png": lambda ink: Image.fromarray(ink),
    "blueprint.png": lambda ink: Image.fromarray(
        np.where(ink[..., None], 255, [30, 90, 200]).astype(np.uint8)
    ),
    "colour.jpg": lambda ink: Image.fromarray(~ink).convert("RGB"),
    "exif.jpg": turned,
    "exif.png": turned,
}


@pytest.mark.parametrize("name", FORMS)
def test_each_form_of_picture_gives_the_same_placement(demo, walk, tmp_path, name):
    ink = np.array(Image.open(demo.picture)) == 0
    picture = FORMS[name](ink)
    picture.save(tmp_path / name, quality=90, exif=picture.info.get("exif", b""))
    read = onplan("info", tmp_path / name, "--json").json
    assert (read["height"], read["width"]) == ink.shape
    assert read["occupied"] == pytest.approx(ink.sum(), rel=0.01)

    result = survey(tmp_path / name, walk.map, tmp_path, "--plan-resolution", 0.05).json
    assert result["status"] == "located"
    start = np.array(result["placements"][0]["plan_from_capture"])[:2, 3]
    # The picture's origin is its corner, which the ROS map puts at (-1, -1).
    assert start - 1 == pytest.approx(np.loadtxt(walk.truth)[0, 1:3], abs=0.05)


@pytest.mark.parametrize("name", ["cut.png", "cut.jpg", "cut.pgm"])
def test_a_cut_off_picture_is_refused(demo, tmp_path, name):
    file = tmp_path / name
    Image.open(demo.picture).save(file)
    file.write_bytes(file.read_bytes()[: file.stat().st_size // 2])
    run = onplan("info", file)
    assert run.code == 2
    assert name in run.err
