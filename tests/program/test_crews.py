"""Missions with a drone, a teammate or an arm, in the simulator."""

import json

import numpy as np
import pytest
from playwright.sync_api import expect
from ros2_world import write_plan

from bench.harness import ROOT, onplan
from bench.real_maps import Sheet

PICK = """
radius: 0.35
steps:
  - find_yourself
  - pick: {from: [6.5, 8], within: 0.6, brick: [2, 5.8], timber: [6, 4.5], pipe: [9.5, 8.5]}
"""


def carry_out(folder, text, *flags):
    (folder / "mission.yaml").write_text(text)
    return onplan("mission", folder / "mission.yaml", "-o", folder / "out", "--json", *flags)


def test_a_drone_sees_behind_the_fences_and_adds_that_to_the_survey(tmp_path, page):
    example = (ROOT / "examples/missions/ground-and-air.yaml").read_text()
    result = carry_out(tmp_path, example, "--seed", 2).json
    assert (result["status"], result["collisions"], result["drone"]["is_down"]) == ("done", 0, True)
    assert result["coverage"] > 0.95 > result["ground_coverage"]
    assert result["drone"]["station_rms_m"] < 0.2

    def floor_in(folder):
        sheet = Sheet.read(folder / "map.yaml")
        return (sheet.greys > 250).sum() * sheet.resolution**2

    out = tmp_path / "out"
    assert onplan("survey", out / "clinic.ifc", out / "recording.mcap", "-o", tmp_path).code == 0
    assert floor_in(out / "survey") > floor_in(tmp_path) + 20
    page.goto((out / "report.html").as_uri())
    page.locator("#time").press("End")
    expect(page.locator("#crew")).to_contain_text("Drone: landed")
    assert page.locator(".flown").get_attribute("d").count("M") > 1


def test_a_team_is_located_and_replayed(tmp_path, page):
    result = onplan("mission", ROOT / "examples/missions/team.yaml", "-o", tmp_path, "--json").json
    assert [(each["name"], each["state"]) for each in result["team"]] == [
        ("first", "located"),
        ("second", "located"),
    ]
    assert max(each["worst_error_m"] for each in result["team"]) < 0.35
    assert len(np.loadtxt(tmp_path / "trajectory-2.tum", ndmin=2)) > 0
    page.goto((tmp_path / "report.html").as_uri())
    page.locator("#time").press("End")
    expect(page.locator(".teammate")).to_have_count(1)


def test_each_kind_is_carried_to_its_spot_and_a_slip_is_noticed(tmp_path, page):
    if "without MuJoCo" in carry_out(tmp_path, "arm: absent.urdf\n" + PICK).err:
        pytest.skip("onplan was built without MuJoCo")
    result = carry_out(tmp_path, PICK, "--objects", 3, "--seed", 1).json
    assert (result["objects"], result["placed"], result["collisions"]) == (3, 3, 0)
    assert max(result["grasp_errors_m"]) < 0.005
    assert max(thing["grasps"] for thing in result["things"]) == 2
    spots = {"brick": [2, 5.8], "timber": [6, 4.5], "pipe": [9.5, 8.5]}
    assert {thing["kind"] for thing in result["things"]} == spots.keys()
    for thing in result["things"]:
        assert thing["to"] == pytest.approx(spots[thing["kind"]], abs=0.05)
    page.goto((tmp_path / "out/report.html").as_uri())
    page.locator("#time").press("End")
    expect(page.locator("#robot-layer .thing")).to_have_count(3)
    expect(page.locator("#arm-side .arm")).to_be_visible()


def test_flags_and_places_that_do_not_suit_the_mission_are_refused(tmp_path):
    plain = f"plan: {json.dumps(str(write_plan(tmp_path)))}\nsteps: [cover]"
    assert "no `drone`" in carry_out(tmp_path, plain, "--lose", "tag@5").err
    assert "no step `pick`" in carry_out(tmp_path, plain, "--objects", 2).err
    assert "link@30+5" in carry_out(tmp_path, "drone:\n" + plain, "--lose", "wind").err
    assert "no floor at 90, 8" in carry_out(tmp_path, PICK.replace("6.5, 8", "90, 8")).err
