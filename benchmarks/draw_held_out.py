"""Draws the 288 held-out traffic situations with DNV's generator (`pip install trafficgen==0.9.1`).

Each has one to three targets in random roles that meet own ship in 10 to 30 minutes. Own ship makes 7 to 11 kn on
any course. The generator's own settings are used. Sail them with `scenarios_dnv.py FOLDER`.
"""

import argparse
import random
from collections.abc import Iterator
from importlib.resources import files
from itertools import islice
from pathlib import Path

from trafficgen.ship_traffic_generator import generate_traffic_situations
from trafficgen.types import ShipStatic, SituationInput, TrafficSituation
from trafficgen.write_traffic_situation_to_file import write_traffic_situations_to_json_file

COUNT = 288
SETTINGS = Path(str(files("trafficgen") / "settings" / "encounter_settings.json"))
ROLES = {
    "HO": "head-on",
    "CR-GW": "crossing-give-way",
    "CR-SO": "crossing-stand-on",
    "OT-GW": "overtaking-give-way",
    "OT-SO": "overtaking-stand-on",
}
OWN_SHIP = ("Passenger", 120.0, 20.0)
TARGETS = (("Cargo", 50.0, 10.0), ("Passenger", 120.0, 20.0), ("Tanker", 180.0, 30.0))


def ship(kind: str, length: float, beam: float) -> ShipStatic:
    size = {"length": length, "width": beam, "height": 10.0}
    return ShipStatic(id=1, name=kind, dimensions=size, ship_type=kind, sog_max=25.0)


def situations() -> Iterator[TrafficSituation]:
    while True:
        roles = random.choices(list(ROLES), k=random.randint(1, 3))
        course = random.uniform(0.0, 360.0)
        start = {"position": {"lat": 56.5, "lon": 4.0}, "sog": random.uniform(7.0, 11.0), "cog": course}
        wanted = SituationInput(
            title=", ".join(roles),
            description="Held out.",
            own_ship={"initial": {**start, "heading": course, "nav_status": "Under way using engine"}},
            encounters=[{"desired_encounter_type": ROLES[role], "vector_time": [10.0, 30.0]} for role in roles],
        )
        (drawn,) = generate_traffic_situations(wanted, ship(*OWN_SHIP), [ship(*each) for each in TARGETS], SETTINGS)
        # The generator leaves out a target that it cannot place.
        if len(drawn.target_ships) == len(roles):
            yield drawn


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    # The generator draws from the module's own stream.
    random.seed(arguments.seed)
    write_traffic_situations_to_json_file(list(islice(situations(), COUNT)), arguments.folder)


if __name__ == "__main__":
    main()
