"""`kill -9` and a full disk leave what was there, or all of what is new, and never a mixture.

strace brings each about at the Nth call that changes the disk, so that every moment is tried.
"""

import itertools
import json
import shutil
import subprocess
from contextlib import suppress

import pytest
from test_studio_server import ask, edit_of
from walking import tracked, walk, write_tum

from bench.batches import files_in
from bench.harness import BUILD, execute, onplan, survey

MISHAPS = [
    ("fsync", "signal=KILL"),
    ("write", "signal=KILL"),
    ("vfork,clone", "signal=KILL"),  # The thread sanitizer turns one into the other.
    ("wait4", "signal=KILL"),
    ("write", "error=ENOSPC"),
    ("fsync", "error=ENOSPC"),
    ("mkdir", "error=ENOSPC"),
    ("rename", "error=ENOSPC"),
]


def tracer(call, fault, moment, log):
    return [
        "strace",
        "-f",
        "-qq",
        "-o",
        log,
        "-e",
        f"trace={call}",
        "-e",
        f"inject={call}:{fault}:when={moment}",
    ]


def try_every_moment(folder, change, call, fault, stride=1):
    """`change` runs onplan behind the words that it is given, and says whether that went well."""
    earlier, log = shutil.copytree(folder, folder.with_name("earlier")), folder.with_name("log")
    assert change([])
    old, new = files_in(earlier), files_in(folder)
    assert old != new
    for moment in itertools.count(1, stride):
        shutil.rmtree(folder)
        shutil.copytree(earlier, folder)
        went_well = change(tracer(call, fault, moment, log))
        assert files_in(folder) in ([new] if went_well else [old, new]), moment
        if "INJECTED" not in log.read_text() and "SIGKILL" not in log.read_text():
            assert moment > 1, "the mishap never came"
            return


@pytest.mark.parametrize(("call", "fault"), MISHAPS)
def test_a_saved_map_that_is_made_again(demo, tmp_path, call, fault):
    for seed in (1, 2):
        onplan("simulate", demo.plan, "-o", tmp_path / f"{seed}", "--length", 5, "--seed", seed)
    folder = tmp_path / "map"
    assert onplan("map", tmp_path / "1/recording.mcap", "-o", folder).code == 0
    (folder / "map.png").unlink()
    words = (BUILD / "onplan", "map", tmp_path / "2/recording.mcap", "-qo", folder)
    try_every_moment(folder, lambda front: execute(*front, *words).code == 0, call, fault)


@pytest.mark.parametrize(("call", "fault"), [MISHAPS[0], MISHAPS[4], MISHAPS[7]])
def test_an_earlier_result(works, tmp_path, call, fault):
    folder = shutil.copytree(works.folder, tmp_path / "result")
    (tmp_path / "points.csv").write_text("1,2")
    words = (
        BUILD / "onplan",
        "survey",
        works.model,
        works.map,
        "-qo",
        folder,
        "--tolerance=0.2",
        "--points",
        tmp_path / "points.csv",
    )
    try_every_moment(folder, lambda front: execute(*front, *words).code == 0, call, fault, stride=7)


@pytest.mark.parametrize("fault", ["signal=KILL", "error=ENOSPC"])
def test_an_edit_in_the_studio(works, tmp_path, fault):
    folder = tmp_path / "result"
    survey(works.model, write_tum(tmp_path / "path.txt", *tracked(*walk())), folder)

    def save(front):
        command = [
            *front,
            "setpriv",
            "--pdeathsig=KILL",
            BUILD / "onplan",
            "studio",
            "--json",
            folder,
        ]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as studio:
            url = json.loads("".join([*iter(iter(studio.stdout).__next__, "}\n"), "}"]))["url"]
            status = None
            with suppress(ConnectionError):
                status = ask(url, "/api/save", edit_of(url)).status
            if status is None:
                studio.wait()
            studio.kill()
        return status == 200

    assert save([])
    try_every_moment(folder, save, "fsync", fault, stride=5)


@pytest.mark.parametrize("command", ["map", "locate", "tidy", "distort", "scan"])
def test_another_command_spares_a_survey(command, demo, works, tmp_path):
    folder = shutil.copytree(works.folder, tmp_path / "result")
    inputs = {
        "map": [demo.site / "recording.mcap"],
        "locate": [demo.plan, demo.site / "recording.mcap"],
        "tidy": [works.map],
        "distort": [demo.plan],
        "scan": [demo.picture],
    }
    run = onplan(command, *inputs[command], "-o", folder)
    assert (run.code, "holds the result of a survey" in run.err) == (2, True)
    assert files_in(folder) == files_in(works.folder)


@pytest.mark.parametrize(
    ("command", "name"),
    [
        ("survey", "doors.csv"),
        ("survey", "points.csv"),
        ("map", "rooms.csv"),
        ("plan", "landmarks.csv"),
        ("simulate", "path.tum"),
        ("survey", "result.json"),
        ("map", "map.onplan"),
        ("plan", "plan.json"),
        ("tidy", "plan.dxf"),
        ("distort", "path.tum"),
    ],
)
def test_a_users_file_with_the_name_of_a_result_is_spared(command, name, demo, walk, tmp_path):
    (tmp_path / name).write_text("mine")
    inputs = {"survey": [demo.plan, walk.map], "map": [walk.bag], "tidy": [walk.map]}
    run = onplan(command, *inputs.get(command, [demo.plan]), "-o", tmp_path)
    assert (run.code, f"{name}: this is not of an earlier result" in run.err) == (2, True)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["mine"]


@pytest.mark.parametrize("command", ["survey", "tidy", "distort"])
def test_another_command_spares_a_map(command, demo, walk, tmp_path):
    folder = shutil.copytree(walk.map.parent, tmp_path / "map")
    inputs = {"survey": [demo.plan, folder / "map.onplan"], "tidy": [walk.map]}
    assert onplan(command, *inputs.get(command, [demo.plan]), "-o", folder).code == 2
    assert files_in(folder) == files_in(walk.map.parent)


def test_a_users_files_in_a_result_outlast_the_next_run(demo, tmp_path):
    words = ["simulate", demo.plan, "--length", 5, "-o", tmp_path]
    assert onplan(*words, "--path").code == 0
    (tmp_path / "onplan-film").mkdir()
    mine = [tmp_path / "tags.csv", tmp_path / "onplan-film/crack.jpg"]
    for file in mine:
        file.write_text("mine")
    assert onplan(*words).code == 0
    assert [file.read_text() for file in mine] == ["mine", "mine"]
    assert not (tmp_path / "path.tum").exists()
