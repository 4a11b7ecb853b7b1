"""The model beside measured hardware and other simulators."""

import re

import pytest

import tschlab
from marked_tables import table_pattern
from support import cli, measured_trace, need_tool
from validation.comparisons import compare
from validation.page import PAGE, as_markdown


def rows_of(name, out, *traces):
    """The comparison's rows by case, which must be those that the manual shows."""
    comparison = compare(name, out, *traces)
    assert table_pattern(name).search(PAGE.read_text())[0].strip() == as_markdown(comparison)
    return {row.case: row for row in comparison.rows}


@pytest.mark.parametrize(("name", "cases", "decibels"), [("wifi", 5, 5), ("rejection", 4, 4)])
def test_thresholds(tmp_path, name, cases, decibels):
    errors = [abs(row.ours - row.measured) for row in rows_of(name, tmp_path).values()]
    assert len(errors) == cases
    assert all(error <= decibels for error in errors)


def test_ble_two_megahertz_away_is_harmless(tmp_path):
    rows = rows_of("ble", tmp_path)
    assert rows["8 dB, -2 MHz"].ours < 0.1
    assert rows["8 dB, +2 MHz"].ours < 0.1


def test_multipath_is_grenobles(tmp_path):
    for case, row in rows_of("multipath", tmp_path).items():
        assert row.ours == pytest.approx(row.measured, abs=0.5 if "dB" in case else 0.1), case


def test_the_cc2538s_charges(tmp_path):
    for case, row in rows_of("energy", tmp_path).items():
        assert row.ours == pytest.approx(row.measured, rel=0.1), case


def test_tums_network(tmp_path):
    for case, row in rows_of("tum", tmp_path, measured_trace("tum").parent).items():
        assert row.ours == pytest.approx(row.measured, abs=row.spread), case


def test_the_static_cases_of_tsch_sim(tmp_path):
    for case, row in rows_of("static", tmp_path).items():
        # Where no run of theirs lost a packet, ours may lose one in 3,000.
        spread = max(row.spread, 0.03 * ("delivery" in case))
        assert row.ours == pytest.approx(row.measured, abs=1.25 * spread), case
        assert row.beside == pytest.approx(row.measured, abs=2 * spread), case


def test_the_forming_cases_of_tsch_sim(tmp_path):
    for case, row in rows_of("forming", tmp_path).items():
        # The 95% interval of the difference between their mean and ours.
        joining = 2 * row.spread * (1 / 100 + 1 / (40 if "line" in case else 20)) ** 0.5
        share = 0.2 if "latency" in case else 0.1 if "frames" in case else 0.001
        tolerance = joining if "formed" in case else share * row.measured
        assert row.ours == pytest.approx(row.measured, abs=tolerance), case


def test_msf_as_in_the_6tisch_simulator(tmp_path):
    for case, row in rows_of("msf", tmp_path).items():
        if "Delivery" not in case:
            assert row.ours == pytest.approx(row.measured, abs=row.spread), case
    # None of their runs lost a packet. Ours may only where a cell lies on an autonomous one.
    lossy = tschlab.load(tmp_path / "msf").runs.query("delivered_share < 1")["id"]
    assert len(lossy) <= 2
    for run in lossy:
        log = cli("replay", tmp_path / "msf", run, "--log", "TschSchedule").stderr
        autonomous = re.findall(r"adds a RX cell with all in slotframe 1, (.*)", log)
        assert set(autonomous) & set(re.findall(r"adds a TX cell .* slotframe 2, (.*)", log))


@pytest.mark.long
def test_the_stacks_of_contiki_ng_beside_its_firmware(tmp_path):
    need_tool("tshark")
    shares = {"delay (s)": 0.08, "duty cycle (%)": 0.01, "DIOs": 0.2, "DAOs": 0.3}
    for name, row in rows_of("contiki", tmp_path).items():
        case, metric = name.split(", ")
        if not case.startswith(("dense", "over")):
            tolerance = shares.get(metric, 0) * row.measured or (2 if "bytes" in metric else 0.5)
            assert row.ours == pytest.approx(row.measured, abs=tolerance), name
        elif "delivery" in metric:
            assert row.ours == pytest.approx(row.measured, abs=row.spread), name


@pytest.mark.long
def test_a_survey_predicts_other_nodes_of_its_building(tmp_path):
    rows = rows_of("survey", tmp_path, measured_trace("tum").parent)
    hops, pdr = rows["Hops, mean of 30 draws"], rows["Link PDR, mean of 30 draws"]
    assert hops.ours == pytest.approx(hops.measured, rel=0.2)
    assert pdr.ours == pytest.approx(pdr.measured, abs=0.05)


def test_real_wifi_destroys_the_frames_that_it_overlaps(tmp_path):
    for case, row in rows_of("air", tmp_path, measured_trace("tum").parent).items():
        assert (row.ours, row.beside) == pytest.approx((row.measured,) * 2, abs=0.03), case
