"""`onplan scan`, on labels that another encoder has printed."""

import csv
import json
import subprocess

import pytest
from PIL import Image
from playwright.sync_api import expect

from bench.harness import DATA, onplan
from bench.labels import label

AWKWARD = [
    ("CODE128", "=1+2"),
    ("CODE128", 'a,b;"c"'),
    ("CODE128", "000123"),
    ("CODE128", "A\tB\r\nC\x1b[2J\x00"),
    ("CODE128", "'=x "),
    ("EAN8", "00123457"),
    ("UPCA", "001234567895"),
    ("QRCODE", "</script><img src=x onerror=alert(1)>"),
    ("QRCODE", "@Größe\u202e倉庫"),
]


def sheet(size, *labels):
    picture = Image.new("L", size, 150)
    for symbology, text, corner in labels:
        picture.paste(label(symbology, text, 5 if symbology == "QRCODE" else 2), corner)
    return picture


def scan(source, folder, *flags):
    return onplan("scan", source, "-o", folder / "out", "--json", *flags)


def rows_in(file):
    with file.open(newline="", encoding="utf-8") as table:
        return list(csv.DictReader(table))


@pytest.fixture(scope="module")
def rack(tmp_path_factory):
    """Three bays, as one picture."""
    file = tmp_path_factory.mktemp("rack") / "rack.png"
    sheet(
        (2200, 480),
        *(("CODE128", f"RM0{i + 1}A", (300 + 600 * i, 330)) for i in range(3)),
        ("UPCA", "001234567895", (340, 100)),
        ("CODE39", "BOLTS", (880, 100)),
        ("QRCODE", "paint", (1550, 60)),
    ).save(file)
    return file


@pytest.fixture(scope="module")
def awkward(tmp_path_factory):
    folder = tmp_path_factory.mktemp("awkward")
    for i, (symbology, text) in enumerate(AWKWARD):
        sheet((800, 400), (symbology, text, (60, 40))).save(folder / f"={i},.png")
    assert scan(folder, folder).code == 0
    return folder


def test_every_symbology_is_read_askew_from_folders_within_folders(tmp_path):
    texts = {
        "CODE128": "Rack-12/b",
        "CODE39": "RM 14-C",
        "CODE93": "PALLET7",
        "CODABAR": "A40156B",
        "ITF": "15400141288763",
        "EAN13": "5901234123457",
        "EAN8": "96385074",
        "UPCA": "036000291452",
        "UPCE": "04252614",
        "QRCODE": "https://example.org/7",
        "DATAMATRIX": "LOT 5",
    }
    for i, (symbology, text) in enumerate(texts.items()):
        (tmp_path / "in" / symbology).mkdir(parents=True)
        picture = label(symbology, text, 4).rotate(33 * i + 5, Image.BICUBIC, True, fillcolor=120)
        picture.save(tmp_path / "in" / symbology / "photo.jpg")
    assert scan(tmp_path / "in", tmp_path).code == 0
    table = tmp_path / "out/barcodes.csv"
    assert table.read_text().startswith("file,symbology,text,")
    assert {(row["file"], row["symbology"], row["text"]) for row in rows_in(table)} == {
        (f"{symbology}/photo.jpg", symbology, text) for symbology, text in texts.items()
    }
    assert all(Image.open(table.parent / row["crop"]).width > 40 for row in rows_in(table))


@pytest.mark.parametrize("symbology", ["CODE128", "DATAMATRIX", "DATABAR"])
def test_gs1_fields_match_a_list_that_has_them_in_brackets(tmp_path, symbology):
    typed = "(01)09501101530003(10)AB1(21)7"
    label(symbology, typed, 4, gs1=True).save(tmp_path / "a.png")
    (tmp_path / "list.txt").write_text(typed)
    (row,) = scan(tmp_path / "a.png", tmp_path, "--expect", tmp_path / "list.txt").json["labels"]
    assert (row["text"], row["gs1"]) == ("010950110153000310AB1\x1d217", True)
    assert row["listing"] == "expected"


def test_awkward_texts_stay_text_in_the_table(awkward):
    rows = rows_in(awkward / "out/barcodes.csv")
    texts = [text for _, text in AWKWARD]
    assert [json.loads(row["exact"]) for row in rows] == texts
    assert [row["text"] for row in rows] == ["'" * (text[0] in "=@") + text for text in texts]
    assert not any(cell.startswith(tuple("=+@")) for row in rows for cell in row.values())


def test_awkward_texts_stay_text_in_the_page_and_the_terminal(awkward, page, tmp_path):
    page.goto((awkward / "out/report.html").as_uri())
    signs = {point: 0x2400 + point for point in range(32)} | {0x202E: "U+202E"}
    shown = page.locator("td code").all_text_contents()
    assert shown == [text.translate(signs) for _, text in AWKWARD]
    assert "\x1b" not in onplan("scan", awkward / "=3,.png", "-o", tmp_path).out


