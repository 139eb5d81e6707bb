import igraph
import numpy as np
import pytest

import surefoot
from surefoot.files import limits
from surefoot_plugins.timetables.formats import gtfs_files
from tests.plugins.timetable_formats.feeds import (
    FREQUENCIES,
    STOP_TIMES,
    feed,
    load,
    published,
    transfers,
)
from tests.support.samples.timetables import feed_tables, write_feed

DATES = "service_id,date,exception_type\n"
RULES = "from_stop_id,to_stop_id,transfer_type,min_transfer_time\n"


def test_events_carry_station_trip_and_time(tmp_path):
    problem = load(feed(tmp_path))
    assert (problem.node_count, problem.time_unit) == (40, "min")
    event = problem.to_dict()["nodes"][problem.node_index("S1-1:2:dep")]
    assert event.items() >= {"station": "Central", "trip": "S1-1", "kind": "departure"}.items()
    assert event["published"] == event["x"] == 7 * 60 + 7
    assert event["distance"] == pytest.approx(5.56)
    assert (np.diff(problem.nodes["distance"].values[:6]) >= 0).all()


def test_the_model_follows_the_solver(tmp_path):
    path, connection = feed(tmp_path), ("S1-1:4:arr", "S2-1:1:dep")
    assert transfers(surefoot.load(path, solver="tree-slack"))[connection] == 4
    assert transfers(surefoot.load(path))[connection] == 2
    assert load(path, model="tree").solver == "tree-slack"


def test_a_tree_keeps_the_last_feeder_and_a_network_all(tmp_path):
    path = feed(tmp_path)
    assert len(transfers(load(path, transfer_window=3))) == 0
    network = transfers(load(path, transfer_window=40))
    assert [a for a, b in network if b == "S2-2:1:dep"] == ["S1-1:4:arr", "S1-2:4:arr"]
    assert set(transfers(load(path, transfer_window=40, model="tree")).values()) == {4}


@pytest.mark.parametrize(
    ("rule", "durations"),
    [("s3,s3,2,180", {3}), ("s3,s3,2,300", set()), ("s3,s3,3,", set()), ("s3,s3,1,", {0})],
)
def test_transfer_rules(tmp_path, rule, durations):
    assert set(transfers(load(feed(tmp_path, transfers=RULES + rule))).values()) == durations


def test_platforms_of_one_station_connect(tmp_path):
    tables = feed_tables()
    stops = tables["stops.txt"].replace("stop_lon", "stop_lon,parent_station") + "p2,Two,,,s3\n"
    stop_times = tables["stop_times.txt"].replace("s3,1", "p2,1")
    problem = load(feed(tmp_path, stops=stops, stop_times=stop_times))
    assert len(transfers(problem)) == 4
    assert problem.nodes["station"][problem.node_index("S2-1:1:dep")] == "Junction"


@pytest.mark.parametrize("model", ["tree", "network"])
def test_transfers_of_no_duration_make_no_cycle(tmp_path, model):
    rows = "S1-1,8:00,8:00,s0,1\nS1-1,8:00,8:00,s1,2\nS1-2,8:00,8:00,s1,1\nS1-2,8:00,8:00,s0,2\n"
    problem = load(feed(tmp_path, stop_times=STOP_TIMES + rows), min_transfer=0, model=model)
    assert len(transfers(problem)) == 1
    assert igraph.Graph(np.column_stack([problem.sources, problem.targets]), directed=True).is_dag()


@pytest.mark.parametrize(
    ("times", "expected"),
    [
        (("23:50:00", "24:10:30", "49:00:00"), [1430, 1450.5, 2940]),
        ((" 5:00:00", "005:10:00", "5:20"), [300, 310, 320]),
        (("23:50:00", "00:05:00", "00:20:00"), [1430, 1445, 1460]),
        (("08:00:00", "", "08:30:00"), [480, 490, 510]),
    ],
)
def test_times_as_feeds_write_them(tmp_path, times, expected):
    calls = zip(times, ("s0", "s1", "s3"), (5, 10, 100), strict=True)
    rows = [f"S1-1,{time},{time},{stop},{sequence}\n" for time, stop, sequence in calls]
    problem = load(feed(tmp_path, stop_times=STOP_TIMES + "".join(reversed(rows))))
    assert sorted(set(published(problem).values())) == expected


