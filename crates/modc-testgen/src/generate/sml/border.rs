//! Programs that mix the languages. `M2` is Standard ML: it imports `M1` through a signature, and `Main` imports it.
//!
//! The types at both borders are chosen in Standard ML, and `.mod` is generated for their untyped counterparts. Those
//! need not be exact, since a value that does not fit only raises as it crosses.

use fastrand::Rng;

use super::declaration::spread;
use super::{Generator, Sml};
use crate::code::{Code, code};
use crate::generate::{Data, Variable};
use crate::program::{Module, Program};
use crate::recipe::{Language, Recipe, Size};
use crate::sml::{show, simplest, written};
use crate::ty::{Head, Ty};

struct Border {
    typed: Generator<Sml>,
    untyped: Generator,
    /// The datatypes and abstract types that are open at this border, with their counterparts.
    twins: Vec<(Ty, Ty)>,
    /// The types that cross as handles. `.mod` knows each as a rigid variable, whose values it can only pass on.
    handles: Vec<Ty>,
}

pub fn mixed_program(mut rng: Rng, recipe: Recipe) -> Program {
    let (typed, untyped) = (Generator::for_sml(rng.fork(), recipe.dialect), Generator::for_mod(rng, true));
    let mut border = Border { typed, untyped, twins: Vec::new(), handles: Vec::new() };
    let (imported, mut decls) = border.import(recipe.size);
    decls.extend(border.typed.file(recipe.size.definitions(true)));
    if border.typed.chance(20) {
        decls.push(border.typed.exception());
    }
    let offered = border.offer(&mut decls, recipe.size);
    let offering = Module { language: Language::Sml, ..Module::generated("M2", decls) };
    border.untyped.program_after(vec![Module::generated("M1", imported), offering], offered, recipe)
}

fn handle(index: usize) -> Ty {
    Head::Rigid(char::from_u32(0x100 + index as u32).expect("a program has few types")).into()
}

impl Border {
    fn counterpart(&mut self, ty: &Ty) -> Ty {
        if let Some((_, twin)) = self.twins.iter().find(|(typed, _)| typed == ty) {
            return twin.clone();
        }
        match ty.head {
            Head::Scalar(_) if ty.fits('K') => Head::Float.into(),
            Head::Scalar(_) | Head::Var('S') => Head::Int.into(),
            Head::Ref | Head::Array | Head::Vector | Head::Exn | Head::Named(_) => {
                if !self.handles.contains(ty) {
                    self.handles.push(ty.clone());
                }
                handle(self.handles.iter().take_while(|it| *it != ty).count())
            }
            _ => Ty::new(ty.head.clone(), Vec::from_iter(ty.args.iter().map(|arg| self.counterpart(arg)))),
        }
    }

    /// A constructor that takes a tuple has a field for each part.
    fn constructor(&mut self, module: &str, (name, fields): &(String, Vec<Ty>)) -> (String, Vec<Ty>) {
        let parts = fields.iter().flat_map(spread);
        (format!("{module}.{name}"), parts.map(|part| self.counterpart(&part)).collect())
    }

    /// Makes constructors of this type known to `.mod`, as those of a data type of the module.
    fn open(&mut self, module: &str, Data { ty, constructors }: &Data) -> Data {
        let (name, fields) = self.constructor(module, &constructors[0]);
        let simplest = fields.iter().fold(format!("({name}"), |text, field| text + " " + &field.simplest()) + ")";
        let twin = Ty::from(Head::Data { index: self.untyped.datas.len(), simplest, holds_code: true });
        if ty.head != Head::Exn {
            self.twins.push((ty.clone(), twin.clone()));
        }
        let data =
            Data { ty: twin, constructors: constructors.iter().map(|it| self.constructor(module, it)).collect() };
        self.untyped.datas.push(data.clone());
        data
    }

    /// The declarations of `M1`, and those of `M2` that import and use it.
    fn import(&mut self, size: Size) -> (Vec<Code>, Vec<Code>) {
        let admits_equality = self.typed.chance(30);
        let own = Ty::named("held".into(), "sample".into(), "shown".into(), admits_equality);
        let actual = if admits_equality { self.typed.pick(&[Head::Int, Head::Str]).into() } else { self.untyped.ty(2) };
        let mut untyped = vec![code!["val sample = ", self.untyped.settled(&actual, 3), "\nval shown = show"]];
        let mut specs = format!(
            "{}type held val sample : held val shown : held -> string",
            if admits_equality { "eq" } else { "" }
        );
        self.twins.push((own.clone(), actual));
        self.typed.own.named.push(own);

        let (datatype, exception) =
            (self.typed.datatype().to_string(), self.typed.exception_or_name(false).to_string());
        let (datatype, shower) = datatype.split_once('\n').expect("a function follows the datatype");
        specs += &format!("\n  {datatype}\n  {exception}");
        let declared = self.typed.datas[1..].to_vec();
        let opened = Vec::from_iter(declared.iter().map(|data| self.open("M1", data)));
        untyped.extend(opened.iter().map(|data| data.declaration(&self.untyped.fresh("T")).into()));
        // Probes show an exception by its name alone.
        let (name, fields) = &declared[1].constructors[0];
        let shown = fields.first().map_or(String::new(), |it| format!("exnName ({name} a') = {} a' | ", show(it)));
        let mut typed = vec![code![format!("open U {shower}\nfun {shown}exnName e' = exnMessage e'")]];

        let first = self.typed.scope.len();
        for _ in 0..self.typed.rng.u8(size.definitions(false)) {
            let (definition, spec) = self.function(&opened[1].ty);
            untyped.push(definition);
            typed.insert(0, spec);
        }
        typed.insert(typed.len() - 1, "end".into());
        typed.insert(0, format!("val () = Base.refill ()\nstructure U = _import \"M1\" : sig {specs}").into());
        typed.extend(self.typed.scope.clone()[first..].iter().map(|variable| self.typed.probe(variable)));
        (untyped, typed)
    }

