"""Advice along a recorded voyage."""

import math
from collections.abc import Iterator

from aisman_ros.advise.advisory import Advisory
from aisman_ros.formats.recordings import Recording
from aisman_ros.pipeline import DECISION_PERIOD, Observation, Pipeline
from aisman_ros.ship.quick import batches

LONGEST_IDLE = 60.0
"""Seconds of a gap in a recording that are played out, enough for the advice to turn invalid."""

_BATCH = 64
"""Seconds that are tracked before they are decided on."""


def advise_along(recording: Recording, pipeline: Pipeline) -> Iterator[Advisory]:
    """One advisory for each second of the recording, from what had been received by then."""
    # A bag takes the inputs as they are read, and the advice must stand among them in order of time.
    for batch in batches(_observations(recording, pipeline), 1 if recording.copy_to else _BATCH):
        yield from map(pipeline.advise_on, batch)


def _observations(recording: Recording, pipeline: Pipeline) -> Iterator[Observation]:
    due: float | None = None
    last_ais_time = None
    for event in recording.events():
        if due is None or pipeline.restart_if_time_went_back(event.time):
            due = math.floor(event.time) + DECISION_PERIOD
        if due < event.time:
            idle_until = min(event.time, due + LONGEST_IDLE)
            while due < idle_until:
                yield pipeline.observe(due)
                due += DECISION_PERIOD
            due = max(due, math.ceil(event.time))
        # A base station or a buoy is no ship, and yet shows that the receiver works.
        if recording.last_ais_time not in (None, last_ais_time):
            last_ais_time = recording.last_ais_time
            pipeline.reception.hear(event.time)
        pipeline.feed(event)
    if due is not None:
        yield pipeline.observe(due)
