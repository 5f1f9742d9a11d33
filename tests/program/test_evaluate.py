"""`onplan evaluate` agrees with evo, and with relations worked out by hand."""

import numpy as np
import pytest
from evo.core import metrics, sync
from evo.tools.file_interface import read_tum_trajectory_file

from bench.harness import onplan

RELATIONS = {
    "translation_m": metrics.PoseRelation.translation_part,
    "rotation_deg": metrics.PoseRelation.rotation_angle_deg,
}


@pytest.mark.parametrize("align", ["none", "rigid", "similarity"])
def test_absolute_and_relative_errors_are_those_of_evo(tmp_path, align):
    chance = np.random.default_rng(1)
    truth = np.c_[np.arange(300) / 10, chance.normal(size=(300, 7)).cumsum(axis=0)]
    estimate = (truth * [1, *[1.1] * 7] + chance.normal(size=(300, 8)) * [0.002, *[0.2] * 7])[::2]
    for name, poses in (("truth", truth), ("estimate", estimate)):
        poses[:, 4:] /= np.linalg.norm(poses[:, 4:], axis=1, keepdims=True)
        np.savetxt(tmp_path / name, poses)
    flags = ["--align", align, "--delta", 5, "--json"]
    ours = onplan("evaluate", tmp_path / "estimate", tmp_path / "truth", *flags).json

    pair = sync.associate_trajectories(
        *(read_tum_trajectory_file(tmp_path / n) for n in ("truth", "estimate"))
    )
    if align != "none":
        pair[1].align(pair[0], correct_scale=align == "similarity")
    for key, relation in RELATIONS.items():
        for kind, metric in (
            ("absolute", metrics.APE(relation)),
            ("relative", metrics.RPE(relation, 5)),
        ):
            metric.process_data(pair)
            theirs = metric.get_all_statistics()
            theirs.update(rms=theirs["rmse"], count=len(metric.error))
            assert ours[kind][key] == pytest.approx(
                {name: theirs[name] for name in ours[kind][key]}
            )


def test_relations_are_told_from_a_trajectory_and_scored(tmp_path):
    quarter = f"0 0 {0.5**0.5} {0.5**0.5}"
    (tmp_path / "path").write_text(
        f"100 5 5 0 {quarter}\n101 5 6 0 {quarter}\n102 5 8 0 {quarter}\n"
    )
    (tmp_path / "relations").write_text(
        "100 101 1.1 0 0 0 0 0\n100 102 3 0.3 0 0 0 0\n100 150 1 0 0 0 0 0\n"
    )
    scores = onplan("evaluate", tmp_path / "path", tmp_path / "relations", "--json").json
    assert scores["relations"]["translation_m"]["mean"] == pytest.approx(0.2)
    assert "1 of 3 relations" in scores["warnings"][0]


def test_trajectories_of_different_times_are_refused(walk, tmp_path):
    (tmp_path / "other").write_text("5 0 0 0 0 0 0 1\n")
    run = onplan("evaluate", tmp_path / "other", walk.truth)
    assert run.code == 2
    assert "none of its times" in run.err
