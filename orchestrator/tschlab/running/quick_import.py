"""Imports a package without the large libraries that only some of its functions need."""

import builtins
import importlib
from collections.abc import Callable, Collection
from types import ModuleType
from typing import Any


class _Later:
    """Stands for a module, or for a name in one, until it is used."""

    def __init__(self, load: Callable[[], Any], is_in_use: Callable[[], bool]) -> None:
        self.__load, self.__is_in_use = load, is_in_use

    def __getattr__(self, name: str) -> Any:
        if self.__is_in_use():
            return getattr(self.__load(), name)
        return _Later(lambda: getattr(self.__load(), name), self.__is_in_use)

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        return self.__load()(*arguments, **options)


def import_without(package: str, libraries: Collection[str]) -> ModuleType:
    """The package gets the libraries when it first uses them. Other importers are not affected."""
    real_import, put_off, is_done = builtins.__import__, list[str](), False

    def import_later(
        name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0
    ) -> Any:
        importer, library = (globals or {}).get("__name__") or "", name.partition(".")[0]
        if level or importer.partition(".")[0] != package or library not in libraries:
            return real_import(name, globals, locals, fromlist, level)
        put_off.append(name)

        def load() -> Any:
            # `import a.b` and `import a.c` share the one name a, which must then have both.
            for each in put_off:
                if each.partition(".")[0] == library:
                    importlib.import_module(each)
            return real_import(name, globals, locals, fromlist, level)

        return _Later(load, lambda: is_done)

    builtins.__import__ = import_later
    try:
        return importlib.import_module(package)
    finally:
        builtins.__import__, is_done = real_import, True
