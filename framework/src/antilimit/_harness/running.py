"""Run the jobs of a comparison, here or on workers, and keep what is finished if they stop."""

import io
import itertools
import pickle
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import BrokenExecutor, Executor, Future, ThreadPoolExecutor, as_completed
from typing import Any

from antilimit._errors import InputTypeError
from antilimit._harness.jobs import Job
from antilimit._harness.map_trials import MapJob
from antilimit._harness.records import Trial
from antilimit._numbers import ambient
from antilimit._numbers.deferred import mpmath
from antilimit._pickles import whole
from antilimit._results.progress import Progress


def run(
    planned: Sequence[Job | MapJob], executor: Executor | None, progress: bool | None
) -> tuple[tuple[Trial, ...], str]:
    """The trials in the order of their jobs and, if some are missing, the reason."""
    done: list[list[Trial]] = [[] for _ in planned]
    futures: dict[Future[list[Trial]], int] = {}
    stopped, reason = threading.Event(), ""
    try:
        with Progress("Comparing", len(planned), progress) as shown:
            for i, job in enumerate(planned):
                if isinstance(executor, ThreadPoolExecutor):
                    futures[executor.submit(_trials, job, stopped.is_set)] = i
                elif executor:
                    futures[executor.submit(_unpacked_trials, _packed(job))] = i
                else:
                    for trial in job.trials():
                        done[i].append(trial)
                        shown.advance(0)
                    shown.advance()
            for future in as_completed(futures):
                try:
                    future.result()
                except Exception as error:  # a method's own exceptions are in its trials
                    reason = reason or _lost(error)
                shown.advance()
    except BrokenExecutor as error:
        reason = _lost(error)
    except KeyboardInterrupt:
        reason = "the comparison was interrupted"
    finally:
        for future, i in futures.items():
            if not future.cancel() and future.done() and future.exception() is None:
                done[i] = future.result()
        stopped.set()
    return tuple(itertools.chain(*done)), reason


def _lost(error: Exception) -> str:
    cause = f"{type(error).__name__}: {error}".rstrip(".")
    return f"the comparison was interrupted, since a worker failed ({cause})"


def _trials(job: Job | MapJob, is_stopped: Callable[[], bool] = bool) -> list[Trial]:
    """A job's trials on a worker, at the precision of the program that asked for them."""

    def collect() -> list[Trial]:
        return list(itertools.takewhile(lambda _: not is_stopped(), job.trials()))

    if ambient.default_bits() == job.bits:
        return collect()
    return ambient.evaluate(collect, job.bits)[0]  # type: ignore[no-any-return]


def _packed(job: Job | MapJob) -> bytes:
    """A job's pickle, with every digit and the code of any method that a worker cannot import."""
    import cloudpickle

    class Packer(cloudpickle.Pickler):  # type: ignore[misc]
        def reducer_override(self, thing: Any) -> Any:
            if isinstance(thing, mpmath.mpf | mpmath.mpc):
                return whole(thing).__reduce__()
            return super().reducer_override(thing)

    try:
        Packer(buffer := io.BytesIO()).dump(job)
    except (TypeError, pickle.PicklingError) as error:
        raise InputTypeError(
            f"{job.blank.method} on {job.blank.problem} cannot be sent to another process "
            f"({error}); run it in threads, or without workers"
        ) from None
    return buffer.getvalue()


def _unpacked_trials(payload: bytes) -> list[Trial]:
    return _trials(pickle.loads(payload))
