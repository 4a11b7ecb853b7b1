"""A build of Python has only the system calls that its builder had. conda-forge's lacks several."""

import errno
import os
import re

import tschlab
from support import REFERENCE_LINK, ROOT, assert_same_tables, cli, write_campaign
from tschlab import system

OPTIONAL = (
    r"memfd_create|MFD_\w+|F_\w*SEAL\w*|pidfd_\w+|P_PIDFD|eventfd\w*|timerfd_\w+|sched_\w+"
    r"|process_cpu_count|preadv?|pwritev?|RWF_\w+|copy_file_range|splice|sendfile|posix_f\w+"
    r"|getrandom|pipe2|fdatasync|\w+xattr|unshare|setns|O_TMPFILE|O_ACCMODE|O_PATH|sigtimedwait"
)
REMOVAL = f"""
import fcntl, os, re, signal
for module in (fcntl, os, signal):
    for name in filter(re.compile({OPTIONAL!r}).fullmatch, dir(module)):
        delattr(module, name)
"""
SELECTOR = """
import os
from tschlab import Selector

class Highest(Selector):
    def choose(self, allowed, asn):
        print("memfd_create" in dir(os))
        return max(allowed)
"""


def test_a_python_without_them_gives_the_same_results(tmp_path, monkeypatch):
    (tmp_path / "highest.py").write_text(SELECTOR)
    file = write_campaign(
        tmp_path / "c.yaml",
        runs=1,
        scenario=REFERENCE_LINK | {"slots": 700, "interference": "stationary"},
        sweep={"selector": ["hybrid", {"kind": "python", "class": "highest.py:Highest"}]},
        plots=[{"name": "pdr"}],
    )
    usual = tschlab.run(file, tmp_path / "usual", plots=False)
    (tmp_path / "site").mkdir()
    (tmp_path / "site" / "sitecustomize.py").write_text(REMOVAL)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "site"))
    out = tmp_path / "out"
    cli("run", file, "--out", out)
    assert_same_tables(tschlab.load(out), usual)
    assert (out / "plots" / "pdr.png").exists()
    printed = (out / "sem" / "data" / usual.runs["id"][1] / "stderr").read_text()
    assert printed.splitlines()[-1] == "False"


def test_only_one_module_names_them():
    uses = re.compile(rf"(\b(os|fcntl|signal)\.|from (os|fcntl|signal) import .*)\b({OPTIONAL})\b")
    sources = [
        path for top in ("orchestrator", "analysis", "ci") for path in ROOT.glob(f"{top}/**/*.py")
    ]
    assert [path.name for path in sources if uses.search(path.read_text())] == ["system.py"]


def test_a_kernel_may_refuse_what_python_has(simulate, monkeypatch):
    def refuse(*_):
        raise OSError(errno.ENOSYS, "Function not implemented")

    for name in ("memfd_create", "sched_getaffinity"):
        monkeypatch.setattr(os, name, refuse, raising=False)
    assert system.count_cores() == os.cpu_count()
    assert simulate({"slots": 10}).runs["link_pdr"][0] == 1
