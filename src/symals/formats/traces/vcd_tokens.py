"""The tokens of a VCD file.

pyvcd's tokenizer goes byte by byte, which is too slow for a million changes. So plain times and
changes are matched here, and it is left the declarations and whatever else is rare.
"""

import io
import re
from collections.abc import Iterator
from typing import Any

from vcd.reader import Token, TokenKind, VCDParseError, tokenize

from symals.errors import FormatError

_PLAIN = re.compile(rb"\s*(?:#(\d{1,99})|(?:([01xz])|b([01xz]+)\s+)([!-~]+))\s")
# It only shifts all times, and pyvcd does not know it.
_TIME_ZERO = re.compile(rb"\$timezero\s[^$]*\$end")
# The tokenizer ends in silence within a token, so a last one shows that all were read.
_LAST_COMMENT = "symals"


class Tokens:
    def __init__(self, data: bytes, source: str) -> None:
        data = _TIME_ZERO.sub(lambda match: b"\n" * match[0].count(b"\n"), data, count=1)
        self._data, self._source = data + f"\n$comment {_LAST_COMMENT} $end\n".encode(), source
        self._stream = io.BytesIO(self._data)
        # With a buffer of one byte, it reads from wherever the stream is, and never ahead.
        self._tokenizer = tokenize(self._stream, buf_size=1)

    def declarations(self) -> Iterator[Token]:
        return iter(self._next, None)

    def changes(self) -> Iterator[tuple[str | None, Any]]:
        """After the declarations: a variable's code and its bits, or None and a time."""
        stream, last = self._stream, None
        while True:
            while plain := _PLAIN.match(self._data, stream.tell()):
                stream.seek(plain.end())
                time, bit, bits, code = plain.groups()
                yield (None, int(time)) if time else (code.decode(), (bit or bits).decode())
            if (token := self._next()) is None:
                break
            last = token.data
            if token.kind is TokenKind.CHANGE_TIME:
                yield None, token.time_change
            elif token.kind is TokenKind.CHANGE_SCALAR:
                yield token.scalar_change
            elif token.kind is TokenKind.CHANGE_VECTOR:
                code, value = token.vector_change
                yield code, value if isinstance(value, str) else f"{value:b}"
        if not (isinstance(last, str) and last.strip() == _LAST_COMMENT):
            raise FormatError(self._source, None, "truncated VCD file: it ends within a command")

    def error(self, cause: str) -> FormatError:
        """At the line of the latest token."""
        line = self._data.count(b"\n", 0, self._stream.tell() - 1) + 1
        return FormatError(self._source, line, cause)

    def _next(self) -> Token | None:
        try:
            return next(self._tokenizer, None)
        except VCDParseError as error:
            raise self.error(f"damaged VCD file: {str(error).partition(': ')[2]}") from None
