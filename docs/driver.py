"""A covey driver for a robot with no ROS. usage: driver.py [AGENT_HOST:PORT]"""

import math
import queue
import signal
import sys
import threading
import time

import grpc
from covey.v1 import map_pb2, robot_pb2, robot_pb2_grpc


class Robot:
    """Replace this with your hardware. It pretends to be in the middle of an empty room, 6 m by 4 m."""

    def __init__(self) -> None:
        self.pose = map_pb2.Pose2()
        self.velocity = map_pb2.Twist2()

    def sense(self) -> robot_pb2.SensorFrame:
        """Waits for the lidar's next sweep, and returns it with the odometry of that moment."""
        time.sleep(0.1)
        pose, step = self.pose, math.tau / 360
        pose.x += 0.1 * self.velocity.vx * math.cos(pose.yaw)
        pose.y += 0.1 * self.velocity.vx * math.sin(pose.yaw)
        pose.yaw += 0.1 * self.velocity.wz
        scan = robot_pb2.Scan(angle_min=0, angle_increment=step, range_min_m=0.05, range_max_m=8)
        for beam in range(360):
            dx, dy = math.cos(pose.yaw + beam * step), math.sin(pose.yaw + beam * step) or 1e-9
            scan.ranges_m.append(min((math.copysign(3, dx) - pose.x) / dx, (math.copysign(2, dy) - pose.y) / dy))
        return robot_pb2.SensorFrame(
            stamp_s=time.time(), time_s=time.monotonic(), odom_from_body=pose, velocity=self.velocity, scans=[scan]
        )

    def move(self, velocity: map_pb2.Twist2) -> None:
        """Sets the wheels' speed. The watchdog calls it from another thread."""
        if velocity != self.velocity:
            print(f"at {self.pose.x:.2f} {self.pose.y:.2f} wheels {velocity.vx:.3f} {velocity.wz:.3f}", flush=True)
        self.velocity = velocity


def drive(robot: Robot, channel: grpc.Channel) -> None:
    """Trades frames for commands until the stream ends or is silent for 0.5 s, and then stops the wheels."""
    requests: queue.SimpleQueue[robot_pb2.DriveRequest | None] = queue.SimpleQueue()
    replies = robot_pb2_grpc.RobotServiceStub(channel).Drive(iter(requests.get, None))

    def stop() -> None:
        replies.cancel()
        requests.put(None)
        robot.move(map_pb2.Twist2())

    try:
        while True:
            watchdog = threading.Timer(0.5, stop)  # It also covers a lidar that hangs.
            watchdog.start()
            requests.put(robot_pb2.DriveRequest(frame=robot.sense()))
            reply = next(replies)
            watchdog.cancel()
            robot.move(reply.command.velocity)
            if reply.refusal:
                print(f"the agent refused a frame: {reply.refusal}", file=sys.stderr)
    except (grpc.RpcError, StopIteration):
        print(f"stopped, and dialling again: {replies.details() or 'the stream ended'}", file=sys.stderr)
    finally:
        watchdog.cancel()
        stop()


if __name__ == "__main__":
    for ending in signal.SIGINT, signal.SIGTERM:
        signal.signal(ending, lambda *_: sys.exit())  # So that `finally` stops the wheels.
    robot = Robot()
    while True:
        with grpc.insecure_channel(sys.argv[1] if len(sys.argv) > 1 else "127.0.0.1:7410") as channel:
            drive(robot, channel)
        time.sleep(1)
