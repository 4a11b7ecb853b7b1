"""The command that translates another simulator's configuration."""

import logging
import os
import sys
from argparse import Namespace
from pathlib import Path

from tschlab.errors import InputError, Problem
from tschlab.importing import translate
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
