#!/usr/bin/env python3
"""Checks that no two headers define a type of one name. The linker would silently mix them up."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path


def faults(root: Path) -> Iterator[str]:
    owners: dict[tuple[str, str], Path] = {}
    for file in sorted(
        file for top in ("app", "include", "src") for file in (root / top).rglob("*.h")
    ):
        text = file.read_text()
        space = "::".join(re.findall(r"^namespace (\S+)", text, re.MULTILINE)[:1])
        for name in re.findall(r"^(?:struct|class|enum class) (\w+) [{:]", text, re.MULTILINE):
            if (owner := owners.setdefault((space, name), file)) != file:
                yield f"{file.relative_to(root)}: {owner.relative_to(root)} has a {name} too"


if __name__ == "__main__":
    sys.exit("\n".join(faults(Path(__file__).resolve().parent.parent)) or None)
