"""The Contiki-NG stacks beside the firmware. docs/validation.md says how that was run."""

import io
import subprocess
import tempfile
from pathlib import Path

import pandas as pd

from tschlab.results import Results
from tschlab.running.replay import replay
from tschlab.store.folder import CampaignFolder
from validation.rows import Comparison, Row

_METRICS = ("delivery (%)", "delay (s)", "duty cycle (%)", "DIOs", "DAOs")
# The firmware's mean and deviation over 10 runs.
_CASES = {
    "grid-min": ((100, 0), (0.315, 0.013), (3.217, 0.003), (172, 10), (92, 10)),
    "grid-ns": ((100, 0), (0.565, 0.018), (2.091, 0.001), (175, 11), (98, 14)),
    "grid-rb": ((100, 0), (0.583, 0.021), (2.104, 0.002), (663, 26), (227, 50)),
    "grid-sb": ((100, 0), (0.574, 0.020), (3.208, 0.006), (652, 16), (167, 28)),
    "fail-sb": ((99.247, 0.357), (0.664, 0.029), (3.125, 0.021), (809, 34), (240, 44)),
    "trip-min": ((99.989, 0.035), (0.897, 0.042), (3.310, 0.005), (119, 12), (104, 15)),
    "dense-min": ((32.07, 20.4), (4.481, 2.84), (6.434, 1.17), (6571, 1970), (12107, 3930)),
    "dense-sb": ((91.341, 13.5), (0.690, 0.605), (4.000, 0.22), (3750, 2260), (1470, 1470)),
    "over-min": ((52.964, 2.7), (3.865, 1.54), (12.038, 2.92), (790, 677), (1417, 729)),
    "over-rb": ((43.466, 1.34), (9.280, 0.275), (3.056, 0.055), (3429, 237), (4352, 421)),
    "over-sb": ((49.393, 2.52), (6.013, 0.927), (4.765, 0.068), (702, 45), (162, 44)),
}
# The mean length of each kind of frame, with its FCS.
_BYTES = {
    "grid-min": {
        "data": 72.689,
        "beacon": 37,
        "keep-alive": 23,
        "ACK": 19,
        "DIS": 26,
        "DIO to all": 96,
        "DIO to one": 102,
        "DAO": 96.748,
        "DAO-ACK": 72.377,
    },
    "grid-sb": {"data": 72.666, "DAO": 76},
    "trip-min": {"data": 81.056},
}


def _mean_lengths(results: Results, case: str) -> pd.Series:
    """By kind, as tshark finds them in a capture of the case's first run."""
    run = results.runs.query("variant == @case")["id"].iloc[0]
    fields = ["wpan-tap.data_length", "wpan.frame_type", "wpan.dst16", "icmpv6.code", "udp.length"]
    with tempfile.TemporaryDirectory() as folder:
        capture = replay(CampaignFolder(results.folder).open(), run, Path(folder), None).capture
        command = ["tshark", "-r", str(capture), "-T", "fields", *(f"-e{each}" for each in fields)]
        text = subprocess.check_output(command, text=True)
    names = ["length", "type", "all", "rpl", "udp"]
    frames = pd.read_csv(io.StringIO(text), sep="\t", names=names)
    kinds = (
        frames["rpl"]
        .map({0: "DIS", 1: "DIO to one", 2: "DAO", 3: "DAO-ACK"})
        .mask(frames["rpl"].eq(1) & frames["all"].notna(), "DIO to all")
        .mask(frames["udp"].notna(), "data")
        .fillna(frames["type"].map({"0x0000": "beacon", "0x0001": "keep-alive", "0x0002": "ACK"}))
    )
    return frames["length"].groupby(kinds).mean()


def contiki(results: Results) -> Comparison:
    means = results.runs.groupby("variant")[["delivered_share", "delay_ms", "duty_cycle"]].mean()
    control = results.table("control").pivot_table("frames", "variant", "kind")
    ours = (means * [100, 0.001, 100]).join(control[["dio", "dao"]])
    rows = [
        Row(f"{case}, {metric}", mean, figure, spread=spread, is_count="(" not in metric)
        for case, figures in _CASES.items()
        for metric, (mean, spread), figure in zip(_METRICS, figures, ours.T[case], strict=True)
    ]
    for case, kinds in _BYTES.items():
        lengths = _mean_lengths(results, case)
        rows += [
            Row(f"{case}, {kind} (bytes)", mean, lengths[kind]) for kind, mean in kinds.items()
        ]
    return Comparison("Case", rows, 2, source="Contiki-NG", is_matched=True)
