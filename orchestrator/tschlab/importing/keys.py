"""One JSON object of a configuration, which knows the keys that nobody has read."""

import difflib
import math
from collections.abc import Collection
from typing import Any

from tschlab.errors import InputError, Problem, shorten, suggest
from tschlab.importing.translation import Translation

PLACEHOLDER = "\0placeholder"  # stands for a template's %NAME%
_MOTION = "our mobility needs radio: distance or spectrum"


class Keys:
    def __init__(self, data: Any, place: str, translation: Translation) -> None:
        self._place, self._translation = place, translation
        if not isinstance(data, dict):
            raise self.fault("", "expected an object in { }")
        self.data: dict[str, Any] = data
        self._read: set[str] = set()
        self._inner: list[Keys] = []

    def name(self, key: str) -> str:
        return ".".join(filter(None, [self._place, key]))

    def fault(self, key: str, cause: str) -> InputError:
        return InputError(Problem(cause, str(self._translation.source), key=self.name(key)))

    def approximate(self, key: str, how: str) -> None:
        self._read.add(key)
        self._translation.approximated[self.name(key)] = how

    def drop(self, key: str, why: str) -> None:
        self._read.add(key)
        self._translation.dropped[self.name(key)] = why

    def ignore(self, *keys: str) -> None:
        """Keys that change no result."""
        self._read.update(keys)

    def get(self, key: str, default: Any = None) -> Any:
        self._read.add(key)
        value = self.data.get(key)
        if value == PLACEHOLDER:
            self.approximate(key, "a template's placeholder, for which the default stands")
        return default if value in (None, PLACEHOLDER) else value

    def number(self, key: str, default: Any = None, least: float = -math.inf) -> Any:
        value = self.get(key, default)
        is_number = isinstance(value, int | float) and not isinstance(value, bool)
        if value is not None and not (is_number and abs(value) < 1e15 and value >= least):
            bound = f" of at least {least:g}" * (least > -math.inf)
            raise self.fault(key, f"expected a number{bound}, not {shorten(value)}")
        return int(value) if is_number and value == int(value) else value

    def count(self, key: str, default: Any = None, least: float = 0) -> Any:
        if not isinstance(value := self.number(key, default, least), int | None):
            raise self.fault(key, f"expected a whole number, not {value}")
        return value

    def flag(self, key: str, default: bool | None = None) -> Any:
        if (value := self.get(key, default)) not in (None, True, False):
            raise self.fault(key, f"expected true or false, not {shorten(value)}")
        return value if value is None else bool(value)

    def word(self, key: str, default: str | None, choices: Collection[str] = ()) -> Any:
        value = self.get(key, default)
        if value is not None and (not isinstance(value, str) or (choices and value not in choices)):
            advice = suggest(str(value), choices) if choices else "expected text"
            raise self.fault(key, f"cannot translate {shorten(value)}; {advice}")
        return value

    def nest(self, data: Any, place: str) -> "Keys":
        self._inner.append(Keys(data, self.name(place), self._translation))
        return self._inner[-1]

    def child(self, key: str) -> "Keys":
        return self.nest(self.get(key, {}), key)

    def children(self, key: str) -> list["Keys"]:
        if not isinstance(items := self.get(key, []), list):
            raise self.fault(key, "expected a list in [ ]")
        return [self.nest(item, key) for item in items]

    def drop_unread(self) -> None:
        known = sorted(self._read)
        for key in (key for key in self.data if key not in known):
            close = difflib.get_close_matches(key, known, 1, 0.85)
            advice = f"; did you mean {close[0]}?" if close else ""
            self.drop(key, _MOTION if "MOBILITY" in key else f"it has no translation{advice}")
        for inner in self._inner:
            inner.drop_unread()
