"""The commands that read a campaign file or start the simulator."""

import importlib
import logging
import os
import sys
from argparse import Namespace
from pathlib import Path

from tschlab.campaign.loader import Campaign, find_campaign, load_campaign
from tschlab.campaign.overrides import parse_override
from tschlab.errors import InputError, Problem
from tschlab.system import count_cores
from tschlab_analysis.wording import count_text

_log = logging.getLogger("tschlab")


def _load_all(arguments: Namespace, to_plan: bool = False) -> tuple[list[Campaign], Path | None]:
    """The campaigns, all of them checked, and their folder if one was given."""
    overrides = [parse_override(text) for text in arguments.set]
    path = find_campaign(arguments.file)
    if not os.path.isdir(path):
        return [load_campaign(path, overrides, to_plan)], None
    files = sorted(
        file
        for file in path.iterdir()
        if file.suffix.lower() in (".yaml", ".yml") and file.name[0] != "."
    )
    campaigns: dict[str, Campaign] = {}
    problems = [] if files else [Problem("holds no .yaml file; give a campaign", str(path))]
    for file in files:
        try:
            campaign = load_campaign(file, overrides, to_plan)
            if campaigns.setdefault(campaign.name, campaign) is not campaign:
                problems.append(
                    Problem(
                        f"another campaign here is named {campaign.name}; rename one", str(file)
                    )
                )
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(*problems)
    return list(campaigns.values()), path


def check(arguments: Namespace) -> None:
    for campaign in _load_all(arguments, to_plan=True)[0]:
        points, settings = len(campaign.points), campaign.settings
        more = (
            f", and up to {points * settings.until.max_runs} runs in all" if settings.until else ""
        )
        print(
            f"{campaign.name}: {points * settings.runs} runs ({points} x {settings.runs} "
            f"replications){more}"
        )
        if space := campaign.space:
            spots = f" and {count_text(len(space.spots), 'spot')}" if space.spots else ""
            print(f"search: {space.combinations:,} combinations of settings{spots}")
        for line in campaign.notes + [f"warning: {warning}" for warning in campaign.warnings]:
            print(line)


def _import_analysis(with_plots: bool) -> None:
    """It takes a second or two, which the first runs can share."""
    for module in ["tschlab.results", *["tschlab_analysis.plots.gallery"] * with_plots]:
        importlib.import_module(module)


def run(arguments: Namespace) -> int:
    campaigns, source = _load_all(arguments)

    from tschlab.cli.reading import print_failures
    from tschlab.collection import check_collection_folder, write_index
    from tschlab.running.driver import run_campaign

    root = source and (arguments.out or Path("results", source.resolve().name))
    if root:
        check_collection_folder(root, [campaign.name for campaign in campaigns])
    done = []
    for campaign in campaigns:
        stored = run_campaign(
            campaign,
            root / campaign.name if root else arguments.out,
            arguments.jobs,
            arguments.scheduler,
            meanwhile=lambda: _import_analysis(not arguments.no_plots),
        )
        from tschlab.results import Results
        from tschlab_analysis.formats import summary_text

        done.append(results := Results(stored, arguments.jobs or count_cores()))
        print(summary_text(results.study))
        if results.answer:
            print(results.answer)
        print_failures(results.failures)
        sys.stdout.flush()
        results.warn()
        if arguments.no_plots:
            results.warn_of_outdated()
        else:
            results.redraw_outdated(before_report=bool(root))
        print(
            f"results{'' if arguments.no_plots else ' and plots'}: {results.folder}\n", flush=True
        )
    if root and not arguments.no_plots:
        print(f"reports: {write_index(root, done)}")
    return int(any(results.failures for results in done))


def plan(arguments: Namespace) -> int:
    if os.path.isdir(find_campaign(arguments.file)):
        raise InputError(Problem("is a folder; plan takes one campaign", arguments.file))
    campaign = _load_all(arguments, to_plan=True)[0][0]

    from tschlab.cli.reading import print_failures
    from tschlab.planning.planner import run_plan
    from tschlab.results import Results

    stored = run_plan(campaign, arguments.out, arguments.jobs, arguments.scheduler)
    results = Results(stored)
    print_failures(results.failures)
    if not stored.manifest.search:
        print("no design could be judged: runs failed, or the requirement applies to no node")
        return 1
    print_failures(results.confirmation.failures)
    print(results.answer, flush=True)
    results.warn()
    print(f"design: {results.best}", flush=True)
    if not arguments.no_plots:
        results.redraw_outdated()
        print(f"report: {results.report()}")
    return int(bool(results.failures or results.confirmation.failures))


def replay(arguments: Namespace) -> int:
    from tschlab.running.replay import replay as repeat
    from tschlab.store.folder import CampaignFolder

    replayed = repeat(
        CampaignFolder(arguments.folder).open(arguments.model, arguments.earlier),
        arguments.id,
        arguments.pcap,
        arguments.log,
    )
    for name, value in replayed.metrics.items():
        print(f"{name:22}{'' if value is None else value}")
    if replayed.matches_stored is not None:
        print(
            "the same as the stored run"
            if replayed.matches_stored
            else "DIFFERENT from the stored run"
        )
    if replayed.capture:
        print(f"capture: {replayed.capture}")
    if replayed.error:
        print(f"failed: {replayed.error}")
    return int(replayed.error is not None or replayed.matches_stored is False)


def view(arguments: Namespace) -> None:
    from tschlab.running.view import write_view
    from tschlab.store.folder import CampaignFolder

    stored = CampaignFolder(arguments.folder).open(arguments.model, arguments.earlier)
    path, alerts = write_view(stored, arguments.id, arguments.out, arguments.start, arguments.end)
    for alert in alerts:
        _log.warning("%s", alert)
    print(path)
