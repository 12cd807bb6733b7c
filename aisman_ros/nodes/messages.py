"""The advice as standard ROS messages, in SI and REP-103."""

import math
from collections.abc import Mapping

from builtin_interfaces.msg import Duration
from geometry_msgs.msg import Point, Pose, PoseStamped, Quaternion
from nav_msgs.msg import Path
from sensor_msgs.msg import JointState
from std_msgs.msg import Header
from trajectory_msgs.msg import JointTrajectory, JointTrajectoryPoint

from aisman_ros.advise.advisory import Advisory
from aisman_ros.nodes.base import ros_time
from aisman_ros.ship.geodesy import Position, offset

MAP_FRAME = "map"
_LONGEST_RUN_FROM_ORIGIN = 50_000.0


class MapFrame:
    """East-north-up, from own ship's first position. The origin moves to her after 50 km, before north drifts."""

    def __init__(self) -> None:
        self._origin: Position | None = None
        self._own = (0.0, 0.0)

    def follow(self, position: Position | None) -> None:
        if position is None:
            return
        self._own = offset(self._origin or position, position)
        if self._origin is None or math.hypot(*self._own) > _LONGEST_RUN_FROM_ORIGIN:
            self._origin, self._own = position, (0.0, 0.0)

    def point(self, north: float, east: float) -> Point:
        """Of a place given in metres from own ship."""
        return Point(x=float(self._own[1] + east), y=float(self._own[0] + north))


def header(time: float, frame: str = "") -> Header:
    return Header(stamp=ros_time(time), frame_id=frame)


def orientation(heading: float) -> Quaternion:
    yaw = math.pi / 2.0 - heading
    return Quaternion(z=math.sin(yaw / 2.0), w=math.cos(yaw / 2.0))


def duration(seconds: float) -> Duration:
    stamp = ros_time(max(seconds, 0.0))
    return Duration(sec=stamp.sec, nanosec=stamp.nanosec)


def named_numbers(time: float, numbers: Mapping[str, float]) -> JointState:
    return JointState(header=header(time), name=list(numbers), position=[*map(float, numbers.values())])


def rudder_plan_message(advisory: Advisory) -> JointTrajectory:
    helm = advisory.plan.helm if advisory.plan else ()
    points = [
        JointTrajectoryPoint(positions=[float(rudder)], time_from_start=duration(after)) for after, rudder in helm
    ]
    return JointTrajectory(header=header(advisory.time), joint_names=["rudder"], points=points)


def path_message(advisory: Advisory, frame: MapFrame) -> Path:
    poses = [
        PoseStamped(
            header=header(advisory.time + point.after, MAP_FRAME),
            pose=Pose(position=frame.point(point.north, point.east), orientation=orientation(point.heading)),
        )
        for point in (advisory.plan.path if advisory.plan else ())
    ]
    return Path(header=header(advisory.time, MAP_FRAME), poses=poses)
