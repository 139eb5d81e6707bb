"""Usage: install.py VENV EXTRA...  Makes the environment, installs Surefoot and Qt's libraries.

It runs on the machine's own Python, before anything is installed.
"""

import hashlib
import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ASK_FOR_PACKAGES = (
    "from surefoot_gui.system_libraries import install_command, missing_libraries\n"
    "missing = missing_libraries()\n"
    "print(*missing)\n"
    "print(*(missing and install_command(missing) or ()))"
)


def make_environment(venv: Path) -> Path:
    python = venv / "bin" / "python"
    if (venv / "bin" / "pip").exists():
        return python
    if sys.version_info[:2] < (3, 11):  # noqa: UP036
        sys.exit("Surefoot needs Python 3.11 or newer. Name one: make PYTHON=python3.12 ...")
    create = [sys.executable, "-m", "venv", str(venv)]
    # Debian and Ubuntu package the venv module apart.
    if not succeeds(create) and not (apt_install("python3-venv") and succeeds(create)):
        sys.exit(f"Cannot make {venv}. Install Python's venv module, then try again.")
    return python


def install_project(python: Path, extras: "list[str]") -> None:
    """Skips extras that are installed already, unless their requirements have changed."""
    inputs = [ROOT / "pyproject.toml", ROOT / "constraints.txt"]
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in inputs)).hexdigest()[:12]
    stamps = [python.parent.parent / f".installed-{extra}-{digest}" for extra in extras]
    if all(stamp.exists() for stamp in stamps):
        return
    print(f"Installing Surefoot into {python.parent.parent} ...", flush=True)
    project = f"{ROOT}[{','.join(extras)}]"
    if not succeeds([str(python), "-m", "pip", "install", "--quiet", "--editable", project]):
        sys.exit("The installation failed; pip's message above says why.")
    for stamp in stamps:
        stamp.touch()


def install_qt_libraries(python: Path) -> None:
    answer = subprocess.check_output([str(python), "-c", ASK_FOR_PACKAGES], text=True)
    missing, command = (line.split() for line in answer.splitlines())
    if missing and not (command and run_as_root(command)):
        advice = f" Install them with: sudo {shlex.join(command)}" if command else ""
        print(f"The desktop client needs these system libraries: {', '.join(missing)}.{advice}")


def install_virtual_display() -> None:
    """One test starts the desktop client in a real window."""
    wanted = sys.platform == "linux" and not (shutil.which("Xvfb") and shutil.which("xdotool"))
    if wanted and not apt_install("xvfb", "xdotool", "fonts-dejavu-core"):
        print("Xvfb or xdotool is missing, so the test in a real window will be skipped.")


def apt_install(*packages: str) -> bool:
    return bool(shutil.which("apt-get")) and run_as_root(["apt-get", "install", "-y", *packages])


def run_as_root(command: "list[str]") -> bool:
    """Only where that needs no password: set-up never stops to ask."""
    if os.geteuid() == 0:
        prefix = []
    elif shutil.which("sudo") and succeeds(["sudo", "-n", "true"], quiet=True):
        prefix = ["sudo", "-n"]
    else:
        return False
    print(f"Running: {shlex.join(prefix + command)}", flush=True)
    if command[0] == "apt-get":
        succeeds([*prefix, "apt-get", "update"], quiet=True)
        prefix = [*prefix, "env", "DEBIAN_FRONTEND=noninteractive"]
    return succeeds(prefix + command, quiet=True)


def succeeds(command: "list[str]", quiet: bool = False) -> bool:
    output = subprocess.DEVNULL if quiet else None
    done = subprocess.run(command, stdin=subprocess.DEVNULL, stdout=output, stderr=output)
    return done.returncode == 0


def main() -> None:
    venv, *extras = sys.argv[1:]
    python = make_environment(Path(venv))
    install_project(python, extras)
    install_qt_libraries(python)
    if "dev" in extras:
        install_virtual_display()


if __name__ == "__main__":
    main()
