"""The error and the warning for bad input, and users' text made fit to print."""

_STEERING = [
    *range(0x20),  # controls, in two blocks
    *range(0x7F, 0xA0),
    *range(0x2028, 0x202F),  # line breaks and changes of writing direction
    *range(0x2066, 0x206A),
    0xFFFE,  # not allowed in XML
    0xFFFF,
]


class InputError(ValueError):
    """The input is not a valid case. The message names the cause and the place."""


class WrongType(InputError, TypeError):
    """An argument of the wrong type. Callers may catch it as either error."""


class InputWarning(UserWarning):
    """Something in the input was passed over. It cannot change the answer."""


def escaped(text: object, limit: int | None = None) -> str:
    """Spell out control characters, so that text cannot steer a terminal or break a line."""
    shown = str(text)
    if limit is not None and len(shown) > limit:
        shown = shown[: limit - 3] + "..."
    if shown.isprintable():
        return shown
    shown = shown.translate({code: ascii(chr(code))[1:-1] for code in _STEERING})
    return shown.encode(errors="backslashreplace").decode()


def quoted(thing: object) -> str:
    """A short, escaped rendering of an item or a cell for a message."""
    return escaped(repr(thing), 42)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listed(things: "list[object]", most: int = 8) -> str:
    more = f" and {len(things) - most:,} more" if len(things) > most else ""
    return ", ".join(map(quoted, things[:most])) + more


def warn(message: str) -> None:
    """Issue an InputWarning from the caller's own line, however deep in our packages we are."""
    import sys
    import warnings

    level, frame = 1, sys._getframe()
    ours = ("fast_solver", "ilp_model", "crosscheck")
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] in ours:
        level, frame = level + 1, frame.f_back
    warnings.warn(message, InputWarning, stacklevel=level)
