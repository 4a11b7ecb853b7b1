"""Each measurement, and our figure for it from a campaign. docs/validation.md has the sources."""

import numpy as np
import pandas as pd

from tschlab.results import Results
from validation.rows import Comparison, Row


def _edge(pdr: "pd.Series[float]") -> float:
    """The first step of a sweep from which on at most 1% of the frames are lost."""
    holds = (pdr >= 0.99)[::-1].cummin()[::-1]
    return float(pdr.index[holds][0]) if holds.any() else float("nan")


def wifi(results: Results) -> Comparison:
    table = results.channels
    table["dbm"] = table["radio.tx_power"] - 56
    pdr = table.groupby(["interference.mask", "channel", "dbm"])["link_pdr"].mean()
    measured = {12: -39, 15: -87, 17: -96, 18: -96, 19: -96}
    rows = [
        Row(
            f"Channel {channel}",
            dbm,
            _edge(pdr["clean"][channel]),
            channel != 12,
            _edge(pdr["limit"][channel]),
        )
        for channel, dbm in measured.items()
    ]
    return Comparison("Weakest frame (dBm)", rows, beside="mask: limit")


def rejection(results: Results) -> Comparison:
    table = results.links.query("src == 1")
    pdr = table.groupby(["variant", "radio.exponent"])["link_pdr"].mean()
    measured = {"-5 MHz": 32, "+5 MHz": 35, "+10 MHz": 48, "+15 MHz": 54}
    rows = [Row(case, db, 10 * _edge(pdr[case][::-1]), True) for case, db in measured.items()]
    return Comparison("Rejection (dB)", rows)


def ble(results: Results) -> Comparison:
    loss = 1 - results.runs.groupby(["variant", "interference.tx_power"])["link_pdr"].mean()
    errors = {
        ("same centre", dbm): n for dbm, n in {-4: 0, 0: 0, 2: 1, 4: 28, 6: 34, 8: 45}.items()
    }
    errors |= {(f"{mhz:+} MHz", 8): n for mhz, n in {-2: 0, -1: 14, 1: 0, 2: 0}.items()}
    worst = "same centre", 8
    rows = [
        Row(f"{case[1]} dB, {case[0]}", n / errors[worst], loss[case] / loss[worst], False)
        for case, n in errors.items()
    ]
    return Comparison("Harm, as a share of the worst", rows, 2)


def _signals(results: Results) -> pd.DataFrame:
    """Each link's signal on each channel, less its mean over channels."""
    dbm = results.table("signals").pivot_table(index="src", columns="channel", values="rx_dbm")
    return dbm.sub(dbm.mean(axis="columns"), axis="index")


def multipath(results: Results) -> Comparison:
    signals = _signals(results).to_numpy()
    rows = [Row("Deviation (dB)", 2.8, float(np.median(signals.std(axis=1))), True)]
    for lag, measured in enumerate((0.83, 0.52, 0.21, -0.05), 1):
        ours = np.corrcoef(signals[:, :-lag].ravel(), signals[:, lag:].ravel())[0, 1]
        rows.append(Row(f"Correlation at {5 * lag} MHz", measured, ours, True))
    pdr = results.links.pivot_table(index="src", columns="selector", values="link_pdr")
    middling = pdr[pdr["blind"].between(0.1, 0.9)].mean()
    rows.append(Row("Middling links, all channels", 0.53, middling["blind"], False))
    rows.append(Row("Middling links, best channel", 0.93, middling["oracle"], False))
    return Comparison("Across channels", rows, 2)


def energy(results: Results) -> Comparison:
    slots, volts = 1000, 3
    table = results.nodes.groupby(["variant", "node", "traffic.payload"])["energy_mj"].mean()
    charge = table * 1000 / volts / slots
    send, missing, receive = charge["acknowledged"][1], charge["lost"][1], charge["acknowledged"][0]
    idle = charge["lost"][0][20]
    # That stack's ACK has 27 bytes to our 11, and it waits 2,600 and 1,000 us to our
    # 2,200 and 400. These extras cost what a byte does in our runs, and the listening current.
    sent_byte, received_byte = ((each[113] - each[20]) / 93 for each in (send, receive))
    listening = 0.01712
    kinds = {
        "Send": (send, (47.4, 64.3, 99.8), 16 * received_byte + 300 * listening),
        "Send, no ACK": (missing, (43.3, 60.2, 95.7), 600 * listening),
        "Receive": (receive, (60.9, 73.6, 100.2), 16 * sent_byte + 200 * listening),
    }
    rows = [
        Row(f"{kind}, {payload + 14} bytes", uc, ours[payload] + extra, True, ours[payload])
        for kind, (ours, measured, extra) in kinds.items()
        for payload, uc in zip((20, 50, 113), measured, strict=True)
    ]
    rows.append(Row("Idle listen", 45.2, idle + 400 * listening, True, idle))
    return Comparison("Charge of a slot (µC)", rows, 1, "our template")
