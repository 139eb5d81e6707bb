"""A GTFS feed, a LinTim network and a PSPLIB project, for the timetable pages and tests."""

import zipfile

_STATIONS = ("Harbour", "Central", "Mill Lane", "Junction", "Upton", "Lakeside")
_LINES = {
    # Route: its stations by position, the minutes from one to the next, and its first departure.
    "S1": ((0, 1, 2, 3), 6, 7 * 60),
    "S2": ((3, 4, 5), 8, 7 * 60 + 24),
}
_TRIPS_A_LINE = 4
_HEADWAY = 30


def feed_tables():
    """Line S2 leaves Junction four minutes after S1 gets there. Weekdays in 2024."""
    trips, stop_times = [], []
    for route, (stations, drive, first) in _LINES.items():
        for number in range(_TRIPS_A_LINE):
            trip, minute = f"{route}-{number + 1}", first + number * _HEADWAY
            trips.append(f"{route},weekday,{trip}\n")
            for sequence, station in enumerate(stations, 1):
                leaves = minute + (station not in (stations[0], stations[-1]))
                stop_times.append(
                    f"{trip},{_clock(minute)},{_clock(leaves)},s{station},{sequence}\n"
                )
                minute = leaves + drive
    stops = [f"s{n},{name},{50 + n / 20:.2f},8.00\n" for n, name in enumerate(_STATIONS)]
    return {
        "agency.txt": "agency_name,agency_url,agency_timezone\n"
        "Valley Rail,https://example.org,Europe/Berlin\n",
        "calendar.txt": "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,"
        "start_date,end_date\nweekday,1,1,1,1,1,0,0,20240101,20241231\n",
        "routes.txt": "route_id,route_short_name,route_type\nS1,S1,2\nS2,S2,0\n",
        "stops.txt": "stop_id,stop_name,stop_lat,stop_lon\n" + "".join(stops),
        "trips.txt": "route_id,service_id,trip_id\n" + "".join(trips),
        "stop_times.txt": "trip_id,arrival_time,departure_time,stop_id,stop_sequence\n"
        + "".join(stop_times),
    }


def write_feed(path, tables):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in tables.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return path


def _clock(minute):
    return f"{minute // 60:02}:{minute % 60:02}:00"


LINTIM_EVENTS = """\
# event-id; periodic-id; type; time; passengers; stop-id
1; 1; "departure"; 28800; 0; 1
2; 2; "arrival"; 29100; 20; 2
3; 3; "departure"; 29160; 0; 2
4; 4; "arrival"; 29460; 35.5; 3
5; 5; "departure"; 29340; 0; 2
6; 6; "arrival"; 29700; 12; 4
"""
LINTIM_ACTIVITIES = """\
# activity-id; periodic-id; type; tail-event-id; head-event-id; lower-bound; upper-bound; passengers
1; 1; "drive"; 1; 2; 240; 360; 60
2; 2; "wait"; 2; 3; 60; 180; 28
3; 3; "drive"; 3; 4; 300; 360; 35.5
4; 4; "change"; 2; 5; 180; 3720; 12
5; 5; "drive"; 5; 6; 330; 420; 12
"""

PSPLIB = """\
************************************************************************
projects                      :  1
jobs (incl. supersource/sink ):  6
horizon                       :  14
RESOURCES
  - renewable                 :  1   R
************************************************************************
PRECEDENCE RELATIONS:
jobnr.    #modes  #successors   successors
   1        1          2           2   3
   2        1          2           4   5
   3        1          1           5
   4        1          1           6
   5        1          1           6
   6        1          0
************************************************************************
REQUESTS/DURATIONS:
jobnr. mode duration  R 1
------------------------------------------------------------------------
  1      1     0       0
  2      1     3       2
  3      1     5       1
  4      1     4       2
  5      1     2       1
  6      1     0       0
************************************************************************
RESOURCEAVAILABILITIES:
  R 1
    3
************************************************************************
"""


def write_samples(folder):
    write_feed(folder / "valley.zip", feed_tables())
    (folder / "Events-expanded.giv").write_text(LINTIM_EVENTS)
    (folder / "Activities-expanded.giv").write_text(LINTIM_ACTIVITIES)
    (folder / "project.sm").write_text(PSPLIB)
