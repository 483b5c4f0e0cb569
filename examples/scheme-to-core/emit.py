"""A tree to Core text.

Core's functions are curried and Scheme's are not, so every procedure that is a value has the same parameters: the
number of its arguments, the first four of them, and a list of the rest. `(f x y)` is then

    %f(2, %x, %y, (), (), make Nil)

The analysis finds what `%f` can be, and the optimiser drops the count and the padding. A procedure that is called by
its own name also has a plain function for each of its clauses.
"""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from schedule import schedule
from tree import (
    EMPTY,
    UNSPECIFIED,
    Assign,
    Body,
    Call,
    Clause,
    Expression,
    Fail,
    Lambda,
    Operand,
    Or,
    Primitive,
    Switch,
    Variable,
    quoted,
)

SLOTS = 4
WRONG_COUNT = Fail("wrong number of arguments")


@dataclass
class Jump:
    label: str


@dataclass
class Branch:
    yes: str
    no: str


# Where a value goes: to the function's caller, to a block's parameter, or to a test for `#f`.
Destination = None | Jump | Branch


class Emitter:
    def __init__(self) -> None:
        self.lines: list[str] = []
        self.place = ""
        self.counts: Counter[str] = Counter()
        # What holds each variable, and the function of each clause of a named procedure.
        self.operands: dict[Variable, str] = {}
        self.functions: dict[Variable, list[str]] = {}

    def module(self, program: Body, records: dict[str, int], source: str) -> str:
        for step in schedule(program):
            for variable in step.early:
                self.lines.append(f"value {self.name(variable, '$')[1:]} {{ return ref_new(()) }}")
            for name, write in self.declare(step.procedures, "$"):
                write(f"function {name[1:]}")
            self.place, defined = "", step.definition.variable
            is_new = defined and not defined.is_early
            self.lines.append(f"value {self.name(defined, '$')[1:]} {{" if defined and is_new else "initializer {")
            value = self.value(step.definition.value)
            if defined and defined.is_cell:
                value = f"ref_new({value})" if is_new else f"ref_set({self.operands[defined]}, {value})"
            self.lines += [f"  return {value}", "}"]
        head = ["core 1", "module Main", f"source {quoted(source)}"]
        head += ["control continuations"] * any("call_cc(" in line for line in self.lines)
        head += [f"data {shape} = mutable {shape}({fields})" for shape, fields in records.items()]
        return "\n".join([*head, *self.lines, ""])

    def fresh(self, name: str, sigil: str = "%") -> str:
        self.counts[name] += 1
        if sigil == "%":
            return f"%{quoted(name)}.{self.counts[name]}"
        return "$" + quoted(name if self.counts[name] == 1 else f"{name}'{self.counts[name]}")

    def name(self, variable: Variable, sigil: str = "%") -> str:
        self.operands[variable] = self.fresh(variable.name, sigil)
        return self.operands[variable]

    def label(self) -> str:
        self.counts[""] += 1
        return f"b{self.counts['']}"

    def line(self, text: str) -> None:
        self.lines.append(f"  @{self.place} {text}" if self.place else f"  {text}")

    def let(self, expression: str) -> str:
        self.line(f"{(result := self.fresh('t'))} = {expression}")
        return result

    def bind(self, variable: Variable, value: str) -> None:
        self.line(f"{self.name(variable)} = {f'ref_new({value})' if variable.is_cell else value}")

    def value(self, expression: Expression) -> str:
        """Emits the code of an expression, and gives the operand that then holds its value."""
        match expression:
            case Operand(text):
                return text
            case Variable():
                operand = self.operands[expression]
                return self.let(f"ref_get({operand})") if expression.is_cell else operand
            case Assign(variable, value):
                operand = self.value(value)
                return self.let(f"ref_set({self.operands[variable]}, {operand})")
            case Primitive(template, arguments):
                for operand in [self.value(argument) for argument in arguments]:
                    template = template.replace("~", operand, 1)
                *statements, last = template.splitlines()
                self.lines += statements
                return self.let(last)
            case Lambda():
                self.entry(expression, [], f"  {(closure := self.fresh('lambda'))} = fn")
                return closure
        done, result = self.label(), self.fresh("t")
        self.send(expression, Jump(done))
        self.lines.append(f"{done}({result}):")
        return result

    def send(self, expression: Expression, to: Destination) -> None:
        """Emits the code of an expression, and the exit that takes its value to a destination."""
        match expression, to:
            case Switch(value, test, yes, no), _:
                labels = self.label(), self.label()
                if test == "false":
                    self.send(value, Branch(*reversed(labels)))
                else:
                    self.line(f"switch {self.value(value)} {{ {test} -> {labels[0]}, else -> {labels[1]} }}")
                for label, arm in zip(labels, (yes, no), strict=True):
                    self.lines.append(f"{label}:")
                    self.send(arm, to)
            case Or([only]), _:
                self.send(only, to)
            case Or([first, *others]), Branch(yes):
                self.send(first, Branch(yes, label := self.label()))
                self.lines.append(f"{label}:")
                self.send(Or(others), to)
            case Or([first, *others]), _:
                held = Operand(self.value(first))
                self.send(Switch(held, "false", Or(others), held), to)
            case Call(operator, arguments, place), _:
                outer, self.place = self.place, place or self.place
                self.call(operator, arguments, to)
                self.place = outer
            case Body() as body, _:
                self.body(body, to)
            case Fail(message), _:
                self.line(f"raise make TypeError({quoted(message)})")
            case _, Jump(label):
                self.line(f"jump {label}({self.value(expression)})")
            case Operand("true" | "false" as truth), Branch(yes, no):
                self.line(f"jump {yes if truth == 'true' else no}")
            case _, Branch(yes, no):
                self.line(f"switch {self.value(expression)} {{ false -> {no}, else -> {yes} }}")
            case _:
                self.line(f"return {self.value(expression)}")

    def body(self, body: Body, to: Destination) -> None:
        result: Expression = UNSPECIFIED
        for step in schedule(body):
            self.value(result)
            for variable in step.early:
                self.bind(variable, "()")
            for index, (name, write) in enumerate(self.declare(step.procedures, "%")):
                write(f"  {'and ' if index else ''}{name} = fn")
            result = step.definition.value
            if (defined := step.definition.variable) and defined.is_early:
                result = Assign(defined, result)
            elif defined:
                self.bind(defined, self.value(result))
                result = UNSPECIFIED
        self.send(result, to)

    def call(self, operator: Expression, arguments: list[Expression], to: Destination) -> None:
        known = operator.procedure if isinstance(operator, Variable) else operator
        values = [self.value(argument) for argument in arguments]
        if not isinstance(known, Lambda):
            slots = (values + ["()"] * SLOTS)[:SLOTS]
            passed = ", ".join([str(len(values)), *slots, self.pairs(values[SLOTS:])])
            return self.send(Primitive(f"{self.let(self.value(operator))}({passed})", []), to)
        for index, clause in enumerate(known.clauses):
            if clause.accepts(len(values)):
                count = len(clause.parameters)
                values[count:] = [self.pairs(values[count:])] if clause.rest else []
                functions = self.functions[operator] if isinstance(operator, Variable) else []
                return self.enter(clause, functions[index:], values, to)
        return self.send(WRONG_COUNT, to)

    def enter(self, clause: Clause, functions: list[str], values: list[str], to: Destination) -> None:
        """Calls the first of the functions, which is the clause's. If there are none, its code goes here."""
        if functions:
            return self.send(Primitive(f"{functions[0]}({', '.join(values) or '()'})", []), to)
        for variable, value in zip([*clause.parameters, clause.rest], values, strict=False):
            if variable:
                self.bind(variable, value)
        return self.send(clause.body, to)

    def pairs(self, values: list[str]) -> str:
        rest = EMPTY.text
        for value in reversed(values):
            rest = self.let(f"make Pair({value}, {rest})")
        return rest

    def declare(self, procedures: dict[Variable, Lambda], sigil: str) -> list[tuple[str, Callable[[str], None]]]:
        """Names the functions of some procedures, each with what writes it, given the text before its parameters."""
        declared: list[tuple[str, Callable[[str], None]]] = []
        for variable, procedure in procedures.items():
            clauses = procedure.clauses if variable.is_called and not procedure.is_inline else []
            functions = self.functions[variable] = [self.fresh(variable.name, sigil) for _ in clauses]
            declared += [
                (name, partial(self.plain, procedure, it)) for name, it in zip(functions, clauses, strict=True)
            ]
            if variable.is_passed:
                declared.append((self.name(variable, sigil), partial(self.entry, procedure, functions)))
        return declared

    def function(self, head: str, procedure: Lambda, names: list[str], write: Callable[[list[str]], None]) -> None:
        parameters = [self.fresh(name) for name in names]
        outer, self.place = self.place, procedure.place
        self.lines.append(f"{head}({', '.join(parameters)}) @{self.place or '1:1'} {{")
        write(parameters)
        self.lines.append("}")
        self.place = outer

    def plain(self, procedure: Lambda, clause: Clause, head: str) -> None:
        names = [variable.name for variable in (*clause.parameters, clause.rest) if variable]
        self.function(head, procedure, names or ["unused"], lambda values: self.enter(clause, [], values, None))

    def entry(self, procedure: Lambda, functions: list[str], head: str) -> None:
        """The function that is a procedure's value. It finds the clause for the number of its arguments."""

        def write(parameters: list[str]) -> None:
            count, *slots, more = parameters
            if head.startswith("function"):
                # Were it copied for each place that names it, `(eq? car car)` would be false.
                self.line("out_of_line()")
            for index, clause in enumerate(procedure.clauses):
                wanted, yes, no = len(clause.parameters), self.label(), self.label()
                self.line(
                    f"branch {'int_greater_or_equal' if clause.rest else 'equal'}({count}, {wanted}), {yes}, {no}"
                )
                self.lines.append(f"{yes}:")
                values, rest = slots[:wanted], more
                while len(values) < wanted:
                    values.append(self.let(f"field Pair 0({rest})"))
                    rest = self.let(f"field Pair 1({rest})")
                if clause.rest:
                    others: Expression = Operand(rest)
                    for at in reversed(range(wanted, SLOTS)):
                        pair = Primitive(f"make Pair({slots[at]}, ~)", [others])
                        others = Switch(Primitive(f"int_greater({count}, {at})", []), "false", EMPTY, pair)
                    values.append(self.value(others))
                self.enter(clause, functions[index:], values, None)
                self.lines.append(f"{no}:")
            self.send(WRONG_COUNT, None)

        self.function(head, procedure, ["count", *["argument"] * SLOTS, "more"], write)
