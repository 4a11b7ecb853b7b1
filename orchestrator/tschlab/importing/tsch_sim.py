"""TSCH-Sim's settings of the stack and of the run. Its defaults are those of stack: tsch-sim."""

import math
from typing import Any

from tschlab.importing.keys import Keys
from tschlab.importing.translation import Translation
from tschlab.importing.tsch_sim_links import translate_links
from tschlab.importing.tsch_sim_nodes import read_mac, read_types, translate_nodes

ALL_CHANNELS = [16, 17, 23, 18, 26, 15, 25, 22, 19, 11, 12, 13, 24, 14, 20, 21]
_SEQUENCES = {
    "TSCH_HOPPING_SEQUENCE_16_16": ALL_CHANNELS,
    "TSCH_HOPPING_SEQUENCE_4_16": [20, 26, 25, 26, 15, 15, 25, 20, 26, 15, 26, 25, 20, 15, 20, 25],
    "TSCH_HOPPING_SEQUENCE_4_4": [15, 25, 26, 20],
    "TSCH_HOPPING_SEQUENCE_2_2": [20, 25],
    "TSCH_HOPPING_SEQUENCE_1_1": [20],
}
_SCHEDULES = {
    "Orchestra": "orchestra",
    "6tischMin": "minimal",
    "LeafAndForwarder": "leaf-and-forwarder",
}
_ROUTINGS = {"RPL": "rpl", "LeafAndForwarderRouting": "time-source", "NullRouting": "static"}
_ORCHESTRA_NUMBERS = {
    "ORCHESTRA_EBSF_PERIOD": "beacon_slotframe",
    "ORCHESTRA_COMMON_SHARED_PERIOD": "common_slotframe",
    "ORCHESTRA_UNICAST_PERIOD": "slotframe",
}
# With the factor from its unit to ours. Its timers are uniform over the second half of a period.
_RPL_NUMBERS = {
    "RPL_DIO_INTERVAL_DOUBLINGS": ("dio_doublings", 1),
    "RPL_DIO_REDUNDANCY": ("dio_redundancy", 1),
    "RPL_MIN_HOPRANKINC": ("min_hop_rank_increase", 1),
    "RPL_DEFAULT_LIFETIME_MIN": ("route_lifetime", 60),
    "RPL_PROBING_INTERVAL_SEC": ("probing_period", 0.75),
    "RPL_DIS_INTERVAL_SEC": ("dis_period", 0.75),
    "RPL_DAO_DELAY_SEC": ("dao_delay", 0.75),
}
_TABLES = {
    "ROUTING_MAX_ROUTES": ("routes", 16),
    "NET_MAX_NEIGHBORS": ("neighbors", 8),
}  # as Contiki's
_RPL_FLAGS = {
    "RPL_WITH_DAO_ACK": "dao_ack",
    "RPL_WITH_PROBING": "probing",
    "RPL_LOOP_ERROR_DROP": "drop_loops",
}
# Settings that we have only at these values, which are TSCH-Sim's defaults.
_FIXED = {
    "EMULATE_COOJA": False,
    "EMULATE_6TISCHSIM": False,
    "SIMULATION_WITH_PACKET_COLLISIONS": True,
    "MAC_MAX_SUBSLOTS": 1,
    "MAC_CHANNEL_SCAN_DURATION_SEC": 1,
    "MAC_EB_PACKET_SIZE": 35,
    "MAC_MAX_PACKET_SIZE": 105,
    "MAC_HEADER_SIZE": 20,
    "IP_FRAGMENTATION_ENABLED": True,
    "RPL_DAG_LIFETIME_MIN": 480,
    "RPL_DELAY_BEFORE_LEAVING_SEC": 300,
    "RPL_DAO_MAX_RETRANSMISSIONS": 5,
    "RPL_DAO_RETRANSMISSION_TIMEOUT_SEC": 5,
}
_WITHOUT_EFFECT = ("LOG_", "WEB_", "SAVE_RESULTS", "RESULTS_DIR")


def _read_channels(keys: Keys, key: str) -> Any:
    if isinstance(keys.data.get(key), list):
        return keys.get(key)
    return _SEQUENCES.get(keys.word(key, None, _SEQUENCES))


def _translate_orchestra(keys: Keys, out: Translation) -> None:
    rules = keys.get("ORCHESTRA_RULES", ["eb_per_time_source", "rpl_storing", "default_common"])

    def has(rule: str) -> bool:
        return rule in str(rules)

    is_by_sender = keys.flag("ORCHESTRA_UNICAST_SENDER_BASED") and has("rpl_storing")
    out.set("schedule.rule", "link" if has("link_based") else "sender" if is_by_sender else None)
    root_period = keys.count("ORCHESTRA_ROOT_PERIOD", 7)
    out.set("schedule.root_slotframe", root_period if has("special_for_root") else None)
    for key, option in _ORCHESTRA_NUMBERS.items():
        out.set(f"schedule.{option}", keys.count(key))
    if has("default_common") and isinstance(rules, list) and "default_common" not in str(rules[-1]):
        keys.drop("ORCHESTRA_RULES", "our common rule always comes last")
    elif has("rpl_ns"):
        keys.approximate("ORCHESTRA_RULES", "only parent and children get cells for sending")
    elif not all(map(has, ("eb_per", "default_common"))) or not any(map(has, ("storing", "link"))):
        keys.drop("ORCHESTRA_RULES", "our Orchestra has a beacon, a unicast and a common rule")


