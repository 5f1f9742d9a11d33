"""A robot in a flat, as Fast DDS and the rosbags library put it on the wire. It is for use inside
a network namespace only."""

import subprocess
import threading
import time
from collections import defaultdict
from contextlib import contextmanager

import numpy as np
from bag_writing import START, STEP, Laser, Robot
from PIL import Image, ImageDraw

from bench.harness import BUILD

CORNERS = [(0, 0), (8, 0), (8, 3), (5, 3), (5, 6), (2, 6), (2, 4.5), (0, 4.5)]
POSE = "geometry_msgs/PoseWithCovarianceStamped"


def write_plan(folder, corners=CORNERS):
    picture = Image.new("L", (200, 160), 205)
    points = [(20 + 20 * x, 139 - 20 * y) for x, y in corners]
    ImageDraw.Draw(picture).polygon(points, 254, 0)
    picture.save(folder / "flat.pgm")
    (folder / "flat.yaml").write_text("image: flat.pgm\nresolution: 0.05\norigin: [-1, -1, 0]\n")
    return folder / "flat.yaml"


class FlatLaser(Laser):
    corners = CORNERS

    def ranges(self, pose):
        origin = complex(*pose[:2]) + np.exp(1j * pose[2]) * complex(*self.mount[:2])
        rays = np.exp(1j * (pose[2] + np.linspace(self.first, self.last, 240)))[:, None]
        starts = np.array([complex(*corner) for corner in self.corners])
        walls, offsets = np.roll(starts, -1) - starts, starts - origin
        crossing = (rays.conj() * walls).imag + 1e-12
        far, along = (
            (offsets.conj() * walls).imag / crossing,
            (offsets.conj() * rays).imag / crossing,
        )
        return np.where((far > 0) & (along >= 0) & (along <= 1), far, np.inf).min(1).astype("f4")


class World:
    """Its odometry starts at zero, at a pose on the plan that onplan is not told."""

    def __init__(self, peer, odometry, prefix):
        self.peer, self.prefix, self.robot, self.laser = (
            peer,
            prefix,
            Robot(odometry=odometry),
            FlatLaser(),
        )
        self.start = np.array([2.0, 1.5, 0.4])
        self.pose, self.stamp = self.start.copy(), START
        self.fault, self.devices = None, []
        self.types, self.heard = {}, defaultdict(list)
        threading.Thread(target=self.listen, daemon=True).start()
        self.declare("publish", "scan", "sensor_msgs/LaserScan", "sensor")
        self.declare("publish", "odom", "nav_msgs/Odometry", "reliable")
        self.declare("publish", "/tf", "tf2_msgs/TFMessage", "reliable")
        self.declare("publish", "/tf_static", "tf2_msgs/TFMessage", "latched")
        self.send(
            "/tf_static",
            self.robot.transform(0, "base_link", "laser", (0.2, 0.1, 0.3), (0, 0, 0, 1)),
        )

    def wire_name(self, topic):
        return "rt" + (topic if topic.startswith("/") else f"{self.prefix}/{topic}")

    def declare(self, verb, topic, kind, qos):
        package, name = kind.split("/")
        self.types[self.wire_name(topic)] = topic, f"{package}/msg/{name}"
        print(
            verb,
            self.wire_name(topic),
            f"{package}::msg::dds_::{name}_",
            qos,
            file=self.peer.stdin,
            flush=True,
        )

    def send(self, topic, message):
        data = bytes(self.robot.store.serialize_cdr(message, message.__msgtype__))
        print("send", self.wire_name(topic), data.hex(), file=self.peer.stdin, flush=True)

    def listen(self):
        for line in self.peer.stdout:
            name, data = line.split()
            topic, kind = self.types[name]
            self.heard[topic].append(self.robot.store.deserialize_cdr(bytes.fromhex(data), kind))

    def command(self):
        if not self.heard["cmd_vel"]:
            return 0, 0
        twist = getattr(self.heard["cmd_vel"][-1], "twist", self.heard["cmd_vel"][-1])
        return twist.linear.x, twist.angular.z

    def odometry(self):
        place = complex(*(self.pose - self.start)[:2]) * np.exp(-1j * self.start[2])
        return place.real, place.imag, self.pose[2] - self.start[2]

    def step(self, scans=True):
        forward, turn = self.command()
        self.pose += 0.1 * np.array(
            [forward * np.cos(self.pose[2]), forward * np.sin(self.pose[2]), turn]
        )
        self.stamp += STEP
        topic, wheels = self.robot.wheels(self.stamp, self.odometry())
        self.send(topic if topic == "/tf" else "odom", wheels)
        if self.fault != "frozen":
            self.scanned_at = self.pose.copy()
        stamp = self.stamp - 8 * STEP * (self.fault == "late")
        scan = self.robot.scan(stamp, self.laser, self.scanned_at)
        if self.fault == "blind":
            scan.ranges[:] = np.nan
        for device in self.devices:
            device.step()
        if scans:
            self.send("scan", scan)

    def run_until(self, condition, scans=True):
        deadline = time.monotonic() + 120
        while not condition():
            assert time.monotonic() < deadline, {
                name: len(all_) for name, all_ in self.heard.items()
            }
            self.step(scans)
            time.sleep(0.03)


@contextmanager
def started(*words, **settings):
    process = subprocess.Popen([*map(str, words)], stdout=subprocess.PIPE, text=True, **settings)
    try:
        yield process
    finally:
        process.kill()
        process.wait()


@contextmanager
def world(odometry="topic", prefix=""):
    peer = subprocess.Popen(
        [BUILD / "tests/ros2_peer"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    )
    try:
        yield World(peer, odometry, prefix)
    finally:
        peer.stdin.close()
        peer.wait()