def test_a_table_that_was_written_serves_as_the_next_list(awkward, tmp_path):
    result = scan(awkward, tmp_path, "--expect", awkward / "out/barcodes.csv").json
    assert [row["listing"] for row in result["labels"]] == ["expected"] * len(AWKWARD)
    assert result["missing"] == []


def test_goods_are_checked_against_a_list_at_their_nearest_location(rack, tmp_path, page):
    listed = "Name;Barcode;Location\nSoap;1234567895;RM01A\nBolts;BOLTS;RM03A\nNuts;NUTS;RM02A\n"
    (tmp_path / "list.csv").write_text(listed, encoding="utf-16")
    result = scan(rack, tmp_path, "--locations", "RM0?A", "--expect", tmp_path / "list.csv").json
    goods = [row for row in result["labels"] if row["role"] == "goods"]
    assert {row["text"]: (row["location"], row["listing"]) for row in goods} == {
        "001234567895": ("RM01A", "expected"),
        "BOLTS": ("RM02A", "misplaced"),
        "paint": ("RM03A", "unexpected"),
    }
    assert [row["text"] for row in rows_in(tmp_path / "out/missing.csv")] == ["NUTS"]
    page.goto((tmp_path / "out/report.html").as_uri())
    page.get_by_role("button", name="Misplaced").click()
    expect(page.locator("tbody tr")).to_contain_text(["listed at RM03A"])
    page.get_by_label("Find a label").fill("rm01")
    expect(page.locator("tbody tr")).to_have_count(2)
    assert scan(rack, tmp_path).code == 0
    assert not (tmp_path / "out/missing.csv").exists()


@pytest.mark.parametrize(
    ("listed", "words"),
    [
        ("barcode\n5.90123E+12\n", "line 2"),
        ("Soap,123\n", "no heading"),
        ("barcode,bin\n,RM01A\n", "no code"),
        ("", "list.csv"),
    ],
)
def test_a_list_that_would_be_misread_is_refused(rack, tmp_path, listed, words):
    (tmp_path / "list.csv").write_text(listed)
    run = scan(rack, tmp_path, "--expect", tmp_path / "list.csv")
    assert (run.code, words in run.err) == (2, True), run.err


@pytest.mark.parametrize(
    "listed",
    [
        "Item,EAN Code,Location\n7,BOLTS,RM03A",
        "SKU,Text,Bin\nBOLTS,Steel,RM03A",
        "barcode,Location,Bin\nBOLTS,Leeds,RM03A",
        "barcode,Name,Fach\nBOLTS,Steel,RM03A",
    ],
)
def test_the_columns_that_are_meant_are_found_among_others(rack, tmp_path, listed):
    (tmp_path / "list.csv").write_text(listed)
    result = scan(rack, tmp_path, "--locations", "RM0?A", "--expect", tmp_path / "list.csv").json
    (bolts,) = (row for row in result["labels"] if row["text"] == "BOLTS")
    assert (bolts["listing"], bolts["listed_location"]) == ("misplaced", "RM03A")
    assert result["warnings"] == []


@pytest.mark.parametrize(
    ("listed", "told"),
    [
        ("barcode\n'001234567895", "Line 2"),
        ("barcode\nBOLTS\n0 01234 56789 5", "Line 3"),
        ("barcode,bin\nBOLTS,rm02a", "RM02A"),
        ("Item,Artikel\n17,BOLTS", "None of the list's codes"),
    ],
)
def test_a_list_that_seems_mistyped_is_pointed_out(rack, tmp_path, listed, told):
    (tmp_path / "list.csv").write_text(listed)
    result = scan(rack, tmp_path, "--locations", "RM0?A", "--expect", tmp_path / "list.csv").json
    (warning,) = result["warnings"]
    assert told in warning


@pytest.mark.parametrize("empty", [",,", ";"])
def test_empty_columns_beside_the_codes_are_no_part_of_them(rack, tmp_path, empty):
    (tmp_path / "list.csv").write_text(f"barcode{empty}\nBOLTS{empty}\nNUTS{empty}\n")
    result = scan(rack, tmp_path, "--expect", tmp_path / "list.csv").json
    assert [item["text"] for item in result["missing"]] == ["NUTS"]


def test_a_trade_number_matches_each_code_that_carries_it(tmp_path):
    labels = {
        "9501101530003": label("ITF", "09501101530003", 3),
        "5901234123457": label("CODE128", "(01)05901234123457(10)A", 3, gs1=True),
        "106141411234567897": label("CODE128", "(00)106141411234567897", 3, gs1=True),
        "012345000065": label("UPCE", "01234565", 3),
        "042100005264": label("UPCE", "04252614", 3),
    }
    for number, picture in labels.items():
        picture.save(tmp_path / f"{number}.png")
    (tmp_path / "list.csv").write_text("Code,GTIN\n" + "".join(f"X,{each}\n" for each in labels))
    assert scan(tmp_path, tmp_path, "--expect", tmp_path / "list.csv").json["missing"] == []


