"""Times and rates as people spell them."""

import pytest

from support import problems_of
from tschlab.campaign.catalog import BLOCKS, kinds
from tschlab.campaign.loader import load_campaign
from tschlab.inputs.quantities import parse_quantity
from tschlab_analysis.wording import value_text


@pytest.mark.parametrize(
    ("written", "unit", "value"),
    [
        ("10 seconds", "s", 10),
        ("1 Second", "ms", 1000),
        ("2 mins", "s", 120),
        ("1.5 hours", "s", 5400),
        ("2 hrs", "slots", 720_000),
        ("1 h 30 min", "s", 5400),
        ("1min30s", "slots", 9000),
        ("2 weeks", "s", 1_209_600),
        ("250 msec", "s", 0.25),
        ("2200 microseconds", "us", 2200),
        ("1/min", "packets/s", 1 / 60),
        ("6 per minute", "packets/s", 0.1),
        ("36 packets/hour", "packets/s", 0.01),
        ("1 packet every 10 seconds", "packets/s", 0.1),
        ("1/10s", "packets/s", 0.1),
        ("2 pkts/sec", "packets/s", 2),
        ("2 pps", "packets/s", 2),
        ("30/min", "Hz", 0.5),
        ("20 kBit/sec", "b/s", 20_000),
        ("6 kilobits per minute", "b/s", 100),
        ("500 kbits/s", "Mb/s", 0.5),
        ("30 m/min", "m/s", 0.5),
        ("3.6 km/h", "m/s", 1),
        ("100 feet", "m", 30.48),
    ],
)
def test_spellings(written, unit, value):
    assert parse_quantity(written, unit) == value


@pytest.mark.parametrize(
    ("written", "unit", "cause"),
    [
        ("10 m", "s", "write a time such as"),
        ("10 mss", "s", "write a time such as"),
        ("1 min 30", "s", "write a time such as"),
        ("1 s 1 h", "s", "write a time such as"),
        ("1/min", "s", "that is a rate"),
        ("10 s", "packets/s", "write a rate such as"),
        ("1/0 s", "packets/s", "write a rate such as"),
        ("1/60", "packets/s", "write a rate such as"),
        ("5 kB/min", "b/s", "bytes or bits"),
        ("5/min", "b/s", "a number in b/s"),
        ("5 seconds", "m", "a number in m"),
    ],
)
def test_what_is_no_such_quantity_is_refused(written, unit, cause):
    with pytest.raises(ValueError, match=cause):
        parse_quantity(written, unit)


def test_every_option_that_is_a_time_or_rate_takes_words():
    units = {
        option.unit
        for block in ("run", *BLOCKS)
        for kind in kinds(block).values()
        for option in kind.options.values()
    }
    for unit in units & {"s", "ms", "us", "ns", "slots"}:
        assert parse_quantity("1 minute", unit) == parse_quantity("60 s", unit) > 0
    assert {unit for unit in units if "/" in unit} == {"packets/s", "b/s", "Mb/s", "m/s"}


def test_a_campaign_means_the_same_in_words():
    def load(timeout, slots, rate, at):
        scenario = {
            "slots": slots,
            "traffic": {"kind": "periodic", "rate": rate},
            "events": [{"at": at, "node": 1, "action": "fail"}],
        }
        campaign = load_campaign({"timeout": timeout, "scenario": scenario})
        return campaign.settings.timeout, campaign.points[0].scenario.text

    assert load("2 hours", "5 minutes", "3/min", "10 seconds") == load(7200, 30_000, 0.05, 10)


def test_a_range_in_words():
    def campaign(key, **steps):
        return {"scenario": {"traffic": "periodic"}, "sweep": {key: steps}}

    def values(key, **steps):
        return [point.values[key] for point in load_campaign(campaign(key, **steps)).points]

    assert values("traffic.period", **{"from": "1 second", "to": "3 seconds"}) == [1, 2, 3]
    assert values("traffic.rate", **{"from": "6/min", "to": "12 per minute", "count": 2}) == [
        0.1,
        0.2,
    ]
    assert "same unit" in problems_of(campaign("slots", **{"from": "1 s", "to": "2 min"}))
    assert "one unit each" in problems_of(
        campaign("slots", **{"from": "1 h 5 min", "to": "2 h 5 min"})
    )


@pytest.mark.parametrize(
    "text", ["0.5 packets/s", "2 packets/min", "1 packets/h", "1 packet per 7 s"]
)
def test_a_rate_is_shown_in_a_round_spelling_that_can_be_read_back(text):
    assert value_text(parse_quantity(text, "packets/s"), "packets/s") == text
