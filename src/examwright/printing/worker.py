"""A process that prints the batches sent to its standard input."""

import pickle
import signal
import sys
from contextlib import suppress

from examwright.printing.weasyprint_adapter.layout import print_batch


def serve() -> None:
    # Ctrl-C reaches every process; the one that started this one tidies up.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    answers = open(sys.stdout.fileno(), "wb", closefd=False)  # noqa: SIM115
    sys.stdout = sys.stderr
    with suppress(EOFError, OSError, pickle.UnpicklingError), answers:
        while True:
            batch = pickle.load(sys.stdin.buffer)
            try:
                answer = pickle.dumps(print_batch(batch))
            except Exception as error:
                answer = pickle.dumps(error)
            answers.write(answer)
            answers.flush()


if __name__ == "__main__":
    serve()
