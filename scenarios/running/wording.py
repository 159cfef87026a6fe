"""A result in sentences, for the terminal and the report alike."""

from itertools import islice

from ..common.text import brief, counted
from ..storage.records import Airtime, RadioRecord, RunResult

_DEATHS_SHOWN, _RECORDS_SHOWN = 5, 10


def title(result: RunResult) -> str:
    variant = f" ({result.variant})" if result.variant else ""
    given = ", ".join(f"{k} = {brief(v, 30)}" for k, v in result.options.get("params", {}).items())
    return f"{result.problem}{variant}{given and f' with {given}'} on {result.options.get('graph')}"


def setting(result: RunResult) -> str:
    """The network and the air. Crashes and jammers are among the `remarks`."""
    option = result.options.get
    channels, limit, loss = option("channels", 1), option("max_bytes"), option("loss")
    parts = [
        f"n = {result.n:,}, {counted(result.edges, 'edge')}, Δ = {result.max_degree:,}",
        f"seed {result.seed}, {option('model')}",
        channels > 1 and f"{channels:,} channels",
        limit and f"messages of at most {counted(limit, 'byte')}",
        loss and f"{100 * loss:g}% loss",
        option("link_quality") and "loss by link quality",
        option("battery") is not None and f"batteries of {counted(option('battery', 0), 'round')}",
        option("battery_joules") and f"batteries of {option('battery_joules'):g} J",
        option("churn") and f"churn of {option('churn')} rounds",
        option("duration") is not None and f"for {counted(option('duration', 0), 'round')}",
        option("wake_within") and f"starts in rounds 0 to {option('wake_within'):,}",
    ]
    return ", ".join(part for part in parts if isinstance(part, str))


def verdict(result: RunResult) -> str:
    if result.status == "unfinished":
        return "The run did not finish: it was interrupted, or is still going."
    if result.failure is not None:
        word = {"wrong": "Wrong", "error": "Error"}.get(result.status, "Failed")
        return f"{word}: {failure(result)}"
    who = counted(len(result.outputs), "surviving device" if result.deaths else "device")
    answer = "" if result.answer is None else f"Answer: {brief(result.answer)}. "
    if result.unfinished or not result.outputs:
        checked = "The check passed" if result.correct else "Nothing checked the run"
        still = f"{counted(len(result.unfinished), 'device')} still ran"
        return f"{answer}After {counted(result.rounds, 'round')}, {still}. {checked}."
    if result.status == "unchecked" and answer:
        return f"{answer}Not checked."
    if result.status == "unchecked":
        silent = all(output is None for output in result.outputs.values())
        what = " None" if silent else ", with no common answer"
        return f"{who} returned{what}. Nothing checked the outputs."
    exact = (
        ""
        if result.expected in (None, result.answer)
        else f"; the exact value is {result.expected}"
    )
    who = f"all {who}" if len(result.outputs) > 1 else f"the {who}"
    return f"{answer}Correct at {who}, by a check on the whole graph{exact}."


def failure(result: RunResult) -> str:
    found = result.failure
    assert found is not None
    places = {"device": found.node, "phase": found.phase, "round": found.round, "seed": result.seed}
    where = ", ".join(f"{name} {value!r}" for name, value in places.items() if value is not None)
    return f"{where}: {found.message}"


