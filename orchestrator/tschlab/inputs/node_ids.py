"""What users call their nodes: numbers, EUI-64s or any names."""

import re
import unicodedata

from tschlab import limits
from tschlab.errors import shorten
from tschlab.inputs.text import UNDECODED

_EUI64 = re.compile(r"[0-9a-f]{2}([-:]?[0-9a-f]{2}){7}", re.I)
_SHEET_ERROR = re.compile(r"#(N/A|REF!|VALUE!|NAME\?|DIV/0!|NUM!|NULL!)")


def parse_node(value: object) -> str:
    """A node's id, in one spelling: 007 is 7, and how spaces and accents were typed is lost."""
    if isinstance(value, int | float):
        value = str(value)
    if not isinstance(value, str) or not value.strip():
        raise ValueError(
            "expected a node id such as 7 or Pump 3; put a name in quotes if YAML reads it "
            "as something else"
        )
    text = unicodedata.normalize("NFC", " ".join(value.split()))
    if number := re.fullmatch(r"(\d{1,15})(?:[.,]0+)?", text):
        return str(int(number[1]))
    if UNDECODED in text:
        raise ValueError(f"{shorten(text)} is not UTF-8; save the file as UTF-8")
    if _SHEET_ERROR.fullmatch(text):
        raise ValueError(f"{text} is a spreadsheet's error, and no node id")
    if len(text) > limits.LABEL_LENGTH:
        raise ValueError(
            f"the id {shorten(text)} is longer than the limit of {limits.LABEL_LENGTH} characters"
        )
    if re.search(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]", text):
        raise ValueError(f"the id {shorten(text)} holds a control character")
    return text


def is_number(node: str) -> bool:
    return node.isascii() and node.isdigit()


def is_eui64(node: str) -> bool:
    return _EUI64.fullmatch(node) is not None


def looks_measured(text: str) -> bool:
    """Whether it reads like -1 or 0.5, which is more likely a misplaced number than a name."""
    return re.fullmatch(r"\s*(-\d+([.,]\d*)?|[+-]?\d*[.,]\d*[1-9]\d*)\s*", text) is not None


def encode_node(node: str) -> str:
    """For the simulator's lists, as DecodeName() in tsch-numbers.h reads it."""
    return re.sub(r"[%,;*^]", lambda mark: f"%{ord(mark[0]):02X}", node)
