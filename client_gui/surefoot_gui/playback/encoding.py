"""Writes frames as a GIF or an MP4."""

import subprocess
import tempfile
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

import imageio_ffmpeg
import numpy as np
from PIL import Image

from surefoot.arrays import Array
from surefoot.errors import SurefootError

_FLAT_COLOURS, _BLENDED_COLOURS = 40, 23
_UNKNOWN = 255


class GifPalette:
    """The commonest colours of `samples` exactly, and a spread of those on edges and in text."""

    def __init__(self, samples: Iterable[Image.Image]) -> None:
        pixels = np.vstack([np.asarray(sample) for sample in samples])
        codes, counts = np.unique(_codes(pixels), return_counts=True)
        flat = _channels(codes[np.argsort(-counts)[:_FLAT_COLOURS]])
        distinct = Image.fromarray(_channels(codes)[None].astype(np.uint8))
        blended = np.reshape(distinct.quantize(_BLENDED_COLOURS).getpalette() or [], (-1, 3))
        self._colours = np.vstack([flat, blended])
        # Pillow's own mapping is rough enough to turn one pale tint into another.
        self._nearest = np.full(2**24, _UNKNOWN, dtype=np.uint8)

    def indexed(self, frame: Image.Image) -> Image.Image:
        codes = _codes(np.asarray(frame))
        new = np.unique(codes[self._nearest[codes] == _UNKNOWN])
        distances = np.abs(_channels(new)[:, None] - self._colours).sum(axis=2)
        self._nearest[new] = distances.argmin(axis=1)
        image = Image.fromarray(self._nearest[codes])
        image.putpalette(self._colours.ravel().tolist())
        return image


def write_gif(
    path: Path, frames: Iterable[Image.Image], count: int, fps: int, palette: GifPalette
) -> None:
    """With one palette and no dithering, a frame stores only the pixels that changed."""
    indexed = map(palette.indexed, frames)
    # A GIF counts in hundredths of a second.
    milliseconds = (10 * np.diff(np.arange(count + 1) * 100 // fps)).tolist()
    next(indexed).save(
        path, "GIF", save_all=True, append_images=indexed, duration=milliseconds, loop=0
    )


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


def _codes(pixels: Array) -> Array:
    """Each colour as one number."""
    red, green, blue = (pixels[..., channel].astype(np.int32) for channel in range(3))
    return np.asarray(red << 16 | green << 8 | blue)


def _channels(codes: Array) -> Array:
    return np.asarray(codes[:, None] >> np.array([16, 8, 0]) & 255)
