"""What all readers share: encodings, compression, limits, and telling the format."""

import bz2
import gc
import gzip
import lzma
import os
import threading
import tracemalloc

import pytest

import surefoot
from surefoot.files import limits
from surefoot.files.reading import find_reader
from surefoot.plugin import Source
from tests.sdk.formats.helpers import notices, unzipped, workbook, zipped
from tests.support.reference import reference_path

EDGES = b"from,to\na,b\n"


@pytest.mark.parametrize(
    ("code_page", "towns"),
    [
        ("cp1252", ("Köln", "Saint-Étienne")),
        ("cp1252", ("São João", "L’Haÿ – Süd")),
        ("cp1252", ("Þórshöfn", "Hämeenkyrö")),
        ("cp1250", ("Łódź", "Białystok")),
        ("cp1251", ("Москва", "Уфа")),
    ],
)
def test_a_code_page_is_guessed_with_a_notice(read, code_page, towns):
    problem = read("a.csv", f"from,to\n{','.join(towns)}\n".encode(code_page))
    assert problem.node_ids == towns
    assert f"{code_page}: line 2 has" in notices(problem) and "-i encoding=" in notices(problem)


@pytest.mark.parametrize(("code_page", "town"), [("cp932", "東京都"), ("gbk", "北京市")])
def test_an_unclear_code_page_is_settled_by_the_option(read, refusal, code_page, town):
    content = f"from,to\na,{town}\n".encode(code_page)
    message = refusal("a.csv", content)
    assert f"'{town}' in {code_page}" in message and "-i encoding=NAME" in message
    assert read("a.csv", content, encoding=code_page).node_ids == ("a", town)


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        ("from,to\nKöln,b\n".encode() + b"D\xfcren,b\n", {}, "line 3: The text is UTF-8, but"),
        (b"from,to\rK\xf6ln,b\r", {"encoding": "utf-8"}, "line 2: This is not utf-8 text"),
        (EDGES, {"encoding": "klingon"}, "no encoding 'klingon'"),
        (EDGES, {"encoding": "base64"}, "no encoding 'base64'"),
        (EDGES.decode().encode("utf-16")[:-1], {}, "not utf-16-le text"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", {}, "not a text file"),
        (gzip.compress(EDGES, mtime=0)[:-6], {}, "truncated"),
    ],
)
def test_refusals(refusal, content, options, cause):
    assert cause in refusal("a.csv", content, **options)


@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress, lzma.compress, bytes])
@pytest.mark.parametrize("name", ["a.csv", "a.csv.gz"])
def test_the_content_tells_the_compression(read, compress, name):
    assert read(name, compress(EDGES)).node_ids == ("a", "b")


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_pipe_is_read_once(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    writer = threading.Thread(target=(tmp_path / "pipe").write_bytes, args=[EDGES])
    writer.start()
    assert surefoot.load(tmp_path / "pipe", "csv").edge_count == 1
    writer.join()


def test_an_oversized_file_is_refused_without_being_held(write, tmp_path):
    with (tmp_path / "sparse.csv").open("wb") as stream:
        stream.truncate(limits.MOST_BYTES + 1)
    packed = write("packed.csv.gz", gzip.compress(b"a,b\n" * 2**18) * 300)
    parts = unzipped(workbook(Edges=[])) | {"xl/worksheets/sheet1.xml": b" " * 2**25}
    for path in (tmp_path / "sparse.csv", packed, write("packed.xlsx", zipped(parts))):
        tracemalloc.start()
        with pytest.raises(surefoot.InvalidProblem, match="more than the limit"):
            surefoot.load(path)
        _, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        assert peak < 2 * limits.SMALL_BYTES


def test_large_compressed_content_within_the_limits_is_read_whole(write):
    piece = os.urandom(2**14) + bytes(2**20)
    path = write("a.gz", gzip.compress(piece) * 20)
    assert Source(path).bytes() == piece * 20


def test_too_many_attributes_are_refused_but_empty_columns_do_not_count(read, refusal):
    header = "from,to," + ",".join(f"c{number}" for number in range(1000))
    assert "limit is 1000" in refusal("a.csv", f"{header}\na,b\n")
    assert read("a.csv", EDGES.replace(b"\n", b"," * 16000 + b"\n")).edge_count == 1


def test_reading_leaves_the_garbage_collector_on(refusal):
    refusal("a.json", "{")
    assert gc.isenabled()


@pytest.mark.parametrize(
    ("name", "reader"),
    [
        ("roads.csv", "csv"),
        ("roads.xlsx", "xlsx"),
        ("rhineland.json", "json"),
        ("rhineland.graphml", "graphml"),
        ("rhineland.gml", "gml"),
        ("rhineland.gr", "dimacs"),
        ("Rhineland_net.tntp", "tntp"),
    ],
)
@pytest.mark.parametrize("saved_as", ["download", "download.txt", "download.xml"])
def test_the_content_tells_the_format(samples, write, name, reader, saved_as):
    path = write(saved_as, (samples / name).read_bytes())
    assert find_reader(path).name == reader
    assert surefoot.load(path).edge_count == surefoot.load(samples / name).edge_count


def test_every_public_file_opens_but_periodic_timetables():
    paths = [p for p in reference_path("data").rglob("*") if p.is_file() and p.suffix != ".md"]
    assert paths
    for path in paths:
        if "periodic" in path.name:
            with pytest.raises(surefoot.InvalidProblem, match=r"(?i): .*periodic"):
                surefoot.load(path)
        else:
            assert surefoot.load(path).edge_count, path
