"""A worker process: reads one chain of decks a line, and writes one outcome a line, as JSON."""

import faulthandler
import json
import os
import sys
from dataclasses import asdict

from solvia_py.regress.outcome import Options


def main() -> None:
    faulthandler.enable()
    # Whatever a library prints must not be taken for an answer.
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "w", buffering=1)
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    from solvia_py.regress.verify import verify_chain

    print("ready", file=answers)
    for line in sys.stdin:
        decks, options = json.loads(line)
        for outcome in verify_chain(decks, Options(*options)):
            print(json.dumps(asdict(outcome)), file=answers)


if __name__ == "__main__":
    main()
