"""Reads a PSPLIB single-mode project: an event for each job's start."""

import re
from collections import Counter

import igraph

from surefoot.plugin import Problem, Source
from surefoot.text import count, quoted

_JOB_COUNT = re.compile(r"^\s*jobs\b[^:\n]*:\s*(\d{1,9})", re.MULTILINE)
_COLUMN_WIDTH = 2.0


def read(source: Source) -> Problem:
    """An activity leads from each job to each successor, and lasts as long as the job."""
    text = source.text()
    lines = text.split("\n")
    precedences = _section(source, lines, "PRECEDENCE RELATIONS")
    for job, (line, (modes, stated, *successors)) in precedences.items():
        if modes != 1:
            raise source.error(
                f"Job {job} has {modes} modes. Only single-mode projects can be read.", line=line
            )
        if stated != len(successors):
            raise source.error(
                f"Job {job} should have {count(stated, 'successor')}, but lists {len(successors)}.",
                line=line,
            )
    stated_jobs = _JOB_COUNT.search(text)
    if stated_jobs and int(stated_jobs[1]) != len(precedences):
        raise source.error(f"The file announces {stated_jobs[1]} jobs, but has {len(precedences)}.")
    requests = _section(source, lines, "REQUESTS/DURATIONS")
    position = {job: index for index, job in enumerate(precedences)}
    arcs, durations = [], []
    for job, (line, (_, _, *successors)) in precedences.items():
        if job not in requests:
            raise source.error(f"Job {job} has no line under REQUESTS/DURATIONS.", line=line)
        _, (_, duration, *_) = requests[job]
        for successor in successors:
            if successor not in position:
                raise source.error(f"The successor {successor} is not a job.", line=line)
            arcs.append((position[job], position[successor]))
            durations.append(duration)
    if any(any(values[2:]) for _, values in requests.values()):
        source.notice("Resource limits are left out: only the order of the jobs counts.")
    return Problem.from_arrays(
        map(str, precedences),
        [tail for tail, _ in arcs],
        [head for _, head in arcs],
        nodes=_layered_positions(len(position), arcs),
        edges={"duration": durations},
        solver="dynamic-timetable",
    )


def _section(source: Source, lines: list[str], title: str) -> dict[int, tuple[int, list[int]]]:
    """For each job under `title`, its line number and the two or more numbers after its own."""
    start = next((n for n, text in enumerate(lines, 1) if title in text.upper()), None)
    if start is None:
        raise source.error(f"This is not a whole PSPLIB file: it has no section {title}.")
    rows = {}
    for line, text in enumerate(lines[start:], start + 1):
        words = text.split()
        if not words or words[0].lower().startswith(("jobnr", "--")):
            continue
        if words[0].startswith("*"):
            break
        for word in words:
            if not (word.isdecimal() and len(word) < 16):
                raise source.error(f"{quoted(word)} is not a whole number, 0 or more.", line=line)
        if len(words) < 3:
            raise source.error(f"A line under {title} needs three numbers or more.", line=line)
        job, *values = map(int, words)
        if job in rows:
            raise source.error(f"Job {job} is given twice.", line=line)
        rows[job] = line, values
    if not rows:
        raise source.error(f"There are no jobs under {title}.", line=start)
    return rows


def _layered_positions(job_count: int, arcs: list[tuple[int, int]]) -> dict[str, list[float]]:
    """Each job one column to the right of its predecessors. With a cycle, no positions."""
    graph = igraph.Graph(job_count, arcs, directed=True)
    if not graph.is_dag():
        return {}
    columns = [0] * job_count
    for job in graph.topological_sorting():
        columns[job] = max((columns[before] + 1 for before in graph.predecessors(job)), default=0)
    heights, filled, rows = Counter(columns), Counter[int](), []
    for column in columns:
        rows.append((heights[column] - 1) / 2 - filled[column])
        filled[column] += 1
    return {"x": [_COLUMN_WIDTH * column for column in columns], "y": rows}
