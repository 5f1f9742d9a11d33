"""Network namespaces, so that multicast and servers stay inside a test or benchmark."""

import os
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from bench.harness import BUILD, Run, execute

AS_ROOT = os.geteuid() == 0
UNSHARE = ["unshare", "--net", *([] if AS_ROOT else ["--map-root-user"])]


def are_allowed() -> bool:
    return execute(*UNSHARE, "true").code == 0


def wait_until(test: Callable[[], object], what: str, seconds: float = 120) -> None:
    deadline = time.monotonic() + seconds
    while not test():
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.02)


class Island:
    """A namespace with loopback alone. What was started on it is killed when it closes."""

    def __init__(self, stack: ExitStack, unshare: list[str]) -> None:
        self.stack = stack
        self.enter: list[str] = []
        keeper = self.start(*unshare, "sh", "-c", "echo; exec cat", stdin=subprocess.PIPE)
        assert keeper.stdout
        assert keeper.stdout.readline() == "\n", "no namespace could be made"
        self.process = keeper.pid
        user = [] if AS_ROOT else ["--user", "--preserve-credentials"]
        self.enter = ["nsenter", f"--target={keeper.pid}", "--net", *user]
        self.ip("link set lo up")

    def start(self, *words: object, **options: Any) -> subprocess.Popen[str]:
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, **options}
        child = subprocess.Popen([*self.enter, *map(str, words)], text=True, **options)
        self.stack.enter_context(child)
        self.stack.callback(child.kill)
        return child

    def execute(self, *words: object) -> Run:
        return execute(*self.enter, *words)

    def onplan(self, *words: object) -> Run:
        return self.execute(BUILD / "onplan", *words)

    def ip(self, words: str) -> None:
        run = self.execute("ip", *words.split())
        assert run.code == 0, run.err

    def route_multicast(self, device: str = "lo") -> None:
        self.ip(f"link set {device} up multicast on")
        self.ip(f"route add 224.0.0.0/4 dev {device}")

    def neighbour(self) -> "Island":
        """Another island, at 10.9.0.2 on a cable to this one, which is at 10.9.0.1."""
        other = Island(self.stack, [*self.enter, "unshare", "--net"])
        self.ip(f"link add cable type veth peer name cable netns {other.process}")
        for number, each in enumerate((self, other), 1):
            each.ip(f"address add 10.9.0.{number}/24 dev cable")
            each.route_multicast("cable")
        return other

    def lose(self, percent: int) -> Callable[[], int]:
        """Drops that share of the packets from the neighbour. Gives a way to count them."""
        rule = f"fib saddr type != local numgen random mod 100 <= {percent - 1} counter drop"
        chain = f"chain in {{ type filter hook prerouting priority 0; {rule}; }}"
        run = self.execute("/usr/sbin/nft", f"table ip loss {{ {chain}; }}")
        assert run.code == 0, run.err
        listing = ("/usr/sbin/nft", "list", "table", "loss")
        return lambda: int(self.execute(*listing).out.split("packets")[1].split()[0])


@contextmanager
def island() -> Iterator[Island]:
    with ExitStack() as stack:
        yield Island(stack, UNSHARE)
