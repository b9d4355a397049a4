"""Warm worker processes. One that crashes or hangs is replaced, so its deck fails alone."""

import json
import os
import queue
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

from solvia_py.output.verdict import Verdict
from solvia_py.regress.outcome import Options, Outcome
from solvia_py.threads import core_count, thread_limits

LAST_WORDS = 2000  # characters of a crashed worker's output to show
WORKER = [sys.executable, "-P", "-m", "solvia_py.regress.worker"]


class _Worker:
    def __init__(self, threads: int, log: Path) -> None:
        self.threads, self.log = threads, log
        self.process: subprocess.Popen[str] | None = None

    def _start(self) -> subprocess.Popen[str]:
        # The same copy of the package as this process has, however that was found.
        package = str(Path(__file__).resolve().parents[2])
        paths = os.pathsep.join(filter(None, [package, os.environ.get("PYTHONPATH")]))
        environment = os.environ | thread_limits(self.threads) | {"PYTHONPATH": paths}
        with self.log.open("w") as log:
            pipe = subprocess.PIPE
            self.process = subprocess.Popen(
                WORKER, stdin=pipe, stdout=pipe, stderr=log, env=environment, text=True
            )
        assert self.process.stdout
        self.process.stdout.readline()  # starting up counts against no deck's time
        return self.process

    def run(self, decks: list[str], options: Options, limit: float) -> list[Outcome]:
        process = self.process or self._start()
        assert process.stdin and process.stdout
        with suppress(OSError):
            print(json.dumps([decks, options]), file=process.stdin, flush=True)
        outcomes: list[Outcome] = []
        for deck in decks:
            start, timer = time.monotonic(), threading.Timer(limit, process.kill)
            timer.start()
            line = process.stdout.readline()
            timer.cancel()
            if not line.endswith("\n"):
                outcomes.append(self._lost(deck, time.monotonic() - start, limit))
                fault = f"it continues {deck}, which did not finish"
                return outcomes + [Outcome(each, fault=fault) for each in decks[len(outcomes) :]]
            answer = json.loads(line)
            outcomes.append(Outcome(**answer | {"checks": [Verdict(*c) for c in answer["checks"]]}))
        return outcomes

    def _lost(self, deck: str, seconds: float, limit: float) -> Outcome:
        self.stop()
        if seconds >= limit:
            return Outcome(deck, fault=f"it was stopped after {limit:g} s", seconds=seconds)
        last_words = self.log.read_text(errors="replace")[-LAST_WORDS:]
        return Outcome(deck, messages=[last_words], fault="it crashed the solver", seconds=seconds)

    def kill(self) -> None:
        if process := self.process:
            process.kill()

    def stop(self) -> None:
        process, self.process = self.process, None
        if process:
            process.kill()
            with suppress(OSError, ValueError):
                process.communicate()


def run_chains(
    chains: Sequence[Sequence[Path]], options: Options, jobs: int, limit: float
) -> Iterator[list[Outcome]]:
    """The outcomes of each chain, in order. The workers share the cores between them."""
    jobs = max(1, min(jobs or core_count(), len(chains)))
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        threads = max(1, core_count() // jobs)
        workers = [_Worker(threads, Path(scratch, f"{index}.log")) for index in range(jobs)]
        idle: queue.SimpleQueue[_Worker] = queue.SimpleQueue()
        for worker in workers:
            idle.put(worker)

        def run(chain: Sequence[Path]) -> list[Outcome]:
            worker = idle.get()
            try:
                return worker.run(list(map(str, chain)), options._replace(scratch=scratch), limit)
            finally:
                idle.put(worker)

        executor = ThreadPoolExecutor(jobs)
        try:
            yield from executor.map(run, chains)
        finally:
            executor.shutdown(wait=False, cancel_futures=True)
            for worker in workers:
                worker.kill()
            executor.shutdown()
            for worker in workers:
                worker.stop()
