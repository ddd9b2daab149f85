"""Types for command-line arguments."""

import argparse
import math


def names(text: str) -> list[str]:
    """A list separated by commas."""
    return [name for name in text.split(",") if name]


def positive_count(text: str) -> int:
    """A whole number above zero."""
    if int(text) <= 0:
        raise argparse.ArgumentTypeError(f"{text} is not above zero")
    return int(text)


def positive_seconds(text: str) -> float:
    """A finite number above zero."""
    if not 0 < float(text) < math.inf:
        raise argparse.ArgumentTypeError(f"{text} is not a finite number above zero")
    return float(text)
