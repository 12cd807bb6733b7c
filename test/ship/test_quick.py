import dataclasses

from aisman_ros.ship.hull import Hull, ShipType
from aisman_ros.ship.quick import replace


def test_replace_gives_an_equal_copy_to_the_standard_one_and_leaves_the_original():
    hull = Hull(ShipType.TUG, 28.0)
    assert {replace(hull, beam=9.0), dataclasses.replace(hull, beam=9.0)} == {Hull(ShipType.TUG, 28.0, 9.0)}
    assert replace(hull) == hull == Hull(ShipType.TUG, 28.0)