def _translate_schedule(keys: Keys, out: Translation) -> None:
    kind = _SCHEDULES[keys.word("SCHEDULING_ALGORITHM", "Orchestra", _SCHEDULES)]
    length = keys.count("TSCH_SCHEDULE_CONF_DEFAULT_LENGTH")
    if kind == "orchestra":
        _translate_orchestra(keys, out)
    else:
        keys.ignore(*(key for key in keys.data if key.startswith("ORCHESTRA_")))
        out.set("schedule.kind", kind)
        out.set("schedule.slotframe", length)
    out.set("schedule.hopping", _read_channels(keys, "MAC_HOPPING_SEQUENCE"))


def _translate_routing(keys: Keys, out: Translation) -> str:
    kind = _ROUTINGS[keys.word("ROUTING_ALGORITHM", "RPL", _ROUTINGS)]
    if kind != "rpl":
        keys.ignore(*_TABLES, "EMULATE_CONTIKI", *(key for key in keys.data if "RPL_" in key))
        out.scenario["routing"] = kind
        if kind == "static":
            keys.drop("ROUTING_ALGORITHM", "our fixed routes reach all nodes; its none do not")
        return kind
    if emulates := keys.flag("EMULATE_CONTIKI"):
        keys.approximate("EMULATE_CONTIKI", "only its tables of 16 routes and 8 neighbours")
    for key, (option, emulated) in _TABLES.items():
        room = keys.count(key, emulated if emulates else 0, -math.inf)
        out.set(f"routing.{option}", room if room > 0 else None)  # the others mean no limit
    objective = keys.word("RPL_OBJECTIVE_FUNCTION", None, ("MRHOF", "OF0"))
    out.set("routing.objective", objective and objective.lower())
    if (power := keys.count("RPL_DIO_INTERVAL_MIN")) is not None:
        out.set("routing.dio_min", 2 ** min(power, 64) / 1000)
    for key, (option, factor) in _RPL_NUMBERS.items():
        if (value := keys.number(key)) is not None:
            out.set(f"routing.{option}", factor * value)
    for key, option in _RPL_FLAGS.items():
        out.set(f"routing.{option}", keys.flag(key))
    return kind


def _translate_sync(keys: Keys, out: Translation, routing: str) -> None:
    period, longest = keys.number("MAC_EB_PERIOD_SEC"), keys.number("MAC_MAX_EB_PERIOD_SEC")
    if routing != "rpl" and period is not None:  # under RPL it follows Trickle
        longest = min(period, longest or 16)
    out.set("sync.period", longest)
    out.set("sync.start", "joined" if keys.flag("MAC_START_JOINED") else None)
    out.set("sync.keep_alive", keys.number("MAC_KEEPALIVE_TIMEOUT_SEC"))
    out.set("sync.leave_after", keys.number("MAC_DESYNC_THRESHOLD_SEC"))
    out.set("sync.join_metric_limit", keys.count("MAC_MAX_JOIN_PRIORITY"))
    out.set("sync.join_hopping", _read_channels(keys, "MAC_JOIN_HOPPING_SEQUENCE"))


def translate(keys: Keys, out: Translation) -> None:
    out.campaign["runs"] = keys.count("SIMULATION_NUM_RUNS", 1, 1)
    if seed := keys.count("SIMULATION_SEED"):
        out.campaign["seed"] = seed + 1  # ours start at 1
    out.scenario["stack"] = "tsch-sim"
    out.remarks["stack"] = "TSCH-Sim's defaults; `tschlab list stack` shows them"
    types = read_types(keys)
    translate_nodes(keys, types, out)
    translate_links(keys, types, out)
    _translate_schedule(keys, out)
    _translate_sync(keys, out, _translate_routing(keys, out))
    for option, value in read_mac(keys).items():
        out.set(f"mac.{option}", value)
    if (slot_us := keys.number("MAC_SLOT_DURATION_US")) is not None:
        out.set("mac.slot_length", slot_us / 1000)
    out.set("headers.reassembly_timeout", keys.number("IP_REASSEMBLY_TIMEOUT_SEC"))

    for key, fixed in _FIXED.items():
        if key in keys.data and keys.get(key, fixed) != fixed:
            keys.drop(key, f"here it is always {str(fixed).lower()}")
    if keys.get("SIMULATION_SCRIPT_FILE"):
        keys.drop("SIMULATION_SCRIPT_FILE", "no script is run; events can fail nodes and links")
    if keys.data.get("MOBILITY_MODEL", "Static") == "Static":
        keys.ignore(*(key for key in keys.data if key.startswith("MOBILITY_")))
    keys.ignore(*(key for key in keys.data if key.startswith(_WITHOUT_EFFECT)))
