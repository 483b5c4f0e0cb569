"""What is left of a program once its macros are expanded and its names are resolved."""

from collections.abc import Sequence
from dataclasses import dataclass, field


@dataclass(eq=False)
class Variable:
    name: str
    # The body that defines it, unless it is a parameter.
    body: "Body | None" = None
    definition: "Definition | None" = None
    is_assigned: bool = False
    is_called: bool = False
    is_passed: bool = False
    # Whether code that names it is made before it has its value.
    is_early: bool = False

    @property
    def is_cell(self) -> bool:
        return self.is_assigned or self.is_early

    @property
    def procedure(self) -> "Lambda | None":
        """The procedure that it always stands for."""
        value = self.definition.value if self.definition and not self.is_assigned else None
        return value if isinstance(value, Lambda) else None


@dataclass
class Operand:
    """A constant or a variable of Core."""

    text: str


@dataclass
class Primitive:
    """Core text with a `~` for each argument. Its last line is an expression, and any others come before that."""

    template: str
    arguments: "Sequence[Expression]"


@dataclass
class Switch:
    """Asks whether a value passes a test of Core's `switch`."""

    value: "Expression"
    test: str
    yes: "Expression"
    no: "Expression"


@dataclass
class Or:
    options: "list[Expression]"


@dataclass
class Assign:
    variable: Variable
    value: "Expression"


@dataclass
class Clause:
    parameters: list[Variable]
    rest: Variable | None
    body: "Expression"

    def accepts(self, count: int) -> bool:
        return count >= len(self.parameters) if self.rest else count == len(self.parameters)


@dataclass
class Lambda:
    clauses: list[Clause]
    place: str = ""
    is_inline: bool = False


@dataclass
class Call:
    operator: "Expression"
    arguments: "list[Expression]"
    place: str


@dataclass
class Fail:
    message: str


@dataclass(eq=False)
class Definition:
    """One form of a body. A lazy one runs just before the first that needs it, if any does."""

    variable: Variable | None
    value: "Expression"
    is_lazy: bool = False
    # The variables of the same body that it names. The dictionary keeps their order.
    uses: dict[Variable, None] = field(default_factory=dict)


@dataclass(eq=False)
class Body:
    """Definitions and expressions, as in `letrec*`. Its value is that of the last."""

    definitions: list[Definition] = field(default_factory=list)
    # The one that is being expanded.
    current: Definition | None = None


Expression = Variable | Operand | Primitive | Switch | Or | Assign | Lambda | Call | Fail | Body

UNSPECIFIED, TRUE, FALSE, EMPTY = Operand("()"), Operand("true"), Operand("false"), Operand("make Nil")


def quoted(text: str) -> str:
    """A string of Core, which is also how to write any name."""
    return '"' + "".join(chr(b) if 32 <= b < 126 and b not in b'"\\' else f"\\x{b:02x}" for b in text.encode()) + '"'
