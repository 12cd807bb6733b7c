"""A brief advisor leaves out the remote targets and the words, and still decides as any other does."""

import random
from dataclasses import replace

import pytest
from support.advising import channel_of, colliding, decide, sailed
from support.encounters import ORIGIN, own_ship, target_at

from aisman_ros.advise.advisor import Advisor
from aisman_ros.advise.advisory import Status
from aisman_ros.formats.records import advisory_record
from aisman_ros.ship.geodesy import moved
from aisman_ros.ship.hull import NavStatus
from aisman_ros.ship.units import KNOT, NAUTICAL_MILE
from aisman_ros.traffic.risk_settings import Preset, RiskSettings


def weighed(advisory):
    return {each.target.id for each in advisory.encounters}


def traffic(chance, count):
    return [
        target_at(
            chance.uniform(1.0, 40.0),
            chance.uniform(0.0, 360.0),
            chance.choice([None, *(chance.uniform(0.0, 360.0) for _ in range(9))]),
            chance.choice([0.0, 1.0, 8.0, 15.0, 35.0]),
            mmsi=number + 1,
            rate=chance.choice([0.0, 0.0, 0.01, -0.03]),
            lost=chance.random() < 0.1,
            status=chance.choice([NavStatus.UNDER_WAY, NavStatus.AT_ANCHOR]),
        )
        for number in range(count)
    ]


@pytest.mark.parametrize("seed", range(12))
def test_its_advice_in_full_is_that_of_any_other_advisor(seed):
    chance = random.Random(seed)
    targets, brief, usual = [colliding(200, 12, 12), *traffic(chance, 40)], Advisor(brief=True), Advisor()
    risk, speed = RiskSettings(chance.choice(list(Preset))), chance.choice([4.0, 10.0])
    for time in (0.0, 30.0, 90.0):
        own = own_ship(time, speed_kn=speed, position=moved(ORIGIN, speed * KNOT * time, 0.0))
        targets = [each if each.lost else sailed(each, time) for each in targets]
        short, whole = decide(own, targets, brief, risk=risk), decide(own, targets, usual, risk=risk)
        assert short.headline == whole.headline
        assert len(short.encounters) < len(targets)
        assert advisory_record(brief.in_full(short), len(targets)) == advisory_record(whole, len(targets))


def test_a_ship_that_heads_away_is_remote_until_it_reports_a_turn_or_another_course():
    advisor, away = Advisor(brief=True), target_at(16.0, 0, 0, 20)
    for time, changes, is_weighed in (
        (0, {}, False),
        (1, {"rate": 0.02}, True),
        (2, {}, False),
        (3, {"course": 3.1}, True),
    ):
        assert bool(decide(own_ship(time), [replace(away, **changes)], advisor).encounters) == is_weighed


@pytest.mark.parametrize(
    ("own", "risk"),
    [
        (own_ship(1.0, speed_kn=30.0), RiskSettings()),
        (own_ship(1.0, position=moved(ORIGIN, 15.0 * NAUTICAL_MILE, 0.0)), RiskSettings()),
        (own_ship(1.0), RiskSettings(look_ahead=3600.0)),
        (own_ship(1.0), RiskSettings(passing_distance=5.0 * NAUTICAL_MILE)),
    ],
)
def test_a_remote_ship_is_weighed_at_once_when_it_comes_within_reach_with_no_new_report(own, risk):
    advisor, stopped = Advisor(brief=True), target_at(16.0, 0, 0, 0)
    assert not decide(own_ship(), [stopped], advisor).encounters
    assert weighed(decide(own, [stopped], advisor, risk=risk)) == {stopped.id}


def test_a_ship_that_was_a_risk_is_still_weighed_after_its_position_has_jumped_away():
    advisor, danger = Advisor(brief=True), colliding(180, 10, 10)
    assert decide(own_ship(), [danger], advisor).status is Status.ALTER
    assert weighed(decide(own_ship(1.0), [target_at(40.0, 0, 0, 10)], advisor)) == {danger.id}


def test_remote_ships_are_counted_in_the_all_clear():
    targets = [target_at(30.0, 90, 90, 10, mmsi=mmsi) for mmsi in (1, 2, 3)]
    short = decide(own_ship(), targets, Advisor(brief=True))
    assert not short.encounters
    assert short.text == decide(own_ship(), targets).text


def test_a_ship_that_heads_away_is_weighed_where_a_fairway_may_bring_it_back():
    away, channel, auto = target_at(16.0, 0, 0, 30), channel_of(500.0, 500.0), RiskSettings(Preset.AUTO)
    assert not decide(own_ship(), [away], Advisor(brief=True), risk=auto).encounters
    assert weighed(decide(own_ship(), [away], Advisor(channel, brief=True), risk=auto)) == {away.id}
