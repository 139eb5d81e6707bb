import bz2
import gzip

import osmium
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import surefoot
from tests.support.samples.srdg import osm_text, riverside

NODES = {1: (0, 0), 2: (900, 0), 3: (0, 100), 4: (0, 400), 5: (400, 400), 6: (0, 800)}
RIVER = ([1, 2], {"waterway": "river", "name": "Amber"})
UPHILL = ([3, 4, 6], {"highway": "primary"})


@pytest.fixture
def read(tmp_path):
    def read(*ways, nodes=NODES, solver="srdg", **options):
        path = tmp_path / "town.osm"
        path.write_text(osm_text(nodes, ways), encoding="utf-8")
        return surefoot.load(path, solver=solver, options=options)

    return read


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    """The sample town in every form."""
    folder, text = tmp_path_factory.mktemp("osm"), riverside().encode()
    (folder / "town.osm").write_bytes(text)
    (folder / "town.osm.gz").write_bytes(gzip.compress(text, mtime=0))
    (folder / "town.osm.bz2").write_bytes(bz2.compress(text))
    for name, form in (("town.osm.pbf", "pbf"), ("town.pbf", "pbf,pbf_compression=none")):
        with osmium.SimpleWriter(osmium.io.File(str(folder / name), form)) as writer:
            for element in osmium.FileProcessor(folder / "town.osm"):
                writer.add(element)
    return folder


def links(problem):
    ends = zip(problem.ids_of(problem.sources), problem.ids_of(problem.targets), strict=True)
    return [
        f"{a}{'>' if one_way else '-'}{b}"
        for (a, b), one_way in zip(ends, problem.edge_directed, strict=True)
    ]


@pytest.mark.parametrize("name", ["town.osm.gz", "town.osm.bz2", "town.osm.pbf", "town.pbf"])
def test_every_form_gives_the_same_problem(files, name):
    assert surefoot.load(files / name) == surefoot.load(files / "town.osm")


def test_the_sample_solves_as_it_is_and_names_its_streets(files):
    town = surefoot.load(files / "town.osm")
    solution = surefoot.solve(town)
    assert solution.status == "optimal"
    assert town.edges["name"][solution.blame.edges[0]] in solution.message
    assert (town.geographic, town.time_unit) == (True, "s")
    assert [(shape.kind, shape.name) for shape in town.shapes] == [("water", "Amber")]


def test_times_deadlines_capacities_and_zones(read):
    side = ([4, 5], {"highway": "residential"})
    town = read(RIVER, UPHILL, side, flood_speed=2, driving_speed=36, routes=5)
    assert links(town) == ["3>4", "4>3", "4>6", "6>4", "4-5"]
    assert town.edges["length"].to_list() == [300, 300, 400, 400, 400]
    assert town.edges["time"].to_list() == [30, 30, 40, 40, 40]
    assert town.edges["deadline"].to_list() == [50, 50, 200, 200, 200]
    assert town.nodes["capacity"].to_list() == [2, 5, 1, 2]
    assert town.nodes["zone"].to_list() == ["0", "A", "A", "B"]
    assert [route.nodes[-1] for route in town.routes] == ["6"] * 5


@pytest.mark.parametrize(
    ("tags", "options", "expected"),
    [
        ({"highway": "secondary"}, {}, ["4>5", "5>4"]),
        ({"highway": "secondary", "lanes": "1"}, {}, ["4-5"]),
        ({"highway": "secondary", "oneway": "alternating"}, {}, ["4-5"]),
        ({"highway": "secondary", "oneway": "yes", "lanes": "1"}, {}, ["4>5"]),
        ({"highway": "secondary", "oneway": "-1"}, {}, ["5>4"]),
        ({"highway": "secondary", "junction": "roundabout"}, {}, ["4>5"]),
        ({"highway": "motorway"}, {}, ["4>5"]),
        ({"highway": "motorway", "oneway": "no"}, {}, ["4>5", "5>4"]),
        ({"highway": "residential", "lanes": "2"}, {}, ["4>5", "5>4"]),
        ({"highway": "residential"}, {"narrow": "tagged"}, ["4>5", "5>4"]),
        ({"highway": "residential", "narrow": "yes"}, {"narrow": "tagged"}, ["4-5"]),
        ({"highway": "residential", "narrow": "yes"}, {"narrow": "none"}, ["4>5", "5>4"]),
        ({"highway": "residential", "access": "no"}, {}, []),
        ({"highway": "residential", "access": "no", "motorcar": "yes"}, {}, ["4-5"]),
        ({"highway": "footway"}, {}, []),
        ({"highway": "service"}, {}, []),
        ({"highway": "service"}, {"service_roads": True}, ["4-5"]),
    ],
)
def test_tags_decide_how_a_street_is_driven(read, tags, options, expected):
    town = read(RIVER, UPHILL, ([4, 5], tags), **options)
    assert [link for link in links(town) if "5" in link] == expected


