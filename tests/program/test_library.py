"""The installed library serves a program that knows nothing but its headers."""

import importlib.util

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
