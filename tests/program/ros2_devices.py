"""A drone, an arm and a camera for the robot of `ros2_world`, as plain as they can be: they do
just what they are told, and their pictures have no noise."""

import numpy as np
import onnx
from scipy.spatial.transform import Rotation

from training.seal import seal

# AprilTag 36h11 number 0, row by row, within its black and its white rim.
TAG = np.pad(
    np.pad(np.array([int(bit) for bit in f"{0xD5D628584:036b}"]).reshape(6, 6), 1),
    1,
    constant_values=1,
)
OPTICAL = Rotation.from_matrix([[0, 0, 1], [-1, 0, 0], [0, -1, 0]])


def turned(axis, angle):
    return Rotation.from_euler(axis, angle)


class Camera:
    def __init__(self, world, name, width, height, focal):
        self.world, self.name, self.size = world, name, (height, width)
        self.k = np.array([focal, 0, (width - 1) / 2, 0, focal, (height - 1) / 2, 0, 0, 1.0])
        rows, columns = np.indices(self.size).reshape(2, -1)
        self.rays = np.c_[columns - self.k[2], rows - self.k[5], 0 * rows + focal] / focal
        world.declare("publish", f"{name}/image_raw", "sensor_msgs/Image", "sensor")
        world.declare("publish", f"{name}/camera_info", "sensor_msgs/CameraInfo", "sensor")

    def send(self, pixels):
        make, header = self.world.robot.make, self.world.robot.header(self.world.stamp, self.name)
        region = make("sensor_msgs/RegionOfInterest", 0, 0, 0, 0, False)
        lens = "plumb_bob", np.zeros(5), self.k, np.eye(3).ravel(), np.zeros(12), 0, 0, region
        self.world.send(
            f"{self.name}/camera_info", make("sensor_msgs/CameraInfo", header, *self.size, *lens)
        )
        encoding = {1: "mono8", 2: "16UC1", 4: "32FC1"}[pixels.itemsize]
        content = encoding, 0, pixels.itemsize * self.size[1], pixels.view(np.uint8)
        self.world.send(
            f"{self.name}/image_raw", make("sensor_msgs/Image", header, *self.size, *content)
        )


class GroundCamera:
    """It shows a dark mat, which its network takes for an obstacle. The base is above the floor."""

    MAT, RADIUS, HEIGHT = 3.6 + 1.5j, 0.25, 0.5

    def __init__(self, world):
        self.world, self.is_covered, self.nearest = world, False, np.inf
        self.camera = Camera(world, "ground", 160, 120, 110)
        self.turn = OPTICAL * turned("x", -0.5)
        for link in (
            ("ground", (0, 0, self.HEIGHT - 0.15), self.turn.as_quat()),
            ("base_footprint", (0, 0, -0.15), (0, 0, 0, 1)),
        ):
            world.send("/tf_static", world.robot.transform(0, "base_link", *link))

    @staticmethod
    def write_network(file):
        model = onnx.parser.parse_model("""<ir_version: 7, opset_import: ["" : 10]>
            dark (float[1,3,256,512] picture) => (float[1,4,64,128] scores)
            <float[4,3,1,1] gain = {1,0,0, 0,0,0, 0,0,0, 0,0,0}, float[4] bias = {0, 0.5, 0, 0}> {
                small = AveragePool<kernel_shape = [4, 4], strides = [4, 4]>(picture)
                scores = Conv<kernel_shape = [1, 1]>(small, gain, bias)
            }""")
        for each in model.graph.initializer:  # OpenCV reads raw data only.
            each.CopyFrom(onnx.numpy_helper.from_array(onnx.numpy_helper.to_array(each), each.name))
        onnx.save(model, file)
        seal(file, "ground")
        return file

    def step(self):
        place = complex(*self.world.pose[:2])
        self.nearest = min(self.nearest, abs(place - self.MAT) - self.RADIUS)
        rays = (turned("z", self.world.pose[2]) * self.turn).apply(self.camera.rays)
        points = place + rays[:, :2] @ [1, 1j] * self.HEIGHT / np.maximum(-rays[:, 2], 1e-6)
        floor = 220 + 20 * np.sin(9 * points.real) * np.sin(9 * points.imag)
        picture = np.where(abs(points - self.MAT) < self.RADIUS, 20, floor)
        self.camera.send((picture * (not self.is_covered)).astype("u1"))


