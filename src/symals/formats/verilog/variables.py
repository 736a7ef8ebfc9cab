"""What the names in a Verilog module are declared as, scope by scope."""

import re

import attrs

from symals.formats.verilog.tokens import Tokens, is_name

_CONSTANTS = {"parameter", "localparam", "genvar"}
_TWO_STATE = {"bit", "byte", "shortint", "int", "longint"}
_DECLARING = (
    _CONSTANTS
    | _TWO_STATE
    | {"input", "output", "inout", "wire", "tri", "reg", "logic", "var", "integer", "time"}
)
_QUALIFIERS = _DECLARING | {"signed", "unsigned", "automatic", "static", "real", "string"}
_OPENING = {"begin", "function", "task"}
_CLOSING = {"end", "endfunction", "endtask"}
_NESTING = dict.fromkeys([*_OPENING, "case", "casex", "casez"], 1)
_NESTING |= dict.fromkeys([*_CLOSING, "endcase"], -1)
_TYPEDEF = re.compile(r"\btypedef\s+(\w+)(?:[^;{]|\{[^}]*\})*?\b(\w+)\s*(?:\[[^;\]]*\]\s*)*;")
LOADING = ("$readmemh", "$readmemb")


@attrs.define(eq=False)
class Variable:
    dimensions: list[range]
    """The tokens of each dimension that makes it an array."""
    is_vector: bool
    """Whether a word of it is a plain row of bits, and no structure."""
    is_constant: bool
    declaration: int | None
    """Where that starts, if it takes attributes."""
    is_counter: bool = False
    """Whether the head of a `for` loop sets it."""
    is_assigned: bool = False
    """Whether any other statement does."""
    loads: int = 0
    """How many calls load it from a file."""
    is_read_at_start: bool = False
    """Whether an `initial` block reads it, or a function or task that such a block may call."""

    @property
    def is_set_in_turns(self) -> bool:
        """Whether a file that is loaded into it may not be all that it ever holds."""
        return self.loads > 0 and (self.is_assigned or (self.loads > 1 and self.is_read_at_start))

    @property
    def is_static(self) -> bool:
        """Whether Yosys knows its value wherever it is used, since loops are unrolled."""
        return self.is_constant or (self.is_counter and not self.is_assigned)


def defined_types(code: str) -> dict[str, str]:
    """For each name that a `typedef` gives, the keyword that its meaning starts with."""
    types: dict[str, str] = {}
    for base, name in _TYPEDEF.findall(code):
        types[name] = types.get(base, base)
    return types


class Variables:
    def __init__(self, tokens: Tokens, type_names: dict[str, str]) -> None:
        self._tokens, self._type_names = tokens, type_names
        self.uses: dict[int, Variable] = {}
        """By the position of each token that names a variable outside its declaration."""
        self.assignments: dict[int, int] = {}
        """By the position of each assigned name, that of its `=` or `<=`."""
        self.two_state: list[int] = []
        """Where each declaration starts whose variables are never x."""
        self.arrays: list[int] = []
        """Where each starts that is of arrays of variables, and not of wires."""
        self._scopes: list[dict[str, Variable]] = [{}]
        self._declared: set[int] = set()
        self._initial_end = self._loading_into = 0
        self._scan()

    @property
    def read_between_turns(self) -> list[int]:
        """Where each declaration starts of an array that may be read before it is complete."""
        arrays = (k for k in self.uses.values() if k.is_set_in_turns and k.is_read_at_start)
        return sorted({array.declaration for array in arrays if array.declaration is not None})

    def _scan(self) -> None:
        tokens, brackets, is_expression = self._tokens, list[str](), False
        for position in range(len(tokens)):
            token = tokens[position]
            if token in ("initial", "task", "function"):
                self._initial_end = self._statement_end(position)
            elif token in LOADING:
                self._loading_into = tokens.find(position + 2, ",") + 1
            if token in ("(", "[", "{"):
                brackets.append(tokens[position - 1])
            elif token in (")", "]", "}"):
                del brackets[-1:]
            elif token in ("=", "<=", "return", ";") and not brackets:
                is_expression = token != ";"
            elif token in _OPENING:
                self._scopes.append({})
            elif token in _CLOSING and len(self._scopes) > 1:
                self._scopes.pop()
            elif position in self._declared or tokens[position - 1] == ".":
                continue
            elif token in _DECLARING or token in self._type_names:
                self._declare(position)
            elif is_name(token):
                is_in_head = brackets[-1:] == ["for"]
                self._use(position, is_in_head, may_be_target=not (brackets or is_expression))

    def _statement_end(self, position: int) -> int:
        tokens, depth = self._tokens, 0
        while position < len(tokens):
            token, position = tokens[position], tokens.after(position)
            depth += _NESTING.get(token, 0)
            if depth == 0 and (token == ";" or token in _NESTING) and tokens[position] != "else":
                break
        return position

    def _use(self, position: int, is_in_head: bool, *, may_be_target: bool) -> None:
        tokens = self._tokens
        name = tokens[position].rstrip()
        variable = next((scope[name] for scope in reversed(self._scopes) if name in scope), None)
        if variable is None:
            return
        self.uses[position] = variable
        operator = position + 1
        while tokens[operator] == "[":
            operator = tokens.after(operator)
        if tokens[operator] == "=" and is_in_head:
            variable.is_counter = True
        elif tokens[operator] == "=" or (tokens[operator] == "<=" and may_be_target):
            variable.is_assigned = True
            self.assignments[position] = operator
        elif position == self._loading_into:
            variable.loads += 1
        elif position < self._initial_end:
            variable.is_read_at_start = True

    def _declare(self, start: int) -> None:
        tokens, position, words, packed = self._tokens, start, set[str](), 0
        while True:
            if tokens[position] == "[":
                packed += 1
            elif tokens[position] in _QUALIFIERS or tokens[position] in self._type_names:
                words.add(tokens[position])
                self._declared.add(position)
            else:
                break
            position = tokens.after(position)
        is_counter = tokens[start - 2] == "for"
        takes_attributes = self._takes_attributes(start)
        if takes_attributes and is_name(tokens[position]) and not words & _CONSTANTS:
            keywords = {self._type_names.get(word, word) for word in words}
            if keywords & _TWO_STATE:
                self.two_state.append(start)
            elif keywords & {"reg", "logic", "integer"} and tokens[position + 1] == "[":
                self.arrays.append(start)
        while is_name(tokens[position]) and not self._starts_declaration(position):
            self._declared.add(position)
            self._scopes[-1][tokens[position].rstrip()] = Variable(
                tokens.selects(position + 1),
                is_vector=packed <= 1 and words.isdisjoint(self._type_names),
                is_constant=bool(words & _CONSTANTS),
                declaration=start if takes_attributes else None,
                is_counter=is_counter,
            )
            position = tokens.find(position, ",", ";")
            if tokens[position] != ",":
                return
            position += 1

    def _takes_attributes(self, start: int) -> bool:
        """Whether a declaration is one of the module itself, and not within a loop or a list."""
        before = self._tokens[start - 1]
        is_port = self._tokens[start] in ("input", "output")
        is_item = before in (";", ")", "endgenerate") or before in _CLOSING
        return len(self._scopes) == 1 and (is_item or is_port)

    def _starts_declaration(self, position: int) -> bool:
        return self._tokens[position] in _DECLARING or self._tokens[position] in self._type_names
