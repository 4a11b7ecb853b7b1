"""Which design to try next. Optuna's TPE chooses, from the ranks of those tried so far."""

import itertools
import math
import random
import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import optuna
from optuna.distributions import BaseDistribution, CategoricalDistribution, IntDistribution

Design = tuple[int, ...]  # a place along each dimension

_BLIND_TRIES = 10  # before TPE has a model
_MOST_LISTED = 20_000  # designs


@dataclass(frozen=True)
class Dimension:
    size: int
    is_ordered: bool  # whether places near each other are alike


class Proposer:
    """Never proposes a design twice. The same seed and ranks give the same designs."""

    def __init__(
        self, dimensions: Sequence[Dimension], exists: Callable[[Design], bool], seed: int
    ) -> None:
        self._dimensions, self._exists = dimensions, exists
        self._random = random.Random(seed)
        self._proposed: set[Design] = set()

    def take(self, design: Design) -> bool:
        """Counts it as proposed. Returns whether it is new."""
        is_new = design not in self._proposed and self._exists(design)
        self._proposed.add(design)
        return is_new

    def propose(self, ranked: Sequence[Design], count: int) -> list[Design]:
        """`ranked` has the best first. Fewer come back only when none is left."""
        # Half lie near the leaders, since TPE is slow to find the edge of what is allowed.
        nearby = (near for leader in ranked[:3] for near in self._close_in(leader))
        chosen = list(
            itertools.islice(filter(self.take, nearby), count // 2 * (len(ranked) > _BLIND_TRIES))
        )
        for design in itertools.islice(self._ask_optuna(ranked), count - len(chosen)):
            options = itertools.chain([design], self._neighbours(design), self._draw())
            chosen += itertools.islice(filter(self.take, options), 1)
        return chosen

    def _ask_optuna(self, ranked: Sequence[Design]) -> Iterator[Design]:
        """A new study each time, since a design's rank changes with its further runs."""
        space: dict[str, BaseDistribution] = {
            str(place): IntDistribution(0, each.size - 1)
            if each.is_ordered
            else CategoricalDistribution(range(each.size))
            for place, each in enumerate(self._dimensions)
        }
        verbosity = optuna.logging.get_verbosity()
        optuna.logging.set_verbosity(optuna.logging.ERROR)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", optuna.exceptions.ExperimentalWarning)
            sampler = optuna.samplers.TPESampler(
                n_startup_trials=_BLIND_TRIES,
                multivariate=True,
                constant_liar=True,
                seed=self._random.getrandbits(32),
            )
        study = optuna.create_study(sampler=sampler)
        optuna.logging.set_verbosity(verbosity)
        # The best come last, as TPE trusts the latest trials most.
        for rank, design in reversed(list(enumerate(ranked))):
            places = dict(zip(space, design, strict=True))
            study.add_trial(
                optuna.trial.create_trial(params=places, distributions=space, value=rank)
            )
        while True:
            places = study.ask(space).params
            yield tuple(places[name] for name in space)

    def _close_in(self, design: Design) -> list[Design]:
        """Along each ordered dimension, half way to the nearest design that was proposed."""
        found = []
        for place, (own, each) in enumerate(zip(design, self._dimensions, strict=True)):
            line = [(*design[:place], other, *design[place + 1 :]) for other in range(each.size)]
            if not each.is_ordered:
                found += line
                continue
            for side in (line[own + 1 :], line[:own][::-1]):
                untried = list(itertools.takewhile(lambda near: near not in self._proposed, side))
                found += untried[(len(untried) - 1) // 2 :][:1]
        self._random.shuffle(found)
        return found

    def _neighbours(self, design: Design) -> list[Design]:
        found = [
            (*design[:place], other, *design[place + 1 :])
            for place, (own, each) in enumerate(zip(design, self._dimensions, strict=True))
            for other in ((own - 1, own + 1) if each.is_ordered else range(each.size))
            if 0 <= other < each.size
        ]
        self._random.shuffle(found)
        return found

    def _draw(self) -> Iterator[Design]:
        """At random, and in the end all of a small space."""
        for _ in range(200):
            yield tuple(self._random.randrange(each.size) for each in self._dimensions)
        if math.prod(each.size for each in self._dimensions) <= _MOST_LISTED:
            yield from itertools.product(*(range(each.size) for each in self._dimensions))


class RandomProposer(Proposer):
    """What the benchmark compares the search with."""

    def propose(self, ranked: Sequence[Design], count: int) -> list[Design]:
        return [
            design
            for _ in range(count)
            for design in itertools.islice(filter(self.take, self._draw()), 1)
        ]