class Drone:
    """Its odometry starts at zero, on the robot's back."""

    def __init__(self, world):
        self.world, self.shows_tag = world, True
        self.place, self.heading = np.r_[world.pose[:2], 0.4], 2.0
        self.start = self.place.copy()
        self.below = Camera(world, "drone/down", 200, 160, 130)
        self.ahead = Camera(world, "drone/depth", 80, 60, 32)
        self.mounts = {
            self.below: OPTICAL * turned("x", -np.pi / 2),
            self.ahead: OPTICAL * turned("x", -0.6),
        }
        world.declare("publish", "drone/odom", "nav_msgs/Odometry", "reliable")
        world.declare("subscribe", "drone/cmd_vel", "geometry_msgs/Twist", "reliable")
        for topic in ("drone/takeoff", "drone/land"):
            world.declare("subscribe", topic, "std_msgs/Empty", "reliable")
        for camera, turn in self.mounts.items():
            link = world.robot.transform(0, "drone", camera.name, (0, 0, 0), turn.as_quat())
            world.send("/tf_static", link)

    def on_plane(self, camera, z):
        rays = (turned("z", self.heading) * self.mounts[camera]).apply(camera.rays)
        depth = (z - self.place[2]) / np.minimum(rays[:, 2], -1e-6)
        return depth, (self.place + depth[:, None] * rays)[:, :2] @ [1, 1j]

    def step(self):
        world = self.world
        if world.heard["drone/takeoff"] and world.heard["drone/cmd_vel"]:
            twist = world.heard["drone/cmd_vel"][-1]
            if not world.heard["drone/land"]:
                own = twist.linear.x, twist.linear.y, twist.linear.z
                self.place += 0.1 * turned("z", self.heading).apply(own)
                self.heading += 0.1 * twist.angular.z
        _, odometry = world.robot.wheels(world.stamp, (0, 0, self.heading))
        position = odometry.pose.pose.position
        position.x, position.y, position.z = self.place - self.start
        odometry.child_frame_id = "drone"
        if world.stamp // 10**8 % 2 == 0:
            _, points = self.on_plane(self.below, 0.35)
            own = (points - complex(*world.pose[:2])) * np.exp(-1j * world.pose[2])
            row, column = np.floor(5 - np.array([own.real, own.imag]) / 0.05).astype(int).clip(0, 9)
            self.below.send((40 + 170 * (TAG[row, column] | (not self.shows_tag))).astype("u1"))
        else:
            depth, _ = self.on_plane(self.ahead, 0)
            self.ahead.send(np.where(depth < 5, depth, np.nan).astype("f4"))
        world.send("drone/odom", odometry)


class Arm:
    """That of examples/missions/arm.urdf, and one brick, which sticks to shut fingers."""

    NAMES = ("waist", "shoulder", "elbow", "wrist_pitch", "wrist_roll", "hand_turn")
    HALF = np.array([0.215, 0.1025, 0.065]) / 2

    def __init__(self, world, brick):
        self.world, self.brick, self.brick_turn = (
            world,
            np.r_[brick, self.HALF[2]],
            turned("z", 0.5),
        )
        self.joints, self.finger, self.followed, self.to_come = np.zeros(6), 0.0, 0, []
        self.grasp_errors, self.held_by = [], None
        self.camera = Camera(world, "hand/depth", 200, 150, 150)
        world.declare("publish", "joint_states", "sensor_msgs/JointState", "reliable")
        for part in ("arm", "gripper"):
            topic = f"{part}_controller/joint_trajectory"
            world.declare("subscribe", topic, "trajectory_msgs/JointTrajectory", "reliable")

    def hand(self):
        place, turn = np.r_[self.world.pose[:2], 0], turned("z", self.world.pose[2])
        lengths = (0.32, 0.2, 0.45, 0.42, 0.12)
        for length, axis, angle in zip(lengths, "zyyyz", self.joints, strict=False):
            place, turn = place + turn.apply([0, 0, length]), turn * turned(axis, angle)
        place = place + turn.apply([0.07, 0, 0])
        return place, turn * turned("y", np.pi / 2) * turned("z", self.joints[5])

    def depths(self, eye, turn):
        rays = turn.apply(self.camera.rays)
        depth = -eye[2] / np.minimum(rays[:, 2], -1e-6)
        start, ways = (self.brick_turn.inv().apply(each) for each in (eye - self.brick, rays))
        ends = np.array([-self.HALF - start, self.HALF - start])[:, None] / (ways + 1e-12)
        near, far = ends.min(0).max(1), ends.max(0).min(1)
        depth = np.where((near < far) & (near > 0), near, depth)
        return np.where(depth < 4, 1000 * depth + 0.5, 0).astype("u2")

    def step(self):
        heard = self.world.heard
        if len(motions := heard["arm_controller/joint_trajectory"]) > self.followed:
            assert tuple(motions[-1].joint_names) == self.NAMES
            self.followed, self.to_come = len(motions), list(motions[-1].points)
        for point in self.to_come[:2]:
            self.joints = np.array(point.positions)
        del self.to_come[:2]
        place, turn = self.hand()
        tool = place + turn.apply([0, 0, 0.138])
        if grips := heard["gripper_controller/joint_trajectory"]:
            self.finger = grips[-1].points[0].positions[0]
        if grips and self.finger == 0 and self.held_by is None:
            self.grasp_errors.append(np.linalg.norm(tool - self.brick))
            self.held_by = turn.inv() * self.brick_turn
        if self.finger > 0:
            self.held_by = None
        elif self.held_by is not None:
            self.brick, self.brick_turn, self.finger = tool, turn * self.held_by, self.HALF[1]
        robot, nothing = self.world.robot, np.zeros(0)
        state = [*self.NAMES, "left_finger"], np.r_[self.joints, self.finger], nothing, nothing
        self.world.send(
            "joint_states",
            robot.make("sensor_msgs/JointState", robot.header(self.world.stamp, ""), *state),
        )
        if not self.to_come and not any(self.world.command()) and self.held_by is None:
            eye = place + turn.apply([0.085, 0, 0.036])
            self.camera.send(self.depths(eye, turn * turned("z", np.pi / 2)))
