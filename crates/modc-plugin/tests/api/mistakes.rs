//! A front end's mistakes are errors, and never panics.

use modc_plugin::{
    Analysis, Builder, Builtin, CType, Columns, Constant, Constructor, ErrorKind, Foreign, Label, Machine, Name,
    Pattern, Primitive, Promise, Test, Var,
};

use crate::refused;

/// Makes a mistake inside a function whose parameter it is given.
#[track_caller]
fn mistake<T>(text: &str, make: impl FnOnce(&mut Builder, Var) -> T) {
    let mut b = Builder::new("Main");
    let x = b.begin_function("f", 1)[0];
    make(&mut b, x);
    b.end_definition(x);
    refused(b.finish(), ErrorKind::Invalid, text);
}

#[test]
fn each_mistake_is_named() {
    mistake("has not ended", |b, _| b.begin_function("g", 1));
    mistake("at least one parameter", |b, _| b.begin_lambda(0));
    mistake("needs an argument", |b, x| b.apply(x, &[]));
    mistake("Add takes 2 operands", |b, x| b.primitive(Primitive::Add, &[x]));
    mistake("has 2 fields, but is given 1", |b, x| b.construct(&Builtin::Cons.into(), &[x]));
    mistake("no mutable field 0", |b, x| b.set_field(x, &Constructor::from(Builtin::Cons).mutable(), 0, x));
    let cell = Constructor::new(&Name::new("Main", "Cell"), 0, "Cell", 1).mutable();
    mistake("no mutable field 1", |b, x| b.set_field(x, &cell, 1, x));
    mistake("Cell is mutable", |b, x| b.begin_match(x, &[Pattern::constructor(&cell, [Pattern::any()])]));
    mistake("each only once", |b, x| b.record(&[("a", x), ("a", x)]));
    mistake("at least one field", |b, x| b.begin_match(x, &[Pattern::record([])]));
    mistake("cannot name a field", |b, x| b.record(&[("a\0b", x)]));
    mistake("cannot name a field", |b, x| b.begin_match(x, &[Pattern::record([("a\0b", Pattern::any())])]));
    mistake("does not fit", |b, _| b.constant(Constant::Int(i64::MAX)));
    mistake("the limit is", |b, x| b.tuple(&vec![x; 70_000]));
    mistake("cannot name a definition", |b, _| b.global(&Name::new("Lib", "a/b")));
    mistake("cannot name a module", |b, _| b.global(&Name::new("", "a")));
    mistake("Main.g is used before it is defined", |b, _| b.global(&Name::new("Main", "g")));
    mistake("the export Main.g", |b, _| b.export("g"));
    mistake("`end_definition` does not fit", |b, x| b.begin_if(x));
    mistake("outside any handler", |b, _| b.reraise());
    mistake("members must be defined", |b, _| b.declare_group(&["loop"]));
    mistake("outside its scope", |b, _| b.raise(Builder::new("Other").begin_function("f", 1)[0]));
    mistake("Main.f is defined twice", |b, x| (b.end_definition(x), b.begin_value("f")));
    mistake("fewer arms", |b, x| (b.begin_match(x, &[Pattern::any()]), b.end_match()));
    mistake("more arms", |b, x| (b.begin_match(x, &[]), b.begin_arm()));
    mistake("outside its scope", |b, x| {
        b.begin_if(x);
        let inner = b.tuple(&[x]);
        b.begin_else(inner);
        b.end_if(inner)
    });
    mistake("nested more than", |b, x| {
        b.begin_match(x, &[(0..100_000).fold(Pattern::any().bind(), |inner, _| Pattern::tuple([inner]))]);
        b.begin_arm()[0]
    });
}