def test_frequencies_repeat_a_trip(tmp_path):
    problem = load(feed(tmp_path, frequencies=FREQUENCIES + "S2-1,10:00:00,10:40:00,1200"))
    times = published(problem)
    assert (times["S2-1:1:dep"], times["S2-1@10:20:00:3:arr"]) == (600, 637)
    assert len(set(problem.nodes["trip"].to_list())) == 9


def test_the_default_day_is_the_busiest(tmp_path):
    trips = feed_tables()["trips.txt"].replace("weekday,S2-4", "fair,S2-4")
    dates = DATES + "fair,20240306,1\nfair,20240305,1\nweekday,20240305,2\n"
    path = feed(tmp_path, trips=trips, calendar_dates=dates)
    assert load(path).name == "feed, Wednesday 2024-03-06"
    assert load(path, date="2024-03-05").node_count == 4
    assert load(path, date=20240307).node_count == 36


def test_a_feed_with_only_calendar_dates(tmp_path):
    path = feed(tmp_path, calendar=None, calendar_dates=DATES + "weekday,20240609,1")
    assert load(path).name == "feed, Sunday 2024-06-09"


@pytest.mark.parametrize(
    ("options", "trips"),
    [
        ({"route": "S2"}, 4),
        ({"route": "S1, S2"}, 8),
        ({"route_type": "rail"}, 4),
        ({"route_type": 0}, 4),
        ({"start": "7:30", "end": "8:00"}, 2),
    ],
)
def test_filters(tmp_path, options, trips):
    assert len(set(load(feed(tmp_path), **options).nodes["trip"].to_list())) == trips


def test_marks_spaces_and_folders_change_nothing(tmp_path):
    expected = load(feed(tmp_path))
    odd = {
        f"export/{name}": "\ufeff" + text.replace(",", " , ").replace("\n", "\r\n") + "\r\n"
        for name, text in feed_tables().items()
    }
    assert load(write_feed(tmp_path / "feed.zip", odd | {"__MACOSX/._x": "\0"})) == expected
    (tmp_path / "feed").mkdir()
    for name, text in feed_tables().items():
        (tmp_path / "feed" / name).write_text(text)
    assert load(tmp_path / "feed") == expected


def test_a_trip_that_goes_back_in_time_is_left_out_with_a_notice(tmp_path):
    stop_times = feed_tables()["stop_times.txt"].replace("07:13:00", "07:01:00")
    problem = load(feed(tmp_path, stop_times=stop_times))
    assert problem.node_count == 34
    assert "'S1-1' goes back in time (stop_times.txt, line 4)" in problem.notices[-1]


@pytest.mark.parametrize(
    ("changes", "options", "message"),
    [
        ({}, {"date": "2024-01-06"}, "no service on Saturday .* 2024-01-01 to 2024-12-31"),
        ({}, {"date": "2031-01-06"}, "nearest day with service is Tuesday 2024-12-31"),
        ({}, {"date": "6/1/24"}, "not a date like 2024-03-18"),
        ({}, {"route": "S3"}, "Unknown route 'S3'"),
        ({}, {"route_type": "ferry"}, "The feed has: 0 and 2"),
        ({}, {"start": "20:00"}, "trips start from 07:00:00 to 08:54:00"),
        ({"stop_times": None}, {}, "not a GTFS feed"),
        ({"trips": "route_id,trip_id,service_id\nS1,S1-1,x"}, {}, "no day for .* services: 'x'"),
        ({"trips": None}, {}, "has no trips.txt"),
        ({"trips": "route_id,trip_id\n"}, {}, "no column 'service_id'"),
        ({"stop_times": STOP_TIMES + "S1-1,noon,,s0,1"}, {}, "line 2: arrival_time is 'noon'"),
        ({"stop_times": STOP_TIMES + "S1-1,8:00,,zz,1"}, {}, "line 2: The stop 'zz' is not in"),
        ({"frequencies": FREQUENCIES + "S1-1,8:00,9:00,0"}, {}, "headway_secs must be above 0"),
        ({"frequencies": FREQUENCIES + "S1-1,0:00,9999:00,1"}, {}, "limit of 2,500,000"),
        ({"shapes": "0" * (limits.SMALL_BYTES + 1)}, {}, "unpacks to more than the limit"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(tmp_path, changes, options, message):
    with pytest.raises(surefoot.InvalidProblem, match=message):
        load(feed(tmp_path, **changes), **options)


def test_the_size_limit_covers_all_tables_together(tmp_path, monkeypatch):
    monkeypatch.setattr(gtfs_files, "MOST_BYTES", 1000)
    with pytest.raises(surefoot.InvalidProblem, match="more than the limit"):
        load(feed(tmp_path))
