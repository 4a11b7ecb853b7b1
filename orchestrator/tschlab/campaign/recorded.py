"""Checks the options of interference: recorded against its file, and says what that holds."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from tschlab.campaign.input_files import InputFiles
from tschlab.campaign.value_types import Fault

if TYPE_CHECKING:
    from tschlab.inputs.air.recording import Recording

_MOST_REPEATS = 10  # in one run, before a user is warned


def _seconds(recording: "Recording", block: dict[str, Any]) -> float:
    return float(recording.length * (block["step"] or 1e-6))


def _check_frames(recording: "Recording", block: dict[str, Any]) -> Iterator[tuple[str, str]]:
    from tschlab.inputs.air.recording import UNKNOWN_DBM

    frames, channels = recording.records, block["channel"] or []
    lacks_channel, lacks_power = not frames["mhz"].all(), frames["dbm"] == UNKNOWN_DBM
    if lacks_channel and (len(channels) != 1 or channels[0] > 13):
        yield "channel", "frames of this file lack their channel; give one from 1 to 13"
    if channels and not lacks_channel:
        yield "channel", "has no effect, since every frame of this file has its own"
    if lacks_power.all() and block["power"] is None:
        yield "power", "no frame of this file has its power; give one in dBm"
    if block["power"] is not None and not lacks_power.any():
        yield "power", "has no effect, since every frame of this file has its own; use gain"
    for name in ("step", "floor"):
        if block[name] is not None:
            yield name, "is for levels, and this file has frames"


def _check_levels(recording: "Recording", block: dict[str, Any]) -> Iterator[tuple[str, str]]:
    from tschlab.inputs.air.recording import NOISE

    channels = block["channel"] or []
    if recording.format == NOISE and min(channels, default=0) < 11:
        cause = "this file lacks its channel; give one from 11 to 26, or a list"
        yield "channel", cause + ". Wi-Fi's numbers do not count here" * bool(channels)
    if recording.format != NOISE and channels:
        yield "channel", "has no effect, since this file has its channels"
    if recording.lacks_times and not block["step"]:
        yield "step", "this file has no times; give the time from one sample to the next"
    if block["step"] and not recording.lacks_times:
        yield "step", "has no effect, since this file has its times"
    if block["power"] is not None:
        yield "power", "is for frames, and this file has levels; use gain"


def _describe_frames(recording: "Recording", block: dict[str, Any]) -> tuple[list[str], list[str]]:
    import numpy as np

    from tschlab.inputs.air.recording import UNKNOWN_DBM

    frames = recording.records
    narrow = np.unique(frames["mhz"][frames["width"] != 40])
    channels = [min((int(mhz) - 2407) // 5, 14) if mhz else block["channel"][0] for mhz in narrow]
    note = (
        f"{len(frames):,} frames in {_seconds(recording, block):,.1f} s, which take "
        f"{frames['air'].sum(dtype=np.int64) / recording.length:.1%} of the time. It tells only of "
        f"Wi-Fi channel {', '.join(map(str, channels))}"
    )
    lacking = np.count_nonzero(frames["dbm"] == UNKNOWN_DBM) * (block["power"] is None)
    return [note], [f"{lacking:,} frames lack their power, and get the median"] * bool(lacking)


def _describe_levels(
    recording: "Recording", block: dict[str, Any], given: dict[str, Any]
) -> tuple[list[str], list[str]]:
    from tschlab.inputs.air.recording import NOISE, SWEEP, UNKNOWN_DBM

    samples, seconds = recording.records, _seconds(recording, block)
    is_sweep, warnings = recording.format == SWEEP, []
    resamples = block["between"] == "resample" or (block["between"] == "auto" and is_sweep)
    between = (
        f"between them, each {1000 * block['burst']:g} ms gets one of the nearest 16"
        if resamples
        else "each holds until the next"
    )
    notes = [f"{len(samples):,} samples in {seconds:,.1f} s; {between}"]
    if given.get("burst") is not None and not resamples:
        warnings.append("burst has no effect; it needs between: resample")
    if (
        block["floor"] is None
        and samples["dbm"][samples["dbm"] > UNKNOWN_DBM].min() <= recording.floor_dbm
    ):
        notes.append(f"levels up to {recording.floor_dbm} are taken for the recorder's own noise")
        if samples["dbm"].max() <= recording.floor_dbm:
            warnings.append("no level is above that noise, so it does no harm; see floor")
    if is_sweep and given.get("gain") is None:
        warnings.append(
            f"a sweep's levels are not calibrated, and its highest, {samples['dbm'].max()}, is "
            "taken as dBm; set gain from a signal whose power you know, or to 0"
        )
    is_unknown = (samples["dbm"] == UNKNOWN_DBM).all(axis=0)
    if recording.format != NOISE and is_unknown.any():
        missing = ", ".join(str(11 + place) for place in is_unknown.nonzero()[0])
        warnings.append(f"it lacks channel {missing}, which is taken to be clear")
    return notes, warnings


def review_recording(
    block: dict[str, Any], given: dict[str, Any], files: InputFiles
) -> list[Fault]:
    """Of a resolved block, and the options that the user gave."""
    from tschlab.inputs.air.recording import FRAMES

    recording = files.recordings[block["file"]]
    has_frames = recording.format == FRAMES
    faults = list((_check_frames if has_frames else _check_levels)(recording, block))
    for name in ("between", "burst") if has_frames else ("mask",):
        if given.get(name) is not None:
            faults.append(
                (name, f"has no effect on a file of {'frames' if has_frames else 'levels'}")
            )
    if faults:
        return [((name,), cause) for name, cause in faults]
    notes, warnings = (
        _describe_frames(recording, block)
        if has_frames
        else _describe_levels(recording, block, given)
    )
    files.readings |= dict.fromkeys(f"recording {given['file']}: {note}" for note in notes)
    files.warnings += [
        f"recording {given['file']}: {each}" for each in recording.warnings + warnings
    ]
    return []


def warn_of_repeats(block: dict[str, Any], run_s: float, files: InputFiles) -> None:
    seconds = _seconds(files.recordings[block["file"]], block)
    if block["on_end"] == "repeat" and run_s > _MOST_REPEATS * seconds:
        files.warnings.append(
            f"a run repeats a recording of {seconds:,.1f} s over {_MOST_REPEATS} times. Its "
            "intervals and verdicts know nothing of air that the recording missed"
        )
