"""Runs a campaign's search in a folder, and writes what it has found."""

import logging
import math
from dataclasses import asdict, dataclass, replace
from importlib.metadata import version
from pathlib import Path
from typing import Any

from tschlab import limits
from tschlab.campaign.feasibility import judge
from tschlab.campaign.loader import Campaign
from tschlab.errors import InputError
from tschlab.inputs.document import from_python
from tschlab.planning.confirmation import Confirmation, fresh_seed
from tschlab.planning.link_graph import read_link_graph
from tschlab.planning.placement import shortlist
from tschlab.planning.proposals import Proposer
from tschlab.planning.scoring import FAILED, Score, Scorer
from tschlab.planning.search import ADDED, Search
from tschlab.planning.trials import Trials
from tschlab.running.default_folder import default_folder
from tschlab.running.driver import make_manifest, writing_to
from tschlab.running.progress import show_progress
from tschlab.store.folder import BEST, CONFIRMATION, CampaignFolder, StoredCampaign
from tschlab_analysis.planning.record import Record
from tschlab_analysis.verdicts.judging import MET, Requirement

_SHARE_OF_SWEEP = 0.15
_CONFIRMING_SHARE = 0.4  # of the budget, at most
_NOTABLE = 1.05  # as a factor between two designs' figures
_log = logging.getLogger("tschlab")


@dataclass(frozen=True)
class Budget:
    """In runs."""

    whole: int
    search: int  # the rest confirms
    allowance: int  # for confirming one design


def divide_budget(campaign: Campaign, designs: int) -> Budget:
    settings = campaign.settings
    runs, given = settings.runs, settings.search and settings.search.budget
    usual = min(max(int(_SHARE_OF_SWEEP * designs * runs), 15 * runs, 100), 100 * runs)
    whole = int(given or min(usual, max(limits.SEARCH_RUNS, 3 * runs)))
    allowance = int(settings.until.max_runs) if settings.until else max(3 * runs, 30)
    wanted = runs + 2 * allowance if campaign.require else 2 * runs
    confirming = max(min(wanted, int(_CONFIRMING_SHARE * whole)), 2 * runs)
    return Budget(whole, whole - confirming, min(allowance, confirming - runs))


def _is_better(start: Score, chosen: Score, sign: int) -> bool:
    """The start is no candidate where the user's choices leave it out."""
    if start.standing == FAILED or start.is_overworked:
        return False
    if chosen.is_overworked:
        return True
    if chosen.verdict not in (MET, None):
        return start.verdict == MET or chosen.shortfall > max(_NOTABLE * start.shortfall, 1)
    gain = sign * (start.objective - chosen.objective)
    return start.verdict == chosen.verdict and gain > (_NOTABLE - 1) * abs(chosen.objective)


def _warn_of_unused(campaign: Campaign) -> None:
    settings = campaign.settings
    if settings.plots:
        _log.warning("plots has no effect on a plan; run best.yaml for them")
    if settings.until and settings.until.half_width is not None:
        _log.warning("until.half_width has no effect on a plan, which goes by until.max_runs")


def _plain(value: float) -> float | None:
    return None if math.isnan(value) else value


def _conclude(
    campaign: Campaign,
    search: Search,
    confirmation: Confirmation,
    folder: CampaignFolder,
    at_start: Score,
    facts: dict[str, Any],
) -> Record:
    space = campaign.space
    assert space
    winner, point, score = min(
        (each for each in confirmation.tried.values() if each.score.standing != FAILED),
        key=lambda each: (each.score.verdict != MET, search.rank(each.trial, each.score)),
    )
    parts = from_python({"runs": point.runs}) | {"scenario": winner.written}
    folder.generated.write(
        BEST, confirmation.write_campaign(f"{campaign.name[:70]}-best", parts).encode()
    )
    resolved = winner.scenario.resolved
    is_placed = resolved["topology"]["kind"] in ("explicit", "grid", "line")
    can_tell = (
        is_placed and resolved["routing"]["kind"] == "rpl" and resolved["radio"]["kind"] != "trace"
    )
    graph = read_link_graph(space, winner.written, campaign.settings.seed) if can_tell else None
    return Record(
        objective=space.objective,
        sign=space.sign,
        refusals=dict(search.refusals.most_common()),
        trials=[
            {"key": trial.point.key, "nodes": len(trial.added), "standing": trial.score.standing}
            | {"is_overworked": trial.score.is_overworked}
            | {name: _plain(getattr(trial.score, name)) for name in ("objective", "shortfall")}
            for trial in search.ranked()
        ],
        start=space.label_start(),
        is_start_better=_is_better(at_start, score, space.sign),
        candidates={each.point.values["variant"]: key for key, each in confirmation.tried.items()},
        winner=point.values["variant"],
        added=[{"name": spot.name, "is_gateway": spot.is_gateway} for spot in winner.added],
        warnings=winner.warnings,
        cut_off=graph.find_dependants() if graph else None,
        optimiser=f"Optuna {version('optuna')}",
        **facts,
    )


def run_plan(
    campaign: Campaign,
    out: Path | None,
    jobs: int | None,
    scheduler: str | None,
    proposer: type[Proposer] = Proposer,
) -> StoredCampaign:
    if not (space := campaign.space):
        raise InputError(
            "plan needs a search in the campaign, such as search: "
            "{maximize: lifetime_days, over: {...}}"
        )
    settings = campaign.settings
    out = out or default_folder(replace(campaign, name=f"{campaign.name}-plan"))
    with writing_to(campaign, out, jobs, scheduler) as (folder, executor):
        _warn_of_unused(campaign)
        placements = shortlist(space, settings.seed)
        designs = space.combinations * sum(map(len, placements))
        budget = divide_budget(campaign, designs)
        scorer = Scorer(
            space.objective, Requirement(campaign.require, settings.unseen_burst), budget.allowance
        )
        usual = make_manifest(campaign)
        axes = [axis.columns for axis in space.axes] + [[ADDED]] * bool(space.spots)
        manifest = replace(usual, axes=axes, units=space.units, plots=None, search={})
        inner = CampaignFolder(folder.path / CONFIRMATION)
        with show_progress(campaign.name, budget.whole) as progress, inner.lock():
            trials = Trials(folder, manifest, space.files.contents, executor, progress)
            search = Search(space, placements, trials, scorer, settings.runs, proposer)
            search.run(budget.search)
            if not trials.manifest.points:
                cause = next(iter(search.refusals.most_common()))[0]
                raise InputError(
                    f"search: check refuses every design that was tried; most with {cause}"
                )
            trials.store(will_change=True)  # so that no earlier finding is read with the new runs
            fresh = replace(
                usual,
                name=f"{campaign.name[:60]}-confirmation",
                seed=fresh_seed(settings.seed),
                axes=[["variant"]],
            )
            confirming = Trials(inner, fresh, space.files.contents, executor, progress)
            confirmation = Confirmation(campaign, confirming, scorer, budget.whole - trials.count)
            refusal = judge([space.start], settings.seed, space.files.contents)[0].error
            at_start = Score(FAILED) if refusal else confirmation.run_start()
            confirmation.run(search.ranked())
            progress.total = progress.n
            if confirming.manifest.points:
                confirming.store()
        if any(each.score.standing != FAILED for each in confirmation.tried.values()):
            facts = {"designs": designs, "budget": budget.whole, "start_refusal": refusal}
            trials.manifest.search = asdict(
                _conclude(campaign, search, confirmation, folder, at_start, facts)
            )
        trials.store()
        return folder.open()
