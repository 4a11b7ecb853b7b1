"""The bar that counts runs."""

import sys
from typing import Any

from tqdm import tqdm


class _Bar(tqdm):  # type: ignore[type-arg]
    monitor_interval = 0  # its thread would outlast the bar, and plots are drawn in forks


def show_progress(name: str, runs: int) -> Any:
    interval = 0.1 if sys.stderr.isatty() else 30
    return _Bar(total=runs, desc=name, unit="run", mininterval=interval, miniters=1)
