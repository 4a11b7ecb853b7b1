"""The simulator program with a selector, a scheduling function or both written in Python.

Arguments: their classes and options as JSON, as in Scenario.python, then those of the program.
"""

import json
import os
import sys
from typing import NoReturn

from tschlab.bindings import load_headers
from tschlab.bindings.outside_files import OutsideFiles
from tschlab.bindings.scheduler_host import SchedulerHost
from tschlab.bindings.seeding import seed_everything
from tschlab.bindings.selector_host import make_selectors
from tschlab.bindings.user_code import import_class, leave
from tschlab.scheduler import Scheduler
from tschlab.selector import Selector
from tschlab.store.runs import OUTSIDE_FILES
from tschlab.system import nameless_file


def main() -> NoReturn:
    code, arguments = json.loads(sys.argv[1]), sys.argv[2:]
    # The results own standard output; what cppyy or a user's code prints goes with the errors.
    results = os.dup(1)
    os.dup2(2, 1)
    cppyy = load_headers("tsch-channel-selector.h", "tsch-hosted-node.h", "tsch-program.h")
    tsch = cppyy.gbl.ns3.tsch

    def number(option: str) -> int:
        return int(next(a for a in arguments if a.startswith(f"--{option}=")).partition("=")[2])

    tsch.FollowParent(number("parent"))
    try:
        seed_everything(number("RngSeed"), number("RngRun"))
        tables = nameless_file()  # first, or it would count as a file that the user's code opened
        outside = OutsideFiles()
        makers = []
        if "class" in code:
            selector = import_class(code["class"], Selector)  # type: ignore[type-abstract]
            makers.append(make_selectors(tsch, selector, code["options"]))
        if schedule := code.get("schedule"):
            policy = import_class(schedule["class"], Scheduler)
            tell = SchedulerHost(tsch.HostedNode, policy, schedule["options"]).tell
            tsch.HostedNode.SetHost(tell)
        arguments.append(f"--output={tables.fileno()}")
        if status := tsch.RunProgram(["tsch-sim", *arguments], *makers):
            leave(status)
        tables.seek(0)
        text = tables.read()
        if (read := outside.table())["file"]:
            text = b'{"%s":%s,\n%s' % (OUTSIDE_FILES.encode(), json.dumps(read).encode(), text[1:])
        with os.fdopen(results, "wb") as output:
            output.write(text)
        leave(0)
    except BaseException:
        leave(1)


if __name__ == "__main__":
    main()
