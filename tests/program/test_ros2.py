"""The bridge to ROS 2, with Fast DDS at the other end. Each test runs this file anew as a program,
in a network namespace of its own."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from ros2_devices import Arm, Drone, GroundCamera
from ros2_world import POSE, started, world, write_plan

from bench.harness import BUILD, ROOT, execute, onplan

ONPLAN = BUILD / "onplan"


def planar(position, rotation):
    return complex(position.x, position.y), 2 * np.arctan2(rotation.z, rotation.w)


def is_at(pose, wanted):
    return (
        abs(pose[0] - complex(*wanted[:2])) < 0.08 and abs(np.sin((pose[1] - wanted[2]) / 2)) < 0.01
    )


def last_state(flat):
    return flat.heard["onplan/state"][-1].data if flat.heard["onplan/state"] else None


def it_stands_in_for_amcl_and_the_map_server(folder):
    with (
        world("tf") as flat,
        started(ONPLAN, "locate", write_plan(folder), "--ros2", "-o", folder / "out") as program,
    ):
        flat.declare("subscribe", "amcl_pose", POSE, "latched")
        flat.declare("subscribe", "/tf", "tf2_msgs/TFMessage", "reliable")
        flat.pose += 1, 0.5, 1

        def corrections():
            return [
                all_.transforms[0]
                for all_ in flat.heard["/tf"]
                if all_.transforms[0].header.frame_id == "map"
            ]

        flat.run_until(lambda: flat.heard["amcl_pose"] and corrections())
        told, link = flat.heard["amcl_pose"][-1], corrections()[-1]
        assert told.header.frame_id == "map"
        assert is_at(planar(told.pose.pose.position, told.pose.pose.orientation), flat.pose)
        assert [i for i in range(6) if 0 < told.pose.covariance[7 * i] < 0.01] == [0, 1, 5]
        assert link.child_frame_id == "odom"
        assert is_at(planar(link.transform.translation, link.transform.rotation), flat.start)

        flat.declare("subscribe", "map", "nav_msgs/OccupancyGrid", "latched")
        flat.run_until(lambda: flat.heard["map"])
        info, cells = flat.heard["map"][0].info, flat.heard["map"][0].data

        def cell(x, y):
            row, column = (
                int(each / info.resolution)
                for each in (y - info.origin.position.y, x - info.origin.position.x)
            )
            return cells[row * info.width + column]

        assert (cell(7, 1), cell(7, 5), cell(8.025, 1)) == (0, -1, 100)
        flat.stamp -= 100 * 10**9
        flat.run_until(lambda: flat.heard["amcl_pose"][-1].header.stamp.sec < told.header.stamp.sec)
        sockets = [line for line in execute("ss", "-uanp").out.splitlines() if '"onplan"' in line]
        assert sockets
        assert all("%lo:" in line for line in sockets)
        program.send_signal(signal.SIGINT)
        assert program.wait() == 0
        assert "located on flat" in program.stdout.read()
        assert len(np.loadtxt(folder / "out/trajectory.tum", ndmin=2)) > 0


def initialpose_chooses_between_twins_over_a_named_interface(folder):
    for words in ("add v0 type veth peer name v1", "set v0 up", "set v1 up"):
        assert execute("ip", "link", *words.split()).code == 0
    assert execute("ip", "address", "add", "192.0.2.1/24", "dev", "v0").code == 0
    twins = [(0, 0), (8, 0), (8, 4.5), (0, 4.5)]
    command = (
        ONPLAN,
        "locate",
        write_plan(folder, twins),
        "--ros2",
        "--interface=v0",
        "--namespace=rover",
    )
    with world(prefix="/rover") as flat, started(*command):
        flat.laser.corners = twins
        flat.declare("publish", "initialpose", POSE, "reliable")
        flat.declare("subscribe", "amcl_pose", POSE, "latched")
        flat.declare("subscribe", "onplan/state", "std_msgs/String", "latched")
        flat.run_until(lambda: last_state(flat) == "ambiguous")
        assert not flat.heard["amcl_pose"]
        rough = flat.robot.wheels(0, flat.pose + np.array([0.3, -0.2, 0.2]))[1].pose
        hint = flat.robot.make(POSE, flat.robot.header(0, "map"), rough)
        flat.run_until(lambda: flat.send("initialpose", hint) or flat.heard["amcl_pose"])
        told = flat.heard["amcl_pose"][-1].pose.pose
        assert is_at(planar(told.position, told.orientation), flat.pose)


def write_mission(folder, steps, settings=""):
    (folder / "mission.yaml").write_text(
        f"plan: {write_plan(folder)}\nsensors: [air]\n{settings}\nsteps: {steps}"
    )
    return ONPLAN, "mission", folder / "mission.yaml", "-o", folder / "out", "--ros2", "--json"


def a_mission_drives_reads_and_records(folder):
    with (
        world() as flat,
        started(*write_mission(folder, "[find_yourself, visit: [3.5, 5], read]")) as program,
    ):
        flat.declare("subscribe", "cmd_vel", "geometry_msgs/Twist", "reliable")
        flat.declare("publish", "air", "sensor_msgs/Temperature", "sensor")
        air = flat.robot.make("sensor_msgs/Temperature", flat.robot.header(0, ""), 19.5, 0)
        flat.run_until(lambda: flat.send("air", air) or program.poll() is not None)
        result = json.load(program.stdout)
        assert (result["status"], result["simulated"]) == ("done", False), result
        assert np.hypot(*(flat.pose[:2] - [3.5, 5])) < 0.25
        assert flat.command() == (0, 0)
    assert (folder / "out/readings.csv").read_text().endswith(",air,19.5\n")
    assert (
        onplan(
            "survey", folder / "flat.yaml", folder / "out/recording.mcap", "-o", folder / "survey"
        ).code
        == 0
    )


def a_camera_steers_round_what_the_laser_misses_and_is_waited_for(folder):
    words = write_mission(folder, "[find_yourself, visit: [5, 1.5], read: 100]")
    flags = "--ground-camera", "--ground-weights", GroundCamera.write_network(folder / "dark.onnx")
    with world() as flat, started(*words, *flags) as program:
        flat.declare("subscribe", "cmd_vel", "geometry_msgs/Twist", "reliable")
        flat.devices.append(camera := GroundCamera(flat))
        flat.run_until(lambda: np.hypot(*(flat.pose[:2] - [5, 1.5])) < 0.25)
        assert camera.nearest > 0.22
        camera.is_covered = True
        flat.run_until(lambda: program.poll() is not None)
        assert "pictures show next to nothing" in json.load(program.stdout)["warnings"][-1]


def the_robot_stops_when_scans_stop_and_when_it_is_lost(folder):
    command = write_mission(folder, "[find_yourself, visit: [7, 1.5], visit: [3.5, 5]]")
    with world() as flat, started(*command, "--stamped-cmd-vel") as program:
        flat.declare("subscribe", "cmd_vel", "geometry_msgs/TwistStamped", "reliable")
        flat.declare("subscribe", "onplan/state", "std_msgs/String", "latched")
        flat.run_until(lambda: flat.command()[0] > 0.3)
        flat.run_until(lambda: flat.command() == (0, 0), scans=False)
        assert program.poll() is None
        flat.run_until(lambda: flat.command()[0] > 0.3)
        x, y, _ = flat.pose
        flat.laser.corners = [(x + 0.9 * np.cos(a), y + 0.9 * np.sin(a)) for a in range(6)]
        flat.run_until(lambda: last_state(flat) == "lost" and flat.command() == (0, 0))
        where = flat.pose.copy()
        flat.run_until(lambda: program.poll() is not None)
        assert (flat.pose == where).all()
        result = json.load(program.stdout)
        assert program.returncode == 3
        assert "lost its pose" in result["steps"][1]["remark"], result
        assert result["steps"][2]["outcome"] == "not_run"


def the_robot_stops_for_a_blind_frozen_or_late_laser(folder):
    command = write_mission(folder, "[find_yourself, visit: [7, 1.5], visit: [3.5, 5]]")
    with world() as flat, started(*command):
        flat.declare("subscribe", "cmd_vel", "geometry_msgs/Twist", "reliable")
        flat.declare("subscribe", "onplan/state", "std_msgs/String", "latched")
        for fault in ("blind", "frozen", "late"):
            flat.run_until(lambda: flat.command()[0] > 0.3)
            flat.fault = fault
            flat.run_until(lambda: last_state(flat) == "stale" and flat.command() == (0, 0))
            flat.fault = None
            flat.run_until(lambda: last_state(flat) == "located")


def it_says_what_it_is_waiting_for(folder):
    command = write_mission(folder, "[find_yourself]")
    with world() as flat, started(*command, "--odometry-topic", "wheels") as program:
        flat.run_until(lambda: program.poll() is not None)
        assert "no odometry" in json.load(program.stdout)["warnings"][-1]
    assert "no network interface" in execute(*command, "--interface", "absent0").err
    assert "not the name of a ROS 2 topic" in execute(*command, "--scan-topic", "a b").err


def a_drone_keeps_station_and_lands_when_it_loses_the_tag(folder):
    steps = "[find_yourself, visit: [3.5, 2], read: 60]"
    command = write_mission(folder, steps, "drone: {offset: [0, 0.4, 1.7], tag_size: 0.4}")
    with world() as flat, started(*command) as program:
        flat.declare("subscribe", "cmd_vel", "geometry_msgs/Twist", "reliable")
        drone = Drone(flat)
        flat.devices.append(drone)

        def offset():
            apart = complex(*(drone.place[:2] - flat.pose[:2]))
            return apart * np.exp(-1j * flat.pose[2])

        flat.run_until(lambda: np.hypot(*(flat.pose[:2] - [3.5, 2])) < 0.2)
        flat.run_until(lambda: abs(offset() - 0.4j) < 0.05 and abs(drone.place[2] - 1.7) < 0.05)
        drone.shows_tag = False
        flat.run_until(lambda: program.poll() is not None)
        assert "lost sight of the robot's tag" in json.load(program.stdout)["steps"][2]["remark"]
        assert len(flat.heard["drone/land"]) == 1
        assert drone.place[2] < 0.6
        assert abs(offset()) > 0.45


def an_arm_moves_a_brick(folder):
    steps = "[find_yourself, pick: {from: [4, 1.5], within: 0.2, brick: [3.5, 3.2]}]"
    command = write_mission(folder, steps, "radius: 0.35\nspeed: 0.7")
    with world() as flat, started(*command) as program:
        flat.declare("subscribe", "cmd_vel", "geometry_msgs/Twist", "reliable")
        arm = Arm(flat, [4.05, 1.45])
        flat.devices.append(arm)
        flat.run_until(lambda: program.poll() is not None)
        result = json.load(program.stdout)
        assert result["steps"][1]["remark"] == "it placed 1 of 1", result
        assert max(arm.grasp_errors) < 0.005
        assert arm.brick == pytest.approx([3.5, 3.2, 0.035], abs=0.08)


def a_team_hears_what_its_robots_see_of_each_other(folder):
    command = write_mission(folder, "[find_yourself, read: 2]", "team: [a, b]")
    with world(prefix="/a") as first, world(prefix="/b") as second, started(*command) as program:
        second.pose += 1.5, 2, 1
        first.devices.append(second)
        for each in (first, second):
            each.declare("subscribe", "cmd_vel", "geometry_msgs/Twist", "reliable")
        first.declare("publish", "sees/b", "geometry_msgs/PoseStamped", "reliable")

        def has_ended():
            place = complex(*(second.pose - first.pose)[:2]) * np.exp(-1j * first.pose[2])
            _, seen = first.robot.wheels(
                0, (place.real, place.imag, second.pose[2] - first.pose[2])
            )
            header = first.robot.header(first.stamp, "base_link")
            first.send(
                "sees/b", first.robot.make("geometry_msgs/PoseStamped", header, seen.pose.pose)
            )
            return program.poll() is not None

        first.run_until(has_ended)
        result = json.load(program.stdout)
        assert [each["state"] for each in result["team"]] == ["located", "located"]
        assert result["met_after_s"] is not None
        last = np.loadtxt(folder / "out/trajectory-2.tum", ndmin=2)[-1]
        assert last[1:3] == pytest.approx(second.pose[:2], abs=0.1)


@pytest.mark.parametrize(
    "story",
    [
        it_stands_in_for_amcl_and_the_map_server,
        initialpose_chooses_between_twins_over_a_named_interface,
        a_mission_drives_reads_and_records,
        a_camera_steers_round_what_the_laser_misses_and_is_waited_for,
        the_robot_stops_when_scans_stop_and_when_it_is_lost,
        the_robot_stops_for_a_blind_frozen_or_late_laser,
        it_says_what_it_is_waiting_for,
        a_drone_keeps_station_and_lands_when_it_loses_the_tag,
        an_arm_moves_a_brick,
        a_team_hears_what_its_robots_see_of_each_other,
    ],
)
def test_ros2(story, tmp_path):
    if not (BUILD / "tests/ros2_peer").exists():
        pytest.skip("onplan was built without ROS 2")
    if execute("unshare", "--map-root-user", "--net", "true").code != 0:
        pytest.skip("this machine allows no network namespace")
    command = [
        "unshare",
        "--map-root-user",
        "--net",
        sys.executable,
        __file__,
        story.__name__,
        tmp_path,
    ]
    environment = {**os.environ, "PYTHONPATH": str(ROOT), "ROS_DOMAIN_ID": "0"}
    run = subprocess.run(command, capture_output=True, text=True, env=environment, check=False)
    assert run.returncode == 0, run.stdout + run.stderr


if __name__ == "__main__":
    assert execute("ip", "-o", "link", "show", "up").out == "", "this is no new namespace"
    assert execute("ip", "link", "set", "lo", "up").code == 0
    globals()[sys.argv[1]](Path(sys.argv[2]))
