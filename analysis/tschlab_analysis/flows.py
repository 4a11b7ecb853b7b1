"""A study of one flow alone, and each flow's means."""

from dataclasses import replace

import pandas as pd

from tschlab_analysis.metrics import FLOW_COLUMNS
from tschlab_analysis.scenarios import Scenario, flow_names, flows_of
from tschlab_analysis.study import Study, select

_TABLES_OF_FLOWS = {"runs": "flows", "nodes": "node_flows", "delay_bins": "flow_delay_bins"}


def names_of_flows(study: Study) -> list[str]:
    """Those that have a source at some point."""
    flows = study.table("flows")
    return list(flows["flow"].unique()) if "flow" in flows else []


def _narrow_scenario(scenario: Scenario, flow: str) -> Scenario:
    named = dict(zip(flow_names(scenario), flows_of(scenario), strict=True))
    return {**scenario, "traffic": named.get(flow, {"kind": "none"})}


def narrow_to_flow(study: Study, flow: str) -> Study:
    """The same study, in which runs, nodes and delays count only one flow's packets."""

    def read(name: str) -> pd.DataFrame:
        if name not in _TABLES_OF_FLOWS:
            return study.table(name)
        own = select(study.table(_TABLES_OF_FLOWS[name]), {"flow": flow}).drop(columns="flow")
        if name == "runs":
            return own.drop(
                columns=[each for each in FLOW_COLUMNS if each not in study.table(name)]
            )
        if name == "nodes":
            return own.merge(study.table(name)[["id", "node", "depth", "role"]], on=["id", "node"])
        return own

    scenarios = [_narrow_scenario(scenario, flow) for scenario in study.scenarios]
    return replace(study, read=read, _tables={}, scenarios=scenarios, requirement=None)
