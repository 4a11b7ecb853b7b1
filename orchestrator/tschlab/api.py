"""The Python entry points. They import late, so that `import tschlab` stays quick."""

from __future__ import annotations

import os
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from tschlab.results import Results


def run(
    campaign: str | os.PathLike[str] | Mapping[str, Any],
    out: str | os.PathLike[str] | None = None,
    *,
    jobs: int | None = None,
    overrides: Mapping[str, Any] | None = None,
    scheduler: str | None = None,
    plots: bool = True,
) -> Results:
    """Run what `out` lacks of a campaign file or dict. `overrides` works as `--set` does.

    Bad input raises InputError. Failed runs give a warning and show in `Results.failures`.
    """
    from tschlab.campaign.loader import load_campaign
    from tschlab.results import Results
    from tschlab.running.driver import run_campaign

    loaded = load_campaign(campaign, (overrides or {}).items())
    results = Results(run_campaign(loaded, None if out is None else Path(out), jobs, scheduler))
    if results.failures:
        warnings.warn(f"{len(results.failures)} runs failed; see Results.failures", stacklevel=2)
    results.warn()
    if plots:
        results.redraw_outdated()
    else:
        results.warn_of_outdated()
    return results


def plan(
    campaign: str | os.PathLike[str] | Mapping[str, Any],
    out: str | os.PathLike[str] | None = None,
    *,
    jobs: int | None = None,
    overrides: Mapping[str, Any] | None = None,
    scheduler: str | None = None,
    plots: bool = True,
) -> Results:
    """Run a campaign's `search`. The results' `answer` and `best` are what it found."""
    from tschlab.campaign.loader import load_campaign
    from tschlab.planning.planner import run_plan
    from tschlab.results import Results

    loaded = load_campaign(campaign, (overrides or {}).items(), to_plan=True)
    results = Results(run_plan(loaded, None if out is None else Path(out), jobs, scheduler))
    if results.failures:
        warnings.warn(f"{len(results.failures)} runs failed; see Results.failures", stacklevel=2)
    results.warn()
    if plots:
        results.redraw_outdated()
        results.report()
    return results


def load(
    folder: str | os.PathLike[str], *, model: str | None = None, earlier: int | None = None
) -> Results:
    """Open a stored campaign as it was last run, or an older model's, or an earlier one."""
    from tschlab.results import Results
    from tschlab.store.folder import CampaignFolder

    return Results(CampaignFolder(Path(folder)).open(model, earlier, is_quick=True))
