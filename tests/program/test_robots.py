"""`locate`, `route` and `mission`, and the page that replays a run."""

import csv
import json

import numpy as np
import pytest
from playwright.sync_api import expect

from bench.harness import ROOT, onplan


def worst_error(folder, truth):
    found, known = np.loadtxt(folder / "trajectory.tum"), np.loadtxt(truth)
    rows = np.searchsorted(known[:, 0], found[:, 0] - 1e-3)
    return np.linalg.norm(found[:, 1:4] - known[rows, 1:4], axis=1).max()


@pytest.fixture(scope="module")
def rounds(tmp_path_factory):
    folder = tmp_path_factory.mktemp("rounds")
    run = onplan("mission", ROOT / "examples/missions/readings.yaml", "-o", folder, "--seed", 2)
    assert run.code == 0, run.out + run.err
    return folder


def test_a_mission_reads_in_the_rooms_that_it_names(rounds):
    result = json.loads((rounds / "mission.json").read_text())
    assert (result["status"], result["collisions"]) == ("done", 0)
    with (rounds / "readings.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["sensor"] == "simulated_co2"]
    assert [row["room"] for row in rows[:2]] == ["Consulting room 0.02", "Consulting room 0.14"]
    truth = np.loadtxt(rounds / "truth.tum")
    for row in rows:
        where = truth[np.abs(truth[:, 0] - float(row["time"])).argmin(), 1:3]
        assert np.allclose(where, [float(row["x"]), float(row["y"])], atol=0.3)


def test_the_replay_shows_the_rivals_falling_away(rounds, page):
    page.goto((rounds / "report.html").as_uri())
    expect(page.locator("h1")).to_have_text("Mission done")
    assert page.locator("#rivals li").count() > 1
    page.get_by_role("button", name="Play").click()
    expect(page.locator("#state")).to_have_text("Located", timeout=60_000)
    page.get_by_role("button", name="Visit 23, 14.5").click()
    expect(page.locator(".rival")).to_have_count(1)
    expect(page.locator(".pin")).to_have_count(2)


def test_a_robot_that_is_told_the_wrong_storey_finds_the_right_one(demo, tmp_path):
    inputs = demo.model, demo.site / "recording.mcap"
    run = onplan("locate", *inputs, "-o", tmp_path, "--storey", "First floor", "--json")
    storeys = {change["pose"]["storey"] for change in run.json["changes"] if change["pose"]}
    assert (storeys, "another storey" in run.err) == ({"Ground floor"}, True)


def test_a_missions_recording_is_located_and_surveyed(rounds, tmp_path):
    inputs = rounds / "clinic.ifc", rounds / "recording.mcap"
    result = onplan("locate", *inputs, "-o", tmp_path, "--json").json
    assert (result["state"], result["rivals"][0]["storey"]) == ("located", "Ground floor")
    assert len(np.loadtxt(tmp_path / "trajectory.tum")) == result["located_scans"] < result["scans"]
    assert worst_error(tmp_path, rounds / "truth.tum") < 0.35  # Walls are moved by up to 0.3 m.
    assert onplan("survey", *inputs, "-o", tmp_path / "survey").code == 0


def test_supplied_detections_serve_the_method_of_landmarks(rounds, tmp_path):
    assert onplan("plan", rounds / "clinic.ifc", "-o", tmp_path).code == 0
    marks = json.loads((tmp_path / "plan.json").read_text())["landmarks"]
    doors = [
        complex(m["x"], m["y"])
        for m in marks
        if (m["kind"], m["storey"]) == ("door", "Ground floor")
    ]
    rows = ["Kind;Time;X;Y", "person;1700000001;1;1"]
    for time, x, y, *_, qz, qw in np.loadtxt(rounds / "truth.tum")[::3]:
        seen = (np.array(doors) - complex(x, y)) / complex(qw, qz) ** 2
        rows += [f"Door;{time:.3f};{at.real:.2f};{at.imag:.2f}" for at in seen if abs(at) < 4]
    file = tmp_path / "doors.csv"
    file.write_text("\n".join(rows).replace(".", ","))
    words = (
        "locate",
        rounds / "clinic.ifc",
        rounds / "recording.mcap",
        "-o",
        tmp_path,
        "--method",
        "landmarks",
    )
    assert "Give --storey" in onplan(*words).err
    words += "--storey", "Ground floor"
    assert "needs landmarks" in onplan(*words).err
    run = onplan(*words, "--detections", file)
    assert run.code == 0
    assert "'person' are left out" in run.err
    assert worst_error(tmp_path, rounds / "truth.tum") < 0.5
    file.write_text("time,kind,x,y\n#N/A,door,1,2\n")
    assert "doors.csv: line 2" in onplan(*words, "--detections", file).err


def test_steps_are_checked_against_the_plan_before_the_robot_moves(tmp_path):
    file = tmp_path / "mission.yaml"
    for step, message in (("Kitchen", "no room 'Kitchen'"), ("[90, 0]", "outside the building")):
        file.write_text(f"steps:\n- find_yourself\n- visit: {step}")
        run = onplan("mission", file, "-o", tmp_path / "out")
        assert run.code == 2
        assert "line 3" in run.err
        assert message in run.err


def test_a_route_passes_through_the_doors(demo, tmp_path):
    words = "route", demo.model, "--from", "2,2", "--to", "2,10", "--json"
    route = onplan(*words, "-o", tmp_path).json
    points = np.loadtxt(tmp_path / "route.csv", delimiter=",", skiprows=1)
    assert points.tolist() == route["waypoints"]
    assert np.allclose(np.interp([4.8, 7.2], points[:, 1], points[:, 0]), [2.8, 1.2], atol=0.15)
    assert route["clearance_m"] >= 0.25
    assert onplan(*words, "--via", "10,6").json["length_m"] > route["length_m"] + 10
    wide = onplan(*words, "--radius", 0.6)
    assert wide.code == 3
    assert "A radius of 0.4" in wide.json["reason"]
    assert "outside" in onplan("route", demo.model, "--from=-5,2", "--to", "2,10").err
    assert "not X,Y" in onplan("route", demo.model, "--from", "2", "--to", "2,10").err
