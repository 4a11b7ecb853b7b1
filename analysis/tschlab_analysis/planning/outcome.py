"""A finished plan, and what it says in plain words."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from tschlab_analysis.backlog import describe_backlog
from tschlab_analysis.formats import headline_table
from tschlab_analysis.metrics import RUN_METRICS
from tschlab_analysis.node_roles import is_gateway
from tschlab_analysis.overwork import SHARE, describe_need, list_overworked_points
from tschlab_analysis.planning.record import START, Record
from tschlab_analysis.scenarios import flows_of
from tschlab_analysis.study import Study, select
from tschlab_analysis.troubles import describe_troubles
from tschlab_analysis.verdicts.answer import list_misses, requirement_text, round_runs, tally_text
from tschlab_analysis.verdicts.caveats import list_caveats
from tschlab_analysis.verdicts.judging import MET, MISSED, UNSURE
from tschlab_analysis.verdicts.tally import Tally, tally_points
from tschlab_analysis.wording import amount_text, count_text, label_text, list_text

STANDINGS = ("likely to meet", "too near to show", "short", "failed")
_OVERWORKED = "overworked"
_ORDER = (*STANDINGS[:-1], _OVERWORKED, STANDINGS[-1])
_SHOWN = ("on_time_share", "delivered_share", "delay_ms", "lifetime_days")
_MOST_PRINTED = 5
_NOTABLE_GAIN = 0.05


def _advise(tally: Tally) -> str:
    if math.isnan(tally.more_runs):
        return "It is too near to its bound for more runs to help; offer other choices."
    return (
        f"About {count_text(round_runs(tally.more_runs), 'more run')} would settle it: lengthen "
        "slots, or raise search.budget and until.max_runs."
    )


@dataclass
class Outcome:
    record: Record
    search: Study
    keys: list[str]  # of the search's points, in their order
    confirmation: Study

    @cached_property
    def trials(self) -> pd.DataFrame:
        """A row for each design that was tried, the best first."""
        runs = self.search.table("runs")["id"].str.partition("-")[0].value_counts()
        points = self.search.points.assign(key=self.keys)
        own = pd.DataFrame(self.record.trials).rename(columns={"nodes": "added_nodes"})
        own["standing"] = [
            _OVERWORKED if trial.get("is_overworked") else STANDINGS[trial["standing"]]
            for trial in self.record.trials
        ]
        table = own.merge(points, on="key")
        return table.assign(
            chosen=table["key"] == self.record.candidates[self.record.winner],
            runs=table["key"].map(runs).fillna(0).astype(int),
        ).astype({"objective": float, "shortfall": float})

    @cached_property
    def tallies(self) -> dict[str, Tally]:
        return {tally.point["variant"]: tally for tally in tally_points(self.confirmation)}

    @cached_property
    def warnings(self) -> list[str]:
        """Of the chosen design: what `check` says of it, and what its runs showed."""
        chosen = self.confirmation.narrow({"variant": self.record.winner})
        found = [*self.record.warnings, describe_backlog(chosen), *describe_troubles(chosen)]
        return list(filter(None, found))

    def values_of(self, variant: str) -> dict[str, Any]:
        row = self.trials[self.trials["key"] == self.record.candidates[variant]]
        return {key: row[key].iloc[0] for key in self.search.keys}

    def _runs_of(self, variant: str) -> pd.DataFrame:
        return select(self.confirmation.table("runs"), {"variant": variant})

    @cached_property
    def _need(self) -> str:
        """Of the chosen design's selector, if that overworks a processor."""
        return describe_need(self._runs_of(self.record.winner))

    def _mean(self, variant: str, metric: str) -> str:
        return amount_text(self._runs_of(variant)[metric].mean(), RUN_METRICS[metric].unit)

    def _label(self, key: str, value: Any) -> str:
        return label_text(key, value, self.search.units)

    def describe_changes(self) -> str:
        start, changes = self.record.start, []
        for key, value in self.values_of(self.record.winner).items():
            if key != "added" and start.get(key) != value:
                former = f" from {self._label(key, start[key])}" if key in start else ""
                changes.append(f"set {key}{former} to {self._label(key, value)}")
        names = [node["name"] for node in self.record.added]
        changes += [f"add {list_text(names, len(names))}"] * bool(names)
        text = list_text(changes, len(changes)) or "keep the network as it is"
        return f"{text[0].upper()}{text[1:]}."

    def _open_answer(self, tally: Tally | None) -> str:
        if self._need:
            if self.trials["standing"].isin([_OVERWORKED, STANDINGS[-1]]).all():
                return "Every design that was tried would overwork a processor. The least so:"
            return "The best design of the search overworks a processor on other seeds:"
        if not tally:
            return "The best design found:"
        return {
            MET: "Met.",
            UNSURE: "No design was shown to meet the requirement. The nearest is unsure:",
            MISSED: "No design that was tried meets the requirement. The nearest:",
        }[tally.verdict]

    def _describe_arithmetic(self, tally: Tally | None) -> list[str]:
        """Of the chosen design, where the verdict's caveats do not."""
        if self._need:
            return [f"Its {self._need}."] * (not tally or tally.verdict == MISSED)
        is_at_issue = list_overworked_points(self.search) or describe_need(self._runs_of(START))
        if is_at_issue and self._runs_of(self.record.winner)[SHARE].isna().all():
            return ["Its energy model has no processor, so nothing shows that one would keep up."]
        return []

    def describe(self) -> list[str]:
        """The answer, and then the starting point."""
        record, study = self.record, self.confirmation
        tally = self.tallies.get(record.winner) if study.requirement else None
        start = self.tallies.get(START)
        runs = count_text(len(self._runs_of(record.winner)), "run")
        fresh = f"In {runs} on seeds that the search never saw"
        answer = [self._open_answer(tally), self.describe_changes()]
        if tally:
            answer += [f"{fresh}, {tally_text(study, tally, advises=False)}"]
            answer += [_advise(tally)] * (tally.verdict == UNSURE)
            answer += [
                f"Each node must have {requirement_text(study)}.",
                *list_caveats(study, [tally]),
            ]
        answer += self._describe_arithmetic(tally)
        if metric := record.objective:
            own = f"Its {RUN_METRICS[metric].full_label} is {self._mean(record.winner, metric)}"
            former = (
                ""
                if record.start_refusal
                else f", against {self._mean(START, metric)} at the start"
            )
            answer.append(f"{own}{former}{'' if tally else f', {fresh[0].lower()}{fresh[1:]}'}.")
        if record.start_refusal:
            return [" ".join(answer), f"The starting point cannot run: {record.start_refusal}."]
        before = [f"At the starting point, {tally_text(study, start, False)}"] if start else []
        if need := describe_need(self._runs_of(START)):
            before.append(f"The starting point's {need}.")
        if record.is_start_better:
            merit = "overworks no processor" if self._need else "does better"
            answer.append(f"But the starting point {merit}: keep it, or offer its values too.")
        return [" ".join(answer), *before]

    def describe_effort(self) -> str:
        record = self.record
        runs = len(self.search.table("runs")) + len(self.confirmation.table("runs"))
        text = (
            f"It tried {len(self.trials):,} of {count_text(record.designs, 'design')} in "
            f"{runs:,} runs, with a budget of {record.budget:,}."
        )
        if skipped := sum(record.refusals.values()):
            text += (
                f" It skipped {skipped:,} that check refuses, most for "
                f"{next(iter(record.refusals))}."
            )
        if 0 < (overworked := len(list_overworked_points(self.search))) < len(self.trials):
            text += f" It put last {overworked:,} whose selector would overwork a processor."
        rivals = [self.tallies.get(name) for name in record.candidates if name != record.winner]
        if others := sum(not tally or tally.verdict != MET for tally in rivals):
            text += f" {count_text(others, 'other leader')} missed or stayed unsure."
        return text + self._describe_larger()

    def _describe_larger(self) -> str:
        """What a further node would buy, since the fewest win."""
        record = self.record
        larger = self.trials.query(f"added_nodes > {len(record.added)}")
        larger = larger[larger["standing"] == STANDINGS[0]]
        larger = larger.sort_values("runs", key=lambda runs: runs == 1, kind="stable")
        own = self.trials[self.trials["chosen"]]["objective"].iloc[0]
        gains = record.sign * (larger["objective"] - own)
        if not record.objective or not (gains > _NOTABLE_GAIN * abs(own)).any():
            return ""
        best = larger[gains > _NOTABLE_GAIN * abs(own)].iloc[0]
        figure = amount_text(best["objective"], RUN_METRICS[record.objective].unit)
        return (
            f" With {count_text(best['added_nodes'], 'node')} added, a design had {figure} in "
            f"{count_text(best['runs'], 'run')} of the search, which was not confirmed."
        )

    def list_misses(self, most: int) -> list[dict[str, Any]]:
        tally = self.tallies.get(self.record.winner)
        return list_misses(self.confirmation, tally, most) if tally else []

    def find_cut_off(self) -> dict[str, list[str]]:
        """By relay: the ends of flows that depend on it. On fixed routes, all behind it do."""
        nodes = select(self.confirmation.table("nodes"), {"variant": self.record.winner})
        nodes = nodes[nodes["run"] == nodes["run"].min()]
        senders = set(nodes["node"][nodes["flows"] > 0].astype(str))
        gateways = set(nodes["node"][is_gateway(nodes)].astype(str))
        flows = flows_of(self.confirmation.scenario_at({"variant": self.record.winner}))
        senders |= {str(flow["to"]) for flow in flows if flow.get("to")} - gateways
        if (found := self.record.cut_off) is None:
            links = select(
                self.confirmation.table("links"), {"variant": self.record.winner, "to_parent": 1}
            )
            links = links[links["run"] == links["run"].min()].astype({"src": str, "dst": str})
            parents, found = dict(zip(links["src"], links["dst"], strict=True)), {}
            for sender in sorted(senders):
                path = [sender]
                while (parent := parents.get(path[-1])) and parent not in path:
                    path.append(parent)
                    found.setdefault(parent, []).append(sender)
        # That a lone gateway is needed goes without saying.
        return {
            relay: cut for relay, cut in found.items() if relay not in gateways or len(gateways) > 1
        }

    def compare(self) -> pd.DataFrame:
        """The start and each design that was confirmed, on the fresh seeds."""
        study, record = self.confirmation, self.record
        metrics = [
            name for name in dict.fromkeys([record.objective, *_SHOWN]) if name and study.has(name)
        ]
        rows = []
        for row in headline_table(study, len(study.points), metrics).to_dict("records"):
            variant = row.pop("variant")
            values = record.start if variant == START else self.values_of(variant)
            usual = {key: "none" if key == "added" else "your own" for key in self.search.keys}
            tally = self.tallies.get(variant)
            rows.append(
                {
                    "Design": "chosen"
                    if variant == record.winner
                    else variant.replace("candidate ", "no.\N{NO-BREAK SPACE}")
                }
                | ({"Verdict": tally.verdict} if tally else {})
                | {
                    key.replace(".", " "): self._label(key, value)
                    for key, value in (usual | values).items()
                }
                | {RUN_METRICS[name].axis_label: row[name] for name in metrics}
                | {"Runs": row["runs"]}
            )
        return pd.DataFrame(rows)

    def weigh_settings(self) -> pd.DataFrame:
        """How much of the designs' order each key explains, beyond what the other keys do."""
        trials, keys = self.trials, [axis[0] for axis in self.search.axes]
        # Not by the search's own order, in which an added node is a fault in itself.
        merit = trials.assign(
            standing=trials["standing"].map(_ORDER.index),
            lack=trials["shortfall"].where(trials["standing"] != STANDINGS[0]),
            figure=-self.record.sign * trials["objective"],
        )
        order = ["standing", "lack", "figure" if self.record.objective else "shortfall"]
        places = merit.groupby(order, dropna=False).ngroup().rank().to_numpy()
        ranks = places - places.mean()
        factors = {key: pd.get_dummies(trials[key]).to_numpy(float) for key in keys}

        def leave(omitted: str | None) -> tuple[float, int]:
            columns = [
                np.ones((len(trials), 1)),
                *(f for key, f in factors.items() if key != omitted),
            ]
            fit, _, rank, _ = np.linalg.lstsq(matrix := np.hstack(columns), ranks, rcond=None)
            return float(((ranks - matrix @ fit) ** 2).sum()), len(trials) - int(rank)

        residual, freedom = leave(None)
        chosen, rows = self.values_of(self.record.winner), []
        for key in keys:
            without, more_freedom = leave(key)
            # Less what so many further numbers would explain by chance.
            gain = without - residual * more_freedom / freedom if freedom > 0 else np.nan
            likely = trials["added_nodes" if key == "added" else key][
                trials["standing"] == STANDINGS[0]
            ]
            likely = likely.drop_duplicates().sort_values()
            rows.append(
                {
                    "Setting": "added nodes" if key == "added" else key,
                    "Chosen": self._label(key, chosen[key]),
                    "share": max(gain, 0) / max((ranks**2).sum(), 1e-9),
                    "Values tried": trials["added_nodes" if key == "added" else key].nunique(),
                    "Values that were likely to meet it": list_text(
                        [self._label(key, value) for value in likely], 8
                    )
                    or "\N{EN DASH}",
                }
            )
        table = pd.DataFrame(rows).sort_values("share", ascending=False, kind="stable")
        shares = ["too few designs" if np.isnan(each) else f"{each:.0%}" for each in table["share"]]
        table = table.assign(share=shares).rename(columns={"share": "Explains"})
        return table if self.search.requirement else table.iloc[:, :-1]

    def text(self) -> str:
        """For a terminal."""
        answer, *start = self.describe()
        misses = [
            "  {node}: {metric} {value}; {cause}".format(**miss).removesuffix("; ")
            for miss in self.list_misses(_MOST_PRINTED)
        ]
        return "\n".join([answer, *misses, *start, self.describe_effort()])
