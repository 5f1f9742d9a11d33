"""The installed library serves a program that knows nothing but its headers."""

import gzip
import importlib.util
import re
import subprocess

import numpy as np
import pytest
from ros2_world import FlatLaser, write_plan

from bench.harness import BUILD, ROOT, execute


def test_a_program_builds_against_the_installed_library(demo, walk, tmp_path):
    prefix, build = tmp_path / "prefix", tmp_path / "build"
    for words in (
        ["--install", BUILD, "--prefix", prefix],
        ["-S", ROOT / "examples/library", "-B", build, "-GNinja", f"-DCMAKE_PREFIX_PATH={prefix}"],
        ["--build", build],
    ):
        run = execute("cmake", *words)
        assert run.code == 0, run.out + run.err
    assert execute(build / "where", demo.plan, walk.bag).out.startswith("Located on clinic")
    assert "absent.bag" in execute(build / "where", demo.plan, "absent.bag").err

    x, y, heading = 3.5, 2.0, 0.5
    ranges = " ".join(map(str, FlatLaser(mount=(0, 0, 0)).ranges((x, y, heading))))
    scans = "".join(f"{i / 2} 0 0 0 -2 {4 / 239} {ranges}\n" for i in range(20))
    command = build / "follow", write_plan(tmp_path)
    told = subprocess.run(command, input=scans, capture_output=True, text=True, check=True).stdout
    assert np.allclose([*map(float, told.split()[-3:])], [x, y, heading], atol=0.06)


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("s", ["survey", "studio", "scan", "simulate"]),
        ("couple r", ["run"]),
        ("survey a b --tol", ["--tolerance"]),
        ("couple run a --transport ", ["inprocess", "lcm", "nats"]),
        ("couple join --li", []),
        ("survey ", []),
    ],
)
def test_the_shell_completes_commands_flags_and_choices(typed, offered):
    words = ["onplan", *typed.split(" ")]
    script = 'source "$0"; COMP_WORDS=("$@") COMP_CWORD=$(($# - 1)); _onplan "$1" "${!#}"'
    script += '; echo "${COMPREPLY[@]}"'
    assert execute("bash", "-c", script, BUILD / "manual/onplan", *words).out.split() == offered


def test_the_man_page_has_every_command_and_no_hidden_flag():
    page = gzip.decompress((BUILD / "manual/onplan.1.gz").read_bytes()).decode()
    listed = re.findall(r"^  (\w+)  ", execute(BUILD / "onplan", "--help").out, re.MULTILINE)
    assert re.findall(r"^.SS ..onplan (\w+)$", page, re.MULTILINE) == listed != []
    assert ("\\-\\-tolerance M" in page, "\\-\\-portion" in page) == (True, False)


def test_the_order_of_the_rooms_is_enforced(tmp_path):
    spec = importlib.util.spec_from_file_location("check_rooms", ROOT / "tools/check_rooms.py")
    check_rooms = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(check_rooms)
    (tmp_path / "CMakeLists.txt").write_text(
        "add_subdirectory(src/low)\nadd_subdirectory(src/high)"
    )
    for room, other in (("low", "high"), ("high", "low")):
        (tmp_path / "src" / room).mkdir(parents=True)
        (tmp_path / "src" / room / "a.h").write_text(f'#include "{other}/a.h"')
    assert list(check_rooms.faults(tmp_path)) == ["src/low/a.h:1: low may not include high"]
