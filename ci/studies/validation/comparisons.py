"""Every comparison, by the name of its campaign."""

from collections.abc import Callable
from pathlib import Path

import tschlab
from tschlab.results import Results
from validation import contiki, hardware, networks, site
from validation.rows import Comparison

ROOT = Path(__file__).resolve().parents[3]
PLOTTED = (
    hardware.wifi,
    hardware.rejection,
    hardware.ble,
    hardware.multipath,
    hardware.energy,
    networks.tum,
)
COMPARISONS: dict[str, Callable[[Results], Comparison]] = {
    each.__name__: each
    for each in (*PLOTTED, networks.static, networks.forming, networks.msf, contiki.contiki)
}
ON_SHARED_DATA = {"survey": site.survey, "air": site.air}  # which lies beside the traces


def compare(name: str, out: Path, traces: Path = Path()) -> Comparison:
    if name in ON_SHARED_DATA:
        return ON_SHARED_DATA[name](out, traces.resolve().parent)
    campaign = (
        networks.tum_campaign(traces.resolve() / "tum.k7.gz")
        if name == "tum"
        else ROOT / "scenarios" / "validation" / f"{name}.yaml"
    )
    return COMPARISONS[name](tschlab.run(campaign, out / name, plots=False))
