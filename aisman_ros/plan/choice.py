"""The one ranking: the sum of a candidate's costs and of the constraints' penalties. The least sum wins."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from aisman_ros.plan import costs
from aisman_ros.plan.bounds_fit import Alteration, BoundsFit
from aisman_ros.plan.candidates import CandidateBatch, Standing, Urgency, candidates
from aisman_ros.plan.constraints.constraint import Constraint
from aisman_ros.plan.constraints.rules import AlterationSide
from aisman_ros.plan.judge import Judge
from aisman_ros.plan.traffic import passing
from aisman_ros.plan.trajectory import Trajectories, held
from aisman_ros.ship.units import Array

_MOST_FITTED = 5
_DENSE, _RANKED_FIRST, _ROUNDS = 60, 16, 3


class NamedValue(NamedTuple):
    """A cost, a penalty or a margin."""

    name: str
    value: float


class Rejection(NamedTuple):
    """An obvious alternative, and the constraint that it breaks."""

    course_change: float
    constraint: str
    objection: str


class Choice(NamedTuple):
    alteration: Alteration
    costs: tuple[NamedValue, ...]
    rejected: tuple[Rejection, ...]


class _Scored(NamedTuple):
    candidates: CandidateBatch
    trajectories: Trajectories
    margins: dict[str, Array]
    """By case and candidate."""
    terms: dict[str, Array]


def choose(judge: Judge, standing: Standing | None) -> Choice | None:
    """None if own ship answers no helm at all."""
    ranking, best = _Ranking(judge, standing), None
    is_dense = len(judge.situation.targets.owner) > _DENSE
    for scored, index in (ranking.nearest_first() if is_dense else ranking.best_first())[:_MOST_FITTED]:
        changes, speed, urgency = scored.candidates
        promised = {name: float(margins[:, index].min()) for name, margins in scored.margins.items()}
        fit = BoundsFit(judge, float(changes[index]), speed)
        if (alteration := fit.widest(promised, urgency)) is None:
            continue
        terms = (NamedValue(name, float(values[index])) for name, values in scored.terms.items())
        rejected = (each for each in ranking.rejections() if not _is_same(each, alteration, judge))
        choice = Choice(alteration, tuple(term for term in terms if term.value), tuple(rejected))
        # The ranking saw only a sketch of the turn, and the turn itself may meet land that the sketch missed.
        water = {each.name: 0.0 for each in judge.constraints if each.is_fixed and promised[each.name] >= 0.0}
        if alteration.is_assured or fit.excess(alteration.band, alteration.rudder, False, water, np.zeros(1))[0] >= 0.0:
            return choice
        best = best or choice
    return best


def _is_same(rejection: Rejection, alteration: Alteration, judge: Judge) -> bool:
    same_speed = alteration.new_speed == judge.situation.base.speed
    return same_speed and math.isclose(rejection.course_change, alteration.course_change)


class _Ranking:
    def __init__(self, judge: Judge, standing: Standing | None) -> None:
        self._judge, self._situation, self._standing = judge, judge.situation, standing
        self._hold = self._scored(CandidateBatch(np.zeros(1), self._situation.base.speed, Urgency.PROMPT))
        self._scores: list[_Scored] = []

    def _known_costs(self, each: CandidateBatch) -> dict[str, Array]:
        zeros = np.zeros(len(each.changes))
        return {name: zeros + cost(self._situation, each, self._standing) for name, cost in costs.COSTS.items()}

    def _scored(self, each: CandidateBatch) -> _Scored:
        situation, judge, count = self._situation, self._judge, len(each.changes)
        delays = each.delays(situation, self._standing)
        trajectories = judge.way_back.trajectories(each.tracks(situation), delays, each.changes)
        margins = {name: values.reshape(-1, count) for name, values in judge.margins(trajectories).items()}
        terms = {kind.name: kind.penalties(margins[kind.name]) for kind in judge.constraints}
        terms["detour"] = costs.detour(situation, each, trajectories).reshape(-1, count).mean(axis=0)
        terms["least_gain"] = costs.least_gain(situation, each, self._standing, terms.get("passing_distance"))
        return _Scored(each, trajectories, margins, self._known_costs(each) | terms)

    def best_first(self) -> list[tuple[_Scored, int]]:
        """A candidate is predicted only if what it is sure to cost is less than the best sum so far."""
        judge, hold = self._judge, self._hold
        near_edge = any(each.is_fixed or each.prefers_short_leg for each in judge.constraints)
        is_slowed = (
            self._standing and self._standing.new_speed != hold.candidates.new_speed and self._situation.base.speed
        )
        present = (
            self._scored(hold.candidates._replace(new_speed=self._standing.new_speed))
            if self._standing and is_slowed
            else hold
        )
        in_danger = any(present.margins[each.name].min() < 0.0 for each in judge.constraints if each.is_grave)
        sides = {side: sum(each.least_penalty(side) for each in judge.constraints) for side in (-1.0, 0.0, 1.0)}
        offered = [
            (sum(self._known_costs(each).values(), np.full(1, sides[each.side])), each)
            for each in candidates(self._situation, self._standing, in_danger, near_edge)
        ]
        ranked: list[tuple[float, _Scored, int]] = []
        best = math.inf
        for floor, each in sorted(offered, key=lambda pair: pair[0].min()):
            if floor.min() >= best:
                break
            is_hold = not each.side and each.new_speed == hold.candidates.new_speed
            scored = hold if is_hold else self._scored(each._replace(changes=each.changes[floor < best]))
            self._scores.append(scored)
            totals = np.sum([*scored.terms.values()], axis=0).tolist()
            ranked += [(total, scored, index) for index, total in enumerate(totals)]
            best = min(best, *totals)
        return [(scored, index) for _, scored, index in sorted(ranked, key=lambda each: each[0])]

    def nearest_first(self) -> list[tuple[_Scored, int]]:
        """Ranks against a few targets. Those that the winner then meets are added, and it ranks again."""
        situation, targets = self._situation, self._situation.targets
        only = frozenset(targets.soonest(situation.base_track.speed, _RANKED_FIRST).owner.tolist())
        finalists: list[_Scored] = []
        for _ in range(_ROUNDS):
            first = _Ranking(Judge(replace(situation, only=only)), self._standing).best_first()
            batches = [each.candidates._replace(changes=each.candidates.changes[[index]]) for each, index in first[:2]]
            finalists += map(self._scored, batches)
            distances = passing(finalists[-len(batches)].trajectories, targets, situation.look_ahead).min(axis=0)
            met = frozenset(targets.owner[distances < targets.least].tolist())
            if met <= only or met & only:
                break
            only |= met
        return [(each, 0) for each in sorted(finalists, key=lambda each: sum(term[0] for term in each.terms.values()))]

    def rejections(self) -> Iterator[Rejection]:
        """To hold on, and the least substantial alteration to each side."""
        least = self._situation.plan.least_alteration
        rule = AlterationSide(self._situation)
        for change in (0.0, least, -least):
            if change and (found := rule.against(math.copysign(1.0, change), self._situation.way.heading)):
                yield Rejection(change, rule.name, found.words)
                continue
            if found_in := self._breach(*self._usual(change)):
                yield Rejection(change, found_in[0].name, found_in[0].objection(found_in[1]))

    def _breach(self, scored: _Scored, index: int) -> tuple[Constraint, Trajectories] | None:
        """The first constraint that a candidate breaks, with its worst case. What has cut its leg is the cause."""
        constraints, cases = (
            self._judge.constraints,
            scored.trajectories.rows(slice(index, None, len(scored.candidates.changes))),
        )
        margins = {name: values[:, index] for name, values in scored.margins.items()}
        if (broken := next((each for each in constraints if margins[each.name].min() < 0.0), None)) is None:
            return None
        if scored.candidates.side and not broken.is_fixed and (cases.turn_back < cases.resume).any():
            tracks = scored.candidates._replace(changes=cases.course_change[:1]).tracks(self._situation)
            whole_leg = held(tracks, self._situation.way, np.zeros(1), self._situation.look_ahead).rows([0])
            cutting = (each for each in constraints if each.is_fixed or each.prefers_short_leg)
            if cause := next((each for each in cutting if each.margins(whole_leg)[0] < 0.0), None):
                return cause, whole_leg
        return broken, cases.rows([int(margins[broken.name].argmin())])

    def _usual(self, change: float) -> tuple[_Scored, int]:
        """At full speed with the usual rudder. Most have been scored already."""
        usual = CandidateBatch(np.array([change]), self._situation.base.speed, Urgency.UNHURRIED)
        for scored in self._scores:
            if scored.candidates[1:] == usual[1:] and change in scored.candidates.changes:
                return scored, scored.candidates.changes.tolist().index(change)
        return (self._scored(usual) if change else self._hold), 0
