"""Writes frames as a GIF or an MP4."""

import subprocess
import tempfile
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path

import imageio_ffmpeg
import numpy as np
from PIL import Image

from surefoot.errors import SurefootError

_GIF_COLOURS = 127
_PALETTE_SAMPLES = 7


def write_gif(path: Path, frames: Iterable[Image.Image], fps: int, palette: Image.Image) -> None:
    """With one palette and no dithering, a frame stores only the pixels that changed."""
    indexed = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    # A GIF counts in hundredths of a second.
    milliseconds = round(100 / fps) * 10
    next(indexed).save(
        path, "GIF", save_all=True, append_images=indexed, duration=milliseconds, loop=0
    )


def gif_palette(frame_at: Callable[[float], Image.Image]) -> Image.Image:
    """The colours of frames from all through a film; `frame_at` takes a share of its length."""
    samples = [np.asarray(frame_at(share)) for share in np.linspace(0, 1, _PALETTE_SAMPLES)]
    return Image.fromarray(np.vstack(samples)).quantize(_GIF_COLOURS, Image.Quantize.MAXCOVERAGE)


def write_mp4(path: Path, frames: Iterable[Image.Image], fps: int, size: tuple[int, int]) -> None:
    """H.264 in the form that browsers and slide programs play. Both sides must be even."""
    command = [
        *(imageio_ffmpeg.get_ffmpeg_exe(), "-loglevel", "error", "-y"),
        *("-f", "rawvideo", "-pix_fmt", "rgb24", "-s", f"{size[0]}x{size[1]}", "-r", str(fps)),
        *("-i", "pipe:", "-c:v", "libx264", "-preset", "veryfast", "-tune", "animation"),
        *("-pix_fmt", "yuv420p", "-movflags", "+faststart", "-f", "mp4", str(path.absolute())),
    ]
    with tempfile.TemporaryFile() as log:
        # If the encoder gives up, the pipe breaks; its status and log say why.
        with (
            suppress(BrokenPipeError),
            subprocess.Popen(command, stdin=subprocess.PIPE, stderr=log) as encoder,
        ):
            assert encoder.stdin is not None
            for frame in frames:
                encoder.stdin.write(frame.tobytes())
        if encoder.returncode:
            log.seek(0)
            reason = log.readline().decode(errors="replace").strip()
            raise SurefootError(f"The video encoder failed: {reason}")