    /// A function of `M1`, and its specification. It may raise a value of the type `raised`.
    fn function(&mut self, raised: &Ty) -> (Code, Code) {
        let (mut params, mut result) = (self.typed.parameters(1), self.typed.ty(2));
        let variable = Ty::named("'a".into(), String::new(), String::new(), false);
        match self.typed.rng.u8(..10) {
            0 | 1 => {
                params.push(Ty::function(std::slice::from_ref(&variable), variable.clone()));
                result = Ty::new(Head::Tuple, [result, variable.clone()]);
            }
            // The code that checks so much is too large to clone, under `auto` with a lower budget at least.
            2..5 => {
                let parts = [self.typed.numbers(), self.typed.ty_for('F'), self.typed.ty_for('K'), result];
                result = Ty::new(Head::Tuple, parts);
            }
            _ => {}
        }
        // It gets a handle of each type that it may have to give.
        let twin = self.counterpart(&Ty::function(&params, result.clone()));
        let is_needed = |index: &usize| twin.mentions(&|head| *head == handle(*index).head);
        params.splice(..0, (0..self.handles.len()).filter(is_needed).map(|index| self.handles[index].clone()));
        let (twins, twin) = (Vec::from_iter(params.iter().map(|it| self.counterpart(it))), self.counterpart(&result));

        let g = &mut self.untyped;
        // Where it has none, it forges one.
        g.scope.splice(..0, (0..self.handles.len()).map(|i| Variable { name: "0".into(), ty: handle(i), work: 0 }));
        let (name, size) = (g.fresh("u"), g.pick(&[2, 4, 8, 12, 40]));
        let definition = g.charging(|g| {
            let code = g.scoped(1, |g| {
                let names = Vec::from_iter(twins.iter().map(|ty| g.bind_fresh(ty))).join(" ");
                let mut code = code![format!("fun {name} {names} =\n    (println ({}); ", names.replace(' ', ", "))];
                if g.chance(25) {
                    code.push(code!["if ", g.expr(&Head::Bool.into(), 3), " then raise ", g.expr(raised, 3), "; "]);
                }
                code![code, g.expr(&twin, size), ")"]
            });
            g.bind(&name, &Ty::function(&twins, twin));
            code
        });
        let (ty, work) = (Ty::function(&params, result), g.scope.last().map_or(0, |it| it.work));
        let spec = format!("  val {name} : {}", written(&ty)).into();
        let ty = ty.rewrite(&mut |head| (*head == variable.head).then(|| Head::Var('P').into()));
        self.typed.scope.push(Variable { name, ty, work });
        (definition, spec)
    }

    /// Declares the structure `M2` with the types in scope and some of the values, and gives those as `Main` knows them.
    fn offer(&mut self, decls: &mut Vec<Code>, size: Size) -> Vec<Variable> {
        (self.twins, self.handles, self.untyped.datas, self.untyped.scope) = Default::default();
        decls.push("structure M2 = struct".into());
        for data in &self.typed.datas.clone()[1..] {
            let (word, name) = match &data.ty.head {
                Head::Named(named) => ("datatype", &named.name),
                _ => ("exception", &data.constructors[0].0),
            };
            decls.push(format!("  {word} {name} = {}{name}", if word == "datatype" { "datatype " } else { "" }).into());
            self.open("M2", data);
        }
        let count = self.typed.rng.u8(size.definitions(false)).into();
        let (chosen, mut offered) = (self.typed.rng.choose_multiple(self.typed.scope.clone(), count), Vec::new());
        let mut offer = |name: String, value: String, ty, work| {
            decls.push(format!("  val {name} = {value}").into());
            Variable { name: format!("M2.{name}"), ty, work }
        };
        for Variable { mut name, mut ty, work } in chosen {
            // A number that does not fit would otherwise end the program as it starts.
            if ty.head != Head::Fun {
                (name, ty) = (format!("fn () => {name}"), Ty::function(&[Head::Unit.into()], ty));
            }
            let (known, twin) = (self.handles.len(), self.counterpart(&ty));
            if self.handles.iter().any(Ty::is_polymorphic) {
                self.handles.truncate(known);
            } else {
                offered.push(offer(self.typed.fresh("v"), name, twin, work));
            }
        }
        for (index, ty) in self.handles.iter().enumerate() {
            let sample = format!("{} : {}", simplest(ty), written(ty));
            self.untyped.scope.push(offer(self.typed.fresh("h"), sample, handle(index), 0));
        }
        decls.push("end".into());
        offered
    }
}