#[test]
fn labels_cannot_make_a_cycle_or_skip_a_definition() {
    mistake("never entered", |b, _| {
        let label = b.label();
        b.jump(label, &[]);
    });
    mistake("leads back", |b, _| {
        let again = b.label();
        (b.jump(again, &[]), b.enter(again), b.jump(again, &[]))
    });
    mistake("has no exit", |b, _| {
        let label = b.label();
        b.enter(label);
    });
    mistake("has 1 parameters, but is given 0", |b, _| {
        let (label, _) = b.join(1);
        b.jump(label, &[]);
    });
    mistake("outside its function", |b, _| {
        let outer = b.label();
        (b.begin_lambda(1), b.jump(outer, &[]))
    });
    mistake("outside its module", |b, _| {
        let mut other = Builder::new("Other");
        other.begin_effect();
        b.enter(other.label());
    });
    mistake("outside its scope", |b, x| {
        let (yes, done) = (b.label(), b.label());
        b.branch(x, yes, done);
        b.enter(yes);
        let inner = b.tuple(&[x]);
        (b.jump(done, &[]), b.enter(done), b.begin_lambda(1), b.end_lambda(inner))
    });
    mistake("into a `try`", |b, x| {
        let handler = b.enter_try();
        let inside = b.label();
        (b.raise(x), b.enter(handler.label), b.jump(inside, &[]))
    });
    mistake("only an arm can decline", |b, x| {
        let found = b.match_patterns(&[x], &[Pattern::any().guarded(), Pattern::any()]);
        (b.enter(found.arms[1].label), b.jump(found.arms[0].decline.unwrap(), &[]))
    });
    mistake("tests for 0.0 twice", |b, x| {
        let label = b.label();
        b.switch(x, &[0.0, -0.0].map(|zero| (Test::Constant(Constant::Float(zero)), label)), None);
    });
    mistake("not the only case", |b, x| {
        let label = b.label();
        b.switch(x, &[(Test::Int, label), (Test::Tuple(0), label)], None);
    });
}

#[test]
fn a_pattern_has_each_binding_once() {
    let name = |number| Pattern::any().bind_as(number);
    for (text, pattern) in [
        ("each binding", Pattern::tuple([name(0), name(0)])),
        ("each binding", name(1)),
        ("different bindings", Pattern::or([name(0), Pattern::any()])),
        ("different bindings", Pattern::tuple([Pattern::or([name(0), name(1)]), name(1)])),
        ("at least one alternative", Pattern::or([])),
        ("only a whole pattern", Pattern::tuple([name(0).guarded()])),
    ] {
        mistake(text, |b, x| b.destructure(&[x], &pattern, |b| _ = b.raise(x)));
    }
    mistake("not guarded", |b, x| (b.begin_match(x, &[name(0)]), b.begin_arm(), b.guard(x)));
}

#[test]
fn what_could_corrupt_memory_needs_trust() {
    let puts = Foreign::function("puts", &[CType::String], CType::INT).unwrap();
    let unboxed = Constructor::unboxed(&Name::new("Main", "t"), 0, "T", &[Some(Columns::single(Machine::F64))]);
    mistake("only a trusted module may use C", |b, x| b.foreign(puts, &[x]));
    mistake("only a trusted module may use C", |b, _| b.link_library("z"));
    mistake("only a trusted", |b, x| b.operate("string_set", &[x, x, x]));
    mistake("only a trusted", |b, x| b.operate_checked("trust_int", &[x]));
    mistake("only a trusted", |b, x| b.construct(&unboxed, &[x]));
    mistake("only a trusted", |b, x| b.begin_match(x, &[Pattern::tuple([]).among(1)]));
    mistake("only a trusted", |b, x| b.begin_match(x, &[Pattern::constant(Constant::Machine(Machine::I32, 1))]));
    mistake("only a trusted", |b, _| b.unreachable());
    mistake("only a typed", |b, x| b.promise(x, Promise::Int));
    mistake("takes an i32", |b, x| b.operate("i32_neg", &[x]));
    mistake("this is an i32", |b, x| {
        let bare = b.operate("i32_from_int", &[x]);
        b.tuple(&[bare])
    });
    mistake("there is no operation `plus`", |b, x| b.operate("plus", &[x]));
    mistake("needs `control", |b, x| b.operate("call_cc", &[x]));
    mistake("has no field 2", |b, x| b.field(x, 2, 2));
    refused(Foreign::function("main", &[], CType::Void), ErrorKind::Invalid, "main");
    refused(Foreign::indirect(&[CType::INT; 16], CType::Void), ErrorKind::Invalid, "the limit is 15");
}

