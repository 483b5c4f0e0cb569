//! Programs whose modules are Core text, with the forms that no front end of ours writes.
//!
//! Control flow is no expression in Core, so its rules, in `core/`, use further types:
//!
//! | type | stands for |
//! | --- | --- |
//! | `Block Z` | statements and an exit, with the blocks that those need, in a function that returns a `Z` |
//! | `Body Z` | the same at the start of a function, where no label is in scope |
//! | `Join A`, `Label unit`, `Place unit` | a label with a parameter, one without, and the place that a handler got |
//! | `With (A, B)` | a `B` that uses the variable which was chosen for it, and which the hole `val A` names |

use std::sync::LazyLock;

use fastrand::Rng;

use super::{Generator, Syntax, Variable};
use crate::code::{Code, Expr, code};
use crate::core_text::{is_showable, machine, made, simplest, view};
use crate::program::{Module, Program};
use crate::recipe::{Language, Recipe};
use crate::rule::{Rule, parse_file};
use crate::ty::{Head, Ty};

const PARTS: (&str, &str) = ("Parts", include_str!("../../core/parts.core"));
const MACHINE_TYPES: [&str; 5] = ["Int8", "Int16", "Int32", "Int64", "Real32"];

static RULES: LazyLock<Vec<Rule>> = LazyLock::new(|| {
    let mut text = [include_str!("../../core/blocks.rules"), include_str!("../../core/operands.rules")].concat();
    for (n, m) in [(8, 32), (16, 64), (32, 16), (64, 8), (64, 32)] {
        let rules = include_str!("../../core/machine.rules");
        text += &rules.replace("<N>", &n.to_string()).replace("<M>", &m.to_string());
    }
    parse_file(&text)
});

static CHECKED_RULES: LazyLock<Vec<Rule>> = LazyLock::new(|| parse_file(include_str!("../../core/checked.rules")));

static TRUSTED_RULES: LazyLock<Vec<Rule>> = LazyLock::new(|| parse_file(include_str!("../../core/trusted.rules")));

struct Core {
    is_trusted: bool,
    /// The machine types that variables may have.
    scalars: Vec<&'static str>,
}

/// `Main` is `.mod`. It calls the Core modules unless they are trusted, since it may pass the wrong kind of value.
pub fn core_program(mut rng: Rng, recipe: Recipe) -> Program {
    let (client, is_trusted, percent_kept) = (Generator::for_mod(rng.fork(), true), rng.bool(), rng.u8(50..=100));
    let rules = RULES.iter().chain(if is_trusted { &*TRUSTED_RULES } else { &*CHECKED_RULES });
    let rules = rules.filter(|_| rng.u8(..100) < percent_kept).collect();
    let scalars = rng.choose_multiple(MACHINE_TYPES, if is_trusted { 2 } else { 0 });
    let float_weight = rng.u32(2..20);
    let mut g = Generator::new(rng, Core { is_trusted, scalars }, rules, Vec::new(), float_weight);
    let mut modules = vec![Module { language: Language::Core, runs: true, ..Module::ready_made(PARTS) }];
    for number in 1..=g.rng.u8(recipe.size.modules()) {
        modules.push(g.module(&format!("M{number}"), &modules, recipe));
    }
    g.scope.retain(|it| !is_trusted && !it.ty.mentions(&|head| matches!(head, Head::Kit(_))));
    g.scope.iter_mut().for_each(|it| it.name = it.name[1..].replace("::", "."));
    client.program_after(modules, g.scope, recipe)
}

fn kit(name: &str, ty: &Ty) -> Ty {
    Ty::new(Head::Kit(name.to_owned()), [ty.clone()])
}

fn is(ty: &Ty, kits: &[&str]) -> bool {
    matches!(&ty.head, Head::Kit(name) if kits.contains(&name.as_str()))
}

fn is_label(ty: &Ty) -> bool {
    is(ty, &["Join", "Label"])
}

fn is_value(ty: &Ty) -> bool {
    !is_label(ty) && !is(ty, &["Place"])
}

fn written(variable: &Variable) -> String {
    let is_local = !variable.name.starts_with('$') && !is_label(&variable.ty);
    format!("{}{}", if is_local { "%" } else { "" }, variable.name)
}

impl Syntax for Core {
    fn expr(g: &mut Generator<Core>, ty: &Ty, size: usize) -> Expr {
        g.expr(ty, size)
    }

    fn settled(g: &mut Generator<Core>, ty: &Ty, _: usize) -> Expr {
        let chosen = g.scope.iter().rfind(|it| it.ty == *ty).expect("only a rule for `With` has such a hole");
        Code::from(written(chosen)).bare(ty.clone())
    }

    fn ty(g: &mut Generator<Core>, depth: usize) -> Ty {
        g.ty(depth)
    }

    fn read(_: &mut Generator<Core>, _: Code, _: &Ty, _: usize) -> Code {
        unreachable!("the rules for `With` take values apart")
    }
}

