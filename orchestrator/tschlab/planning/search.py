"""The race among designs. All start with the same one run, and the better ones get more."""

import itertools
import math
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from tschlab.campaign.blocks import FaultsFound
from tschlab.campaign.feasibility import is_about_defaults, judge
from tschlab.campaign.scenario import Scenario
from tschlab.campaign.space import Space
from tschlab.planning.placement import Placement
from tschlab.planning.proposals import Design, Dimension, Proposer
from tschlab.planning.scoring import FAILED, SHORT, Score, Scorer
from tschlab.planning.trials import Trials
from tschlab.running.driver import make_point
from tschlab.store.manifest import StoredPoint

ADDED = "added"  # the column of a design's added nodes
_RUNGS = (1, 3, 9)  # a design's runs, as it rises
_RISING_SHARE = 0.25  # of the designs on a rung
_FINALISTS = 2
_NOTABLY_NEARER = 0.05  # in a design's penalty, which is about the logarithm of its shortfall
_MOST_SKIPPED = 20  # designs for each run of the budget


@dataclass
class Trial:
    design: Design
    added: Placement
    written: dict[str, Any]
    scenario: Scenario
    point: StoredPoint
    warnings: list[str]
    scores: dict[int, Score] = field(default_factory=dict)  # by the count of runs

    @property
    def score(self) -> Score:
        return self.scores[self.point.runs]

    def is_like(self, other: "Trial") -> bool:
        """In all the runs that both have had."""
        runs = min(self.point.runs, other.point.runs)
        return self.scores[runs].is_like(other.scores[runs])


