"""The `mip-driver` command, which the wheel installs."""

import signal
import sys
from typing import NoReturn

from mip_driver import _native


def main() -> NoReturn:
    """Runs the command line, which ends the process."""
    # The command answers Ctrl-C itself, and where it does not, the signal is to end the process.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    _native.run_command(["mip-driver", *sys.argv[1:]])


if __name__ == "__main__":
    main()
