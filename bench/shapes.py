"""Programs of any size whose cost should grow linearly. Each prints one number, which is worked out here too."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Program:
    """The last of its files is the one to build."""

    files: dict[str, str]
    total: int

    def write(self, folder: Path) -> Path:
        folder.mkdir(parents=True, exist_ok=True)
        for name, text in self.files.items():
            (folder / name).write_text(text)
        return folder / list(self.files)[-1]


Maker = Callable[[int], Program]
SHAPES: dict[str, tuple[Maker, int]] = {}


def shape(size: int) -> Callable[[Maker], Maker]:
    """Lists a shape, with the smaller of the two sizes at which it is measured."""

    def add(make: Maker) -> Maker:
        SHAPES[make.__name__.replace("_", "-")] = (make, size)
        return make

    return add


def each(count: int, text: Callable[[int], str], separator: str = "\n") -> str:
    return separator.join(text(i) for i in range(count))


def triangle(count: int) -> int:
    return sum(range(count))


def sml(text: str, result: str, total: int, before: dict[str, str] | None = None) -> Program:
    """In both languages `zero` is a number that no analysis knows."""
    main = f'val zero = length (CommandLine.arguments ())\n{text}\nval () = print (Int.toString ({result}) ^ "\\n")\n'
    files = {**(before or {}), "main.sml": main}
    return Program({**files, "main.mlb": "\n".join(["$(SML_LIB)/basis/basis.mlb", *files, ""])}, total)


def mod(text: str, result: str, total: int) -> Program:
    head = "import List\nimport Sys\nval zero = List.length (Sys.args ())\n"
    return Program({"main.mod": f"{head}{text}\ndo println ({result})\n"}, total)


# Closures

TACTICS = """infix THEN ORELSE
exception Stuck
fun step k goal = if (goal + k) mod 97 = 0 then raise Stuck else [(goal * 3 + k) mod 1009]
fun (first THEN second) goal = List.concat (map second (first goal))
fun (first ORELSE second) goal = first goal handle Stuck => second goal
val total = ref 0
fun prove tactic = total := !total + foldl op+ 0 ((tactic ORELSE (fn _ => [])) 1)
"""


def proved(steps: list[tuple[int, ...]]) -> int:
    """What `prove` adds for a chain of steps, each the first of its alternatives that is not stuck."""
    goal = 1
    for alternatives in steps:
        chosen = next((k for k in alternatives if (goal + k) % 97 != 0), None)
        if chosen is None:
            return 0
        goal = (goal * 3 + chosen) % 1009
    return goal


@shape(200)
def lemmas(size: int) -> Program:
    """lines of twenty tactic combinators each"""
    lines = each(size, lambda i: f"val () = prove ({each(20, lambda k: f'step {i + k}', ' THEN ')})")
    return sml(TACTICS + lines, "!total", sum(proved([(i + k,) for k in range(20)]) for i in range(size)))


@shape(800)
def chain(size: int) -> Program:
    """one long chain of combinators"""
    lines = each(size, lambda i: f"val t{i + 1} = t{i} THEN (step {i} ORELSE step {i + 1})")
    total = proved([(0,), *((i, i + 1) for i in range(size))])
    return sml(f"{TACTICS}val t0 = step 0\n{lines}\nval () = prove t{size}", "!total", total)


@shape(1600)
def table(size: int) -> Program:
    """test closures collected in a list"""
    head = "val tests : (unit -> int) list ref = ref []\nfun test run = tests := run :: !tests\n"
    lines = each(size, lambda i: f"val () = test (fn () => length (map (fn x => (x, {i})) [zero]))")
    return sml(head + lines, "foldl (fn (run, n) => run () + n) 0 (!tests)", size)


MONAD = """infix >>=
fun (m >>= f) state = let val (x, next) = m state in f x next end
fun return x state = (x, state)
fun fresh state = (state, state + 1)
fun add n state = ((), state + n)
"""


@shape(300)
def binds(size: int) -> Program:
    """nested monadic binds whose last step uses every result"""
    steps = each(size, lambda i: f"  fresh >>= (fn x{i} =>")
    last = f"  return (foldl op+ 0 [{each(size, lambda i: f'x{i}', ', ')}]){')' * size}"
    return sml(f"{MONAD}val program =\n{steps}\n{last}", "#1 (program 0)", triangle(size))


@shape(300)
def queue(size: int) -> Program:
    """nested binds that read values, and then as many that use one each"""
    steps = each(size, lambda i: f"  fresh >>= (fn x{i} =>") + each(size, lambda i: f"  add x{i} >>= (fn () =>")
    return sml(f"{MONAD}val program =\n{steps} fresh{'))' * size}", "#1 (program zero)", size + triangle(size))


@shape(200)
def curried(size: int) -> Program:
    """a curried function of that many parameters"""
    text = f"fun f {each(size, lambda i: f'x{i}', ' ')} = {each(size, lambda i: f'x{i}', ' + ')}"
    return sml(text, f"f {each(size, lambda i: f'(zero + {i})', ' ')}", triangle(size))


@shape(300)
def helpers(size: int) -> Program:
    """local functions, each of which calls the two before it"""
    lines = each(size, lambda i: f"fun f{i + 2} x = if x < k then f{i} (x + 1) * 2 else f{i + 1} (x + {i}) + 1")
    text = f"fun run k = let fun f0 x = x + k fun f1 x = x - k\n{lines}\nin f{size + 1} k end"
    return sml(text, "run zero", triangle(size) + size)


@shape(300)
def states(size: int) -> Program:
    """a lexer's states, as local functions that call each other"""

    def state(i: int) -> str:
        step = f"if a < 0 then s{i * 7 % size} (n, ~a) else s{(i + 1) % size} (n - 1, a + {i})"
        return f"s{i} (n, a) = if n = k then a else {step}"

    group = each(size, state, "\nand ")
    return sml(f"fun run k = let fun {group}\nin s0 ({size}, 0) end", "run zero", triangle(size))


