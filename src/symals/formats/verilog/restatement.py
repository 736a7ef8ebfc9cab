"""Restate what Yosys would read otherwise than a simulator, in terms on which the two agree.

Left alone, Yosys drops the high bits of an array's index, takes the start of a slice modulo 2**32,
loses the sign of what is assigned to a slice, and loads memory files before all other statements.
"""

from typing import NamedTuple

from symals.formats.verilog.memory_files import Loaded, Word, part_suffix
from symals.formats.verilog.tokens import Tokens, is_name, line_marks
from symals.formats.verilog.variables import LOADING, Variables

TWO_STATE = "symals_two_state"
"""Yosys forgets that a variable is a `bit` or an `int`, unless it has this attribute."""
ARRAY = "symals_array"
"""Where Yosys makes wires of an array of variables, this tells that one never set is x."""

# As a constant it is beyond any array, and whichever low bits Yosys keeps of it are x.
_NOWHERE = "32'sb01" + "x" * 30


class Edit(NamedTuple):
    start: int
    end: int
    replacement: str


class _Piece(NamedTuple):
    text: str
    end: int
    """The position after the last token that the text stands for."""


def restatements(
    text: str, start: int, end: int, type_names: dict[str, str], loaded: Loaded
) -> list[Edit]:
    """For the body of one module. Every line keeps its number."""
    tokens = Tokens(text, start, end)
    variables = Variables(tokens, type_names)
    restater, position = _Restater(tokens, variables, loaded), 0
    marked = {
        TWO_STATE: variables.two_state,
        ARRAY: variables.arrays,
        # In a memory, Yosys would read a word as it is after the last statement.
        "mem2reg": variables.read_between_turns,
    }
    edits = []
    for attribute, declarations in marked.items():
        places = (tokens.spans[declaration][0] for declaration in declarations)
        edits += [Edit(place, place, f"(* {attribute} *) ") for place in places]
    while position < len(tokens):
        piece = restater.restated(position)
        if piece is not None:
            first, last = tokens.spans[position][0], tokens.spans[piece.end - 1][1]
            edits.append(Edit(first, last, piece.text + line_marks(text, first, last)))
        position = piece.end if piece else position + 1
    return edits


def _integer(expression: str) -> str:
    """Its value at its own width, as a signed number even if the expression is unsigned."""
    return f"$signed({{({expression}) < 1'sb0, ({expression})}})"


def _lower(left: str, right: str) -> str:
    return f"({left} < {right} ? {left} : {right})"


def _higher(left: str, right: str) -> str:
    return f"({left} < {right} ? {right} : {left})"


