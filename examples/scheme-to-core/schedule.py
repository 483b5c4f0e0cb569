"""Puts a body's definitions in an order that Core accepts.

Scheme lets a procedure name a value that is defined after it, and Core does not. So each procedure is made as late as
it can be, just before the first value that needs it. A variable that is needed before its definition even so becomes a
reference, which costs a load at each use and hides its value from the analysis. What nothing needs is left out.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from tree import Body, Definition, Lambda, Variable


@dataclass
class Step:
    """References without a value yet, then procedures that may call each other, and then a form to run."""

    early: list[Variable]
    procedures: dict[Variable, Lambda]
    definition: Definition


def schedule(body: Body) -> list[Step]:
    made: set[Variable | None] = set()
    begun: set[Definition] = set()

    def needs(definition: Definition) -> list[Variable]:
        found, seen = list(definition.uses), set(definition.uses)
        for variable in found:
            if variable not in made and variable.procedure and variable.definition:
                found += (it for it in variable.definition.uses if it not in seen)
                seen.update(variable.definition.uses)
        return [variable for variable in found if variable not in made]

    def steps(definition: Definition) -> Iterator[Step]:
        begun.add(definition)
        for variable in needs(definition):
            if (other := variable.definition) and other.is_lazy and other not in begun and not variable.procedure:
                yield from steps(other)
        needed = needs(definition)
        early = [variable for variable in needed if not variable.procedure]
        for variable in early:
            variable.is_early = True
        made.update(needed, [definition.variable])
        yield Step(early, {variable: variable.procedure for variable in needed if variable.procedure}, definition)

    eager = (it for it in body.definitions if not it.is_lazy and not (it.variable and it.variable.procedure))
    return [step for definition in eager for step in steps(definition)]
