"""A campaign that was made from another simulator's configuration, and what differs from that."""

import os
import textwrap
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

_WIDTH = 100


def _flow(value: Any, indent: int) -> str:
    text = yaml.safe_dump(
        [value], default_flow_style=True, sort_keys=False, allow_unicode=True, width=_WIDTH - indent
    )
    return text.strip()[1:-1].replace("\n", "\n" + " " * indent)


def _comment(text: str, indent: str = "") -> list[str]:
    printable = "".join(each if each.isprintable() else " " for each in text)
    return [f"# {line}" for line in textwrap.wrap(printable, _WIDTH, subsequent_indent=indent)]


@dataclass
class Translation:
    tool: str
    source: Path
    folder: Path  # of the campaign
    campaign: dict[str, Any] = field(default_factory=dict)  # without its scenario
    scenario: dict[str, Any] = field(default_factory=dict)
    variants: dict[str, Any] = field(default_factory=dict)
    remarks: dict[str, str] = field(default_factory=dict)  # by key of the scenario
    approximated: dict[str, str] = field(default_factory=dict)  # how, by the other tool's key
    dropped: dict[str, str] = field(default_factory=dict)  # why, by the other tool's key

    def set(self, key: str, value: Any) -> None:
        """Sets an option of a block, as in mac.retries, unless the value is None."""
        block, option = key.split(".")
        if value is not None:
            self.scenario.setdefault(block, {})[option] = value

    def locate(self, written: str) -> str:
        """A file that the configuration names, as the campaign must name it."""
        return os.path.relpath(self.source.parent / written, self.folder)

    def differences(self) -> list[str]:
        lists = {"approximated": self.approximated, "dropped": self.dropped}
        return [f"{how} {key}: {why}" for how, keys in lists.items() for key, why in keys.items()]

    def text(self) -> str:
        lines = _comment(f"Imported from {self.source.name}, a configuration of {self.tool}.")
        for difference in self.differences() or ["no key was approximated or dropped"]:
            lines += _comment(f"- {difference}", "  ")
        lines += [f"{key}: {_flow(value, 0)}" for key, value in self.campaign.items()]
        lines.append("scenario:")
        for key, value in self.scenario.items():
            lines += [f"  # {self.remarks[key]}"] if key in self.remarks else []
            if isinstance(value, list):
                lines += [f"  {key}:", *(f"    - {_flow(item, 6)}" for item in value)]
            elif isinstance(value, dict) and len(_flow(value, 0)) + len(key) + 4 > _WIDTH:
                lines.append(f"  {key}:")
                lines += [f"    {name}: {_flow(item, 6)}" for name, item in value.items()]
            else:
                lines.append(f"  {key}: {_flow(value, 2)}")
        if self.variants:
            lines += [*_comment(self.remarks["variants"]), "variants:"]
            lines += [
                f"  {_flow(name, 0)}: {_flow(each, 4)}" for name, each in self.variants.items()
            ]
        return "\n".join(lines) + "\n"