#[test]
fn a_trusted_module_is_verified_when_asked() {
    let mut b = Builder::typed("Main");
    let x = b.begin_function("f", 1)[0];
    b.promise(x, Promise::Bool);
    let result = b.operate("i32_neg", &[x]);
    b.end_definition(result);
    let mut module = b.finish().unwrap();
    refused(module.verify(), ErrorKind::Invalid, "promised not to be an i32");
    refused(module.export(["f", "g"]), ErrorKind::Invalid, "the export Main.g");
}

#[test]
fn no_code_can_read_a_value_before_it_is_set() {
    // f x = g;  early = f;  late = ();  g x = late
    mistake("Main.g is used before it is defined", |b, _| {
        let g = b.global(&Name::new("Main", "g"));
        b.end_definition(g);
        b.begin_value("early");
    });
    let mut b = Builder::new("Main");
    b.begin_value("own");
    let own = b.global(&Name::new("Main", "own"));
    b.end_definition(own);
    refused(b.finish(), ErrorKind::Invalid, "Main.own is used before it is defined");

    mistake("`define` does not fit", |b, x| b.define("v", x));
    mistake("Main.v is not defined on every path", |b, x| {
        b.end_definition(x);
        b.begin_effect();
        let unit = b.unit();
        (b.begin_if(unit), b.define("v", unit), b.begin_else(unit), b.end_if(unit), b.end_definition(unit))
    });
}

/// Builds random well-nested code. With `slips`, some calls are out of place or use any variable.
struct Random {
    b: Builder,
    rng: fastrand::Rng,
    slips: bool,
    all: Vec<Var>,
    labels: Vec<Label>,
}

impl Random {
    fn slip(&mut self) {
        let (b, var) = (&mut self.b, self.all[self.rng.usize(..self.all.len())]);
        match self.rng.u8(..) {
            _ if !self.slips => {}
            0 => b.end_definition(var),
            1 => b.begin_else(var),
            2 => b.end_arm(var),
            3 => b.begin_try(),
            4 => self.all.extend(b.begin_member(1)),
            5 => self.all.extend(b.begin_arm()),
            6 => self.all.extend(b.declare_group(&["g"])),
            7 => self.all.push(b.end_lambda(var)),
            8 => self.all.push(b.end_match()),
            9 => self.all.push(b.begin_catch(var)),
            10 => self.all.push(b.reraise()),
            11..30 => self.all.push(b.raise(var)),
            30..40 if let Some(&label) = self.rng.choice(&self.labels) => match self.rng.u8(..3) {
                0 => b.enter(label),
                1 => b.jump(label, &[var][..self.rng.usize(..2)]),
                _ => {
                    let next = b.label();
                    b.branch(var, label, next);
                    b.enter(next);
                }
            },
            _ => {}
        }
    }