def test_a_close_up_with_no_location_does_not_stand_for_another_shelf(rack, tmp_path):
    (tmp_path / "rack.png").write_bytes(rack.read_bytes())
    label("CODE39", "BOLTS", 3).save(tmp_path / "near.png")
    (tmp_path / "list.csv").write_text("SKU,Bin Location\nBOLTS,RM02A\nBOLTS,RM09A\n")
    result = scan(tmp_path, tmp_path, "--locations", "RM*", "--expect", tmp_path / "list.csv").json
    assert [row["location"] for row in result["missing"]] == ["RM09A"]
    assert result["labels"][0]["listing"] == "unlocated"


def test_crisp_matrices_of_any_size_and_bars_on_a_clear_ground_are_read(tmp_path):
    for module in (4, 5, 8, 10):
        for text in ("7", "LOT 5", "BIN 000123/2026"):
            picture = Image.new("L", (900, 600), 200)
            picture.paste(label("DATAMATRIX", text, module), (40, 60))
            picture.save(tmp_path / f"{module}-{len(text)}.png")
    ink = label("CODE128", "clear", 2).point(lambda grey: 255 - grey)
    Image.merge("LA", (Image.new("L", ink.size), ink)).save(tmp_path / "clear.png")
    assert scan(tmp_path, tmp_path).json["nothing_read_in"] == []


def test_a_pattern_that_cannot_be_meant_is_pointed_out(rack, tmp_path):
    assert "wildcards" in scan(rack, tmp_path, "--locations", r"RM\d+").err
    assert "No label matches" in scan(rack, tmp_path, "--locations", "RM").json["warnings"][0]


def test_a_broken_picture_in_a_folder_is_named_and_the_rest_read(rack, tmp_path):
    (tmp_path / "cut.png").write_bytes(rack.read_bytes()[:300])
    (tmp_path / "whole.png").write_bytes(rack.read_bytes())
    result = scan(tmp_path, tmp_path).json
    assert (len(result["labels"]), "cut.png" in result["warnings"][0]) == (6, True)
    assert scan(tmp_path / "cut.png", tmp_path).code == 2


def test_a_video_gives_each_label_once_with_its_times_on_any_number_of_threads(rack, tmp_path):
    video = tmp_path / "pan.mp4"
    there_and_back = "crop=800:480:1400-abs(1400-350*t):0,format=yuv420p"
    command = ["ffmpeg", "-v", "error", "-loop", "1", "-i", rack, "-t", "8", "-vf", there_and_back]
    subprocess.run([*command, "-preset", "ultrafast", video], check=True)
    result = scan(video, tmp_path, "--locations", "RM*").json
    rows = {row["text"]: row for row in result["labels"]}
    assert len(result["labels"]) == len(rows) == 6
    assert [rows[text]["location"] for text in ("BOLTS", "paint")] == ["RM02A", "RM03A"]
    # Its bars lie from about 1,520 to 1,700 pixels along the rack.
    assert (rows["RM03A"]["first_s"], rows["RM03A"]["last_s"]) == pytest.approx((2.6, 5.4), abs=0.4)
    assert result["frames_read"] < result["frames"] / 2
    assert scan(video, tmp_path, "--locations", "RM*", "--threads", 1).json == result


def test_an_itf_that_slides_off_the_picture_is_not_read_as_a_shorter_one(tmp_path):
    askew = label("ITF", "45003615911924", 1.8).convert("LA")
    askew = askew.rotate(147, Image.Resampling.BICUBIC, expand=True)
    (tmp_path / "in").mkdir()
    for i in range(40):
        picture = Image.new("L", (640, 400), 150)
        picture.paste(askew, (-3 * i, 60), askew)
        picture.save(tmp_path / f"in/{i}.png")
    command = ["ffmpeg", "-v", "error", "-r", "8", "-i", tmp_path / "in/%d.png"]
    subprocess.run([*command, "-pix_fmt", "yuv420p", tmp_path / "in/pan.mp4"], check=True)
    read = {(row["file"], row["text"]) for row in scan(tmp_path / "in", tmp_path).json["labels"]}
    assert {text for _, text in read} == {"45003615911924"}
    assert {"0.png", "pan.mp4"} <= {file for file, _ in read}


def test_nothing_is_read_from_real_photos_with_no_barcode(tmp_path):
    folder = DATA / "learn/barcodes/none"
    if not folder.is_dir():
        pytest.skip(f"the real files are not in {folder}; ONPLAN_DATA says where they are")
    result = scan(folder, tmp_path).json
    assert (result["labels"], len(result["nothing_read_in"])) == ([], 20)