@shape(200)
def visitors(size: int) -> Program:
    """local functions that call each other, each with a reference of its own, and that are all returned"""
    cells = each(size, lambda i: f"val r{i} = ref (x + {i})")
    group = each(size, lambda i: f"f{i} n = if n = 0 then !r{i} else (r{i} := n; f{(i + 1) % size} (n - 1))", "\nand ")
    text = f"fun make x = let {cells}\nfun {group}\nin [{each(size, lambda i: f'f{i}', ', ')}] end"
    return sml(text, "foldl (fn (f, sum) => f 0 + sum) 0 (make zero)", triangle(size))


# Long expressions


CALLED = "fun f n = if n < 0 then 1 + f (n + 1) * f (n + 2) else n\n"


@shape(500)
def guarded(size: int) -> Program:
    """optional elements joined by append"""
    parts = each(size, lambda i: f"(if x > {i} then [{i}] else [])", "\n  @ ")
    return sml(f"fun chosen x = {parts}", "length (chosen (7 + zero))", min(size, 7))


@shape(500)
def concatenation(size: int) -> Program:
    """the results of calls joined by `^`"""
    parts = each(size, lambda i: f'Int.toString (x + {i}) ^ ","', "\n  ^ ")
    return sml(f"fun show x = {parts}", "size (show zero)", sum(len(f"{i},") for i in range(size)))


@shape(500)
def results(size: int) -> Program:
    """a list of the results of calls"""
    text = f"{CALLED}fun all x = [{each(size, lambda i: f'f (x + {i})', ', ')}]"
    return sml(text, "foldl op+ 0 (all zero)", triangle(size))


@shape(1000)
def protected(size: int) -> Program:
    """a sum of calls under one handler"""
    text = f"{CALLED}fun sum x = ({each(size, lambda i: f'f (x + {i})', ' + ')}) handle Overflow => x"
    return sml(text, "sum zero", triangle(size))


