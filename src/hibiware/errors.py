"""The errors a user can cause or meet."""

import difflib
from collections.abc import Iterable
from typing import Any


class HibiwareError(Exception):
    """Base of every error that hibiware raises on purpose."""


class InputError(HibiwareError, ValueError):
    """A mistake in a file or an argument. The message names the place, the cause and the cure."""


class SolverError(HibiwareError, RuntimeError):
    """The input was accepted, but the calculation could not go on. The message says when."""

    result: Any = None  # the Result up to then, if there is one


class RangeWarning(UserWarning):
    """An input is possible, but outside the range for which a formula was fitted."""


def suggest(word: str, known: Iterable[str]) -> str:
    """The cure for a misspelt word."""
    known = list(known)
    nearest = difflib.get_close_matches(word.lower(), known, n=1, cutoff=0.5)
    guess = f'Did you mean "{nearest[0]}"? ' if nearest else ""
    return guess.strip() if guess and len(known) > 6 else f"{guess}Choose from: {', '.join(known)}."
