"""Data to a tree. Only a few forms are built in, and prelude/syntax.scm derives the rest."""

import struct
from collections.abc import Callable
from fractions import Fraction
from functools import partial

from macros import Macro, Renamed, Scope
from reader import Char, CompileError, Datum, List, Symbol, Vector, make_list
from tree import (
    EMPTY,
    FALSE,
    TRUE,
    UNSPECIFIED,
    Assign,
    Body,
    Call,
    Clause,
    Definition,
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

KEYWORDS = ["begin", "define", "define-inline", "define-record-type", "define-syntax", "syntax-rules", "import"]
KEYWORDS += ["quote", "if", "or", "set!", "lambda", "case-lambda", "core", "core-switch", "core-fail"]
# The largest integer that is a constant of Core, plus one.
LIMIT = 2**62

# A definition, and how to make its value once all of its body's names are known.
Pending = tuple[Definition, Callable[[], Expression]]


class Expander:
    def __init__(self) -> None:
        self.prelude = Scope(None, {Symbol(keyword): Symbol(keyword) for keyword in KEYWORDS})
        self.program = Body()
        self.shared: dict[Datum, Variable] = {}
        # The number of fields of each record type, by its constructor in Core.
        self.records: dict[str, int] = {}
        self.warnings: list[tuple[str, str]] = []

    def expand_program(self, prelude: list[Datum], forms: list[Datum]) -> Body:
        library = self.scan(prelude, self.prelude, self.program, "")
        for definition, _ in library:
            definition.is_lazy = True
        own = self.scan(forms, Scope(self.prelude), self.program, "1:1")
        end = Definition(None, UNSPECIFIED), partial(self.call, "%flush-files")
        return self.complete(self.program, [*library, *own, end])

    def body(self, forms: list[Datum], parent: Scope, place: str) -> Expression:
        body = Body()
        return self.complete(body, self.scan(forms, Scope(parent), body, place))

    def complete(self, body: Body, pending: list[Pending]) -> Body:
        for body.current, make in pending:
            body.current.value = make()
            body.definitions.append(body.current)
        return body

    def scan(self, forms: list[Datum], scope: Scope, body: Body, place: str) -> list[Pending]:
        """Finds a body's definitions, and binds their names."""
        pending: list[Pending] = []

        def define(name: Symbol, make: Callable[[], Expression]) -> None:
            if isinstance(earlier := scope.meanings.get(name), Variable):
                pending.append((Definition(None, UNSPECIFIED), lambda: self.assign(earlier, make())))
                return
            scope.meanings[name] = variable = Variable(name.name, body)
            variable.definition = Definition(variable, UNSPECIFIED)
            pending.append((variable.definition, make))

        def visit(form: Datum) -> None:
            keyword, form = self.expand_head(form, scope)
            at = form.place if isinstance(form, List) else place
            match keyword, form.items[1:] if isinstance(form, List) else []:
                case "begin", inner:
                    for part in inner:
                        visit(part)
                case "define" | "define-inline", [Symbol() as name, value]:
                    define(name, partial(self.definiens, keyword, value, scope, at))
                case "define" | "define-inline", [List([Symbol() as name, *parameters], rest), *code]:
                    value = List([self.own("lambda"), make_list(parameters, rest, at), *code], None, at)
                    define(name, partial(self.definiens, keyword, value, scope, at))
                case "define-record-type", [_, List([maker, *given]), predicate, *fields]:
                    for procedure, clause in self.record([maker, predicate], given, fields, at):
                        define(procedure, partial(Lambda, [clause], is_inline=True))
                case "define-syntax", [Symbol() as name, List([_, List(literals), *rules])]:
                    scope.meanings[name] = Macro("...", literals, rules, scope)
                case "define-syntax", [Symbol() as name, List([_, Symbol(ellipsis), List(literals), *rules])]:
                    scope.meanings[name] = Macro(ellipsis, literals, rules, scope)
                case "import", _:
                    pass
                case _:
                    pending.append((Definition(None, UNSPECIFIED), partial(self.expression, form, scope, at)))

        for form in forms:
            visit(form)
        return pending

    def expand_head(self, form: Datum, scope: Scope) -> tuple[str | None, Datum]:
        """Expands a form until it is no use of a macro. Also gives its keyword, if it has one."""
        if isinstance(form, List) and form.items and isinstance(form.items[0], Symbol):
            match scope.find(form.items[0]):
                case Macro() as macro:
                    return self.expand_head(macro.expand(form, scope), scope)
                case Symbol(keyword):
                    return keyword, form
        return None, form

    def definiens(self, keyword: str, form: Datum, scope: Scope, place: str) -> Expression:
        value = self.expression(form, scope, place)
        if isinstance(value, Lambda):
            value.is_inline = keyword == "define-inline"
        return value

    def expression(self, form: Datum, scope: Scope, place: str, *, is_operator: bool = False) -> Expression:
        keyword, form = self.expand_head(form, scope)
        if isinstance(form, Symbol):
            return self.reference(form, scope, place, is_operator=is_operator)
        if not isinstance(form, List):
            return self.constant(form)
        place = form.place
        expand = partial(self.expression, scope=scope, place=place)
        match keyword, form.items if form.tail is None else []:
            case "quote", [_, datum]:
                return self.constant(datum)
            case "if", [_, test, yes, *no] if len(no) < 2:
                return Switch(expand(test), "false", expand(no[0]) if no else UNSPECIFIED, expand(yes))
            case "or", [_, *options]:
                return Or([expand(option) for option in options]) if options else FALSE
            case "set!", [_, Symbol() as name, value]:
                target = self.reference(name, scope, place)
                return self.assign(target, expand(value)) if isinstance(target, Variable) else target
            case "lambda", [_, *clause]:
                return Lambda([self.clause(List(clause), scope, place)], place)
            case "case-lambda", [_, *clauses]:
                return Lambda([self.clause(clause, scope, place) for clause in clauses], place)
            case "begin", [_, *forms]:
                return self.body(forms, scope, place)
            case "core", [_, str(template), *arguments]:
                return Primitive(template, [expand(argument) for argument in arguments])
            case "core-switch", [_, value, str(test), yes, no]:
                return Switch(expand(value), test, expand(yes), expand(no))
            case "core-fail", [_, str(message)]:
                return Fail(message)
            case None, [operator, *arguments]:
                return Call(expand(operator, is_operator=True), [expand(argument) for argument in arguments], place)
        raise CompileError(place, f"this `{keyword}` is malformed or out of place" if keyword else "malformed call")

    def reference(self, name: Symbol, scope: Scope, place: str, *, is_operator: bool = False) -> Expression:
        meaning = scope.find(name)
        if isinstance(meaning, str):
            self.warnings.append((place, f"`{meaning}` is not defined"))
            return Fail(f"{meaning} is not defined")
        if not isinstance(meaning, Variable):
            raise CompileError(place, f"`{name.name}` is syntax, and has no value")
        meaning.is_called |= is_operator
        meaning.is_passed |= not is_operator
        return self.use(meaning)

    def use(self, variable: Variable) -> Variable:
        if variable.body and variable.body.current:
            variable.body.current.uses[variable] = None
        return variable

    def assign(self, variable: Variable, value: Expression) -> Assign:
        variable.is_assigned = True
        return Assign(self.use(variable), value)

    def clause(self, form: Datum, parent: Scope, place: str) -> Clause:
        if not (isinstance(form, List) and len(form.items) > 1):
            raise CompileError(place, "a procedure needs parameters and a body")
        head, scope = form.items[0], Scope(parent)

        def bind(name: Datum) -> Variable:
            if not isinstance(name, Symbol) or name in scope.meanings:
                raise CompileError(place, "each parameter must be a name of its own")
            scope.meanings[name] = variable = Variable(name.name)
            return variable

        names, rest = (head.items, head.tail) if isinstance(head, List) else ([], head)
        parameters = [bind(name) for name in names]
        return Clause(parameters, None if rest is None else bind(rest), self.body(form.items[1:], scope, place))

    def record(
        self, procedures: list[Datum], given: list[Datum], fields: list[Datum], place: str
    ) -> list[tuple[Symbol, Clause]]:
        """A record type is a mutable constructor. The prelude's pairs, strings and symbols are records too."""
        shape = "Pair" if not self.records else f"Record{len(self.records)}"
        specs = [field.items if isinstance(field, List) else [field] for field in fields or [Symbol("")]]
        self.records[shape] = len(specs)
        record, value, parameters = Variable("record"), Variable("value"), [Variable("field") for _ in given]
        initial = [parameters[given.index(spec[0])] if spec[0] in given else UNSPECIFIED for spec in specs]
        make = Clause(parameters, None, Primitive(f"make {shape}({', '.join('~' * len(specs))})", initial))
        named = list(zip(procedures, [make, Clause([value], None, Switch(value, shape, TRUE, FALSE))], strict=True))
        for index, spec in enumerate(specs):
            get = Clause([record], None, Primitive(f"field {shape} {index}(~)", [record]))
            put = Clause([record, value], None, Primitive(f"set_field {shape} {index}(~, ~)", [record, value]))
            named += zip(spec[1:], [get, put], strict=False)
        return [(procedure, clause) for procedure, clause in named if isinstance(procedure, Symbol)]

    def constant(self, datum: Datum) -> Expression:
        """What Core has no constant for is made once, as a top-level value."""
        match datum:
            case bool():
                return TRUE if datum else FALSE
            case int() if -LIMIT <= datum < LIMIT:
                return Operand(str(datum))
            case float():
                return Operand(f"f64 0x{struct.pack('>d', datum).hex()}")
            case List([], None):
                return EMPTY
            case Symbol(name):
                datum = Symbol(name)
        if isinstance(datum, Symbol | Char) and datum in self.shared:
            return self.use(self.shared[datum])
        variable, user = Variable("constant", self.program), self.program.current
        self.program.current = variable.definition = Definition(variable, UNSPECIFIED, is_lazy=True)
        variable.definition.value = self.construction(datum)
        self.program.current = user
        if isinstance(datum, Symbol | Char):
            self.shared[datum] = variable
        return self.use(variable)

    def construction(self, datum: Datum) -> Expression:
        def part(inner: Datum) -> Expression:
            return self.construction(inner) if isinstance(inner, Vector | List | str) else self.constant(inner)

        match datum:
            case Symbol(name):
                return self.call("%intern", self.construction(name))
            case Char(code):
                return self.call("integer->char", Operand(str(code)))
            case Vector(items):
                return self.call("vector", *map(part, items))
            case bytes():
                return self.call("bytevector", *map(part, datum))
            case List(items, tail):
                proper = self.call("list", *map(part, items))
                return proper if tail is None else self.call("append", proper, part(tail))
            case Fraction():
                return self.call("/", part(datum.numerator), part(datum.denominator))
            case str():
                return self.call("%decode", Operand(quoted(datum)))
        return self.call("%parse-integer", Operand(quoted(str(datum))))

    def call(self, name: str, *arguments: Expression) -> Call:
        return Call(self.reference(Symbol(name), self.prelude, "", is_operator=True), list(arguments), "")

    def own(self, name: str) -> Symbol:
        """The prelude's name, whatever the program has done with it."""
        return Renamed(name, Symbol(name), self.prelude, None)
