"""Quicker forms of the standard tools, for what every decision does many times.

Before Python 3.12, `Kind.MEMBER` costs as much as four calls. So a loop over all targets names the member beforehand.
"""

import contextlib
import functools
import gc
import itertools
from collections.abc import Iterator
from dataclasses import dataclass, fields
from enum import Enum
from operator import attrgetter
from typing import TYPE_CHECKING, TypeVar

_Item = TypeVar("_Item")

if TYPE_CHECKING:
    from dataclasses import replace as replace
    from functools import cached_property as cached_property

    from typing_extensions import dataclass_transform

    _Class = TypeVar("_Class")

    @dataclass_transform(frozen_default=True)
    def record(kind: type[_Class]) -> type[_Class]:
        """A dataclass that only the type checker holds frozen. One that is frozen at run time is 8 times slower."""

else:
    record = dataclass(slots=True, unsafe_hash=True)

    @functools.cache
    def _layout(kind):
        names = [field.name for field in fields(kind)]
        return attrgetter(*names), {name: place for place, name in enumerate(names)}

    def replace(old, /, **changes):
        """As `dataclasses.replace`, in a third of the time, for a class that takes two or more fields by position."""
        values_of, places = _layout(type(old))
        values = [*values_of(old)]
        for name, value in changes.items():
            values[places[name]] = value
        return type(old)(*values)

    class cached_property:
        """As that of `functools`, without the lock that it takes before Python 3.12."""

        def __init__(self, compute):
            self._compute, self._name, self.__doc__ = compute, compute.__name__, compute.__doc__

        def __get__(self, instance, owner=None):
            if instance is None:
                return self
            value = instance.__dict__[self._name] = self._compute(instance)
            return value


named = tuple.__new__
"""named(Kind, values) makes a named tuple in a third of the time, and does not check the values."""


class KeyEnum(Enum):
    """An enum for the keys of dicts and sets. A plain one is hashed by a method in Python."""

    __hash__ = object.__hash__


def batches(items: Iterator[_Item], size: int) -> Iterator[list[_Item]]:
    """Two stages are quicker when they take turns on batches, because the processor's caches stay warm.

    Where `items` fails, what it gave before still comes first.
    """
    while True:
        batch: list[_Item] = []
        try:
            batch += itertools.islice(items, size)
        except Exception:
            yield batch
            raise
        if not batch:
            return
        yield batch


@contextlib.contextmanager
def rare_garbage_collection(objects: int) -> Iterator[None]:
    """Looks for cycles only when so many more objects are alive, in place of the usual 700."""
    usual = gc.get_threshold()
    gc.set_threshold(objects)
    try:
        yield
    finally:
        gc.set_threshold(*usual)
