"""Where selectors are tuned, and where they are judged. docs/leaderboard.md describes each."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

Scenario = dict[str, Any]

BATTERY = {"kind": "cc2538", "battery": "2400 mAh"}
LINK: Scenario = {
    "topology": {"kind": "line"},
    "schedule": {"slotframe": 7, "cells_per_link": 1},
    "radio": {"ack_loss": 0.05},
    "mac": {"feedback": "in-band", "retries": 7},
    "energy": BATTERY,
}
SLOW, FAST = ({"kind": "markov", "transitions": speed} for speed in ("slow", "fast"))
TRAINING_SEED, JUDGING_SEED = 1001, 2
PERIODS_S = {"light": 13.6, "heavy": 3.4}  # the first is Unistra's own
LEARNING_FRAMES = 200
FAR_NODES = [2, 3, 6, 7, 10, 11]  # the office's two far columns


@dataclass(frozen=True)
class Arena:
    runs: int
    scenarios: list[Scenario]  # whose runs are pooled
    best_channels: tuple[int, ...] = ()  # in hindsight, by scenario

    @property
    def radio(self) -> str:
        return str(self.scenarios[0]["radio"].get("kind", "collision"))


def _sparse(rate: float, seconds: int = 2000) -> Scenario:
    return {"traffic": {"kind": "poisson", "rate": rate}, "slots": f"{seconds} s"}


def made_up() -> dict[str, Arena]:
    bursts = {"interference": "memory", "slots": "200 s"}
    return {
        "clean": Arena(30, [LINK | _sparse(0.1)]),
        "stationary": Arena(30, [LINK | _sparse(0.1) | {"interference": "stationary"}]),
        "slow": Arena(30, [LINK | _sparse(0.1) | {"interference": SLOW}]),
        "bursts, busy": Arena(10, [LINK | bursts]),
    }


def _read_links(trace: Path) -> pd.DataFrame:
    """A row for each link, second and channel."""
    rows = pd.read_csv(trace, skiprows=1, dtype={"channel": str}).dropna(subset=["src", "dst"])
    spans = rows["channel"].str.split("-")
    rows["channel"] = [range(int(span[0]), int(span[-1]) + 1) for span in spans]
    times = pd.to_datetime(rows["datetime"])
    rows["second"] = (times - times.min()).dt.total_seconds()
    return rows.explode("channel")


def measured(trace: Path, load: str, most_links: int, folder: Path, runs: int = 1) -> Arena:
    """Each link by itself, on Unistra's schedule, from its 200th packet on and for 2 hours."""
    rows, period = _read_links(trace), PERIODS_S[load]
    means = rows.groupby(["src", "dst"])["pdr"].mean()
    is_still = rows["second"].max() == 0
    usable = [
        (src, dst)
        for src, dst, pdr in means.reset_index().to_numpy()
        if pdr < 0.95 and (is_still or pdr > 0.5) and means.get((dst, src), 0) > 0.5
    ]
    start, length = LEARNING_FRAMES * period, 7200
    folder.mkdir(parents=True, exist_ok=True)
    scenarios, best = [], []
    for place in np.linspace(0, len(usable) - 1, min(most_links, len(usable))).astype(int):
        src, dst = usable[place]
        own = rows[rows["src"].isin([src, dst]) & rows["dst"].isin([src, dst])]
        file = folder.resolve() / f"{trace.name.split('.')[0]}-{place}.k7"
        file.write_text(
            "{}\n" + own[["datetime", "src", "dst", "channel", "pdr"]].to_csv(index=False)
        )
        history = own[own["src"] == src].pivot_table("pdr", "second", "channel").ffill().bfill()
        moments = np.maximum(
            history.index.searchsorted(np.arange(start, start + length), "right"), 1
        )
        best.append(int(history.iloc[moments - 1].mean().idxmax()))
        scenarios.append(
            LINK
            | {
                "warmup": f"{start:g} s",
                "slots": f"{length} s",
                "topology": {"kind": "explicit", "parents": {int(src): int(dst)}},
                "radio": {"kind": "trace", "file": file, "on_end": "hold"},
                "schedule": {"slotframe": 101, "cells_per_link": 1},
                "mac": LINK["mac"] | {"slot_length": 15},
                "traffic": {"kind": "periodic", "period": period},
            }
        )
    return Arena(runs, scenarios, tuple(best))