@shape(2000)
def literals(size: int) -> Program:
    """a table of constant records"""
    rows = each(size, lambda i: f'{{name = "row {i}", code = {i}, weight = {i}.5, tags = [SOME {i}, NONE]}}', ",\n")
    return sml(f"val rows = Vector.fromList [{rows}]", "Vector.foldl (fn (r, n) => #code r + n) 0 rows", triangle(size))


@shape(500)
def lets(size: int) -> Program:
    """nested `let`s, each with a branch"""
    lines = each(size, lambda i: f"let val x = if x < 0 then x * 3 else x + {i} in")
    return sml(f"fun deep x =\n{lines} x{' end' * size}", "deep zero", triangle(size))


@shape(300)
def refs(size: int) -> Program:
    """local references in one function, which a loop may change"""
    cells = each(size, lambda i: f"val r{i} = ref x")
    steps = each(size, lambda i: f"if !n > {i % 3} then r{i} := !r{i} + 1 else ();")
    total = each(size, lambda i: f"!r{i}", " + ")
    text = f"fun count x = let val n = ref 0\n{cells}\nin while !n < 4 do (\n{steps}\nn := !n + 1); {total} end"
    return sml(text, "count zero", sum(3 - i % 3 for i in range(size)))


@shape(200)
def parameters(size: int) -> Program:
    """a loop over a tuple of that many parameters"""
    names = each(size, lambda i: f"x{i}", ", ")
    again = each(size, lambda i: f"x{(i + 1) % size} + 1", ", ")
    text = f"fun loop (n, {names}) = if n = 0 then {names.replace(',', ' +')} else loop (n - 1, {again})"
    return sml(text, f"loop (3, {each(size, lambda _: 'zero', ', ')})", 3 * size)


# Matches


@shape(100)
def compare(size: int) -> Program:
    """the usual comparison on a datatype of that many constructors"""

    def clauses(i: int) -> str:
        same = f"compare (C{i} a, C{i} b) = Int.compare (a, b)"
        return same if i == size - 1 else f"{same} | compare (C{i} _, _) = LESS | compare (_, C{i} _) = GREATER"

    text = f"datatype t = {each(size, lambda i: f'C{i} of int', ' | ')}\nfun " + each(size, clauses, "\n  | ")
    text += f"\nval all = [{each(size, lambda i: f'C{i} {i}', ', ')}]"
    return sml(text, "length (List.filter (fn c => compare (C1 1, c) = LESS) all)", size - 2)


@shape(500)
def keywords(size: int) -> Program:
    """a `case` on that many strings"""
    rules = each(size, lambda i: f'"word{i}" => {i}', "\n  | ")
    words = f'List.tabulate ({size}, fn i => code ("word" ^ Int.toString i))'
    return sml(f"fun code word = case word of {rules} | _ => 0", f"foldl op+ 0 ({words})", triangle(size))


@shape(300)
def actions(size: int) -> Program:
    """a parser's actions, which match a rule's number and the top of a stack"""
    text = f"datatype t = {each(size, lambda i: f'N{i} of int', ' | ')}\nfun act (rule, stack) = case (rule, stack) of "
    text += each(
        size, lambda i: f"({i}, N{i} a :: N0 b :: rest) => N{(i + 1) % size} (a + {i}) :: N0 b :: rest\n | ", ""
    )
    text += f"_ => stack\nval stack = foldl act [N0 zero, N0 zero] (List.tabulate ({size}, fn i => i))"
    return sml(text, "case stack of N0 n :: _ => n | _ => 0", triangle(size))


