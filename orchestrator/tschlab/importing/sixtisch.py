"""A configuration of the 6TiSCH simulator."""

import itertools
from typing import Any

from tschlab import limits
from tschlab.importing.keys import Keys
from tschlab.importing.translation import Translation
from tschlab.importing.tsch_sim import ALL_CHANNELS

_WITHOUT_EFFECT = ("radio_stats_log_period_s", "charge_log_period_s")
_MOST_RETRIES = 255
_ROUTE_LIFETIME_S = 1800  # ours by default, where its routes never lapse
_ROOM = 94  # for a payload in one of our frames, with security


def _translate_network(keys: Keys, out: Translation) -> None:
    nodes = keys.count("exec_numMotes", 4, 2)
    model = keys.word("conn_class", "Linear", ("Linear", "FullyMeshed", "Random", "K7"))
    if model == "Linear":
        out.scenario["topology"] = {"kind": "line", "nodes": nodes}
    elif model == "FullyMeshed":
        out.scenario["topology"] = {
            "kind": "grid",
            "rows": 1,
            "columns": nodes,
            "spacing": 1,
            "range": nodes,
        }
    elif model == "Random":
        keys.approximate(
            "conn_class", "nodes are placed by a link's usual quality, not its drawn one"
        )
        out.scenario["topology"] = {
            "kind": "quality",
            "layout": "grown",
            "nodes": nodes,
            "area": 1000 * keys.number("conn_random_square_side", 2),
            "link_pdr": keys.number("conn_random_init_min_pdr", 0.5),
            "degree": keys.count("conn_random_init_min_neighbors", 3),
        }
        out.set("radio.kind", "pister-hack")
    else:
        keys.approximate(
            "conn_trace", "the nodes are the trace's, without those that have no good link"
        )
        out.scenario["topology"] = {"kind": "trace", "gateway": 0}
        file = out.locate(keys.word("conn_trace", ""))
        out.scenario["radio"] = {"kind": "trace", "file": file, "on_end": "hold"}
    out.set("radio.lossless_acks", not keys.flag("conn_simulate_ack_drop", False) or None)
    keys.ignore(*(key for key in keys.data if key.startswith(("conn_random", "conn_trace"))))
    if keys.get("motes_eui64"):
        keys.drop("motes_eui64", "write them as the ids of an explicit topology")


def _translate_traffic(keys: Keys, out: Translation, run_s: float) -> None:
    payload, room = keys.count("app_pkLength", 90), keys.count("tsch_max_payload_len", 90)
    if payload > room or payload > _ROOM:
        how = f"a frame has room for {_ROOM} bytes here, and fragments are RFC 4944's"
        keys.approximate("tsch_max_payload_len", how)
    flow = {"kind": "periodic", "payload": payload, "when_joined": True}
    period, spread = keys.number("app_pkPeriod", 60), keys.number("app_pkPeriodVar", 0)
    at, burst = keys.number("app_burstTimestamp"), keys.count("app_burstNumPackets", 0)
    if keys.word("app", "AppPeriodic", ("AppPeriodic", "AppBurst")) == "AppBurst":
        keys.approximate("app_burstTimestamp", "it counts from the run's middle, not from joining")
        flow |= {"period": run_s, "phase": run_s / 2 + (at or 0), "burst": burst}
        period = burst
    else:
        if spread > 0.5:
            keys.approximate("app_pkPeriodVar", "a packet stays within its period")
        flow |= {"period": period} | ({"jitter": min(2 * spread, 1)} if spread else {})
    out.scenario["traffic"] = flow if period else "none"


def _translate_schedule(keys: Keys, out: Translation, slotframe_s: float) -> None:
    is_msf = keys.word("sf_class", "SFNone", ("SFNone", "MSF")) == "MSF"
    out.set("schedule.kind", "msf" if is_msf else "minimal")
    out.set("schedule.slotframe", keys.count("tsch_slotframeLength", 101))
    if (channels := keys.count("phy_numChans", 16, 1)) < len(ALL_CHANNELS):
        out.set("schedule.hopping", ALL_CHANNELS[:channels])
    share, interval = keys.number("tsch_probBcast_ebProb", 0.33), keys.number("tsch_ebInterval")
    if not (interval or share > 0):
        raise keys.fault("tsch_probBcast_ebProb", "without beacons no node could join")
    out.set("schedule.beacon_share", 0 if interval else share)
    out.set("sync.period", interval or None)
    if not interval:
        out.set("sync.skip_when_busy", True)
        out.set("sync.period", round(slotframe_s, 3))
        how = "beacons take that share of the shared cells by a timer, not by a draw in each"
        keys.approximate("tsch_probBcast_ebProb", how)


def _translate_routing(keys: Keys, out: Translation) -> None:
    if keys.word("rpl_of", "OF0") != "OF0":
        keys.drop("rpl_of", "OF0 stands in its place")
    # Its constants: Trickle's, a DIS each minute, and neither probes nor DAO-ACKs.
    out.scenario["routing"] = {"dio_min": 16.384, "dio_doublings": 9, "dio_redundancy": 3}
    out.scenario["routing"] |= {"dis_period": 60, "probing": False}
    if period := keys.number("rpl_daoPeriod", 60):
        out.scenario["routing"] |= {"dao_ack": False, "dao_period": period}
        out.set("routing.route_lifetime", 4 * period if 4 * period > _ROUTE_LIFETIME_S else None)
    else:
        out.set("routing.mode", "none")
    if keys.get("rpl_extensions") != ["dis_broadcast"]:
        keys.approximate("rpl_extensions", "a node without a parent sends its DISs to all")


