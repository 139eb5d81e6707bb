"""Generates sdk/surefoot/v1 from the protos, or with --check tells whether it is up to date."""

import argparse
import os
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PROTOS = ROOT / "proto"
PACKAGE = Path("surefoot/v1")
STUBS = ROOT / "sdk" / PACKAGE


def read_stubs(folder: Path) -> dict[str, str]:
    return {path.name: path.read_text("utf-8") for path in folder.glob("*_pb2*.py*")}


def generate() -> dict[str, str]:
    protos = sorted(str(path) for path in (PROTOS / PACKAGE).glob("*.proto"))
    # protoc looks for its mypy plugin on the PATH, which may lack this environment.
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ.get("PATH", "")])
    with tempfile.TemporaryDirectory() as folder:
        for outputs in (
            [f"--python_out={folder}", f"--mypy_out=quiet:{folder}", *protos],
            [f"--grpc_python_out={folder}", str(PROTOS / PACKAGE / "service.proto")],
        ):
            command = [sys.executable, "-m", "grpc_tools.protoc", f"-I{PROTOS}", *outputs]
            subprocess.run(command, check=True, env={**os.environ, "PATH": path})
        return read_stubs(Path(folder) / PACKAGE)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true", help="change nothing; fail if stale")
    check = parser.parse_args().check
    fresh, present = generate(), read_stubs(STUBS)
    stale = sorted(name for name in fresh | present if fresh.get(name) != present.get(name))
    if check and stale:
        sys.exit(f"Stale stubs: {', '.join(stale)}. Run python scripts/generate_stubs.py.")
    for name in stale:
        if name in fresh:
            (STUBS / name).write_text(fresh[name], "utf-8")
        else:
            (STUBS / name).unlink()


if __name__ == "__main__":
    main()
