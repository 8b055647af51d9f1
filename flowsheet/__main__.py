"""The start of the `flowsheet` command, and of `python -m flowsheet`."""

import atexit
import gc
import io
import sys


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # A legacy console cannot show every name.
    # Searching the imported libraries for garbage, on the way in and out, would be a quarter of a short run.
    gc.disable()
    from flowsheet.cli.main import app

    gc.freeze()
    gc.set_threshold(50_000)  # The unit types are imported later.
    gc.enable()
    atexit.register(gc.freeze)
    app(prog_name="flowsheet")


if __name__ == "__main__":
    main()
