"""The size and pace of a film. Light to import, so that the command line can check them."""

from dataclasses import dataclass
from pathlib import Path

from surefoot.errors import InvalidProblem

USUAL_FPS = {".gif": 12, ".mp4": 30}
USUAL_SIZE = 960, 540
SMALLEST_SIZE, LARGEST_SIDE = (320, 240), 4096
MOST_FPS, MOST_SECONDS = 50, 600


@dataclass(frozen=True)
class FilmSettings:
    """Without `seconds` or `fps`, the film takes what suits the playback and the format."""

    size: tuple[int, int] = USUAL_SIZE
    seconds: float | None = None
    fps: int | None = None

    def __post_init__(self) -> None:
        width, height = self.size
        if width < SMALLEST_SIZE[0] or height < SMALLEST_SIZE[1] or max(self.size) > LARGEST_SIDE:
            raise InvalidProblem(
                f"A film's size must be from {SMALLEST_SIZE[0]}x{SMALLEST_SIZE[1]} to "
                f"{LARGEST_SIDE}x{LARGEST_SIDE}, not {width}x{height}."
            )
        if self.seconds is not None and not 0 < self.seconds <= MOST_SECONDS:
            raise InvalidProblem(
                f"A film must last more than 0 and at most {MOST_SECONDS} seconds."
            )
        if self.fps is not None and not 1 <= self.fps <= MOST_FPS:
            raise InvalidProblem(f"A film must have from 1 to {MOST_FPS} frames a second.")
        # H.264 stores colour for squares of four pixels.
        object.__setattr__(self, "size", (width - width % 2, height - height % 2))

    def fps_for(self, path: Path) -> int:
        """Raises `InvalidProblem` if `path` is not the name of a film."""
        usual = USUAL_FPS.get(path.suffix.lower())
        if usual is None:
            raise InvalidProblem(f"{path}: A film's name must end in .gif or .mp4.", "file")
        return self.fps or usual