def _move_capture(capture: Path, wifi_channel: int, folder: Path) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    file = folder.resolve() / f"{capture.name.split('.')[0]}-on-{wifi_channel}.csv"
    pd.read_csv(capture).assign(mhz=2407 + 5 * wifi_channel).to_csv(file, index=False)
    return file


def office(air: Path, wifi_channels: tuple[int, ...], folder: Path, nodes: Any = None) -> Scenario:
    """Twelve nodes of Contiki-NG beside a home's three recordings, moved to these channels."""
    recordings = [
        {"kind": "recorded", "file": _move_capture(air / f"home-ch{own}.csv.gz", moved, folder)}
        | ({"nodes": nodes} if nodes else {})
        for own, moved in zip((1, 6, 11), wifi_channels, strict=True)
    ]
    return {
        "stack": "contiki-ng",
        "warmup": "1 h",
        "slots": "1 h",
        "drain": "1 min",
        "topology": {"kind": "grid", "rows": 3, "columns": 4, "spacing": 30},
        "radio": {"kind": "distance", "chip": "cc2538", "tx_power": 0, "reference_loss": 40}
        | {"shadowing": 4, "multipath": True},
        "mac": {},
        "traffic": {"kind": "periodic", "period": 20, "payload": 30, "deadline": 2},
        "energy": BATTERY,
        "interference": recordings,
    }


def link_beside_recordings(air: Path, folder: Path) -> Arena:
    there = office(air, (1, 6, 11), folder)
    link = {"topology": {"kind": "line", "spacing": 30}}
    radio = {"kind": "distance", "tx_power": 0, "reference_loss": 40}
    return Arena(
        30, [LINK | _sparse(0.1) | link | {"radio": radio, "interference": there["interference"]}]
    )


def with_own_cells(scenario: Scenario) -> Scenario:
    """On link-based Orchestra over all channels, where each link can learn."""
    schedule = {"kind": "orchestra", "rule": "link", "hopping": "all", "offsets_per_cell": 16}
    return scenario | {
        "stack": "contiki-ng-classic",
        "schedule": schedule,
        "mac": {"feedback": "in-band"},
    }


def _draw_regimes(random: np.random.Generator) -> list[Scenario]:
    return [{"wifi_channels": 1 + random.permutation(13)[:7]} for _ in range(4)]


def training(shared: Path, folder: Path) -> dict[str, Arena]:
    """A trace, a recording and tables of loss that no arena is judged on."""
    random = np.random.default_rng(TRAINING_SEED)
    campus = {"kind": "recorded", "file": (shared / "air" / "campus-ch1.csv.gz").resolve()}
    beside_campus = {
        "topology": {"kind": "line", "spacing": 30},
        "radio": {"kind": "distance", "tx_power": 0, "reference_loss": 40},
        "interference": campus,
    }
    still = [{"kind": "stationary", "loss": random.beta(0.8, 1.2, 16)} for _ in range(4)]
    moving = [SLOW | {"regimes": _draw_regimes(random)} for _ in range(3)]
    return {
        "grenoble": measured(shared / "traces" / "grenoble.k7.gz", "light", 4, folder),
        "campus": Arena(2, [LINK | _sparse(0.5, 600) | beside_campus]),
        "still": Arena(1, [LINK | _sparse(0.3, 1000) | {"interference": each} for each in still]),
        "moving": Arena(1, [LINK | _sparse(0.5, 600) | {"interference": each} for each in moving]),
    }


def line_beside_far_wifi(stack: Scenario) -> Scenario:
    """Two access points that a line's gateway cannot hear, and nothing else to learn."""
    wifi = {"kind": "wifi", "load": "2 Mb/s", "phy_rate": 6, "tx_power": 10, "position": [120, 25]}
    return stack | {
        "topology": {"kind": "line", "nodes": 5, "spacing": 40},
        "radio": {"kind": "distance", "tx_power": 0, "reference_loss": 28, "exponent": 4},
        "interference": [wifi | {"channel": channel} for channel in (4, 13)],
    }