    fn expr(&mut self, outer: &[Var], new: &[Var], depth: u32) -> Var {
        self.all.extend(new);
        self.slip();
        let scope = &[outer, new].concat();
        if depth == 0 {
            return scope[self.rng.usize(..scope.len())];
        }
        let first = self.expr(scope, &[], depth - 1);
        let inner = |this: &mut Random, new: &[Var]| this.expr(scope, &[new, &[first]].concat(), depth - 1);
        let result = match self.rng.u8(..12) {
            0 => {
                self.b.begin_if(first);
                let yes = inner(self, &[]);
                self.b.begin_else(yes);
                let no = inner(self, &[]);
                self.b.end_if(no)
            }
            1 => {
                let params = self.b.begin_lambda([1, 2, 17][self.rng.usize(..3)]);
                let body = inner(self, &params);
                self.b.end_lambda(body)
            }
            2 => {
                let group = self.b.declare_group(&["a", "a b"]);
                let members = [1, 2].map(|arity| {
                    let params = self.b.begin_member(arity);
                    let body = inner(self, &[&group[..], &params].concat());
                    self.b.end_lambda(body)
                });
                members[self.rng.usize(..2)]
            }
            3 => {
                let pair = Pattern::tuple([Pattern::any().bind(), Pattern::constant(Constant::Int(1)).bind()]);
                let patterns = [pair, Pattern::any().bind(), Pattern::record([("x", Pattern::any().bind())])];
                let count = self.rng.usize(..=patterns.len());
                self.b.begin_match(first, &patterns[..count]);
                for _ in 0..count {
                    let bindings = self.b.begin_arm();
                    let body = inner(self, &bindings);
                    self.b.end_arm(body);
                }
                self.b.end_match()
            }
            4 => {
                self.b.begin_try();
                let body = inner(self, &[]);
                let raised = self.b.begin_catch(body);
                let handled = if self.rng.bool() { self.b.reraise() } else { inner(self, &[raised]) };
                self.b.end_try(handled)
            }
            5 if self.rng.bool() => self.b.raise(first),
            9 => {
                // Two ways lead to `no`, and the second operand is in scope only at `yes`.
                let (second, yes, no, (done, result)) =
                    (self.b.label(), self.b.label(), self.b.label(), self.b.join(1));
                self.labels.extend([second, yes, no, done]);
                self.b.switch(first, &[(Test::Tuple(2), second)], Some(no));
                self.b.enter(second);
                let operand = inner(self, &[]);
                self.b.branch(operand, yes, no);
                for (label, new) in [(yes, &[operand][..]), (no, &[])] {
                    self.b.enter(label);
                    let value = inner(self, new);
                    self.b.jump(done, &[value]);
                }
                self.b.enter(done);
                result[0]
            }
            10 => {
                // What the body made outlives it, since the handler never gets here.
                let (after, handler) = (self.b.label(), self.b.enter_try());
                self.labels.extend([after, handler.label]);
                let value = inner(self, &[]);
                self.b.jump(after, &[]);
                self.b.enter(handler.label);
                self.b.reraise_from(handler);
                self.b.enter(after);
                value
            }
            11 => {
                let (name, one) = (Pattern::any().bind(), Pattern::constant(Constant::Int(1)));
                let either =
                    Pattern::or([Pattern::tuple([name.clone(), one.clone()]), Pattern::tuple([one, name.clone()])]);
                let (done, result) = self.b.join(1);
                let found =
                    self.b.match_patterns(&[first, scope[0]], &[either.guarded(), name.clone().guarded(), name]);
                for arm in found.arms {
                    self.labels.extend(arm.decline.into_iter().chain([arm.label, found.failure]));
                    self.b.enter(arm.label);
                    let value = inner(self, &arm.bindings);
                    if let Some(decline) = arm.decline {
                        let body = self.b.label();
                        self.b.branch(value, body, decline);
                        self.b.enter(body);
                    }
                    self.b.jump(done, &[value]);
                }
                self.b.enter(done);
                result[0]
            }
            choice => {
                let second = inner(self, &[]);
                if choice == 6 { self.b.tuple(&[first, second]) } else { self.b.apply(first, &[second]) }
            }
        };
        self.slip();
        result
    }
}

#[test]
fn random_modules_compile_or_are_refused() {
    let mut refusals = 0;
    for seed in 0..1200 {
        let (rng, slips) = (fastrand::Rng::with_seed(seed), seed % 2 == 0);
        // Nothing but the builder's own checks stands between a trusted module's slips and the verifier.
        let b = if seed % 4 < 2 { Builder::new("Main") } else { Builder::trusted("Main") };
        let mut random = Random { b, rng, slips, all: Vec::new(), labels: Vec::new() };
        let params = random.b.begin_function("f", 2);
        let result = random.expr(&[], &params, 3);
        random.b.end_definition(result);
        random.b.export("f");
        match random.b.finish() {
            Ok(module) => {
                module.verify().unwrap_or_else(|error| panic!("seed {seed}: {error}"));
                let _code = module.analyze(Analysis::default()).link([]).unwrap().first_order().unwrap();
                #[cfg(feature = "unstable")]
                modc_plugin::unstable::ir::verify(modc_plugin::unstable::program(&_code)).unwrap();
            }
            Err(error) => {
                assert!(slips && error.kind() == ErrorKind::Invalid, "seed {seed}: {error}");
                refusals += 1;
            }
        }
    }
    assert!(refusals > 100, "{refusals}");
}
