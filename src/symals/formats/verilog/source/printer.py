"""Print parts of a syntax tree with its macros expanded, and know where each line came from."""

from collections.abc import Callable

from pyslang.ast import VisitAction
from pyslang.parsing import Token, TokenKind
from pyslang.syntax import SyntaxKind

from symals.formats.verilog.design import Place
from symals.formats.verilog.keywords import KEYWORDS
from symals.formats.verilog.source.parsing import Node, Parsed


class Printer:
    def __init__(self, parsed: Parsed) -> None:
        self._parsed, self._pieces = parsed, list[str]()
        self.places = [Place(parsed.source, None)] * 2
        """Of each line, counting from 1."""
        self.rules: dict[SyntaxKind, Callable[[Node], None]] = {}
        """What prints the nodes of some kinds, in place of their own tokens."""

    def text(self) -> bytes:
        return "".join(self._pieces).encode() + b"\n"

    def print(self, *parts: Node | str | None) -> None:
        """A string must be of one line."""
        for part in parts:
            if isinstance(part, str):
                self._pieces.append(f" {part} ")
            elif isinstance(part, Token):
                self._token(part)
            elif part is not None:
                part.visit(self._visit)

    def _visit(self, part: Node) -> VisitAction | None:
        if type(part) is Token:
            self._token(part)
        elif rule := self.rules.get(part.kind):
            rule(part)
            return VisitAction.Skip
        return None

    def _token(self, token: Token) -> None:
        text = token.rawText
        if token.kind == TokenKind.Identifier and (text in KEYWORDS or text.startswith("\\")):
            text = f"\\{token.valueText} "
        if token.trivia:
            place = self._parsed.place(token.location)
            if place != self.places[-1]:
                self.places.append(place)
                text = "\n" + text
            else:
                text = " " + text
        if token.kind == TokenKind.StringLiteral:
            self.places += self.places[-1:] * token.rawText.count("\n")
        self._pieces.append(text)
