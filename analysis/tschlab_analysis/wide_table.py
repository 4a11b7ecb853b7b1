"""The summary as a paper prints it: a row for each point, and a column for each metric."""

from tschlab_analysis.formats import format_table, headline_metrics, headline_table
from tschlab_analysis.metrics import RUN_METRICS
from tschlab_analysis.overwork import list_overworked_points
from tschlab_analysis.study import Study, select, split
from tschlab_analysis.wording import key_text


def _find_best(study: Study, metrics: list[str]) -> set[tuple[int, int]]:
    """The cells that no rival under the same conditions beats. The oracle is no rival, nor
    is a selector that no processor could keep up with."""
    key = study.ranked_key
    conditions = [each for each in study.other_keys(key) if each in study.condition_keys]
    best = set()
    overworked = list_overworked_points(study)
    for column, name in enumerate(metrics, len(study.keys)):
        if not RUN_METRICS[name].better:
            continue
        means = select(study.table("summary"), {"metric": name}).reset_index(drop=True)
        means = means.drop([row for point in overworked for row in select(means, point).index])
        for _, rivals in split(means[~study.is_bound(means)], conditions):
            scores = (rivals["mean"] * RUN_METRICS[name].better).dropna()
            if key and len(scores) > 1 and not study.describe_unlike(rivals):
                best |= {(int(row), column) for row in scores.index[scores == scores.max()]}
    return best


def format_wide(study: Study, metrics: list[str], format: str) -> str:
    """Without metrics, the headline's that have values."""
    metrics = metrics or list(filter(study.has, headline_metrics(study)))
    table = headline_table(study, len(study.points) + 1, metrics)
    if table.empty:
        return format_table(table, format)
    if table["runs"].nunique() == 1:
        table = table.drop(columns="runs")
    words = [key_text(key) for key in study.keys]
    headings = {
        key: word.capitalize() if words.count(word) == 1 else key
        for key, word in zip(study.keys, words, strict=True)
    }
    headings |= {name: RUN_METRICS[name].axis_label for name in metrics} | {"runs": "Runs"}
    return format_table(table.rename(columns=headings), format, _find_best(study, metrics))