class Search:
    def __init__(
        self,
        space: Space,
        placements: list[list[Placement]],
        trials: Trials,
        scorer: Scorer,
        runs: int,
        proposer: type[Proposer],
    ) -> None:
        self.refusals: Counter[str] = Counter()
        self._space, self._placements, self._trials, self._scorer = (
            space,
            placements,
            trials,
            scorer,
        )
        self._rungs = sorted({min(rung, runs) for rung in _RUNGS})
        self._tried: list[Trial] = []
        self._refused: list[Design] = []
        self._repeats = 0  # designs whose choices change nothing in another
        self._by_key: dict[str, Trial] = {}
        self._leader: Trial | None = None  # once the race is over
        # Numbers go by their size, in whatever order the user has listed them.
        numbers = [[next(iter(row.values())) for row in rows] for rows in space.labels]
        are_ordered = [not any(isinstance(each, str) for each in own) for own in numbers]
        self._steps = [
            sorted(range(len(own)), key=own.__getitem__) if is_ordered else list(range(len(own)))
            for own, is_ordered in zip(numbers, are_ordered, strict=True)
        ]
        self._own = [
            None if step is None else steps.index(step)
            for steps, step in zip(self._steps, space.start_steps, strict=True)
        ]
        dimensions = [*map(Dimension, map(len, self._steps), are_ordered)]
        dimensions += [Dimension(len(placements), True), Dimension(max(map(len, placements)), True)]
        self._proposer = proposer(
            dimensions,
            lambda design: design[-1] < len(placements[design[-2]]),
            trials.manifest.seed,
        )

    def rank(self, trial: Trial, score: Score | None = None) -> tuple[float, ...]:
        """Sorts the best first. Where there is a requirement, fewer nodes beat a better figure."""
        score = score or trial.score
        figure = -self._space.sign * score.objective if self._space.objective else score.shortfall
        figure = math.inf if math.isnan(figure) else figure
        nodes = len(trial.added), sum(spot.is_gateway for spot in trial.added)
        aims = (*nodes, figure) if self._scorer.requirement.bounds else (figure, *nodes)
        return score.standing, score.penalty, *aims, len(self._find_changes(trial.design))

    def ranked(self) -> list[Trial]:
        return sorted(self._tried, key=lambda trial: (trial is not self._leader, self.rank(trial)))

    def run(self, budget: int) -> None:
        # It does not depend on the cores, or the result would.
        batch = min(max(budget // 40, 4), 256)
        for_undoing = min(self._rungs[-1] + len(self._own), budget // 4) * any(
            own is not None for own in self._own
        )
        reserve = min(_FINALISTS * self._rungs[-1], budget // 4) + for_undoing
        designs = self._find_first_designs()
        while (room := budget - reserve - self._trials.count) > 0:
            is_futile = len(self._refused) + self._repeats > _MOST_SKIPPED * budget
            designs = designs or self._proposer.propose(
                self._rank_designs(), 0 if is_futile else min(batch, room)
            )
            wanted = self._find_rising() + self._admit(designs)
            if not self._raise(wanted, room) and not designs:
                break
            designs = []
        while self._raise(self._find_finalists(), budget - for_undoing - self._trials.count):
            pass
        if self._tried:
            self._leader = self._undo_needless_changes(self._find_plainest_leader(), budget)

    def _find_changes(self, design: Design) -> list[int]:
        """The axes on which it leaves a value of the user's own."""
        return [axis for axis, own in enumerate(self._own) if own not in (None, design[axis])]

    def _find_plainest_leader(self) -> Trial:
        """Where all fall short, a further node must bring the design notably nearer."""
        ranked = self.ranked()
        if (best := ranked[0].score).standing != SHORT:
            return ranked[0]
        near = [
            trial
            for trial in ranked
            if trial.score.standing == SHORT
            and trial.score.penalty < best.penalty + _NOTABLY_NEARER
        ]
        return min(near, key=lambda trial: len(trial.added))

    def _undo_needless_changes(self, leader: Trial, budget: int) -> Trial:
        for axis in self._find_changes(leader.design) if leader.score.standing != FAILED else ():
            design = (*leader.design[:axis], self._own[axis] or 0, *leader.design[axis + 1 :])
            known = [trial for trial in self._tried if trial.design == design]
            for trial in known or self._admit(list(filter(self._proposer.take, [design]))):
                while trial.point.runs < leader.point.runs:
                    is_open = not trial.scores or trial.is_like(leader)
                    if not is_open or not self._raise([trial], budget - self._trials.count):
                        break
                if trial.point.runs >= leader.point.runs and trial.is_like(leader):
                    leader = trial
        return leader

    def _find_first_designs(self) -> list[Design]:
        """The user's own settings, with the likeliest places for more and more nodes."""
        own = [
            len(steps) // 2 if place is None else place
            for steps, place in zip(self._steps, self._own, strict=True)
        ]
        last = len(self._placements) - 1
        counts = sorted({round(last * share / 4) for share in range(5)})
        return list(filter(self._proposer.take, [(*own, count, 0) for count in counts]))

    def _rank_designs(self) -> list[Design]:
        return [trial.design for trial in self.ranked()] + self._refused

    def _find_rising(self) -> list[Trial]:
        """Those among the best on their rung, where all have had the same seeds."""
        rising = []
        for rung in reversed(self._rungs[:-1]):
            rivals = [trial for trial in self._tried if rung in trial.scores]
            rivals.sort(key=lambda trial: self.rank(trial, trial.scores[rung]))
            best = rivals[: math.floor(_RISING_SHARE * len(rivals))]
            rising += [t for t in best if t.point.runs == rung and t.score.standing != FAILED]
        return rising

    def _find_finalists(self) -> list[Trial]:
        leaders = [trial for trial in self.ranked()[:_FINALISTS] if trial.score.standing != FAILED]
        return [trial for trial in leaders if trial.point.runs < self._rungs[-1]]

    def _raise(self, trials: list[Trial], room: int) -> bool:
        """Takes them to their next rungs, as far as there is room. Returns whether any rose."""
        wanted = []
        for trial in trials:
            rung = next(rung for rung in self._rungs if rung > trial.point.runs)
            if rung - trial.point.runs <= room:
                room -= rung - trial.point.runs
                wanted.append((trial, rung))
        self._tried += [trial for trial, _ in wanted if trial.point.runs == 0]
        self._trials.extend([(trial.point, rung) for trial, rung in wanted])
        for trial, rung in wanted:
            trial.scores[rung] = self._scorer.score(trial.point, self._trials.tables(trial.point))
        return bool(wanted)

    def _admit(self, designs: list[Design]) -> list[Trial]:
        """Those that are new, and that `check` would let pass."""
        space, seed, made = self._space, self._trials.manifest.seed, []
        for design in designs:
            steps = [own[place] for own, place in zip(self._steps, design, strict=False)]
            added = self._placements[design[-2]][design[-1]]
            try:
                scenario = space.resolve_design(written := space.write(steps, added))
            except FaultsFound as found:
                self._refuse(design, *found.faults[0])
                continue
            rows = [labels[step] for labels, step in zip(space.labels, steps, strict=True)]
            values = dict(itertools.chain(*(row.items() for row in rows)))
            if space.spots:
                values[ADDED] = "; ".join(spot.name for spot in added) or "none"
            trial = Trial(
                design, added, written, scenario, make_point(scenario, values, seed, 0), []
            )
            if self._by_key.setdefault(trial.point.key, trial) is trial:
                made.append(trial)
            else:
                self._repeats += 1
        verdicts = (
            judge([trial.scenario for trial in made], seed, space.files.contents) if made else []
        )
        for trial, verdict in zip(made, verdicts, strict=True):
            trial.warnings = [
                w for w in verdict.warnings if not is_about_defaults(w, trial.written)
            ]
            if verdict.error:
                self._refuse(trial.design, verdict.path, verdict.error)
        return [trial for trial, verdict in zip(made, verdicts, strict=True) if not verdict.error]

    def _refuse(self, design: Design, path: tuple[str, ...], cause: str) -> None:
        self._refused.append(design)
        self.refusals[": ".join(filter(None, [".".join(path), cause]))] += 1
