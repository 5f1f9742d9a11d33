"""What lies past a limit is refused by name. The benchmark `limits` has the time and memory."""

import pytest

from bench.limits import EXCESSES


@pytest.mark.parametrize("name", EXCESSES)
def test_a_file_past_a_limit_is_refused_with_that_limit(name, tmp_path):
    excess = EXCESSES[name]
    run = excess.refusal(tmp_path)
    assert (run.code, excess.file in run.err, excess.told in run.err) == (2, True, True), run.err