def test_a_way_cut_at_the_border_keeps_its_parts_and_is_not_bridged(read):
    cut = ([99, 3, 4, 98, 5, 6, 97], {"highway": "residential"})
    town = read(([96, *RIVER[0]], RIVER[1]), cut)
    assert links(town) == ["3-4", "5-6"]
    assert "inside the extract of 1 street" in town.notices[-1]
    assert "2 junctions with no way to safety" in town.notices[0]


def test_parallel_streets_give_routes_that_name_their_edges(read):
    town = read(RIVER, ([3, 5, 6], {"highway": "primary"}), UPHILL)
    assert town.edges["length"][surefoot.solve(town).paths[0].edges[0]] == 700


def test_a_map_with_no_river_says_what_to_supply_and_still_serves_path_solvers(read):
    stream = (RIVER[0], {"waterway": "stream"})
    with pytest.raises(surefoot.InvalidProblem, match=r"town\.osm: .*no river.*-i river=stream"):
        read(stream, UPHILL)
    assert "no river" in read(UPHILL, solver=None).notices[0]
    assert read(stream, UPHILL, river="stream").routes
    streets = read(UPHILL, solver="robust-path")
    assert (links(streets), streets.notices) == (["3-6"], ())
    assert {"length", "time", "cost"} <= set(streets.edges)
    assert surefoot.solve(streets, "robust-path", source="3", target="6").objective == 700


def test_a_river_is_chosen_by_name(read):
    other = ([5, 6], {"waterway": "river", "name": "Beck"})
    assert [shape.name for shape in read(RIVER, other, UPHILL, river="amber").shapes] == ["Amber"]
    with pytest.raises(surefoot.InvalidProblem, match="Did you mean 'Amber'"):
        read(RIVER, UPHILL, river="Ambre")


def test_an_editors_negative_ids_and_deleted_ways(read, tmp_path):
    nodes = {-node: position for node, position in NODES.items()}
    text = osm_text(nodes, [([-1, -2], RIVER[1]), ([-3, -6], UPHILL[1]), ([-6, -5], UPHILL[1])])
    (tmp_path / "edited.osm").write_text(text.replace('way id="3"', 'way id="3" action="delete"'))
    assert links(surefoot.load(tmp_path / "edited.osm")) == ["-3>-6", "-6>-3"]


def test_faulty_files_get_a_message(read, tmp_path):
    with pytest.raises(surefoot.InvalidProblem, match="no streets for cars"):
        read(RIVER)
    (tmp_path / "cut.osm").write_text(riverside()[:900])
    with pytest.raises(surefoot.InvalidProblem, match=r"cut\.osm: .*line \d+"):
        surefoot.load(tmp_path / "cut.osm")


MUTATIONS = st.tuples(
    st.sampled_from(range(9973)),
    st.integers(0, 40),
    st.binary(max_size=4) | st.sampled_from([b"9", b"-", b"1e999", b"nan", b"<nd/>", b'"', b"&"]),
)


@settings(max_examples=200)
@given(
    st.sampled_from(["town.osm", "town.osm.gz", "town.osm.pbf", "town.pbf"]),
    st.lists(MUTATIONS, min_size=1, max_size=3),
)
def test_a_mutated_file_gives_a_result_or_a_clear_error(files, name, mutations):
    content = (files / name).read_bytes()
    for place, removed, added in mutations:
        at = place * len(content) // 9973
        # Mostly overwrite, since a change of length breaks a binary file at once.
        content = content[:at] + added + content[at + (removed if removed > 20 else len(added)) :]
    path = files / f"mutated-{name}"
    path.write_bytes(content)
    try:
        town = surefoot.load(path, solver="srdg")
    except surefoot.InvalidProblem as error:
        assert path.name in str(error)
    else:
        assert surefoot.solve(town).has_plan