def costs(result: RunResult) -> list[str]:
    """What the table of awake rounds leaves out."""
    lines, stop = [], result.failure
    # An audit's failure has no phase, and comes after the run's end.
    if stop and stop.phase and stop.round is not None and stop.round + 1 < result.rounds:
        lines.append(
            f"The run failed in round {stop.round:,}. Its costs reach to round {result.rounds:,}, "
            "since they count each window and sleep that had begun as a whole."
        )
    if result.metrics:
        shown = (
            f"{name} {'none' if x is None else f'{x:,.6g}'}" for name, x in result.metrics.items()
        )
        lines.append(f"Metrics: {', '.join(shown)}.")
    for name, each in islice(result.recorded.items(), _RECORDS_SHOWN):
        lines.append(f"Recorded {name!r}: {counted(each.count, 'time')}, mean {each.mean:,.6g}.")
    if len(result.recorded) > _RECORDS_SHOWN:
        lines.append(f"{len(result.recorded) - _RECORDS_SHOWN:,} more names were recorded.")
    if (sent := result.transmitted) and (listened := result.listened):
        lines.append(
            f"Rounds transmitted: at most {sent.max:,}, mean {sent.mean:,.1f}. "
            f"Listened: at most {listened.max:,}, mean {listened.mean:,.1f}."
        )
    if result.radio is not None:
        lines += _radio_costs(result.radio)
        if option := result.options.get("mains"):
            lines.append(
                f"The joules include those of {counted(len(option), 'node')} on the mains."
            )
    airtime = result.radio.airtime if result.radio else None
    frame = airtime.frame_bytes if airtime else None
    if sizes := result.message_bytes:
        holds = f"A frame holds {frame:,}" if frame else "An IEEE 802.15.4 frame holds 116"
        lines.append(
            f"Messages in {sizes.encoding}: at most {counted(sizes.max, 'byte')}, mean "
            f"{sizes.mean:,.1f}. {holds}, beside its header."
        )
    if airtime and frame and (airtime.largest_bytes or 0) > frame:
        lines.append(
            f"A message of {airtime.largest_bytes:,} bytes fills several frames in one round: "
            f"--max-bytes {frame} allows only one."
        )
    return lines


def _radio_costs(radio: RadioRecord) -> list[str]:
    def joules(costs: Airtime | RadioRecord) -> str:
        most, mean = costs.joules.max, costs.joules.mean
        return f"at most {most:.3g} J, mean {mean:.3g} J, in {duration(costs.seconds)}"

    lines = []
    if airtime := radio.airtime:
        on, sent = duration(airtime.radio_seconds.max), counted(airtime.frames.max, "frame")
        lines.append(
            f"On {radio.name}, by airtime: {joules(airtime)}. "
            f"A radio is on for at most {on}, and sends at most {sent}."
        )
    how = "By whole slots" if airtime else f"On {radio.name}, by whole slots"
    lines.append(f"{how}: {joules(radio)}. {radio.asleep_share:.0%} of the charge is spent asleep.")
    ways = {"whole slots": radio.battery_days}
    if airtime:
        ways = {"airtime": radio.battery_days, "whole slots": radio.battery_days_by_slots}
    if lasts := [f"in {_days(days)} by {way}" for way, days in ways.items() if days is not None]:
        lines.append(
            f"Repeated without a pause, the run empties the first battery {', or '.join(lasts)}."
        )
    if radio.battery_runs is not None:
        lines.append(f"By whole slots, that battery holds {radio.battery_runs:,.1f} such runs.")
    return lines


def _days(days: float) -> str:
    return f"{days:,.0f} days" if 100 <= days < 1e9 else f"{days:.3g} days"


def duration(seconds: float) -> str:
    for unit, length in (("years", 31_557_600), ("days", 86_400), ("hours", 3600), ("minutes", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:.3g} {unit}"
    return f"{seconds:.3g} seconds"


def remarks(result: RunResult) -> list[str]:
    lines = []
    if result.deaths:
        deaths = list(result.deaths.items())
        told = [f"{node!r} in round {at.round} ({at.cause})" for node, at in deaths[:_DEATHS_SHOWN]]
        more = ", ..." if len(deaths) > _DEATHS_SHOWN else "."
        lines.append(f"{counted(len(deaths), 'device')} died: {', '.join(told)}{more}")
    if result.outages:
        total = counted(sum(map(len, result.outages.values())), "outage")
        lines.append(f"{counted(len(result.outages), 'device')} had {total}.")
    if result.audit is not None and result.audit.devices:
        count = len(result.audit.devices)
        who = f"a seeded sample of {count} of" if result.audit.sampled else "all"
        outcome = "passed" if result.audit.passed else "failed"
        lines.append(f"Locality audit {outcome}: replayed {who} {counted(result.n, 'device')}.")
    return lines
