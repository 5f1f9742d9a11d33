"""What lies past a limit is refused by name. The benchmark `limits` has the time and memory."""

import pytest

from bench.harness import BUILD, execute, onplan
from bench.islands import AS_ROOT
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


@pytest.mark.parametrize("command", ["info", "scan", "tidy"])
def test_a_folder_that_may_not_be_entered_is_bad_input(command, tmp_path):
    (tmp_path / "shut").mkdir(mode=0)
    like_a_user = ["setpriv", "--bounding-set=-dac_override,-dac_read_search"] if AS_ROOT else []
    output = [] if command == "info" else ["-o", tmp_path / "out"]
    run = execute(*like_a_user, BUILD / "onplan", command, tmp_path / "shut/file", *output)
    (tmp_path / "shut").chmod(0o700)
    assert (run.code, "shut/file" in run.err, "Permission denied" in run.err) == (2, True, True)
