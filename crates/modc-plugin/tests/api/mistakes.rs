//! A front end's mistakes are errors, and never panics.

use modc_plugin::{Analysis, Builder, Builtin, Constant, ErrorKind, Name, Pattern, Primitive, Var};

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
}

/// Builds random well-nested code. With `slips`, some calls are out of place or use any variable.
struct Random {
    b: Builder,
    rng: fastrand::Rng,
    slips: bool,
    all: Vec<Var>,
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
        let result = match self.rng.u8(..9) {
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
    for seed in 0..600 {
        let (rng, slips) = (fastrand::Rng::with_seed(seed), seed % 2 == 0);
        let mut random = Random { b: Builder::new("Main"), rng, slips, all: Vec::new() };
        let params = random.b.begin_function("f", 2);
        let result = random.expr(&[], &params, 3);
        random.b.end_definition(result);
        random.b.export("f");
        match random.b.finish() {
            Ok(module) => {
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
