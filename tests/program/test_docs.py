"""The commands that the docs show are run, on files of the names that they use."""

import re
import shlex
import shutil

import ezdxf
import pytest
from filming import some_frames
from PIL import Image
from walking import tracked, walk, write_tum

from bench.harness import ROOT, execute, onplan

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# These wait for a person, a robot or a cluster, or take minutes. Other tests run them, and here
# only their flags are checked.
ELSEWHERE = {"studio", "mission", "--ros2", "--slurm", "--nats"}


def commands_in(page):
    blocks = "".join(re.findall(r"```sh\n(.*?)```", page.read_text(), re.DOTALL))
    lines = (shlex.split(line, comments=True) for line in blocks.splitlines())
    own = set(re.findall(r"^  (\w+)\)$", (ROOT / "run").read_text(), re.MULTILINE))
    return [
        words[1:]
        for words in lines
        if words[0] == "onplan" or (words[0] == "./run" and words[1] not in own)
    ]


def as_video(frames, file):
    pictures = ["-pattern_type", "glob", "-framerate", "10", "-i", f"{frames}/*.jpg"]
    assert execute("ffmpeg", *pictures, "-pix_fmt", "yuv420p", file).code == 0


@pytest.fixture(scope="module")
def desk(demo, works, filmed, tmp_path_factory):
    desk = tmp_path_factory.mktemp("desk")
    (desk / "examples").symlink_to(ROOT / "examples")
    shutil.copy(demo.model, desk / "office.ifc")
    shutil.copy(works.model, desk / "clinic.ifc")
    assert onplan("simulate", demo.model, "-o", desk / "sim", "--length", 40).code == 0
    for name in ("monday.mcap", "tuesday.bag"):
        shutil.copy(desk / "sim/recording.mcap", desk / name)
    with Image.open(demo.picture) as picture:
        picture.save(desk / "floor2.png")
    drawing = ezdxf.new(units=6)
    for path in ezdxf.readfile(works.folder / "as-built.dxf").modelspace().query("POLYLINE"):
        drawing.modelspace().add_lwpolyline(path.points(), close=True, dxfattribs={"layer": "WALL"})
    for name in ("floor.dxf", "floor2.dxf"):
        drawing.saveas(desk / name)
    shutil.copy(works.map.with_suffix(".pgm"), desk)
    shutil.copy(works.map, desk / "map.yaml")
    time, *poses = tracked(*walk())
    write_tum(desk / "frame_trajectory.txt", (time - time[0]) * 100 / (time[-1] - time[0]), *poses)
    (desk / "week-12.csv").write_text("plan,capture\nclinic.ifc,map.yaml")
    (desk / "stock.csv").write_text("4006381333931")
    as_video(filmed.recording / "rgb", desk / "helmet.mp4")
    shutil.copy(desk / "helmet.mp4", desk / "aisle-3.mp4")
    some_frames(filmed.recording, desk / "kitchen", slice(20))
    (desk / "tuesday").mkdir()
    for tenth, frame in enumerate(sorted((desk / "kitchen/rgb").iterdir()), 940):
        shutil.copy(frame, desk / f"tuesday/{tenth / 10:.6f}.jpg")
    shutil.copy(filmed.folder / "tags.csv", desk)
    shutil.copy(filmed.recording / "camera.yaml", desk / "helmet.yaml")
    for week in (1, 2, 3):
        shutil.copytree(works.folder, desk / f"week-{week}")
    return desk


@pytest.mark.parametrize("page", [*filter(commands_in, PAGES)], ids=lambda page: page.name)
def test_the_commands_of_a_page_run_in_their_order(page, desk, works, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(desk, tmp_path / "desk", symlinks=True))
    for words in commands_in(page):
        if words[0] == "tidy":
            shutil.copytree(works.folder, "monday")
        if ELSEWHERE.isdisjoint(words):
            run = onplan(*words)
            assert run.code in (0, 3), (words, run.err)
        else:
            known = onplan(*words[: 2 if words[0] == "couple" else 1], "--help").out
            flags = {word.split("=")[0] for word in words if word.startswith("-")}
            assert flags <= set(re.findall(r"-[\w-]+", known))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_a_file_and_a_heading(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        file = page.parent / (target or page.name)
        assert file.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", file.read_text(), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings
            ]


def test_the_reference_is_what_the_program_says_of_itself():
    remedy = "Run build/onplan --reference > docs/commands.md"
    assert (ROOT / "docs/commands.md").read_text() == onplan("--reference").out, remedy
