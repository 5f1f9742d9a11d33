"""What a newcomer does, each in a Debian that has nothing else. It needs root and debootstrap."""

import os
import re
import shutil
import tempfile
from pathlib import Path

from bench.harness import BUILD, DATA, ROOT, Run, Scoreboard, execute

CERTIFICATES = Path("/etc/ssl/certs/ca-certificates.crt")

# Whatever is mounted or left running ends with the namespaces. In a mere chroot, the tests could
# make none of their own.
ENTER = """
mount --bind "$0" "$0" && cd "$0"
mount -t proc proc proc && mount --rbind /dev dev && mount --rbind /sys sys
mount --bind -o ro "$1" shared/data && shift
pivot_root . mnt && umount -l /mnt && cd /onplan && "$@"
"""


class Debian:
    """A copy of a bare system, with a clone of the last commit in /onplan."""

    def __init__(self, bare: Path, name: str) -> None:
        self.root = bare.with_name(name)
        assert execute("cp", "-a", bare, self.root).code == 0
        assert execute("git", "clone", "--no-local", ROOT, self.root / "onplan").code == 0

    def run(self, script: str) -> Run:
        settings = [f"{name}={value}" for name, value in os.environ.items() if "_proxy" in name]
        settings += ["PATH=/usr/sbin:/usr/bin", "HOME=/root", f"PIP_CERT=/{CERTIFICATES.name}"]
        apart = ("unshare", "--mount", "--pid", "--kill-child", "sh", "-ec", ENTER, self.root, DATA)
        run = execute(
            *apart, "env", "-i", *settings, "DEBIAN_FRONTEND=noninteractive", "sh", "-ec", script
        )
        with (BUILD / "new-system.log").open("a") as log:
            log.write(f"{self.root.name}$ {script}\n{run.out}{run.err}\n")
        return run


def bootstrap(bare: Path) -> None:
    made = execute("debootstrap", "--variant=minbase", "bookworm", bare)
    assert made.code == 0, made.out + made.err
    (bare / "shared/data").mkdir(parents=True)
    (bare / "etc/hosts").write_text("127.0.0.1 localhost\n")
    shutil.copy(CERTIFICATES, bare)  # A proxy may stand before PyPI.
    no_services = bare / "usr/sbin/policy-rc.d"
    no_services.write_text("#!/bin/sh\nexit 101\n")
    no_services.chmod(0o755)


def attempt(board: Scoreboard, name: str, system: Debian, script: str, awaited: str) -> None:
    run = system.run(script)
    found = re.search(awaited, run.out) if run.code == 0 else None
    told = f"{found[0]}; {run.seconds / 60:.1f} minutes" if found else "see build/new-system.log"
    board.check(name, told, "passes", found is not None)


def outside_project(flag: str) -> str:
    return f"""
        cp -r examples/library /where && cmake -S /where -B /where/build -G Ninja {flag}
        ninja -C /where/build -j $(nproc) where
        /where/build/where build/demo/site/clinic.ifc build/demo/site/recording.mcap"""


def from_source(board: Scoreboard, system: Debian) -> None:
    attempt(board, "./run demo", system, "./run demo", "[Ll]ocated")
    steps = (system.root / "onplan/build/.ninja_log").read_text().splitlines()[1:]
    minutes = max(int(step.split()[1]) for step in steps) / 60_000
    board.check("  of which the clean build", f"{minutes:.1f} minutes", "10", minutes < 10)
    attempt(board, "./run package", system, "./run package", r"onplan_\S+\.deb")


def from_package(board: Scoreboard, system: Debian, package: Path) -> None:
    shutil.copy(package, system.root / "onplan.deb")
    install = "apt-get update && apt-get install -y --no-install-recommends"
    script = f"{install} /onplan.deb && onplan demo -o build/demo"
    attempt(board, "the .deb alone runs the demo", system, script, "[Ll]ocated")
    script = f"{install} cmake g++ ninja-build" + outside_project("")
    attempt(board, "a survey through find_package", system, script, "Located")


def run(board: Scoreboard) -> None:
    """the demo, the package, the library and the tests, in systems made by debootstrap."""
    if os.geteuid() != 0:
        board.show("skipped", "it needs root")
        return
    (BUILD / "new-system.log").write_text("")
    with tempfile.TemporaryDirectory(dir=BUILD) as name:
        bootstrap(bare := Path(name, "bare"))
        from_source(board, first := Debian(bare, "demo"))
        for package in first.root.glob("onplan/build/onplan_*.deb"):
            from_package(board, Debian(bare, "package"), package)

        tested = Debian(bare, "test")
        # Nothing but the compiler's cache is handed on, to spare a second build of the same.
        shutil.copytree(first.root / "root/.cache/ccache", tested.root / "root/.cache/ccache")
        attempt(board, "./run test", tested, "./run test", r"\d+ passed(, \d+ skipped)?")

        script = "apt-get install -y --no-install-recommends git"
        script += outside_project("-DONPLAN_GIT=file:///onplan")
        attempt(board, "a survey through FetchContent", first, script, "Located")