class _Restater:
    def __init__(self, tokens: Tokens, variables: Variables, loaded: Loaded) -> None:
        self._tokens, self._variables, self._loaded = tokens, variables, loaded

    def restated(self, position: int) -> _Piece | None:
        """What to put for the tokens from here, or None if Yosys reads them rightly."""
        if self._tokens[position] in LOADING:
            return self._loading(position)
        if position not in self._variables.uses or self._tokens[position + 1] != "[":
            return None
        selects = self._tokens.selects(position + 1)
        if all(map(self._is_static, selects)):
            return None
        return self._selection(position, selects)

    def _text(self, positions: range) -> str:
        pieces, position = [], positions.start
        while position < positions.stop:
            piece = self.restated(position) or _Piece(self._tokens.spelt(position), position + 1)
            pieces.append(piece.text)
            position = piece.end
        return "".join(pieces)

    def _is_static(self, positions: range) -> bool:
        uses = self._variables.uses
        names = (position for position in positions if is_name(self._tokens[position]))
        return all(position in uses and uses[position].is_static for position in names)

    def _selection(self, position: int, selects: list[range]) -> _Piece:
        """A name with its selects, and the value too if that is assigned to some of its bits."""
        tokens, variable = self._tokens, self._variables.uses[position]
        text, width = " " + tokens.spelt(position), None
        for turn, select in enumerate(selects):
            mark = tokens.find(select.start, "+:", "-:")
            if self._is_static(select):
                text += f"[{self._text(select)}]"
            elif turn < len(variable.dimensions):
                text += f"[{self._index(select, variable.dimensions[turn])}]"
            elif mark < select.stop:
                first, width = range(select.start, mark), self._text(range(mark + 1, select.stop))
                text += f"[{_integer(self._text(first))} {tokens[mark]} {width}]"
            else:
                text, width = text + f"[{self._text(select)}]", "1"
        operator = self._variables.assignments.get(position)
        if operator is None or width is None or not variable.is_vector:
            return _Piece(text, selects[-1].stop + 1)
        start = tokens.after(operator + 2) if tokens[operator + 1] == "#" else operator + 1
        end = tokens.find(start, ";", ",")
        # In braces the value keeps its sign, and the other branch extends it to the slice's width.
        value = f"{{1'b1 ? ({self._text(range(start, end))}) : $signed({{({width}){{1'b0}}}})}}"
        return _Piece(f"{text} {tokens[operator]} {value}", end)

    def _index(self, select: range, dimension: range) -> str:
        """The index, or x if the array has no such word."""
        index, (low, high) = _integer(self._text(select)), self._ends(dimension)
        return f"$unsigned({index} - {low}) <= $unsigned({high} - {low}) ? {index} : {_NOWHERE}"

    def _ends(self, dimension: range) -> tuple[str, str]:
        """The lowest index and the highest."""
        colon = self._colon(dimension)
        if colon == dimension.stop:
            return "0", f"({_integer(self._text(dimension))} - 1)"
        left = _integer(self._text(range(dimension.start, colon)))
        right = _integer(self._text(range(colon + 1, dimension.stop)))
        return _lower(left, right), _higher(left, right)

    def _colon(self, dimension: range) -> int:
        """The one that parts the two ends, and belongs to no `?`."""
        position, questions = dimension.start, 0
        while (position := self._tokens.find(position, "?", ":")) < dimension.stop:
            questions += 1 if self._tokens[position] == "?" else -1
            if questions < 0:
                break
            position += 1
        return position

    def _loading(self, position: int) -> _Piece | None:
        """One call for each of the parts into which `memory_files` has sorted the file."""
        tokens, task = self._tokens, self._tokens[position]
        arguments, end = tokens.arguments(position + 1), tokens.after(position + 1)
        if tokens[position + 1] != "(" or len(arguments) < 2 or tokens[end] != ";":
            return None
        file, *others = map(self._text, arguments)
        head, rising, falling = (f'"{part_suffix(task, k)}"' for k in ("head", "rise", "fall"))
        rest = rising
        if len(others) == 3:
            rest = f"{_integer(others[1])} > {_integer(others[2])} ? {falling} : {rising}"
        calls = " ".join(f"{task}({{{file}, {k}}}, {', '.join(others)});" for k in (head, rest))
        array = self._variables.uses.get(arguments[1].start)
        text = f"begin {calls} end"
        if array is not None and array.is_set_in_turns and len(array.dimensions) == 1:
            # The calls now only tell which files are wanted. Assignments keep their turn.
            ends = [*map(_integer, others[1:]), *self._ends(array.dimensions[0])[len(others) - 1 :]]
            for turn, (known, words) in enumerate(self._loaded.items()):
                if known.task == task:
                    name = known.name.encode()
                    block = _assignments(f"symals_{position}_{turn}", task, others[0], ends, words)
                    text = f"if (({file}) == {8 * len(name)}'h{name.hex()}) {block} else {text}"
        return _Piece(f" begin {text} end", end + 1)


def _assignments(block: str, task: str, array: str, ends: list[str], words: list[Word]) -> str:
    """A block that does what the task does, from the first of `ends` to the second."""
    first, last = ends[:2]
    constants = {
        "first": first,
        "step": f"{first} > {last} ? -1 : 1",
        "low": _lower(first, last),
        "high": _higher(first, last),
    }
    statements = [f"localparam integer symals_{name} = {k};" for name, k in constants.items()]
    for start, offset, digits in words:
        index = f"{'symals_first' if start is None else start} + {offset} * symals_step"
        guard = f"{index} >= symals_low && {index} <= symals_high"
        statements.append(f"if ({guard}) {array}[{index}] = {4 * len(digits)}'{task[-1]}{digits};")
    return f"begin : {block} {' '.join(statements)} end"
