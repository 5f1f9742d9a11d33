"""What lies past a limit is refused by name. The benchmark `limits` has the time and memory."""

import pytest

from bench.harness import onplan
from bench.limits import EXCESSES


@pytest.mark.parametrize("name", EXCESSES)
def test_a_file_past_a_limit_is_refused_with_that_limit(name, tmp_path):
    excess = EXCESSES[name]
    run = excess.refusal(tmp_path)
    assert (run.code, excess.file in run.err, excess.told in run.err) == (2, True, True), run.err


@pytest.mark.parametrize(
    "words",
    [
        ["info", "NAME"],
        ["survey", "NAME", "NAME", "-o", "OUT"],
        ["scan", "NAME", "-o", "OUT"],
        ["tidy", "NAME", "-o", "OUT"],
        ["evaluate", "NAME", "NAME"],
        ["progress", "NAME", "NAME", "-o", "OUT"],
        ["couple", "run", "NAME", "-o", "OUT"],
    ],
    ids=" ".join,
)
@pytest.mark.parametrize(
    ("name", "cause"), [("x" * 300, "too long"), ("loop", "symbolic links")], ids=["long", "loop"]
)
def test_a_name_that_the_system_refuses_is_bad_input(words, name, cause, tmp_path):
    (tmp_path / "loop").symlink_to("loop")
    places = {"NAME": tmp_path / name, "OUT": tmp_path / "out"}
    run = onplan(*(places.get(word, word) for word in words))
    assert (run.code, name in run.err, cause in run.err) == (2, True, True), run.err
