"""The bytes of frames under 6LoWPAN and security, as tshark reads them."""

import pytest

from support import decode

LINE = {"topology": {"kind": "line", "nodes": 4}, "warmup": "20 min", "slots": "4 min"}
LINE |= {"drain": "1 min"}
TRIPS = {"kind": "periodic", "direction": "round-trip", "period": 30, "when_joined": True}
LENGTH = "wpan-tap.data_length"


@pytest.mark.parametrize("stack", ["contiki-ng", "contiki-ng-classic", "6tisch", "tsch-sim"])
def test_tshark_decodes_a_stack_to_its_udp_and_rpl(simulate, tmp_path, stack):
    traffic = [TRIPS | {"payload": 20}, TRIPS | {"payload": 300, "period": 120}]
    results = simulate(LINE | {"stack": stack, "security": "none", "traffic": traffic})
    assert results.runs["delivered_share"][0] == 1
    fields = ["udp.length", "udp.checksum.status", "icmpv6.code", "icmpv6.checksum.status"]
    fields += ["icmpv6.rpl.dio.rank", "icmpv6.rpl.opt.target.prefix", "_ws.expert.message"]
    frames = decode(results, tmp_path, "frame", "frame.protocols", "wpan.fcs_ok", *fields)
    assert frames["_ws.expert.message"].isna().all()
    assert set(frames["wpan.fcs_ok"]) == {"1"}
    assert "wpan-tap:data" not in set(frames["frame.protocols"])
    udp, rpl = frames.dropna(subset="udp.length"), frames.dropna(subset="icmpv6.code")
    assert set(udp["udp.length"]) == {"28", "308"}  # the longer only once it is reassembled
    assert set(udp["udp.checksum.status"]) == set(rpl["icmpv6.checksum.status"]) == {"1"}
    assert set(rpl["icmpv6.code"]) - {"0"} == (
        {"1", "2"} if "classic" in stack else {"1", "2", "3"}
    )
    assert rpl["icmpv6.rpl.dio.rank"].dropna().astype(int).min() == (
        128 if "contiki" in stack else 256
    )
    assert rpl["icmpv6.rpl.opt.target.prefix"].nunique() == 3


@pytest.mark.parametrize("mic", [4, 16])
def test_security_adds_its_bytes_to_every_kind_of_frame(simulate, tmp_path, mic):
    scenario = LINE | {"stack": "contiki-ng", "traffic": TRIPS | {"payload": 10}}
    lengths = {}
    for name, security in {"open": "none", "secured": {"kind": "link", "mic": mic}}.items():
        results = simulate(scenario | {"security": security})
        fields = LENGTH, "wpan.frame_type", "wpan.security", "_ws.malformed"
        frames = decode(results, tmp_path / name, "frame", *fields)
        assert frames["_ws.malformed"].isna().all()
        assert set(frames["wpan.security"]) == {"1" if name == "secured" else "0"}
        lengths[name] = frames[LENGTH].astype(int).groupby(frames["wpan.frame_type"]).min()
    assert list(lengths["secured"] - lengths["open"]) == [2 + mic] * 3


def test_a_pledge_joins_through_its_proxy_before_anything_else(simulate, tmp_path):
    results = simulate(LINE | {"stack": "6tisch", "traffic": TRIPS, "warmup": 0, "slots": "30 min"})
    fields = "wpan.src16", "wpan.dst16", "wpan.security", "coap.code", "_ws.malformed"
    frames = decode(results, tmp_path, "wpan.frame_type == 1", *fields)
    frames.columns = ["src", "dst", "secured", "coap", "malformed"]
    assert frames["malformed"].isna().all()
    assert set(frames.query("secured == '0'")["coap"]) == {"2", "68"}  # POST, and 2.04
    for node in (1, 2, 3):
        own, proxy = f"{node:#06x}", f"{node - 1:#06x}"
        sent, got = frames[frames["src"] == own], frames[frames["dst"] == own]
        request = sent.iloc[0]
        assert (request["dst"], request["coap"]) == (proxy, "2")
        assert got.query("coap == '68'").index[0] < sent.query("secured == '1'").index[0]
    # Node n's request and response each cross n hops.
    assert results.table("control").set_index("kind")["frames"]["join"] >= 2 * (1 + 2 + 3)


@pytest.mark.parametrize(
    ("headers", "security", "first_hop", "middle_hop"),
    [
        # MAC, IPHC, hop limit, addresses, RPL and UDP, each by its RFC.
        ({}, "none", 11 + 2 + 2 + 8 + 7, 11 + 2 + 1 + 4 + 8 + 7),
        ({"rpl_headers": "compressed", "short_ports": True}, "none", 11 + 2 + 2 + 5 + 4, 27),
        ({"rpl_headers": "compressed", "short_ports": True}, "link", 11 + 2 + 2 + 5 + 4 + 6, 33),
        ({"addresses": "long", "context_byte": True}, "none", 23 + 3 + 8 + 8 + 7, 58),
    ],
)
def test_the_headers_of_a_packet_up(simulate, tmp_path, headers, security, first_hop, middle_hop):
    traffic = {"kind": "periodic", "period": 60, "payload": 20, "sources": [3], "when_joined": True}
    scenario = LINE | {"schedule": "minimal", "routing": "rpl", "selector": "blind"}
    scenario |= {"headers": {"kind": "6lowpan"} | headers, "security": security, "traffic": traffic}
    results = simulate(scenario)
    shown = (
        "udp"
        if security == "none"
        else f"wpan.frame_type == 1 && wpan.dst16 != 0xffff && {LENGTH} < 54 && {LENGTH} > 45"
    )
    lengths = decode(results, tmp_path, shown, LENGTH)[LENGTH].astype(int) - 20
    assert (lengths.min(), lengths.max()) == (first_hop, middle_hop)


@pytest.mark.parametrize("radio", ["collision", "spectrum"])
def test_longer_frames_cost_their_airtime(simulate, radio):
    """One packet a slotframe over a clean link: 32 µs for each byte more, in frames and ACKs."""
    scenario = {"topology": {"kind": "line", "nodes": 2}, "radio": radio, "selector": "blind"}
    scenario |= {"schedule": {"slotframe": 10, "cells_per_link": 1}, "slots": 1000}
    scenario["traffic"] = {"kind": "saturated", "payload": 20}
    on_us = {}
    for mic in (4, 16):
        headers = {"kind": "6lowpan", "addresses": "long"}
        results = simulate(
            scenario | {"headers": headers, "security": {"kind": "link", "mic": mic}}
        )
        assert results.runs["par"][0] == 1
        on_us[mic] = results.nodes["duty_cycle"][1] * 10 * 10_000
    assert on_us[16] - on_us[4] == pytest.approx(2 * 12 * 32, rel=0.02)