impl Generator<Core> {
    fn ty(&mut self, depth: usize) -> Ty {
        if self.chance(35)
            && let Some(variable) = self.variable_where(|ty| is_value(ty) && ty.size() <= 2 + 2 * depth)
        {
            return variable.ty;
        }
        if depth == 0 || self.chance(45) {
            let mut heads = vec![(16, Head::Int), (self.float_weight, Head::Float), (8, Head::Any)];
            heads.extend([(2, Head::Bool), (3, Head::Str)]);
            heads.extend(self.own.scalars.iter().map(|structure| (5, Head::Scalar(structure))));
            return self.weighted(&heads).unwrap_or(Head::Int).into();
        }
        let record = Head::Record(vec!["a".into(), "x".into()]);
        let mut shapes = vec![(5, (Head::Fun, 2)), (4, (Head::Tuple, 2)), (2, (Head::Tuple, 3)), (2, (record, 2))];
        let holders = [(6, Head::List), (2, Head::Option), (3, Head::Ref), (2, Head::Array)];
        let kits = ["Pair", "Cell"].map(|name| (2, Head::Kit(name.into())));
        shapes.extend(holders.into_iter().chain(kits).map(|(weight, head)| (weight, (head, 1))));
        let (head, count) = self.weighted(&shapes).unwrap_or((Head::List, 1));
        Ty::new(head, Vec::from_iter((0..count).map(|_| self.ty(depth - 1))))
    }

    fn expr(&mut self, ty: &Ty, size: usize) -> Expr {
        self.spend(1);
        if is(ty, &["Body"]) {
            let outer = self.scope.clone();
            self.scope.retain(|it| !is_label(&it.ty));
            let body = self.expr(&kit("Block", &ty.args[0]), size);
            self.scope = outer;
            return body;
        }
        // A module that is not trusted may compute a machine value, but has none in a variable or in data.
        let is_storable = self.own.is_trusted || is_showable(ty);
        let tries = if size > 0 && ty.head != Head::Count { 5 } else { 0 };
        let ruled = (0..tries).find_map(|_| match self.rng.u8(..10) {
            0..5 if is_storable => self.with_variable(ty, size),
            5 if is_storable && !is(ty, &["Block"]) => Some(self.leaf(ty, size)),
            _ => self.rule_for_type(ty, size),
        });
        ruled.unwrap_or_else(|| self.leaf(ty, size.min(1))).bare(ty.clone())
    }

    fn with_variable(&mut self, ty: &Ty, size: usize) -> Option<Code> {
        let variable = self.recent_variable()?;
        let (wanted, work) = (kit("With", &Ty::new(Head::Tuple, [variable.ty.clone(), ty.clone()])), variable.work);
        self.scoped(1, |g| {
            g.scope.push(variable);
            g.rule_for_type(&wanted, size).inspect(|_| g.spend(work))
        })
    }

