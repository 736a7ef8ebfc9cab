"""The tokens of preprocessed Verilog, with its brackets paired."""

import re

NOT_CODE = (
    r"/\*\s*(?:synopsys|synthesis)\s+translate_off\s*\*/[\s\S]*?translate_on\s*\*/"
    r"|/\*[\s\S]*?\*/|//.*|`(?:file_push|file_pop|line).*"
)
STRING = r'"(?:[^"\\\n]|\\.)*"'
_TOKEN = re.compile(
    rf"{NOT_CODE}|({STRING}|\\\S+\s|(?:\d[\d_]*\s*)?'[sS]?[bodhBODH]\s*[\w?]+|'[01xXzZ]"
    r"|\d+\.\d+|[\w$]+|[-+]:|[=!]==?|[<>]=|\S)"
)
_LINES = re.compile(r"`(?:file_push|file_pop|line).*|\n")
_OPENING, _CLOSING = ("(", "[", "{"), (")", "]", "}")


def line_marks(text: str, start: int, end: int) -> str:
    """What must stay of a piece of text, so that all after it keep their line numbers."""
    return "".join(_LINES.findall(text, start, end))


def is_name(token: str) -> bool:
    return token[:1].isalpha() or token[:1] in ("_", "\\")


class Tokens:
    """They are known by their positions. Beyond either end, a token is the empty string."""

    def __init__(self, text: str, start: int, end: int) -> None:
        matches = [match for match in _TOKEN.finditer(text, start, end) if match[1]]
        self._words = [match[1] for match in matches]
        self.spans = [match.span() for match in matches]
        self._partners: dict[int, int] = {}
        opened = []
        for position, word in enumerate(self._words):
            if word in _OPENING:
                opened.append(position)
            elif word in _CLOSING and opened:
                self._partners[opened.pop()] = position

    def __len__(self) -> int:
        return len(self._words)

    def __getitem__(self, position: int) -> str:
        return self._words[position] if 0 <= position < len(self._words) else ""

    def after(self, position: int) -> int:
        """The position after a token, or after all that a bracket encloses."""
        return self._partners.get(position, position) + 1

    def find(self, position: int, *wanted: str) -> int:
        """The first of these tokens outside further brackets, or else where the level ends."""
        while position < len(self) and self[position] not in wanted + _CLOSING:
            position = self.after(position)
        return position

    def selects(self, position: int) -> list[range]:
        """The insides of the square brackets that follow each other from here."""
        found = []
        while self[position] == "[":
            found.append(range(position + 1, self.after(position) - 1))
            position = self.after(position)
        return found

    def arguments(self, opening: int) -> list[range]:
        """The parts of what a bracket encloses, between its commas."""
        found, position = [], opening
        while position == opening or self[position] == ",":
            found.append(range(position + 1, position := self.find(position + 1, ",")))
        return found

    def spelt(self, position: int) -> str:
        """On one line, and with a space before it only if the source has one."""
        is_joined = position > 0 and self.spans[position - 1][1] == self.spans[position][0]
        return " " * (not is_joined) + self[position].replace("\n", " ")
