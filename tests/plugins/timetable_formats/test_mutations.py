"""Damaged files give a sound problem or a clear error, never a crash."""

import random

import pytest

import surefoot
from tests.plugins.timetable_formats.feeds import FREQUENCIES
from tests.sdk.formats.test_mutations import ROUNDS, mutated, outcome
from tests.support.samples.timetables import feed_tables, write_feed, write_samples

TABLES = feed_tables() | {
    "frequencies.txt": FREQUENCIES + "S1-2,9:00:00,10:00:00,1200\n",
    "calendar_dates.txt": "service_id,date,exception_type\nweekday,20240106,1\n",
    "transfers.txt": "from_stop_id,to_stop_id,transfer_type,min_transfer_time\ns3,s3,2,60\n",
}


@pytest.mark.parametrize(
    "name", ["valley.zip", "Events-expanded.giv", "Activities-expanded.giv", "project.sm"]
)
def test_a_damaged_file(tmp_path, name):
    write_samples(tmp_path)
    path, refused = tmp_path / name, 0
    original = path.read_bytes()
    for seed in range(ROUNDS):
        path.write_bytes(mutated(original, random.Random(seed)))
        refused += outcome(path) is None
    assert refused


@pytest.mark.parametrize("name", sorted(TABLES.keys() - {"agency.txt"}))
def test_a_feed_with_a_damaged_table_is_refused_or_can_be_solved(tmp_path, name):
    read = 0
    for seed in range(60):
        tables = TABLES | {name: mutated(TABLES[name].encode(), random.Random(seed))}
        if problem := outcome(write_feed(tmp_path / "feed.zip", tables)):
            assert not surefoot.validate(problem, max_delay=1, max_affected=1)
            read += 1
    assert read
