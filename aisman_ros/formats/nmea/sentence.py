"""The frame of a sentence: start, fields and checksum.

pynmea2 is not used for this: it refuses one-digit checksums, knows no THS, and is several times slower.
"""

import re

LONGEST_LINE = 1024
"""Characters, with TAG blocks and a logger's additions. The sentence itself should have at most 82."""

SENTENCE = re.compile(r"[$!]((?:[A-Z][A-Z0-9]{3,9}|[0-9][A-Z0-9][A-Z]{3})(?=[,*])[^*]*)(?:\*([0-9A-Fa-f]{0,2}))?")
"""Its groups are the body and the checksum's digits, which are None where there is no asterisk."""

_LOW_512_BITS = 2**512 - 1
_ENDINGS = [f"*{checksum:02X}" for checksum in range(256)]


def checksum_of(body: str) -> int:
    """The exclusive or of all bytes. Folding them in halves, as one number, is faster than a loop."""
    bits = int.from_bytes(body.encode("latin-1", "replace"), "little")
    while high := bits >> 512:
        bits = high ^ (bits & _LOW_512_BITS)
    bits ^= bits >> 256
    bits ^= bits >> 128
    bits ^= bits >> 64
    bits ^= bits >> 32
    bits ^= bits >> 16
    return (bits ^ bits >> 8) & 0xFF


def framed(*fields: str) -> str:
    """A `$` sentence of these fields, the address first, without a line end."""
    body = ",".join(fields)
    return f"${body}*{checksum_of(body):02X}"


def is_plainly_sound(line: str) -> bool:
    """For a line that is one sentence and nothing else. It is quicker than finding the sentence first."""
    return line[-3:] == _ENDINGS[checksum_of(line[1:-3])]


def is_sound(match: re.Match[str]) -> bool:
    """Whether the checksum is there and right. One digit will do: some talkers leave out a leading zero."""
    body, digits = match.groups()
    return bool(digits) and int(digits, 16) == checksum_of(body)
