"""The page of `tschlab view`, in a real browser."""

import pytest
from playwright.sync_api import sync_playwright

import tschlab
from support import cli, need_tool

ODD = "</script><img src=x onerror=alert(1)> & é"
HEALING = {
    "warmup": "3 min",
    "slots": "6 min",
    "topology": {"kind": "explicit", "links": [[10, 11], [10, 12, 0.9], [11, 13], [12, 13, 0.8]]},
    "schedule": {"kind": "alice", "hopping": [15, 20, 25, 26], "offsets_per_cell": 4},
    "routing": "rpl",
    "sync": {"kind": "beacons", "start": "scanning", "period": 4},
    "mac": {"queue": 8, "retries": 7, "feedback": "in-band"},
    "interference": [{"kind": "memory", "loss": 0.1}, {"kind": "ble"}],
    "traffic": {"kind": "periodic", "period": 3, "phase": 0},
    "events": [{"at": "5 min", "node": 11, "action": "fail"}],
}
COUNTS = ["generated", "delivered", "in_flight", "tx_attempts", "control_frames"]
COUNTS += [f"dropped_{cause}" for cause in ("queue", "retries", "no_route", "down")]


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    campaign = {
        "runs": 1,
        "scenario": HEALING,
        "sweep": {"selector": [{"kind": "hybrid", "label": ODD}]},
    }
    return tschlab.run(campaign, tmp_path_factory.mktemp("view") / "out", plots=False)


@pytest.fixture
def open_view():
    """Opens a run's page, and at the end sees that it asked for nothing and logged nothing."""
    noise, addresses = [], []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=need_tool("chromium"), args=["--disable-quic"]
        )
        page = browser.new_page(viewport={"width": 1100, "height": 800}, offline=True)
        page.on("pageerror", noise.append)
        page.on("console", lambda message: noise.append(message.text))
        page.on(
            "request", lambda request: request.url.startswith("data:") or noise.append(request.url)
        )

        def visit(results, *options):
            process = cli("view", results.folder, results.runs["id"][0], *options)
            assert process.stderr == ""
            path = results.folder / process.stdout.strip()
            assert path.stat().st_size < 5e6
            addresses.append(path.as_uri())
            page.goto(addresses[-1])
            return page

        yield visit
        browser.close()
    assert noise == addresses


def assert_counts(page, results):
    shown = {name: int(page.inner_text(f"#{name}").replace(",", "")) for name in COUNTS}
    assert shown == results.runs[COUNTS].iloc[0].to_dict()


def go_to(page, step):
    page.locator("#time").fill(str(step))


def test_its_counts_are_the_tables_and_its_text_stays_text(results, open_view):
    page = open_view(results)
    assert_counts(page, results)
    assert ODD in page.inner_text("body")
    assert page.evaluate("document.images.length") == 0
    counted = page.evaluate(
        "frames.filter(frame => frame.kind == 0 && frame.counts).map(frame => frame.channel)"
    )
    assert [counted.count(channel) for channel in range(11, 27)] == list(
        results.channels["tx_attempts"]
    )
    assert page.evaluate("document.documentElement.scrollWidth") <= 1100


def test_it_shows_the_network_form_lose_a_relay_and_heal(results, open_view):
    page = open_view(results)
    page.locator("#network circle").nth(3).click()
    assert page.inner_text("#node-state").startswith("parent 12")
    assert "sends" in page.inner_text("#cells")
    assert "Slotframe 2, of 23 slots" in page.inner_text("#schedule")
    page.select_option("#node", "11")
    assert page.inner_text("#node-state").startswith("down")
    go_to(page, 0)
    assert page.inner_text("#node-state").startswith("scanning")
    go_to(page, 30)
    page.click("#play")
    page.locator("#clock").filter(has_not_text="40.50").wait_for()
    assert page.inner_text("#play") == "Pause"


def test_its_list_of_losses_agrees_with_its_counts(results, open_view):
    """The warm-up loses packets too, as the network forms."""
    page = open_view(results)
    lost = results.runs.filter(regex="^dropped_").iloc[0]
    assert page.evaluate("drops.length") == lost.sum() > 0
    go_to(page, 30)
    assert page.inner_text("#drops") == ""


def test_a_long_run_is_summed_and_a_stretch_of_it_has_every_frame(simulate, open_view):
    results = simulate({"slots": "5 min", "interference": "markov", "selector": "blind"})
    page = open_view(results)
    assert_counts(page, results)
    assert "--from" in page.inner_text("#frames-note")
    page = open_view(results, "--from", "2 min", "--to", "121")
    assert (page.inner_text("#clock"), page.get_attribute("#time", "max")) == ("121.00 s", "100")
    last_slot = page.locator("#frames tr td:first-child").all_inner_texts()
    assert set(last_slot) == {"12099"}
    after = int(page.inner_text("#tx_attempts").replace(",", ""))
    go_to(page, 0)
    assert after - int(page.inner_text("#tx_attempts").replace(",", "")) == page.evaluate(
        "frames.length"
    )


@pytest.mark.parametrize(
    "scenario",
    [
        {"slots": 1, "traffic": "none", "topology": "line"},
        {
            "slots": 150,
            "topology": {"kind": "grid", "rows": 40, "columns": 50},
            "schedule": "alice",
            "selector": "blind",
            "mac": {"queue": 1},
            "traffic": {"kind": "poisson", "rate": 30},
        },
    ],
    ids=["nothing sent", "the most nodes"],
)
def test_the_extremes(simulate, open_view, scenario):
    results = simulate(scenario)
    assert_counts(open_view(results), results)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--to", "1 h"], "lasts from 0 to 540 s"),
        (["--from", "20", "--to", "10"], "must be earlier"),
        (["--from", "soon"], "--from: "),
    ],
)
def test_a_stretch_outside_the_run_is_refused(results, options, cause):
    assert cause in cli("view", results.folder, results.runs["id"][0], *options, status=2).stderr


def test_too_many_nodes_are_refused(simulate):
    results = simulate({"slots": 1, "topology": {"kind": "line", "nodes": 2001}})
    assert "up to 2000 nodes" in cli("view", results.folder, results.runs["id"][0], status=2).stderr


def test_the_report_links_to_the_views_that_were_made(results):
    run = results.runs["id"][0]
    cli("view", results.folder, run)
    assert f'href="views/{run}.html"' in results.report().read_text()


def test_the_map_shows_names_whole_and_apart(simulate, open_view):
    names = ["Gateway", "Pump_4", "Valve_4", "Kühler 4", "</script><b>$x$"]
    positions = {name: [10 * index, 4 * (index % 2)] for index, name in enumerate(names)}
    page = open_view(
        simulate({"slots": 50, "topology": {"kind": "explicit", "positions": positions}})
    )
    labels = page.locator("#network text[visibility=visible]")
    assert sorted(labels.all_text_contents()) == sorted(names)
    assert sorted(page.locator("#node option").all_text_contents()) == sorted(names)
