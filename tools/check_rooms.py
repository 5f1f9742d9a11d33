#!/usr/bin/env python3
"""Checks that each room includes only rooms that CMakeLists.txt adds before it."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path


def faults(root: Path) -> Iterator[str]:
    rooms = re.findall(r"add_subdirectory\(src/(\w+)\)", (root / "CMakeLists.txt").read_text())
    allowed = {root / "src" / room: {"onplan", *rooms[: i + 1]} for i, room in enumerate(rooms)}
    for folder in sorted(set((root / "src").iterdir()) - set(allowed)):
        yield f"{folder.relative_to(root)}: this room is not in CMakeLists.txt"
    allowed[root / "include"] = {"onplan"}
    for folder, names in allowed.items():
        for file in sorted([*folder.rglob("*.h"), *folder.rglob("*.cpp")]):
            for number, line in enumerate(file.read_text().splitlines(), 1):
                included = re.match(r'#include "([^/"]+)', line)
                if included and included[1] not in names:
                    place = f"{file.relative_to(root)}:{number}"
                    yield f"{place}: {folder.name} may not include {included[1]}"


if __name__ == "__main__":
    sys.exit("\n".join(faults(Path(__file__).resolve().parent.parent)) or None)
