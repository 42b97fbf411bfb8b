"""Running calls on a Dask cluster. Dask is imported only when one is used."""

import pickle
import time
import warnings
from collections import deque
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import closing, contextmanager, suppress
from typing import Any

from ...support.cores import one_blas_thread
from ...support.errors import InputError
from .threads import Call
from .workspace import Workspace

_CONNECT_SECONDS = 3
_POLL_SECONDS = 0.01
_ROLL_CALL_SECONDS = 1
_RESTART_SECONDS = 30
LOST = object()  # in place of the answer to a call on which every worker died


@contextmanager
def connected(address: str) -> Iterator[Any]:
    """A client of the scheduler at this address."""
    distributed = _distributed()
    try:
        # A Client that fails on a malformed address hangs, and prints a traceback, at exit.
        distributed.comm.get_address_host_port(address)
    except ValueError as error:
        raise InputError(
            f"{address!r} is not a scheduler's address, such as tcp://HOST:8786 ({error})."
        ) from None
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, TypeError, RuntimeError) as error:
        raise InputError(
            f"cannot reach a Dask scheduler at {address} ({str(error).rstrip('.')}). "
            "Start one with `dask scheduler`, which prints its address."
        ) from None
    with client:
        yield client


class Cluster:
    """The graph is the output of one Dask task, on which every call depends.

    So each worker fetches it when it first needs it, one that joins late too, and the scheduler
    makes it again if every holder stops. Scattered data would be lost with its workers.
    """

    def __init__(self, client: Any, workspace: Workspace) -> None:
        if not isinstance(client, _distributed().Client):
            raise InputError(
                f"executor must be a dask.distributed.Client, not {client!r}. "
                "To choose the number of local cores, use workers=."
            )
        if client.asynchronous or client.status != "running":
            state = "asynchronous" if client.asynchronous else client.status
            raise InputError(f"the Dask client is {state}; give a running, blocking one.")
        self._client, self._own = client, workspace
        self._workspace: Any = None
        self._workers_seen_at = time.monotonic()
        self._has_killed = self._has_warned = False

    def run(self, calls: Sequence[Call]) -> Generator[Any, None, None]:
        """The answers in order. Closing the generator early cancels the calls that are left."""
        parcels = [_packed(call) for call in calls]
        rest: list[Any] = []
        with closing(self._answers(parcels)) as answers:
            for answer in answers:
                if answer is LOST:
                    rest = [answer, *answers]
                    break
                yield answer
        # Dask blames every call that waited on a dead worker. Tried alone, only the cause fails.
        blame_is_shared = sum(answer is LOST for answer in rest) > 1
        for parcel, answer in zip(parcels[len(parcels) - len(rest) :], rest, strict=True):
            if answer is LOST and blame_is_shared:
                yield from self._answers([parcel])
            else:
                yield answer

    def close(self) -> None:
        """Free the workers' copies of the graph."""
        if self._workspace is not None:
            self._workspace.release()

    def _answers(self, parcels: list[bytes]) -> Generator[Any, None, None]:
        if self._workspace is None or self._workspace.status == "error":
            self._send_graph()
        with _large_messages():
            unread = deque(self._client.map(_run, parcels, workspace=self._workspace, pure=False))
        try:
            while unread:
                yield self._answer(unread[0])
                unread.popleft().release()
        except CancelledError as error:
            raise InputError(f"the Dask cluster gave up the work: {error}") from None
        finally:
            for future in unread:
                future.release()

    def _answer(self, future: Any) -> Any:
        while not future.done():
            if self._seconds_without_workers() > _RESTART_SECONDS:
                # A queue may take hours to grant workers, so only work that kills them gives up.
                if self._has_killed:
                    return LOST
                self._warn_of_no_workers("left")
            time.sleep(_POLL_SECONDS)
        try:
            return pickle.loads(future.result())
        except _distributed().KilledWorker:
            self._has_killed = True
            return LOST

    def _seconds_without_workers(self) -> float:
        is_due = time.monotonic() - self._workers_seen_at > _ROLL_CALL_SECONDS
        with suppress(OSError):  # a scheduler that is gone cancels the futures
            if is_due and self._client.status == "running" and self._client.nthreads():
                self._workers_seen_at = time.monotonic()
        return time.monotonic() - self._workers_seen_at

    def _warn_of_no_workers(self, when: str) -> None:
        if not self._has_warned:
            self._has_warned = True
            message = (
                f"the Dask cluster has no workers {when}; waiting for `dask worker` to add one"
            )
            warnings.warn(message, stacklevel=1)

    def _send_graph(self) -> None:
        if self._workspace is None and not self._client.nthreads():
            self._warn_of_no_workers("yet")
        with _large_messages():
            self._workspace = self._client.submit(_open_workspace, _packed(self._own), pure=False)


def _distributed() -> Any:
    try:
        import distributed
    except ImportError:
        raise InputError(
            "a cluster needs Dask, which is not installed. Install pmodulus[distributed], "
            "or add it with: pip install 'dask[distributed]'"
        ) from None
    return distributed


def _large_messages() -> Any:
    """Dask's warning about a large message advises scattering, which `Cluster` avoids."""
    import dask

    return dask.config.set({"distributed.admin.large-graph-warning-threshold": "1 PB"})


def _packed(value: Any) -> bytes:
    # As bytes, Dask does not search it for keys, and its arrays arrive writable.
    import cloudpickle

    try:
        return cloudpickle.dumps(value, protocol=4)
    except (pickle.PicklingError, TypeError) as error:
        raise InputError(f"this cannot be sent to a Dask cluster: {error}.") from None


def _open_workspace(workspace: bytes) -> Workspace:
    return pickle.loads(workspace)


def _run(call: bytes, workspace: Workspace) -> bytes:
    with one_blas_thread():
        return _packed(pickle.loads(call)(workspace))
