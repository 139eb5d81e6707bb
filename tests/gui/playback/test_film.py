import os
import subprocess
import sys

import imageio_ffmpeg
import numpy as np
import pytest
from PIL import Image, ImageColor, ImageSequence

import surefoot
from surefoot_gui.main import main
from surefoot_gui.playback.export_dialog import ExportDialog
from surefoot_gui.theme import DARK
from tests.gui.driving import choose, click, dialog, name_file, wait_for
from tests.gui.playback.watching import watch

SHORT = ("--seconds", "1", "--size", "480x320")


@pytest.fixture
def export(qapp, gui_server, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    surefoot.save(surefoot.generate("transplant"), "trip.json")

    def run(*arguments):
        status = main(["--server", gui_server.address, *arguments])
        return status, *capsys.readouterr()

    return run


def test_a_gif_is_made_with_no_display_and_no_server(tmp_path):
    environment = {k: v for k, v in os.environ.items() if not k.endswith(("DISPLAY", "PLATFORM"))}
    command = [sys.executable, "-m", "surefoot_gui", "--example", "morning-express", *SHORT]
    command += ["--worst-case", "--compare", "--theme", "dark", "--fps", "10", "--export", "a.gif"]
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert "Robust plan: 4 events move, within the limit of 4" in done.stdout
    with Image.open(tmp_path / "a.gif") as film:
        durations = [frame.info["duration"] for frame in ImageSequence.Iterator(film)]
        assert (film.size, len(durations), sum(durations)) == ((480, 320), 10, 6000)
        corner = film.convert("RGB").getpixel((470, 70))
    assert np.abs(np.subtract(corner, ImageColor.getrgb(DARK.canvas))).max() <= 4


def test_an_mp4_follows_the_flags(export):
    flags = ("-p", "target=Harbour", "--fail", "Mill-Market", "--size", "481x321", "--fps", "5")
    status, out, _ = export("trip.json", "--seconds", "1", "--export", "a.mp4", *flags)
    assert status == 0 and "Mill-Market" in out
    reader = imageio_ffmpeg.read_frames("a.mp4")
    assert next(reader)["size"] == (480, 320)
    frames = list(reader)
    assert len(frames) == 30 and frames[0] != frames[-1]


def test_a_saved_solution_is_played_with_the_parameters_it_records(export):
    solution = surefoot.solve(surefoot.load("trip.json"), target="Mill")
    surefoot.save(solution, "answer.json")
    status, out, _ = export("trip.json", "--solution", "answer.json", "--export", "a.gif", *SHORT)
    assert status == 0 and f"after {solution.metrics['nominal_length']:g} min" in out


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        ("trip.json --export a.avi", 2, "must end in .gif or .mp4"),
        ("trip.json --export nowhere/a.gif", 2, "no such folder"),
        ("--export a.gif", 2, "a FILE or --example"),
        ("--example transplan --export a.gif", 2, "Did you mean 'transplant'?"),
        ("trip.json --export a.gif --size big", 2, "WIDTHxHEIGHT"),
        ("trip.json --export a.gif --size 10x10", 2, "from 320x240"),
        ("trip.json --export a.gif --seconds nan", 2, "more than 0"),
        ("trip.json --export a.gif --fps 0", 2, "from 1 to 50"),
        ("trip.json --export a.gif --size 4000x4000", 2, "too much for a GIF"),
        ("trip.json --export a.gif --fail 0 --worst-case", 2, "not both"),
        ("trip.json --export a.gif --fail Mill-Moon", 2, "no edge 'Mill-Moon'"),
        ("trip.json --export a.gif --delay 0=3", 2, "does not simulate delays"),
        ("trip.json --export a.gif -s orp-bounded -p max_robust_length=1", 1, "no plan to film"),
    ],
)
def test_bad_flags_get_one_message_and_no_file(export, tmp_path, arguments, status, words):
    exit_status, _, error = export(*arguments.split())
    assert exit_status == status and words in error and error.count("\n") == 1
    assert [path.name for path in tmp_path.iterdir()] == ["trip.json"]


def test_a_failing_encoder_leaves_the_old_film(export, tmp_path, monkeypatch):
    (tmp_path / "a.mp4").write_text("old")
    monkeypatch.setenv("IMAGEIO_FFMPEG_EXE", sys.executable)
    status, _, error = export("trip.json", "--export", "a.mp4", *SHORT)
    assert status == 1 and "The video encoder failed" in error
    assert (tmp_path / "a.mp4").read_text() == "old"


def start_export(window, path, seconds):
    window.stage.export.trigger()
    form = dialog(ExportDialog)
    choose(form.film_size, "640 × 360")
    form.seconds.setValue(seconds)
    click(form.save)
    name_file(path)
    return form


def test_the_window_exports_in_the_background(window, tmp_path):
    watch(window, "river-town")
    told = []
    window.session.told.connect(told.append)
    start_export(window, tmp_path / "town", 1)
    wait_for(lambda: "Exported town.gif." in told)
    with Image.open(tmp_path / "town.gif") as film:
        assert film.size == (640, 360) and film.n_frames > 5


def test_a_cancelled_export_leaves_nothing(window, tmp_path):
    watch(window, "transplant")
    (tmp_path / "films").mkdir()
    form = start_export(window, tmp_path / "films" / "long", 200)
    wait_for(lambda: any((tmp_path / "films").iterdir()))
    form.reject()
    wait_for(lambda: window.session.background.idle)
    assert not any((tmp_path / "films").iterdir())
