"""Puts the service on gRPC: turns errors into statuses, and logs and counts each call."""

import logging
import re
import time
import traceback
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager
from typing import Any

import grpc
from google.rpc import error_details_pb2, status_pb2

from surefoot.errors import InvalidProblem, InvalidSolution, ServerError, SurefootError
from surefoot.v1 import job_pb2
from surefoot.wire.failures import (
    DETAILS_TRAILER,
    LONG_DETAILS_BYTES,
    LONG_DETAILS_HEADER,
    OverLimit,
    SolverOverran,
    encode_failure,
)
from surefoot.wire.framing import SERVICE, serialize
from surefoot_server.logs import log
from surefoot_server.service import Response, Service

OnCall = Callable[[str, str, float], None]
"""Hears each finished call's method, status and seconds."""
Context = grpc.aio.ServicerContext[Any, Any]

# gRPC clients take 8 KiB of metadata by default. Details count in base 64, and the message with
# three bytes for each that is not ASCII.
_SHORT_DETAILS_BYTES = 4000
_MESSAGE_BYTES = 700


def service_handler(service: Service, on_call: OnCall) -> grpc.GenericRpcHandler:
    handlers = {}
    for method in SERVICE.methods:
        function = getattr(service, re.sub("(?<=.)(?=[A-Z])", "_", method.name).lower())
        wrap = _answering_in_a_stream if method.server_streaming else _answering_once
        handlers[method.name] = wrap(method, function, on_call)
    return grpc.method_handlers_generic_handler(SERVICE.full_name, handlers)


def _answering_once(
    method: Any, function: Callable[[Any], Awaitable[Response]], on_call: OnCall
) -> Any:
    async def handle(request: Any, context: Context) -> bytes:
        async with _call(method.name, context, on_call):
            return serialize(await function(request))

    if method.client_streaming:
        return grpc.stream_unary_rpc_method_handler(handle)
    return grpc.unary_unary_rpc_method_handler(handle)


def _answering_in_a_stream(
    method: Any, function: Callable[[bytes], AsyncIterator[Response]], on_call: OnCall
) -> Any:
    async def handle(request: bytes, context: Context) -> None:
        async with _call(method.name, context, on_call):
            async for response in function(request):
                try:
                    await context.write(serialize(response))
                except grpc.aio.InternalError:
                    return  # The watcher has hung up.

    return grpc.unary_stream_rpc_method_handler(handle)


@asynccontextmanager
async def _call(method: str, context: Context, on_call: OnCall) -> AsyncIterator[None]:
    started, code = time.perf_counter(), grpc.StatusCode.CANCELLED
    try:
        yield
        code = grpc.StatusCode.OK
    except Exception as error:
        if not isinstance(error, SurefootError):
            log("internal_error", logging.ERROR, method=method, trace=traceback.format_exc())
            error = ServerError("The server failed; its log has the cause.", "INTERNAL")
        code = _status_code(error)
        trailers = []
        if isinstance(error, OverLimit) or not isinstance(error, ServerError):
            long = any(key == LONG_DETAILS_HEADER for key, _ in context.invocation_metadata() or ())
            room = LONG_DETAILS_BYTES if long else _SHORT_DETAILS_BYTES
            trailers.append((DETAILS_TRAILER, _details(code, encode_failure(error), room)))
        await context.abort(code, _cut(str(error)), tuple(trailers))
    finally:
        seconds = time.perf_counter() - started
        on_call(method, code.name, seconds)
        level = logging.DEBUG if code is grpc.StatusCode.OK else logging.INFO
        log("call", level, method=method, status=code.name, seconds=round(seconds, 6))


def _status_code(error: SurefootError) -> grpc.StatusCode:
    if isinstance(error, ServerError):
        return grpc.StatusCode[error.code]
    if isinstance(error, InvalidProblem | InvalidSolution):
        return grpc.StatusCode.INVALID_ARGUMENT
    if isinstance(error, SolverOverran):
        return grpc.StatusCode.RESOURCE_EXHAUSTED
    return grpc.StatusCode.INTERNAL


def _details(code: grpc.StatusCode, failure: job_pb2.Failure, room: int) -> bytes:
    """A `google.rpc.Status` of at most `room` bytes."""
    while True:
        status = status_pb2.Status(code=code.value[0], message=_cut(failure.message))
        status.details.add().Pack(failure)
        if failure.issues:
            violations = error_details_pb2.BadRequest()
            for issue in failure.issues:
                violations.field_violations.add(field=issue.field, description=issue.message)
            status.details.add().Pack(violations)
        if status.ByteSize() <= room:
            return bytes(status.SerializeToString())
        _abridge(failure)


def _abridge(failure: job_pb2.Failure) -> None:
    """Give up the least useful part: first the elements, then the later issues, then text."""
    if any(issue.HasField("elements") for issue in failure.issues):
        for issue in failure.issues:
            issue.ClearField("elements")
    elif len(failure.issues) > 1:
        del failure.issues[len(failure.issues) // 2 :]
    else:
        failure.message = _cut(failure.message)
        for issue in failure.issues:
            issue.message, issue.field = _cut(issue.message), _cut(issue.field, 100)


def _cut(text: str, size: int = _MESSAGE_BYTES) -> str:
    return text.encode(errors="replace")[:size].decode(errors="ignore")
