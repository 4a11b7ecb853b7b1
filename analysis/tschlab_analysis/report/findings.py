"""The report's headline: who won, by how much, how sure that is and at what cost."""

from collections import Counter

from tschlab_analysis.metrics import RUN_METRICS
from tschlab_analysis.report.overview import describe_conditions, describe_design
from tschlab_analysis.report.ranking import Cost
from tschlab_analysis.report.ranking import Finding as Finding
from tschlab_analysis.report.ranking import find_leaders as find_leaders
from tschlab_analysis.study import Study
from tschlab_analysis.wording import list_text


def _best_text(name: str) -> str:
    if name == "delivered":
        return "the most packets delivered"
    return (
        f"the {'highest' if RUN_METRICS[name].better > 0 else 'lowest'} {RUN_METRICS[name].label}"
    )


def _unit_text(name: str) -> str:
    return "" if RUN_METRICS[name].unit == "ratio" else f" {RUN_METRICS[name].unit}"


def _sureness(findings: list[Finding]) -> str:
    clear = sum(bool(finding.is_clear) for finding in findings)
    if all(finding.is_clear is None for finding in findings):
        return "Without two paired runs there is no telling how sure that is."
    if clear == 0:
        beaten = [name for name in findings[0].beaten if all(name in f.beaten for f in findings)]
        beside = f", but it clearly beats {list_text(beaten)}" * bool(beaten)
        return f"That is too close to call at 95% confidence{beside}."
    if len(findings) == 1:
        where = f"over {findings[0].pairs} paired runs"
    else:
        where = f"in {'each' if clear == len(findings) else clear} of them"
    return f"Its lead over every rival is clear at 95% confidence, {where}."


def _doubt_unscattered(findings: list[Finding]) -> str:
    names = dict.fromkeys(name for each in findings if not each.caveat for name in each.unscattered)
    return (
        f" But a lead over {list_text(list(names))} rests on a few runs that gave the same "
        "difference, which they can do by chance; add runs unless nothing is random."
    ) * bool(names)


def _costs_text(study: Study, findings: list[Finding]) -> str:
    """The greatest of each kind."""
    greatest: dict[str, Cost] = {}
    for cost in sorted((cost for each in findings for cost in each.costs), key=lambda c: c.size):
        greatest[cost.metric] = cost
    pays = "At worst it pays" if len(findings) > 1 else "It pays"
    text = f" {pays} in {list_text(list(map(str, greatest.values())))}." if greatest else ""
    is_told = "lifetime_days" in {*greatest, *(finding.metric for finding in findings)}
    if is_told or not study.has("lifetime_days"):
        return text
    if not all(finding.has_lifetimes for finding in findings):
        return f"{text} Battery life is not compared, since not all have a battery."
    doubted = [finding.doubted_cost for finding in findings if finding.doubted_cost]
    if not doubted:
        return f"{text} It loses no battery life to speak of."
    cost = max(doubted, key=lambda cost: cost.size)
    return f"{text} It may pay in {cost}, though that is not clear."


def _of_one(study: Study, finding: Finding) -> str:
    best, unit, tie = _best_text(finding.metric), _unit_text(finding.metric), f"{finding.tie} "
    tie = tie.lstrip()
    if finding.margin == 0:
        level = list_text([finding.leader, *(finding.level or [finding.runner_up])])
        return f"No winner: {level} tie for {best}. {tie}".strip()
    claim = f"{finding.leader} has {best}, {finding.score}{unit}"
    if finding.caveat:
        return f"No winner. {tie}{claim}, but {finding.caveat}."
    return (
        f"{'' if finding.is_clear else 'No clear winner. '}{tie}{'Of those, ' * bool(tie)}{claim}: "
        f"{finding.lead}{unit} against {finding.runner_up}. "
        f"{_sureness([finding])}{_costs_text(study, [finding])}"
    )


def _of_other_leader(study: Study, own: list[Finding]) -> str:
    """With its costs, or the headline would give those of one winner and hide another's."""
    clear = [finding for finding in own if finding.is_clear]
    where = f"for {own[0].condition}" if len(own) == 1 else f"in {len(own)} conditions"
    if not clear:
        return f" {own[0].leader} is ahead {where}, but not clearly."
    how = "clearly" if len(clear) == len(own) else f"clearly in {len(clear)}"
    return f" {own[0].leader} leads {where}, {how}.{_costs_text(study, clear)}"


def _of_several(study: Study, findings: list[Finding]) -> str:
    ahead = [finding for finding in findings if finding.margin != 0 and not finding.caveat]
    doubted = [finding for finding in findings if finding.margin != 0 and finding.caveat]
    doubt = ""
    if doubted:
        first = doubted[0]
        doubt = f" In {len(doubted)} there is no winner." * bool(ahead) + (
            f" For {first.condition}, {first.leader} has {_best_text(first.metric)}, "
            f"but {first.caveat}."
        )
    if not ahead:
        return f"No winner in {len(findings)} conditions.{doubt or ' The best tie in each.'}"
    clear = Counter(finding.leader for finding in ahead if finding.is_clear)
    counts = Counter(finding.leader for finding in ahead)
    leader, *others = sorted(counts, key=lambda name: (clear[name], counts[name]), reverse=True)
    own = sorted((each for each in ahead if each.leader == leader), key=lambda each: each.margin)
    share = f"in {len(own)} of {len(findings)} conditions"
    if len(own) == 1:
        share += f" ({own[0].condition})"
    if len({finding.metric for finding in own}) == 1 and not own[0].tie:
        least, most = own[0].lead, own[-1].lead
        span = least if least == most else f"from {least} to {most}"
        span += _unit_text(own[0].metric)
        rivals = {finding.runner_up for finding in own}
        rival = rivals.pop() if len(rivals) == 1 else "its closest rival"
        claim = f"has {_best_text(own[0].metric)} {share}, {span} against {rival}"
    else:
        by_delay = sum(bool(finding.tie) for finding in own)
        claim = (
            f"is the best {share}. In {by_delay} of those the best tie in "
            f"{RUN_METRICS[study.main_metric].label}, and it has the lowest delay among them"
        )
    rest = "".join(
        _of_other_leader(study, [each for each in ahead if each.leader == name])
        for name in others[:3]
    )
    if tied := len(findings) - len(ahead) - len(doubted):
        rest += f" In {tied} the best are level."
    return (
        f"{'' if clear else 'No clear winner. '}{leader} {claim}. "
        f"{_sureness(own)}{_costs_text(study, own)}{rest}{doubt}"
    )


def headline(study: Study, findings: list[Finding]) -> str:
    if study.table("runs").empty:
        return "No run has finished."
    if study.scenarios and len(study.points) <= 1:
        return describe_design(study)
    if study.scenarios and not study.ranked_key:
        return describe_conditions(study)
    if not findings:
        return "There is nothing to rank: fewer than two deployable alternatives have results."
    text = _of_one(study, findings[0]) if len(findings) == 1 else _of_several(study, findings)
    runs = study.table("runs")
    is_silent = "generated" in runs and not runs["generated"].any()
    return text + _doubt_unscattered(findings) + " No packet was made." * is_silent
