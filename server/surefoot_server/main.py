"""`surefoot-server`."""

import os
import sys

from surefoot.errors import InvalidProblem, SurefootError
from surefoot_server.options import parser


def main() -> None:
    options = parser().parse_args()
    # gRPC reads these on import. Its own log would repeat our errors, and in another format; its
    # fork handlers are not needed for workers, which are started afresh.
    os.environ.setdefault("GRPC_VERBOSITY", "NONE")
    os.environ.setdefault("GRPC_ENABLE_FORK_SUPPORT", "0")
    from surefoot_server.serving import serve

    try:
        serve(options)
    except SurefootError as error:
        print(f"surefoot-server: {error}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InvalidProblem) else 1)
    except KeyboardInterrupt:
        sys.exit(130)