def _translate_point(keys: Keys, out: Translation) -> None:
    slot_s = keys.number("tsch_slotDuration", 0.01, 1e-6)
    length = keys.count("tsch_slotframeLength", 101, 1)
    minutes, slotframes = (
        keys.number("exec_minutesPerRun"),
        keys.count("exec_numSlotframesPerRun", 1000),
    )
    out.scenario |= {
        "stack": "6tisch",
        "slots": f"{minutes} min" if minutes else slotframes * length,
    }
    _translate_network(keys, out)
    _translate_traffic(
        keys, out, 60 * minutes if minutes else round(slotframes * length * slot_s, 2)
    )
    _translate_schedule(keys, out, length * slot_s)
    _translate_routing(keys, out)
    out.set("sync.drift", keys.number("tsch_clock_max_drift_ppm"))
    out.set("sync.keep_alive", keys.number("tsch_keep_alive_interval"))
    out.set("mac.slot_length", round(1000 * slot_s, 3) if slot_s != 0.01 else None)
    if (retries := keys.count("tsch_max_tx_retries", None, -1)) == -1:
        keys.approximate("tsch_max_tx_retries", f"{_MOST_RETRIES} stand for no limit")
    out.set("mac.retries", _MOST_RETRIES if retries == -1 else retries)
    queue = keys.count("tsch_tx_queue_size", None, -1)
    out.set("mac.queue", 100_000 if queue == -1 else queue)
    out.set("security.join", keys.flag("secjoin_enabled"))
    ways = {"FragmentForwarding": "forward", "PerHopReassembly": "reassemble"}
    way = ways[keys.word("fragmentation", "FragmentForwarding", ways)]
    entries = keys.count("fragmentation_ff_vrb_table_size")
    out.set("headers.fragments", way)
    out.set("headers.forwarding_entries", entries if way == "forward" else None)
    out.set("headers.reassembly_buffers", keys.count("sixlowpan_reassembly_buffers_num"))
    if keys.get("fragmentation_ff_discard_vrb_entry_policy") != ["last_fragment"] and (
        keys.count("app_pkLength", 90) > _ROOM and way == "forward"
    ):
        how = "a relay frees an entry with the last fragment"
        keys.approximate("fragmentation_ff_discard_vrb_entry_policy", how)
    if keys.number("tsch_clock_frequency", 32768) != 32768:
        keys.drop("tsch_clock_frequency", "our clocks have no ticks")
    keys.ignore(*_WITHOUT_EFFECT)


def _list_combinations(settings: Keys) -> list[dict[str, Any]]:
    axes = settings.child("combination")
    lists = {key: axes.get(key) for key in axes.data}
    count = 1
    for key, values in lists.items():
        if not isinstance(values, list) or not values:
            raise axes.fault(key, "expected a list of values")
        if (count := count * len(values)) > limits.IMPORT_POINTS:
            raise axes.fault(key, f"more than the limit of {limits.IMPORT_POINTS:,} combinations")
    return [dict(zip(lists, values, strict=True)) for values in itertools.product(*lists.values())]


def translate(keys: Keys, out: Translation) -> None:
    execution, settings = keys.child("execution"), keys.child("settings")
    out.campaign["runs"] = execution.count("numRuns", 1, 1)
    execution.ignore("numCPUs")
    keys.ignore("version", "logging", "log_directory_name", "post")
    regular = Keys(settings.get("regular", {}), "regular", out).data
    if isinstance(seed := regular.get("exec_randomSeed"), int):
        out.campaign["seed"] = seed % 2**31 + 1  # ours start at 1

    combinations, scenarios = _list_combinations(settings), []
    for combination in combinations:
        out.scenario, point = {}, Keys(regular | combination, "", out)
        _translate_point(point, out)
        point.ignore("exec_randomSeed")
        if "exec_randomSeed" in combination:
            point.drop("exec_randomSeed", "all variants have the same seeds; raise runs for more")
        point.drop_unread()
        scenarios.append(out.scenario)
    out.remarks["stack"] = "the RFCs' stack; `tschlab list stack` shows what it sets"
    first = scenarios[0]
    out.scenario = {
        key: first[key] for key in first if all(each.get(key) == first[key] for each in scenarios)
    }
    if len(scenarios) > 1:
        varied = [
            key for key in combinations[0] if len({str(each[key]) for each in combinations}) > 1
        ]
        out.variants = {
            ", ".join(f"{key} {combination[key]}" for key in varied)[-limits.LABEL_LENGTH :]: {
                key: value for key, value in scenario.items() if key not in out.scenario
            }
            for combination, scenario in zip(combinations, scenarios, strict=True)
        }
        out.remarks["variants"] = f"one for each combination of {', '.join(varied)}"
