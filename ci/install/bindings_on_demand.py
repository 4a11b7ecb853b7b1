"""Installs cppyy into a clone's .venv when something first imports it.

cppyy takes longer to build than all else, and only Python selectors and ns-3's bindings need it.
ci/setup has every interpreter of the .venv load this module, through a .pth file.
"""

import os
import sys

_MODULES = ("cppyy", "cppyy_backend", "libcppyy")


class _Installer:
    is_done = False

    def find_spec(self, name: str, path: object = None, target: object = None) -> None:
        """Finds nothing itself, so that the usual finders go on to what it has installed."""
        if self.is_done or name not in _MODULES:
            return
        import importlib
        import subprocess
        from pathlib import Path

        script = Path(sys.prefix).parent / "ci" / "install" / "setup-bindings"
        if subprocess.run([script], check=False).returncode != 0:
            raise ImportError("cppyy could not be installed; the cause is printed above")
        importlib.invalidate_caches()
        self.is_done = True


if "TSCHLAB_SETTING_UP" not in os.environ:
    sys.meta_path.insert(0, _Installer())
