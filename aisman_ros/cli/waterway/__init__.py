"""The `aisman waterway` commands."""

from aisman_ros.cli.waterway.command import add_arguments, run

__all__ = ["add_arguments", "run"]
