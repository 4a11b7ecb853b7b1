"""The bar that counts runs."""

import sys
from typing import Any

from tqdm import tqdm


def show_progress(name: str, runs: int) -> Any:
    return tqdm(total=runs, desc=name, unit="run", mininterval=0.1 if sys.stderr.isatty() else 30)
