"""Find the runs of a record that knows their parameters otherwise than this study does."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from ..common.text import plain
from .jobs import Job, Work


def upgrade(record: dict[str, Any], work: Work) -> list[str]:
    """From format 1. Returns the names of what it cannot compare.

    That format knew a tuple by the JSON of a list. Before 0.3.0 it knew every value only by its
    text, and had the objects' hashes, which were of another kind, among the files'.
    """
    unsure = []
    if "objects" not in record:
        record["objects"] = {
            name: was for name in work.objects if (was := record["files"].pop(name, None))
        }
    for key, given, jobs in _by_text(record, work):
        names = [name for job in jobs for name in job.given.get("contents", ())]
        # Text such as <Rule object> could stand for any value, so that run is done again.
        if jobs[1:] or "<" in str([plain(jobs[0].options.params[name]) for name in names]):
            del record["runs"][key]
            continue
        record["runs"][key] = jobs[0].given
        unsure += [f"the parameter {name!r}" for name in (*names, *given.get("contents", ()))]
    return unsure


def match_by_text(record: dict[str, Any], work: Work) -> list[str]:
    """Takes a changed value for the stored one that reads the same. Returns their names."""
    names: dict[str, None] = {}
    known = {work.identity(given) for given in record["runs"].values()}
    for key, given, jobs in _by_text(record, work):
        jobs = [job for job in jobs if work.identity(job.given) not in known]
        if len(jobs) == 1 and "contents" in given:
            record["runs"][key] = jobs[0].given
            known.add(work.identity(jobs[0].given))
            names |= dict.fromkeys(given["contents"])
    return list(names)


def _by_text(record: dict[str, Any], work: Work) -> Iterator[tuple[str, dict[str, Any], list[Job]]]:
    """Each stored run that no hash ties to a job, with the untied jobs that read as it does."""

    def text(given: dict[str, Any]) -> str:
        return work.identity({name: value for name, value in given.items() if name != "contents"})

    tied = {work.identity(given) for given in record["runs"].values() if "contents" in given}
    tied &= {work.identity(job.given) for job in work.jobs}
    readings = defaultdict(list)
    for job in (job for job in work.jobs if work.identity(job.given) not in tied):
        readings[text(job.given)].append(job)
    for key, given in [*record["runs"].items()]:
        if work.identity(given) not in tied and (jobs := readings[text(given)]):
            yield key, given, jobs
