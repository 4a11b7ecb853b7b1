"""The module's layers depend on each other one way."""

import re

from support import ROOT

MODULE = ROOT / "ns3-module"
UPWARDS = [
    "common",
    "interference",
    "radio",
    "selector",
    "mac",
    "engine",
    "scheduling",
    "network",
    "helper",
    "sim",
]
TEXTS = {
    path: path.read_text()
    for top in ("model", "helper", "sim")
    for path in (MODULE / top).rglob("tsch-*")
}


def layer_of(path):
    top, below, *_ = path.relative_to(MODULE).parts
    return below if top == "model" else top


def find_all(pattern):
    """Each match outside compat, whose files forward released names to any layer."""
    return [
        (path, found)
        for path, text in TEXTS.items()
        if layer_of(path) != "compat"
        for found in re.findall(pattern, text, re.M)
    ]


CLASSES = {
    name: layer_of(path) for path, name in find_all(r"^(?:class|struct) (\w+)(?:\s+:[^;{]*)?\n\{")
}


def test_no_file_includes_a_layer_above_its_own():
    layers = {path.name: layer_of(path) for path in TEXTS}
    includes = [
        (path, header)
        for path, header in find_all(r'#include "(?:ns3/)?(tsch-[\w-]+\.h)"')
        if header != "tsch-model-version.h" and layers[header] != "compat"
    ]
    assert len(includes) > 200
    assert [
        (path.name, header)
        for path, header in includes
        if UPWARDS.index(layers[header]) > UPWARDS.index(layer_of(path))
    ] == []


def test_a_class_has_its_members_defined_in_its_own_layer():
    members = [(path, name) for path, name in find_all(r"^(\w+)::[\w:~]+\(") if name in CLASSES]
    assert len(members) > 500
    assert {(path.name, name) for path, name in members if CLASSES[name] != layer_of(path)} == set()


def test_no_layer_is_anothers_friend():
    friends = find_all(r"friend (?:class|struct) (?:\w+::)*(\w+);")
    assert friends
    strangers = [name for path, name in friends if CLASSES.get(name) != layer_of(path)]
    assert strangers == ["ReleasedMac"]


def test_the_module_itself_uses_no_name_that_is_only_kept_for_released_programs():
    assert find_all(r"\bGATEWAY\b|\bPrefetch(?:Reception|Queue|Uplink|Child)\b") == []
    assert find_all(r"\b(?:m_)?mac(?:\.|->)(?:GetForwarder|Send|Saturate|Attach)\(") == []


def test_there_is_one_mac_and_one_engine():
    assert [path.name for path, _ in find_all("public RadioUser")] == ["tsch-mac.h"]
    assert [path.name for path, _ in find_all(r"->StartSlot\(")] == ["tsch-slot-engine.cc"]
