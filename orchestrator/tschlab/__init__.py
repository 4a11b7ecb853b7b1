"""Simulate IEEE 802.15.4 TSCH beside Wi-Fi and BLE: `run` a campaign, or `load` a stored one."""

from tschlab.api import load, plan, run
from tschlab.errors import ClusterError, InputError, StorageError
from tschlab.scheduler import Cell, Scheduler
from tschlab.selector import Selector

__all__ = [
    "Cell",
    "ClusterError",
    "InputError",
    "Scheduler",
    "Selector",
    "StorageError",
    "load",
    "plan",
    "run",
]
