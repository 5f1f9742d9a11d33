"""Writes bags with the rosbags library, so that onplan's readers meet another's writer."""

from dataclasses import dataclass, field

import numpy as np
from rosbags import rosbag1, rosbag2
from rosbags.typesys import Stores, get_types_from_msg, get_typestore

START = 1_700_000_000 * 10**9
STEP = 10**8
SCANS = 60


def true_pose(index):
    """A gentle curve through a room that spans x from -3 to 6 and y from -2 to 4."""
    angle = 0.015 * index
    return np.array([3 * np.sin(angle), 3 * (1 - np.cos(angle)), angle])


@dataclass
class Laser:
    topic: str = "/scan"
    frame: str = "laser"
    mount: tuple = (0.2, 0.1, 0.0)
    upside_down: bool = False
    first: float = -2.0
    last: float = 2.0

    def ranges(self, pose):
        turn = np.exp(1j * pose[2])
        origin = complex(*pose[:2]) + turn * complex(*self.mount[:2])
        angles = np.linspace(self.first, self.last, 240) * (-1 if self.upside_down else 1)
        rays = turn * np.exp(1j * (self.mount[2] + angles))
        across = (np.where(rays.real > 0, 6, -3) - origin.real) / rays.real
        along = (np.where(rays.imag > 0, 4, -2) - origin.imag) / rays.imag
        return np.minimum(across, along).astype(np.float32)

    def rotation(self):
        cos, sin = np.cos(self.mount[2] / 2), np.sin(self.mount[2] / 2)
        return (cos, sin, 0, 0) if self.upside_down else (0, 0, sin, cos)


@dataclass
class Robot:
    ros: int = 2
    lasers: list = field(default_factory=lambda: [Laser()])
    odometry: str = "topic"  # Or "tf", or "none".
    stamp: object = staticmethod(lambda time: time)
    mount_comes_last: bool = False

    def __post_init__(self):
        self.store = get_typestore(Stores.ROS1_NOETIC if self.ros == 1 else Stores.ROS2_HUMBLE)
        if "tf2_msgs/msg/TFMessage" not in self.store.types:
            fields = "geometry_msgs/TransformStamped[] transforms"
            self.store.register(get_types_from_msg(fields, "tf2_msgs/msg/TFMessage"))

    def make(self, name, *values):
        return self.store.types[name.replace("/", "/msg/")](*values)

    def header(self, time, frame):
        stamp = self.make("builtin_interfaces/Time", *divmod(self.stamp(time), 10**9))
        return self.make("std_msgs/Header", *([0] if self.ros == 1 else []), stamp, frame)

    def transform(self, time, parent, child, position, rotation):
        shift = self.make("geometry_msgs/Vector3", *position)
        pose = self.make(
            "geometry_msgs/Transform", shift, self.make("geometry_msgs/Quaternion", *rotation)
        )
        stamped = self.make(
            "geometry_msgs/TransformStamped", self.header(time, parent), child, pose
        )
        return self.make("tf2_msgs/TFMessage", [stamped])

    def wheels(self, time, pose):
        position, rotation = (*pose[:2], 0), (0, 0, np.sin(pose[2] / 2), np.cos(pose[2] / 2))
        if self.odometry == "tf":
            return "/tf", self.transform(time, "odom", "base_link", position, rotation)
        point = self.make("geometry_msgs/Point", *position)
        where = self.make(
            "geometry_msgs/Pose", point, self.make("geometry_msgs/Quaternion", *rotation)
        )
        still = self.make("geometry_msgs/Vector3", 0, 0, 0)
        twist = self.make("geometry_msgs/Twist", still, still)
        return "/wheel/odometry", self.make(
            "nav_msgs/Odometry",
            self.header(time, "odom"),
            "base_link",
            self.make("geometry_msgs/PoseWithCovariance", where, np.zeros(36)),
            self.make("geometry_msgs/TwistWithCovariance", twist, np.zeros(36)),
        )

    def scan(self, time, laser, pose):
        shape = (laser.first, laser.last, (laser.last - laser.first) / 239, 0, 0.1, 0.05, 20)
        header, nothing = self.header(time, laser.frame), np.zeros(0, np.float32)
        return self.make("sensor_msgs/LaserScan", header, *shape, laser.ranges(pose), nothing)

    def messages(self):
        """Triples of recording time, topic and message."""
        for index in range(SCANS):
            time, pose = START + index * STEP, true_pose(index)
            if self.odometry != "none":
                yield time, *self.wheels(time, pose)
            for laser in self.lasers:
                if index == (SCANS - 1 if self.mount_comes_last else 0):
                    mount = (*laser.mount[:2], 0.3), laser.rotation()
                    yield time, "/tf_static", self.transform(time, "base_link", laser.frame, *mount)
                yield time, laser.topic, self.scan(time, laser, pose)

    def write(self, path, form="", part=slice(None)):
        """`form` is "bz2" or "lz4" for ROS 1; for ROS 2, words such as "mcap message"."""
        if self.ros == 1:
            writer, serialize = rosbag1.Writer(path), self.store.serialize_ros1
            writer.chunk_threshold = 8000
            if form:
                writer.set_compression(writer.CompressionFormat[form.upper()])
        else:
            storage, *compression = (form or "sqlite3").upper().split()
            writer = rosbag2.Writer(path, version=9, storage_plugin=rosbag2.StoragePlugin[storage])
            serialize = self.store.serialize_cdr
            for mode in compression:
                writer.set_compression(
                    rosbag2.CompressionMode[mode], rosbag2.CompressionFormat.ZSTD
                )
        with writer:
            connections = {}
            for time, topic, message in list(self.messages())[part]:
                kind = message.__msgtype__
                if topic not in connections:
                    connections[topic] = writer.add_connection(topic, kind, typestore=self.store)
                writer.write(connections[topic], time, serialize(message, kind))
        return path
