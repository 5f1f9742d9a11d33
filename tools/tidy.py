#!/usr/bin/env python3
"""Runs clang-tidy on each CMake target as one translation unit.

Nearly all of clang-tidy's time goes into Eigen and the standard library, so this is some ten times
faster than file by file. It asks that the files of one target do not reuse a private name.
"""

import json
import os
import re
import shlex
import subprocess
import sys
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / "build"

Flags = tuple[str, ...]


def sources_of(compiled: Path) -> list[Path]:
    """A unity build compiles files of its own, which include the project's."""
    files = [compiled]
    if compiled.parent.name == "Unity":
        files = [Path(name) for name in re.findall(r'#include "(.*)"', compiled.read_text())]
    return [file for file in files if file.is_relative_to(ROOT) and not file.is_relative_to(BUILD)]


def units() -> dict[tuple[str, Flags], list[Path]]:
    """The project's own source files, by target and by the flags that they are compiled with."""
    found = defaultdict(list)
    entries = json.loads((BUILD / "compile_commands.json").read_text())
    # In the order of the source lists, on which it depends which name shadows which.
    for entry in sorted(entries, key=lambda entry: entry["file"]):
        words = shlex.split(entry["command"].replace("-isystem ", "-isystem"))
        flags = tuple(
            word for word in words if re.match(r"-(I|D|isystem|std|W(?!invalid|no-sub))", word)
        )
        target = re.findall(r"CMakeFiles/(\w+)\.dir", entry["command"])[-1]
        for file in sources_of(Path(entry["file"])):
            # Highway's files include themselves, so they stand alone.
            alone = "foreach_target.h" in file.read_text()
            found[file.stem if alone else target, flags].append(file)
    return found


def loose_units() -> list[tuple[str, Flags, list[Path]]]:
    """What CMake does not build: the examples, and the benchmark's peer."""
    (helics,) = BUILD.glob("venv/lib/*/site-packages/helics/install/include")
    jobs: list[tuple[str, Flags, list[Path]]] = [
        ("helics_ring", ("-std=c++20", f"-isystem{helics}"), [ROOT / "bench/helics_ring.cpp"]),
        ("own_chance", ("-std=c++20",), [ROOT / "src/couple/runtime/own_chance.cpp"]),
        ("wire", ("-std=c++20",), [ROOT / "src/couple/runtime/wire.h"]),
    ]
    for file in sorted(ROOT.glob("examples/library/*.cpp")):
        jobs.append((file.stem, ("-std=c++20", f"-I{ROOT}/include"), [file]))
    for file in sorted(ROOT.glob("examples/couple/*/*.cpp")):
        folder = BUILD / "tidy" / file.parent.name
        subprocess.run(
            [BUILD / "onplan", "couple", "check", file.parent, "-qo", folder], check=True
        )
        jobs.append(
            (file.stem, ("-std=c++20", f"-isystem{folder}/model-headers/{file.stem}"), [file])
        )
    return jobs


def tidy(name: str, flags: Flags, files: list[Path]) -> str:
    """Returns the findings, if there are any."""
    unit = BUILD / "tidy" / f"{name}.cpp"
    unit.parent.mkdir(exist_ok=True)
    unit.write_text("".join(f'#include "{f}"  // NOLINT(*-suspicious-include)\n' for f in files))
    command = ["clang-tidy-22", "--quiet", f"--config-file={ROOT}/.clang-tidy", str(unit), "--"]
    flags += ("-Wno-deprecated-declarations",)  # libstdc++ 12 trips over its own.
    result = subprocess.run([*command, *flags], capture_output=True, text=True, check=False)
    return result.stdout + result.stderr if result.returncode != 0 else ""


def main(wanted: list[str]) -> str:
    jobs = [(*key, files) for key, files in units().items()] + loose_units()
    jobs = [job for job in jobs if not wanted or job[0] in wanted]
    if not jobs:
        return "tidy.py: build/compile_commands.json has no such target"
    jobs.sort(key=lambda job: -len(job[2]))
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return "".join(pool.map(lambda job: tidy(*job), jobs))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]) or None)