    /// A jump, a return, a variable, a constant or new data.
    fn leaf(&mut self, ty: &Ty, size: usize) -> Code {
        if is(ty, &["Block"]) {
            match self.variable_where(is_label).filter(|_| self.chance(60)) {
                Some(join) if is(&join.ty, &["Join"]) => {
                    return code!["jump ", join.name, "(", self.expr(&join.ty.args[0], 2), ")"];
                }
                Some(label) => return code!["jump ", label.name],
                None => return code!["return ", self.expr(&ty.args[0], 3)],
            }
        }
        let fits = |it: &Ty| it == ty || ty.head == Head::Any && is_value(it) && is_showable(it);
        if let Some(variable) = self.variable_where(fits).filter(|_| self.chance(75)) {
            self.spend(variable.work);
            return written(&variable).into();
        }
        let literals: &[&str] = match ty.head {
            Head::Int if self.chance(6) => &["4611686018427387903", "-4611686018427387904", "0x80000000", "62", "255"],
            Head::Int => &["-2", "-1", "0", "0", "1", "1", "2", "3", "4", "7"],
            Head::Count => &["1", "2", "3"],
            Head::Float => &["0.0", "-0.0", "0.5", "1.5", "-2.25", "1e30", "f64 0x7ff0000000000000"],
            Head::Bool => &["true", "false"],
            Head::Str => &[r#""""#, r#""""#, r#""a""#, r#""ab""#, r#""abcabcabc""#, r#""\x00\xff""#],
            Head::Scalar("Real32") => &["0.0", "0.1", "-2.5", "1e30"],
            Head::Scalar(_) => &["0", "1", "-1", "7", "31", "127", "-128"],
            Head::List if self.chance(30) => &["make Nil"],
            Head::Option if self.chance(30) => &["make None"],
            Head::Any => {
                let kind = Some(self.ty(1)).filter(|it| it != ty && is_showable(it) && size > 0);
                return kind.map_or("make Parts::Stop".into(), |kind| self.expr(&kind, size - 1).into());
            }
            _ => return made(ty, |part| self.part(part, size, 2).into()).unwrap_or_else(|| simplest(ty)),
        };
        let prefix = if is_showable(ty) || !ty.args.is_empty() { String::new() } else { machine(ty) + " " };
        code![prefix, self.pick(literals)]
    }

    /// Leaves its exports in scope, as its clients name them.
    fn module(&mut self, name: &str, imports: &[Module], recipe: Recipe) -> Module {
        let trust = if self.own.is_trusted { " trusted" } else { "" };
        // The programs of a batch may not declare the same name.
        let mut decls = vec![format!("core 1\nmodule {name}x{}{trust}", self.rng.u64(..)).into()];
        decls.extend(imports.iter().map(|module| format!("import {}", module.name).into()));
        let imported = self.scope.len();
        for _ in 0..=self.rng.u8(recipe.size.definitions(false)) {
            decls.push(self.charging(Self::definition));
            let defined = self.scope[self.scope.len() - 1].clone();
            decls.extend([self.probe(&defined), self.probe(&defined)]);
        }
        // Only an uncaught exception shows its place.
        if recipe.ends_abruptly && self.chance(50) {
            decls.push(code!["initializer { ", self.expr(&kit("Body", &Head::Any.into()), 20), " }"]);
        }
        self.scope[imported..].iter_mut().for_each(|it| it.name = it.name.replace('$', &format!("${name}::")));
        Module { language: Language::Core, ..Module::generated(name, decls) }
    }

    fn definition(&mut self) -> Code {
        let (name, result, size) = (self.fresh("f"), self.ty(2), self.rng.usize(4..36));
        let params = Vec::from_iter((0..self.pick(&[0, 1, 1, 1, 1, 2, 2])).map(|_| self.ty(1)));
        let recurs = !params.is_empty() && self.chance(60);
        let code = self.scoped(if recurs { 16 } else { 1 }, |g| {
            let names = Vec::from_iter(params.iter().map(|ty| format!("%{}", g.bind_fresh(ty)))).join(", ");
            if params.is_empty() {
                let body = g.expr(&kit("Body", &result), size / 2);
                code![format!("value {name} {{ "), guarded(body, simplest(&result))]
            } else if recurs {
                code![format!("function {name}(%n, {names}) {{\n  "), g.recursion(&name, &params, &result, size), " }"]
            } else {
                code![format!("function {name}({names}) {{\n  "), g.expr(&kit("Body", &result), size), " }"]
            }
        });
        let params = [Vec::from_iter(recurs.then(|| Head::Count.into())), params].concat();
        self.bind(&format!("${name}"), &Ty::function(&params, result));
        code![code, format!("\nexport ${name}")]
    }

    /// Counts `%n` down. The recursive call is in scope as if it were a variable, so that it may stand anywhere.
    fn recursion(&mut self, name: &str, params: &[Ty], result: &Ty, size: usize) -> Code {
        self.bind("n", &Head::Int.into());
        let stop = self.expr(&kit("Body", result), size / 6);
        let call = format!("${name}(sub(%n, 1), {})", Code::join(self.parts(params, 4), ", "));
        // A callee must be a name, and the call may give another function each time.
        if result.head != Head::Fun {
            (0..3).for_each(|_| self.bind(&call, result));
        }
        code!["branch less(%n, 1), stop, more\n  stop: ", stop, "\n  more: ", self.expr(&kit("Body", result), size)]
    }

    /// Prints a value, or what a function gives for some arguments, or else what that raises.
    fn probe(&mut self, variable: &Variable) -> Code {
        let (mut code, mut args, mut ty) = (Code::default(), Vec::new(), &variable.ty);
        self.scoped(1, |g| {
            while let (Head::Fun, [param, result]) = (&ty.head, &ty.args[..]) {
                let arg = g.fresh("%arg");
                code.push(match (&param.head, &param.args[..]) {
                    (Head::Fun, [from, to]) => g.scoped(3, |g| {
                        code![format!("{arg} = fn(%{}) {{ ", g.bind_fresh(from)), g.expr(&kit("Body", to), 5), " } "]
                    }),
                    _ => code![&arg, " = ", g.expr(param, 2), " "],
                });
                args.push(arg);
                ty = result;
            }
        });
        let args = if args.is_empty() { String::new() } else { format!("({})", args.join(", ")) };
        let print = |value: &str| format!("print(concat(show({value}), \"\\n\"))");
        let code = code![code, format!("%seen = {}{args}\n  return {}", variable.name, print(&view("%seen", ty)))];
        code!["initializer { ", guarded(code, print("%fault"))]
    }
}

/// The rest of an item, which returns `fallback` if its body raises.
fn guarded(body: impl Into<Code>, fallback: impl Into<Code>) -> Code {
    code!["try { ", body, " } catch failed\n  failed(%fault, %place): return ", fallback, " }"]
}
