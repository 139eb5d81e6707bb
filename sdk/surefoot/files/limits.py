"""What a file may hold. Below these limits, time and memory grow with the file's size."""

from surefoot.errors import InvalidProblem

MOST_BYTES = 2**30
MOST_EXPANSION = 250
"""How many times its own size a compressed file may unpack to, once past `SMALL_BYTES`."""
SMALL_BYTES = 2**24
MOST_NESTING = 100
# Columns are dense, so a file whose rows each bring new names would grow quadratically.
MOST_ATTRIBUTES = 1000
MOST_CELLS = 10**8

OUT_OF_MEMORY = "There is not enough memory to read it."
TOO_DEEP = f"It is nested deeper than the limit of {MOST_NESTING} levels."


def check_size(size: int, packed_size: int | None = None) -> None:
    """Refuse content of `size` bytes, which takes `packed_size` in a compressed file."""
    if size > MOST_BYTES:
        verb = "holds" if packed_size is None else "unpacks to"
        raise InvalidProblem(f"It {verb} more than the limit of {MOST_BYTES >> 20} MiB.")
    if packed_size is not None and size > max(SMALL_BYTES, MOST_EXPANSION * packed_size):
        raise InvalidProblem(
            f"It unpacks to more than the limit of {MOST_EXPANSION} times its own size. "
            "If it really is that large, unpack it first."
        )


def check_table(rows: int, columns: int, what: str, field: str = "") -> None:
    """Refuse a table of `what`, such as "edges", before its columns are made."""
    if columns > MOST_ATTRIBUTES:
        raise InvalidProblem(
            f"The {what} have {columns} different attributes; the limit is {MOST_ATTRIBUTES}.",
            field,
        )
    if rows * columns > MOST_CELLS:
        raise InvalidProblem(
            f"{rows} {what} with {columns} attributes are past the limit of {MOST_CELLS:,} cells.",
            field,
        )
