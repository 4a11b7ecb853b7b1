"""Tables of the manual that a script keeps: each follows a comment with its name."""

import re


def table_pattern(name: str) -> re.Pattern[str]:
    return re.compile(rf"(?<=<!-- {name} -->\n\n)(\|.*\n)*")