@shape(600)
def machine(size: int) -> Program:
    """a loop over a `case` with that many states, each of which names the next"""
    steps = [f"f (a + {i}), seen" if i % 2 else f"a + {i}, a :: seen" for i in range(size)]
    rules = each(size, lambda i: f"{i} => run ({i + 1}, {steps[i]})", "\n  | ")
    text = f"{CALLED}fun run (state, a, seen) = case state of {rules} | _ => a + length seen"
    return sml(text, "run (zero, 0, [])", triangle(size) + (size + 1) // 2)


@shape(300)
def exceptions(size: int) -> Program:
    """exceptions, each with a handler around the handlers of the others"""
    text = each(size, lambda i: f"exception E{i} of int") + f"\nfun run x = {'(' * size}raise E0 x\n"
    text += each(size - 1, lambda i: f") handle E{i} n => (if n < 0 then n else raise E{i + 1} (n + {i}))")
    return sml(f"{text}) handle E{size - 1} n => n", "run zero", triangle(size - 1))


@shape(300)
def handlers(size: int) -> Program:
    """a sequence of checks, each with a handler of its own"""
    text = (
        each(size, lambda i: f"exception E{i}")
        + "\nval sum = ref 0\nfun check (e, n) = if n < 0 then () else raise e\n"
    )
    steps = each(size, lambda i: f"check (E{i}, x) handle E{i} => sum := !sum + {i};")
    return sml(f"{text}fun run x = (\n{steps}\n!sum)", "run zero", triangle(size))


# Types and modules


@shape(200)
def datatypes(size: int) -> Program:
    """datatypes that refer to each other, and a function for each"""
    types = each(size, lambda i: f"t{i} = L{i} | N{i} of int * t{(i + 1) % size}", "\nand ")
    sums = each(size, lambda i: f"sum{i} L{i} = 0 | sum{i} (N{i} (n, t)) = n + sum{(i + 1) % size} t", "\nand ")
    makers = each(size, lambda i: f"make{i} 0 = L{i} | make{i} n = N{i} ({i}, make{(i + 1) % size} (n - 1))", "\nand ")
    return sml(f"datatype {types}\nfun {sums}\nfun {makers}", f"sum0 (make0 ({size} + zero))", triangle(size))


@shape(200)
def fields(size: int) -> Program:
    """a record of that many fields, and a function that reads each"""
    text = f"type t = {{{each(size, lambda i: f'f{i} : int', ', ')}}}\n"
    text += each(size, lambda i: f"fun get{i} (r : t) = #f{i} r")
    text += f"\nval r = {{{each(size, lambda i: f'f{i} = zero + {i}', ', ')}}}"
    return sml(text, each(size, lambda i: f"get{i} r", " + "), triangle(size))


@shape(200)
def sharing(size: int) -> Program:
    """structures in a functor's parameter, each sharing a type with the next"""
    specs = each(size, lambda i: f"  structure S{i} : sig type t val x : t end")
    shared = each(size - 1, lambda i: f"  sharing type S{i}.t = S{i + 1}.t")
    text = f"functor Ends (\n{specs}\n{shared}) = struct val both = [S0.x, S{size - 1}.x] end\n"
    text += "structure One = struct type t = int val x = 1 end\n"
    return sml(f"{text}structure E = Ends ({each(size, lambda i: f'structure S{i} = One')})", "length E.both", 2)


@shape(200)
def where_type(size: int) -> Program:
    """a signature's types, each revealed by a `where type`"""
    text = f"signature S = sig\n{each(size, lambda i: f'  type t{i} val x{i} : t{i}')}\nend\nstructure A :> S\n"
    text += each(size, lambda i: f"  where type t{i} = int")
    text += f" = struct\n{each(size, lambda i: f'  type t{i} = int val x{i} = {i}')}\nend"
    return sml(text, f"A.x1 + A.x{size - 1}", size)


@shape(500)
def opens(size: int) -> Program:
    """structures, each opened before the next"""

    def structure(i: int) -> str:
        return f"structure S{i} = struct val sum = sum + {i} fun f{i} x = x + sum type t{i} = int end\nopen S{i}"

    return sml(f"val sum = zero\n{each(size, structure)}", "f0 sum", triangle(size))


@shape(300)
def local_opens(size: int) -> Program:
    """a structure of that many values, which as many functions open"""
    text = f"structure Big = struct\n{each(size, lambda i: f'  val v{i} = {i}')}\nend\n"
    text += each(size, lambda i: f"fun f{i} x = let open Big in x + v{i} end")
    return sml(text, f"f{size - 1} zero", size - 1)


@shape(500)
def top_level(size: int) -> Program:
    """top-level references, which one function then reads"""
    text = each(size, lambda i: f"val r{i} = ref zero\nval () = r{i} := !r{i} + {i}")
    return sml(f"{text}\nfun sum () = {each(size, lambda i: f'!r{i}', ' + ')}", "sum ()", triangle(size))


def one_pass(index: int) -> str:
    def step(k: int) -> str:
        return f"""  fun f{k + 1} x =
    let val xs = map (fn y => y * {index + k + 1} + x) [x, {k + 1}]
        val sum = Ir.fold (fn (a, b) => (a + b) mod 10007) 0 (Ir.make xs)
    in case sum of 0 => f{k} 1 | v => f{k} v
    end"""

    run = f'  fun run x = if x < 0 then raise Fail "pass {index}" else f39 x'
    return f"functor Pass{index} (Ir : IR) :> PASS =\nstruct\n  fun f0 x = x\n{each(39, step)}\n{run}\nend\n"


IR = """signature IR = sig type t val make : int list -> t val fold : (int * 'a -> 'a) -> 'a -> t -> 'a end
signature PASS = sig val run : int -> int end
functor Ir () :> IR = struct datatype t = T of int list val make = T fun fold f a (T xs) = foldl f a xs end
"""


@shape(50)
def functors(size: int) -> Program:
    """passes of 200 lines, each a functor, all under one application"""
    files = {"ir.sml": IR, **{f"pass{i}.sml": one_pass(i) for i in range(size)}}
    level, depth = [f"Pass{i}" for i in range(size)], 0
    while len(level) > 1:
        groups, depth = [level[i : i + 10] for i in range(0, len(level), 10)], depth + 1
        level = [f"Stage{depth}_{g}" for g in range(len(groups))]
        for name, members in zip(level, groups):
            applied = "".join(f"  structure P{i} = {member} (Ir)\n" for i, member in enumerate(members))
            body = f"{applied}  val run = {each(len(members), lambda i: f'P{i}.run', ' o ')}"
            files[f"{name.lower()}.sml"] = f"functor {name} (Ir : IR) :> PASS =\nstruct\n{body}\nend\n"
    x = 1
    for index in reversed(range(size)):
        for k in range(39, 0, -1):
            x = ((x + k) * (index + k) + 2 * x) % 10007 or 1
    return sml(f"structure Main = {level[0]} (Ir ())", "Main.run 1", x, files)


# Records in .mod


@shape(100)
def updates(size: int) -> Program:
    """lines of `st := { !st with f = v }` on a record of 30 fields"""
    text = f"val st = ref {{ {each(30, lambda i: f'f{i} = zero', ', ')} }}\n"
    text += each(size, lambda i: f"do st := {{ !st with f{i % 30} = (!st).f{(i - 1) % 30} + {i} }}")
    return mod(text, f"(!st).f{(size - 1) % 30}", triangle(size))


@shape(50)
def setters(size: int) -> Program:
    """a record of that many fields, and a function that sets each"""
    text = f"val st = ref {{ {each(size, lambda i: f'f{i} = zero', ', ')} }}\n"
    text += each(size, lambda i: f"fun set{i} v = st := {{ !st with f{i} = v }}") + "\n"
    text += each(size, lambda i: f"do set{i} (zero + {i})")
    return mod(text, each(size, lambda i: f"(!st).f{i}", " + "), triangle(size))


@shape(200)
def threaded(size: int) -> Program:
    """one function that updates a record of 30 fields step by step"""
    steps = each(size, lambda i: f"let r = if r.f0 < 0 then r else {{ r with f{i % 30} = r.f{(i - 1) % 30} + {i} }} in")
    start = f"{{ {each(30, lambda i: f'f{i} = zero', ', ')} }}"
    return mod(f"fun run r =\n{steps} r", f"(run {start}).f{(size - 1) % 30}", triangle(size))
