"""The commands that only read stored results."""

import logging
import sys
import textwrap
from argparse import Namespace
from typing import TYPE_CHECKING, Any

from tschlab.collection import open_all, write_index
from tschlab.errors import InputError
from tschlab.store.folder import CONFIRMATION, CampaignFolder, StoredCampaign
from tschlab.system import count_cores
from tschlab_analysis.failure import Failure
from tschlab_analysis.metrics import PLOT_FORMATS

if TYPE_CHECKING:
    from tschlab.results import Results

_MOST_FAILURES_AFTER_RUN = 5
_log = logging.getLogger("tschlab")


def print_failures(failures: list[Failure], most: int | None = _MOST_FAILURES_AFTER_RUN) -> None:
    for failure in failures[:most]:
        print(f"failed: {failure.id} ({failure.point})")
        print(textwrap.indent(f"{failure.error}\nrepeat it with: {failure.command}", "    "))
    if most and len(failures) > most:
        print(f"and {len(failures) - most} more failed runs, which `tschlab status` lists")


def _to_results(stored: StoredCampaign) -> "Results":
    from tschlab.results import Results

    if lacking := len(stored.unfinished()):
        runs = (
            "1 run, which failed or is" if lacking == 1 else f"{lacking} runs, which failed or are"
        )
        _log.warning("%s lacks %s missing", stored.folder.path, runs)
    return Results(stored, count_cores())


def status(arguments: Namespace) -> None:
    for stored in open_all(arguments.folder, arguments.model, arguments.earlier):
        manifest, failures = stored.manifest, stored.failures()
        total, lacking = sum(point.runs for point in manifest.points), len(stored.unfinished())
        print(
            f"{manifest.name}: {total - lacking} done, {len(failures)} failed, "
            f"{lacking - len(failures)} missing, of {total} runs"
        )
        if manifest.search is not None and stored.is_latest:
            print(
                f"the plan is finished; its runs on fresh seeds are in {CONFIRMATION}/"
                if manifest.search
                else "the plan is not finished; the same `tschlab plan` goes on with it"
            )
        print(", ".join(f"{name} {version}" for name, version in manifest.versions.items()))
        for model in stored.folder.other_models(manifest):
            print(f"also holds runs of another model; read them with --model {model}")
        if numbers := ", ".join(map(str, stored.folder.history.earlier())):
            print(f"also holds runs of earlier campaigns; read them with --earlier {numbers}")
        print_failures(failures, most=None)


def _read_plot(arguments: Namespace) -> dict[str, Any]:
    """The flags that describe one plot, as its keys."""
    keys = ("y", "x", "by", "kind", "flow", "log_x", "log_y", "name", "title", "x_label")
    written = {key: value for key in keys if (value := getattr(arguments, key, None))}
    for text in getattr(arguments, "where", ()):
        key, equals, value = text.partition("=")
        if not equals:
            raise InputError(f"--where {text}: expected KEY=VALUE, such as selector=blind")
        written.setdefault("where", {}).setdefault(key.strip(), []).append(value.strip())
    if (suffix := written.get("name", "").rpartition(".")[2]) in PLOT_FORMATS and "." in written[
        "name"
    ]:
        raise InputError(f"--name takes no ending; leave it out, and give --format {suffix}")
    if written and "y" not in written:
        raise InputError("give --y, the metric to draw, such as --y delay_ms")
    return written


def plot(arguments: Namespace) -> None:
    written = _read_plot(arguments)
    for stored in open_all(arguments.folder, arguments.model, arguments.earlier, is_quick=True):
        out = arguments.out and arguments.out / stored.folder.path.relative_to(arguments.folder)
        for path in _to_results(stored).plot(
            arguments.format, run=arguments.run, out=out, **written
        ):
            print(path)


def report(arguments: Namespace) -> None:
    campaigns = [
        _to_results(stored)
        for stored in open_all(arguments.folder, arguments.model, arguments.earlier, is_quick=True)
    ]
    is_one = CampaignFolder(arguments.folder).is_campaign()
    out = arguments.out
    print(campaigns[0].report(out) if is_one else write_index(arguments.folder, campaigns, out))


def export(arguments: Namespace) -> None:
    if arguments.format == "parquet" and sys.stdout.isatty():
        raise InputError("Parquet is not text; send it to a file, as with > runs.parquet")
    folder = CampaignFolder(arguments.folder)
    results = _to_results(folder.open(arguments.model, arguments.earlier, is_quick=True))

    from tschlab_analysis.formats import format_table

    is_wide, metrics = getattr(arguments, "wide", False), getattr(arguments, "metrics", None)
    if is_wide and arguments.table not in (None, "summary"):
        raise InputError(f"--wide is a form of --table summary, not of {arguments.table}")
    if metrics is not None and not is_wide:
        raise InputError("--metrics chooses the columns of --wide; add that")
    if arguments.format == "parquet":
        if is_wide:
            raise InputError("--wide is text for a paper; for Parquet give --table summary")
        sys.stdout.buffer.write(results.table(arguments.table or "runs").to_parquet(index=False))
    elif is_wide:
        sys.stdout.write(results.wide((metrics or "").replace(",", " ").split(), arguments.format))
        if not results.is_plan:
            results.warn()
    else:
        sys.stdout.write(format_table(results.table(arguments.table or "runs"), arguments.format))
