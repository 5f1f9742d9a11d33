"""A flat on an architect's sheet, as SVG, PDF and a scan."""

import subprocess

import pytest
from flat import DOORS, WALLS, assert_is_the_flat, rings
from PIL import Image

from bench.harness import DATA, onplan

CORNER = (3, 4)  # Metres from the corner of the sheet, which is 20 by 15 m at 1:50.


def sheet(words="Scale 1:50", fill="black", size=1.0):
    """With a frame, a title block, dimensions, swings, furniture, hatching and lettering."""
    outline = " ".join(f"M{' L'.join(f'{x} {y}' for x, y in ring)}Z" for ring in rings(WALLS))
    thin = [f"M{x - 0.45} {y + 0.06} v0.9 a0.9 0.9 0 0 0 0.9 -0.9" for x, y in DOORS]
    thin += [f"M{9 + 0.1 * i} 0.9 v0.8" for i in range(12)]
    thin += ["M0 9 H12 M0 8.7 V9.3 M12 8.7 V9.3", "M1 1 h1.4 v0.8 h-1.4Z"]
    labels = [(5.2, 9, "KITCHEN"), (0.9, 4, "BEDROOM"), (5.3, 4, "STUDY"), (8.8, 4, "BATHROOM")]
    return f"""<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 20 15"
        width="{400 * size}mm" height="{300 * size}mm" font-size="0.35" font-family="sans-serif">
      <g fill="none" stroke="black" stroke-width="0.012">
        <path d="M0.4 0.4 H19.6 V14.6 H0.4Z M14 14.6 V13 H19.6 M14 13.5 H19.6"/>
        <g transform="translate(3 11) scale(1 -1)"><path d="{" ".join(thin)}"/>
          <path d="{outline}" fill="{fill}" fill-rule="evenodd" stroke-width="0.02"/></g></g>
      {"".join(f'<text x="{x + 3}" y="{y + 0.5}">{text}</text>' for x, y, text in labels)}
      <text x="14.5" y="14.2">{words}</text></svg>"""


def convert(folder, name, *drawings, flags=()):
    files = [folder / f"{i}.svg" for i in range(len(drawings))]
    for file, text in zip(files, drawings, strict=True):
        file.write_text(text)
    subprocess.run(
        ["rsvg-convert", "-f", name[-3:], "-b", "white", *flags, "-o", folder / name, *files],
        check=True,
    )
    return folder / name


def read(file, *flags):
    return onplan("plan", file, "-o", file.parent / "out", "--json", *flags)


@pytest.mark.parametrize("fill", ["black", "none"])
def test_an_svg_sheet_gives_the_flat_at_its_printed_scale_with_named_rooms(tmp_path, fill):
    (tmp_path / "sheet.svg").write_text(sheet(fill=fill))
    plan = read(tmp_path / "sheet.svg").json
    assert_is_the_flat(plan, CORNER)
    assert "KITCHEN" in [room["name"] for room in plan["storeys"][0]["rooms"]]


def test_a_sheet_that_is_all_in_colour_has_its_printed_scale(tmp_path):
    (tmp_path / "sheet.svg").write_text(sheet().replace("black", "blue"))
    assert read(tmp_path / "sheet.svg").json["unit"] == 50


def test_an_imperial_scale_is_read(tmp_path):
    assert (
        read(convert(tmp_path, "sheet.pdf", sheet('1/4" = 1\'-0"', size=50 / 48))).json["unit"]
        == 48
    )


def test_the_scale_of_a_shrunk_sheet_is_doubted_and_can_be_given(tmp_path):
    file = convert(tmp_path, "sheet.pdf", sheet(size=0.5))
    run = read(file)
    assert (run.json["scale_known"], run.json["unit"]) == (False, pytest.approx(100, rel=0.1))
    assert "The sheet says 1:50" in run.err
    assert_is_the_flat(read(file, "--plan-scale", 100).json, CORNER)


def test_the_page_with_the_plan_is_chosen(tmp_path):
    cover = sheet().split("<g")[0] + '<text x="3" y="3">A flat</text></svg>'
    file = convert(tmp_path, "set.pdf", cover, sheet(), cover)
    run = read(file)
    assert_is_the_flat(run.json, CORNER)
    assert "page 2" in run.err
    assert "no walls" in read(file, "--page", 1).err
    assert "has 3 pages" in read(file, "--page", 4).err


def test_the_layers_named_need_be_on_one_page_only(tmp_path):
    file = convert(tmp_path, "set.pdf", sheet().replace("black", "red"), sheet())
    used = [each["name"] for each in read(file, "--page", 2).json["layers"] if each["used"]]
    assert "page 2" in read(file, "--layers", used[0]).err
    assert "no layer is named" in read(file, "--layers", "absent").err


@pytest.mark.parametrize("fill", ["black", "none"])
def test_a_picture_of_the_sheet_gives_the_flat(tmp_path, fill):
    file = convert(tmp_path, "sheet.png", sheet(fill=fill), flags=["-w", "2000"])
    assert_is_the_flat(read(file, "--plan-resolution", 0.01).json, CORNER, 0.03)


def test_a_picture_that_lies_on_its_side_is_still_a_drawing(tmp_path):
    file = convert(tmp_path, "sheet.png", sheet(), flags=["-w", "1200"])
    Image.open(file).transpose(Image.ROTATE_90).save(file)
    assert len(read(file, "--plan-resolution", 1 / 60).json["storeys"][0]["rooms"]) == 7


def test_a_scanned_page_in_a_pdf_is_read_as_a_picture(tmp_path):
    picture = Image.open(convert(tmp_path, "sheet.png", sheet(), flags=["-w", "2000"]))
    picture.convert("RGB").save(tmp_path / "scan.pdf", resolution=127, quality=90)
    assert_is_the_flat(read(tmp_path / "scan.pdf", "--plan-scale", 50).json, CORNER, 0.03)


def test_cut_off_cyclic_and_swollen_sheets_are_refused(tmp_path):
    pdf = convert(tmp_path, "sheet.pdf", sheet()).read_bytes()
    head = '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9">'
    copies = "".join(f'<g id="a{i + 1}">' + f'<use href="#a{i}"/>' * 10 + "</g>" for i in range(12))
    files = {
        "cut.pdf": pdf[: len(pdf) // 2],
        "cut.svg": sheet().encode()[:900],
        "cyclic.svg": f'{head}<g id="a"><use href="#a"/></g></svg>'.encode(),
        "nested.svg": f"{head}{'<g>' * 10**5}{'</g>' * 10**5}</svg>".encode(),
        "swollen.svg": f'{head}<path id="a0" d="M0 0h1"/>{copies}</svg>'.encode(),
    }
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
        run = read(tmp_path / name)
        assert run.code == 2, name
        assert name in run.err


def test_a_real_turned_page_lies_as_its_picture_does(laser_data):
    plan = onplan("info", laser_data / "map-pairs/uji/plan.pdf", "--json").json
    # The outer faces of the wings, measured on plan.png at 0.0254 m a pixel.
    assert (plan["unit"], plan["extent"][3]) == (200, pytest.approx(109.8, abs=1))
    assert any(room["name"] == "TD1104AA" for room in plan["storeys"][0]["rooms"])
    assert not onplan("info", DATA / "plans/pdf/kegonsa_a101.pdf", "--json").json["scale_known"]
