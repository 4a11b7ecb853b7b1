"""Translates another simulator's configuration into a campaign. It runs nothing that one names."""

import json
import re
from pathlib import Path

from tschlab import limits
from tschlab.errors import InputError, Problem
from tschlab.importing import sixtisch, tsch_sim
from tschlab.importing.keys import PLACEHOLDER, Keys
from tschlab.importing.translation import Translation
from tschlab.inputs.text import decode, read_bytes

# A string comes first, so that nothing within one is taken for a placeholder.
_TEMPLATE_PART = re.compile(r'("(?:[^"\\]|\\.)*")|%\w+%')


def _parse(text: str, file: str) -> object:
    filled = _TEMPLATE_PART.sub(lambda found: found[1] or json.dumps(PLACEHOLDER), text)
    try:
        return json.loads(filled)
    except json.JSONDecodeError as error:
        raise InputError(Problem(f"not JSON: {error.msg}", file, error.lineno)) from None
    except (RecursionError, ValueError):
        raise InputError(Problem("not JSON of a sensible depth and size", file)) from None


def translate(path: Path, folder: Path) -> Translation:
    """For a campaign that will stand in `folder`. Raises InputError."""
    file, most = str(path), limits.IMPORT_BYTES
    data = _parse(decode(read_bytes(path, most), file, most), file)
    if isinstance(data, dict) and "settings" in data:
        tool, translator = "the 6TiSCH simulator", sixtisch.translate
    elif isinstance(data, dict) and (not data or any(key.isupper() for key in data)):
        tool, translator = "TSCH-Sim", tsch_sim.translate
    else:
        cause = (
            "expected a configuration of TSCH-Sim, with keys such as NODE_TYPES, or of the 6TiSCH "
            "simulator, with the key settings"
        )
        raise InputError(Problem(cause, file))
    translation = Translation(tool, path, folder)
    keys = Keys(data, "", translation)
    translator(keys, translation)
    keys.drop_unread()
    return translation
