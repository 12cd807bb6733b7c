import dataclasses

import pytest

from aisman_ros.ship.hull import Hull, ShipType
from aisman_ros.ship.quick import batches, replace


def test_replace_gives_an_equal_copy_to_the_standard_one_and_leaves_the_original():
    hull = Hull(ShipType.TUG, 28.0)
    assert {replace(hull, beam=9.0), dataclasses.replace(hull, beam=9.0)} == {Hull(ShipType.TUG, 28.0, 9.0)}
    assert replace(hull) == hull == Hull(ShipType.TUG, 28.0)


def test_what_came_before_a_fault_is_not_lost_with_its_batch():
    def failing():
        yield from range(5)
        raise OSError("cut")

    seen = []
    with pytest.raises(OSError, match="cut"):
        for batch in batches(failing(), 3):
            seen += batch
    assert seen == [0, 1, 2, 3, 4]
