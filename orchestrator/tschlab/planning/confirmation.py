"""Tries the search's leaders on seeds that it never saw, beside the user's starting point."""

import math
from typing import Any, NamedTuple

from tschlab.campaign.loader import Campaign
from tschlab.campaign.scenario import Scenario
from tschlab.campaign.stored_text import stored_text
from tschlab.inputs.document import from_python
from tschlab.planning.scoring import FAILED, SHORT, Score, Scorer
from tschlab.planning.search import Trial
from tschlab.planning.trials import Trials
from tschlab.running.driver import make_point
from tschlab.store.manifest import StoredPoint
from tschlab_analysis.planning.record import START
from tschlab_analysis.verdicts.judging import MET, UNSURE

_GROWTH = 1.5
_NOTABLE_GAIN = 0.02
_MOST_BOLDER = 3
_WITHIN_LUCK = 1.25  # as a shortfall, after a few runs


def fresh_seed(seed: int) -> int:
    return (seed + 1_000_002) % 4_294_944_442 + 1


class Candidate(NamedTuple):
    """A design of the search, with its runs and its score on the fresh seeds."""

    trial: Trial
    point: StoredPoint
    score: Score


class Confirmation:
    def __init__(self, campaign: Campaign, trials: Trials, scorer: Scorer, budget: int) -> None:
        self.tried: dict[str, Candidate] = {}  # by the key of the search's point
        self._campaign, self._trials, self._scorer, self._budget = campaign, trials, scorer, budget
        self._variants: dict[str, Any] = {}

    def run_start(self) -> Score:
        assert self._campaign.space
        space = self._campaign.space
        point = self._add(START, space.write(None), space.start)
        self._trials.extend([(point, self._campaign.settings.runs)])
        return self._scorer.score(point, self._trials.tables(point))

    def run(self, ranked: list[Trial]) -> None:
        """Until one is met, none is left that could be, or the budget is spent."""
        waiting, runs = (
            [t for t in ranked if t.score.standing != FAILED],
            self._campaign.settings.runs,
        )
        while waiting and (room := self._budget - self._trials.count) >= runs:
            trial = waiting[0]
            if self.tried and trial.score.standing == SHORT:
                break
            if self.tried and room < 2 * self._scorer.allowance:  # the last try goes to a safe one
                alike = [each for each in waiting if each.score.standing == trial.score.standing]
                alike = [each for each in alike if each.point.runs > 1] or alike
                safe = [each for each in alike if each.score.needed_runs <= runs]
                trial = (safe or sorted(alike, key=lambda each: each.score.needed_runs))[0]
            # Its twins would only fail in the same way.
            waiting = [each for each in waiting if not each.is_like(trial)]
            score = self._confirm(trial, min(room, self._scorer.allowance))
            if score.verdict in (MET, None) and score.standing != FAILED:
                self._race_bolder_ones(trial, waiting)
                break

    def _race_bolder_ones(self, met: Trial, waiting: list[Trial]) -> None:
        """What is left of the budget may show that a better design near its bound is met too."""
        settings, space = self._campaign.settings, self._campaign.space
        assert space

        def is_better(trial: Trial) -> bool:
            gain = space.sign * (trial.score.objective - met.score.objective)
            is_notable = gain > _NOTABLE_GAIN * abs(met.score.objective)
            return (len(met.added) - len(trial.added), is_notable) > (0, False)

        seen = [each.trial for each in self.tried.values()]
        seen += [trial for trial in waiting if trial.point.runs > 1]
        field = sorted(filter(is_better, seen), key=self._estimate_shortfall)[:_MOST_BOLDER]
        while True:
            room, steps = self._budget - self._trials.count, []
            for trial in field:
                runs, score = self._find_progress(trial)
                wanted = min(max(math.ceil(runs * _GROWTH), settings.runs), runs + room)
                wanted = min(wanted, int(settings.until.max_runs)) if settings.until else wanted
                is_open = score.verdict == UNSURE and self._estimate_shortfall(trial) < _WITHIN_LUCK
                steps += [(trial, wanted)] * (is_open and wanted >= max(runs + 1, settings.runs))
            if not steps:
                return
            trial, wanted = min(steps, key=lambda step: self._estimate_shortfall(step[0]))
            if self._extend(trial, wanted).verdict == MET:
                return

    def _find_progress(self, trial: Trial) -> tuple[int, Score]:
        """Its runs on the fresh seeds, and its latest score."""
        known = self.tried.get(trial.point.key)
        return (known.point.runs, known.score) if known else (0, trial.score)

    def _estimate_shortfall(self, trial: Trial) -> float:
        """From all of its runs. It only chooses what to run; verdicts are of the fresh ones."""
        runs, score = self._find_progress(trial)
        total = trial.point.runs * trial.score.shortfall + runs * score.shortfall
        return total / (trial.point.runs + runs)

    def _confirm(self, trial: Trial, most: int) -> Score:
        count = self._campaign.settings.runs
        while True:
            score = self._extend(trial, count)
            if score.verdict != UNSURE or count >= most or score.needed_runs > 2 * most:
                return score
            count = min(math.ceil(count * _GROWTH), most)

    def _extend(self, trial: Trial, count: int) -> Score:
        if known := self.tried.get(trial.point.key):
            point = known.point
        else:
            point = self._add(f"candidate {len(self.tried) + 1}", trial.written, trial.scenario)
        self._trials.extend([(point, count)])
        score = self._scorer.score(point, self._trials.tables(point))
        self.tried[trial.point.key] = Candidate(trial, point, score)
        return score

    def _add(self, name: str, written: dict[str, Any], scenario: Scenario) -> StoredPoint:
        manifest = self._trials.manifest
        self._variants[name] = written
        manifest.campaign = self.write_campaign(manifest.name, {"variants": self._variants})
        return make_point(scenario, {"variant": name}, manifest.seed, 0)

    def write_campaign(self, name: str, parts: dict[str, Any]) -> str:
        """The user's campaign on the fresh seed, with these parts for its scenario and search."""
        assert self._campaign.space
        space = self._campaign.space
        kept = {
            key: value
            for key, value in space.data.items()
            if key not in ("scenario", "search", "until")
        }
        data = kept | from_python({"seed": self._trials.manifest.seed}) | parts
        return stored_text(name, data, space.files.copies)
