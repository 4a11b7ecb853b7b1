"""The command that translates another simulator's configuration."""

import logging
import os
import sys
from argparse import Namespace
from pathlib import Path

from tschlab.campaign.loader import load_campaign
from tschlab.errors import InputError, Problem
from tschlab.importing import translate
from tschlab.inputs.document import parse_yaml
from tschlab.store.atomic import write_atomically

_log = logging.getLogger("tschlab")


def import_file(arguments: Namespace) -> None:
    out: Path | None = arguments.out
    translation = translate(arguments.file, out.parent if out else Path())
    text = translation.text()
    if not out:
        sys.stdout.write(text)
    elif os.path.lexists(out) and not (out.is_file() and out.read_bytes() == text.encode()):
        raise InputError(Problem("exists, and may hold your edits; remove it first", str(out)))
    else:
        write_atomically(out, text.encode())
        print(f"wrote {out}; next, tschlab check {out}")
    for difference in translation.differences():
        _log.warning(difference)
    try:
        load_campaign(out or parse_yaml(text, "campaign").data)
    except InputError as error:
        _log.warning("the campaign needs an edit before it runs: %s", error)
