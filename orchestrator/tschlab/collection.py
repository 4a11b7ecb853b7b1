"""A folder with one campaign's results in each subfolder, and an index page over their reports."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

from tschlab.errors import InputError, Problem
from tschlab.store.folder import CampaignFolder, StoredCampaign
from tschlab.store.generated import GeneratedFiles

if TYPE_CHECKING:
    from tschlab.results import Results


def check_collection_folder(root: Path, names: list[str]) -> None:
    if CampaignFolder(root).is_campaign() or os.path.isfile(root):
        raise InputError(Problem("cannot hold several campaigns; give another --out", str(root)))
    for name in names:
        CampaignFolder(root / name).check_writable()


def open_all(
    path: Path, model: str | None, earlier: int | None = None, *, is_quick: bool = False
) -> list[StoredCampaign]:
    """The campaign in a folder, or else those in its subfolders."""
    folder = CampaignFolder(path)
    inner = (
        []
        if folder.is_campaign() or not os.path.isdir(path)
        else map(CampaignFolder, sorted(path.iterdir()))
    )
    return [
        each.open(model, earlier, is_quick=is_quick)
        for each in [each for each in inner if each.is_campaign()] or [folder]
    ]


def write_index(root: Path, campaigns: list["Results"], out: Path | None = None) -> Path:
    """Writes each campaign's report too. `out` is another folder for them all, or its index."""
    from tschlab.results import is_page
    from tschlab_analysis.report.page import render_index

    index = out if out and is_page(out) else (out or root) / "index.html"
    reports = {}
    for results in campaigns:
        report = results.report(out and index.parent / results.folder.name)
        reports[Path(os.path.relpath(report, index.parent)).as_posix()] = results.study
    page = render_index(root.resolve().name, reports)
    return GeneratedFiles(index.parent).write(index.name, page.encode())
