import surefoot
from tests.support.samples.timetables import feed_tables, write_feed

STOP_TIMES = "trip_id,arrival_time,departure_time,stop_id,stop_sequence\n"
FREQUENCIES = "trip_id,start_time,end_time,headway_secs\n"


def feed(folder, **changes):
    """The sample feed, with tables replaced, or removed by None."""
    tables = feed_tables() | {f"{name}.txt": text for name, text in changes.items()}
    kept = {name: text for name, text in tables.items() if text is not None}
    return write_feed(folder / "feed.zip", kept)


def load(path, **options):
    return surefoot.load(path, options=options)


def published(problem):
    return dict(zip(problem.node_ids, problem.nodes["published"].to_list(), strict=True))


def transfers(problem):
    kinds, durations = problem.edges["kind"], problem.edges["duration"]
    return {
        tuple(problem.ids_of([problem.sources[edge], problem.targets[edge]])): durations[edge]
        for edge in range(problem.edge_count)
        if kinds[edge] == "transfer"
    }
