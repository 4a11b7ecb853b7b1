"""Parses the command line, and turns errors into messages and exit statuses."""

import argparse
import atexit
import gc
import importlib
import io
import logging
import os
import signal
import sys
from collections.abc import Sequence
from pathlib import Path

from tschlab.errors import InputError, StorageError
from tschlab_analysis.metrics import PLOT_FORMATS, PLOT_KINDS, TABLE_FORMATS, TABLES

_MOST_PROBLEMS = 100


def _build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="tschlab",
        description=(
            "Simulate how an IEEE 802.15.4 TSCH network should hop channels beside Wi-Fi and BLE."
        ),
        epilog="Exit status: 0 success, 1 a run failed or differed, 2 bad input, 130 interrupted.",
    )
    parser.add_argument(
        "--version",
        dest="handler",
        action="store_const",
        const="listing.version",
        help="show the versions",
    )
    commands = parser.add_subparsers(metavar="COMMAND")

    def add(
        handler: str, text: str, *, stored: bool = False, campaign: bool = False
    ) -> argparse.ArgumentParser:
        command = commands.add_parser(
            handler.partition(".")[2].partition("_")[0], help=text, description=text
        )
        command.set_defaults(handler=handler)
        if campaign:
            command.add_argument(
                "file",
                metavar="FILE",
                help="a campaign, a folder of them, or a shipped scenario's name",
            )
            command.add_argument(
                "--set",
                action="append",
                default=[],
                metavar="KEY=VALUE",
                help="change any key, such as runs=5 or topology.nodes=40",
            )
        if stored:
            command.add_argument("folder", metavar="DIR", type=Path, help="a campaign's results")
            command.add_argument(
                "--model", metavar="VERSION", help="read an older model version's runs"
            )
            command.add_argument(
                "--earlier", metavar="N", type=int, help="read a campaign that an edit replaced"
            )
        return command

    run = add(
        "running.run", "run what DIR lacks, print a summary and draw the plots", campaign=True
    )
    plan = add("running.plan", "search for a design that meets the requirement", campaign=True)
    for command, folder in ((run, "NAME"), (plan, "NAME-plan")):
        command.add_argument("--out", metavar="DIR", type=Path, help=f"by default results/{folder}")
        command.add_argument(
            "--jobs", metavar="N", type=int, help="runs at a time; by default one a core"
        )
        command.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
        command.add_argument("--no-plots", action="store_true", help="draw nothing")
    add("running.check", "validate a campaign and count its runs", campaign=True)
    add("reading.status", "show done, failed and missing runs", stored=True)
    plot = add(
        "reading.plot", "redraw DIR/plots from stored results, or draw one plot", stored=True
    )
    plot.add_argument("--format", type=str.lower, choices=PLOT_FORMATS, default="png")
    plot.add_argument("--run", metavar="ID", help="draw only the pictures of this run")
    plot.add_argument("--out", metavar="FOLDER", type=Path, help="draw there instead")
    one = plot.add_argument_group("one plot of your own, as an entry of a campaign's plots")
    one.add_argument("--y", metavar="METRIC", help="such as delay_ms")
    one.add_argument(
        "--x",
        metavar="KEY",
        help="a swept key, slot, channel, depth or node; a metric for a tradeoff",
    )
    one.add_argument("--by", metavar="KEY", help="the swept key that tells series apart")
    one.add_argument("--kind", type=str.lower, choices=PLOT_KINDS)
    one.add_argument("--flow", help="only the packets of this flow, by its label or its number")
    one.add_argument(
        "--where",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="only these points; may be repeated",
    )
    one.add_argument("--log-x", action="store_true", help="a logarithmic x")
    one.add_argument(
        "--log-y", action="store_true", help="a logarithmic y; a cdf then shows its tail"
    )
    one.add_argument("--name", help="of its file")
    one.add_argument("--title", help="above it")
    one.add_argument("--x-label", help="of a swept key's axis")
    report = add("reading.report", "write DIR/report.html", stored=True)
    report.add_argument("--out", metavar="PATH", type=Path, help="another folder, or a .html file")
    export = add("reading.export", "print a result table", stored=True)
    export.add_argument("--table", type=str.lower, choices=TABLES, help="by default runs")
    export.add_argument(
        "--format", type=str.lower, choices=(*TABLE_FORMATS, "parquet"), default="csv"
    )
    export.add_argument(
        "--wide",
        action="store_true",
        help="the summary for a paper: mean ± interval of each metric",
    )
    export.add_argument("--metrics", metavar="A,B", help="the columns of --wide")
    replay = add("running.replay", "repeat one run, with a capture or ns-3's logging", stored=True)
    replay.add_argument("id", metavar="ID", help="as export and status show it")
    replay.add_argument("--pcap", metavar="FOLDER", type=Path, help="write ID.pcap there")
    replay.add_argument("--log", metavar="NS_LOG", help="such as TschMac")
    view = add("running.view", "write one run as a page that plays it", stored=True)
    view.add_argument("id", metavar="ID", help="as export and status show it")
    view.add_argument("--out", metavar="FILE", type=Path, help="by default DIR/views/ID.html")
    view.add_argument("--from", dest="start", metavar="TIME", help="such as 90 or '20 min'")
    view.add_argument("--to", dest="end", metavar="TIME", help="a short stretch has every frame")
    text = "translate a configuration of TSCH-Sim or the 6TiSCH simulator"
    importing = add("importing.import_file", text)
    importing.add_argument("file", metavar="FILE", type=Path, help="the other tool's JSON")
    importing.add_argument("--out", metavar="YAML", type=Path, help="by default standard output")
    listing = add("listing.list_kinds", "show kinds with their options and defaults")
    listing.add_argument(
        "names",
        metavar="NAME",
        nargs="*",
        help="a block, a kind or both, such as schedule msf; by default all",
    )
    add("listing.schema", "print the JSON Schema of a campaign")
    return parser


class _Formatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return "warning: " * (record.levelno >= logging.WARNING) + record.getMessage()


class _Interrupt(KeyboardInterrupt):
    """Once a plain one has passed through exec, `python -m` dies by SIGINT even if it is caught."""


def _interrupt(*_: object) -> None:
    raise _Interrupt


def _set_up_process() -> None:
    # Importing and drawing make many objects and little garbage, and so does leaving.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    sys.setswitchinterval(0.0005)  # or the threads that start runs would wait for an import
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads spin
    handler = logging.StreamHandler()
    handler.setFormatter(_Formatter())
    logger = logging.getLogger("tschlab")
    logger.handlers, logger.propagate = [handler], False
    logger.setLevel(logging.INFO)
    # A batch system's polite kill is an interrupt, and so is Ctrl-C where a shell masked it.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, _interrupt)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="replace")


def main(argv: Sequence[str] | None = None) -> int:
    parser = _build_parser()
    arguments = parser.parse_args(argv)
    if not arguments.handler:
        parser.print_help(sys.stderr)
        return 2
    _set_up_process()
    module, _, function = arguments.handler.partition(".")
    try:
        status = getattr(importlib.import_module(f"tschlab.cli.{module}"), function)(arguments)
        sys.stdout.flush()
        return int(status or 0)
    except InputError as error:
        for problem in error.problems[:_MOST_PROBLEMS]:
            print(f"error: {problem}", file=sys.stderr)
        if (more := len(error.problems) - _MOST_PROBLEMS) > 0:
            print(f"and {more} more errors", file=sys.stderr)
        return 2
    except BrokenPipeError:  # as under `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except (StorageError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print(
            "\ninterrupted; finished runs are kept, and the same command goes on from them",
            file=sys.stderr,
        )
        return 130
