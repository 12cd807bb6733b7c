from pathlib import Path

import yaml

from aisman_ros.formats import topics
from aisman_ros.formats.map_frame import FrameSettings


def test_it_draws_the_topics_that_the_advisor_publishes():
    view = yaml.safe_load((Path(__file__).parents[2] / "config" / "aisman.rviz").read_text())["Visualization Manager"]
    drawn = {display["Class"]: display["Topic"]["Value"] for display in view["Displays"] if "Topic" in display}
    assert drawn == {
        "rviz_default_plugins/MarkerArray": f"/{topics.MARKERS}",
        "rviz_default_plugins/Path": f"/{topics.PATH}",
    }
    assert view["Global Options"]["Fixed Frame"] == FrameSettings().map
    assert view["Views"]["Current"]["Target Frame"] == FrameSettings().base_link
