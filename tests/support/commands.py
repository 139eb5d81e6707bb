"""Runs the `surefoot` command as a user does."""

import subprocess
import sys

COMMAND = [sys.executable, "-m", "surefoot"]


def surefoot_command(*arguments, status=0, **options):
    done = subprocess.run(
        [*COMMAND, *map(str, arguments)], capture_output=True, text=True, **options
    )
    assert "Traceback" not in done.stderr, done.stderr
    assert done.returncode == status, done.stdout + done.stderr
    return done


def error_of(*arguments, status=2):
    """The one error message that the command gives."""
    done = surefoot_command(*arguments, status=status)
    (error,) = [line for line in done.stderr.splitlines() if not line.startswith("Note: ")]
    assert error.startswith("Error: ")
    assert done.stdout == ""
    return error
