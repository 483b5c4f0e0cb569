//! Evaluates declarations and modules.

use super::Evaluator;
use super::expressions::matches;
use super::syntax::{Dec, Spec, Str};
use super::value::{Bindings, Env, Meaning, Space, Stop, Tag, Value, member};

type Declared<'a> = Result<Bindings<'a>, Stop<'a>>;

/// Binds a type and its constructors.
fn datatype<'a>(name: &'a str, meaning: &Meaning<'a>) -> Bindings<'a> {
    let Meaning::Type(constructors) = meaning else { panic!("`{name}` is no type") };
    let constructors = constructors.iter().map(|name| (*name, Meaning::Constructor(Tag::Constructor(name))));
    constructors.chain([(name, meaning.clone())]).collect()
}

impl<'a> Evaluator<'a> {
    pub fn declare_all(&mut self, decs: &'a [Dec<'a>], env: &Env<'a>) -> Declared<'a> {
        let (mut all, mut env) = (Vec::new(), env.clone());
        for dec in decs {
            let new = self.declare(dec, &env)?;
            all.extend_from_slice(&new);
            env = env.with(new);
        }
        Ok(all)
    }

    fn declare(&mut self, dec: &'a Dec<'a>, env: &Env<'a>) -> Declared<'a> {
        Ok(match dec {
            Dec::Val(pat, exp) => {
                let mut bound = Vec::new();
                assert!(matches(pat, &self.value(exp, env)?, env, &mut bound), "a `val` does not fit");
                bound
            }
            Dec::Fun(name, rules) => vec![(name, Meaning::Value(Value::Closure(rules, env.clone(), Some(name))))],
            Dec::Type(name, constructors) => datatype(name, &Meaning::Type(constructors)),
            Dec::Replicate(name, old) => datatype(name, env.get(Space::Types, old)),
            Dec::Exception(name, Some(old)) => vec![(name, env.get(Space::Values, old).clone())],
            Dec::Exception(name, None) => {
                self.exceptions += 1;
                vec![(name, Meaning::Constructor(Tag::Exception(self.exceptions)))]
            }
            Dec::Open(path) => env.get(Space::Structures, path).members().clone(),
            Dec::Local(hidden, shown) => {
                let env = env.with(self.declare_all(hidden, env)?);
                self.declare_all(shown, &env)?
            }
            Dec::Structure(name, body) => vec![(name, Meaning::Structure(self.structure(body, env)?.into()))],
            Dec::Signature(name, specs) => {
                self.signatures.insert(name, specs);
                Vec::new()
            }
            Dec::Functor(name, functor) => {
                self.functors.insert(name, (functor, env.clone()));
                Vec::new()
            }
        })
    }

    fn structure(&mut self, structure: &'a Str<'a>, env: &Env<'a>) -> Declared<'a> {
        match structure {
            Str::Struct(decs) => self.declare_all(decs, env),
            Str::Name(path) => Ok(env.get(Space::Structures, path).members().clone()),
            Str::Ascribe(inner, specs) => self.structure(inner, env).map(|members| self.cut_down(&members, specs)),
            Str::Let(decs, body) => {
                let env = env.with(self.declare_all(decs, env)?);
                self.structure(body, &env)
            }
            Str::Apply(name, argument) => {
                self.applications += 1;
                let (functor, home) = self.functors[name].clone();
                let argument = self.structure(argument, env)?;
                let argument = self.cut_down(&argument, &functor.specs);
                let bound = match functor.parameter {
                    Some(name) => vec![(name, Meaning::Structure(argument.into()))],
                    None => argument,
                };
                self.structure(&functor.body, &home.with(bound))
            }
        }
    }

    /// The operation `E ↓ I` of the Definition's section 7.2.
    fn cut_down(&self, members: &Bindings<'a>, specs: &'a [Spec<'a>]) -> Bindings<'a> {
        let get = |space, name| member(members, space, name).unwrap_or_else(|| panic!("a structure lacks `{name}`"));
        let keep = |spec: &'a Spec<'a>| match spec {
            Spec::Val(name) => vec![(*name, Meaning::Value(get(Space::Values, name).value()))],
            Spec::Type(name) => vec![(*name, Meaning::Type(&[]))],
            Spec::Datatype(name) => datatype(name, get(Space::Types, name)),
            Spec::Exception(name) => vec![(*name, get(Space::Values, name).clone())],
            Spec::Structure(name, specs) => {
                vec![(*name, Meaning::Structure(self.cut_down(get(Space::Structures, name).members(), specs).into()))]
            }
            Spec::Include(name) => self.cut_down(members, self.signatures[name]),
        };
        specs.iter().flat_map(keep).collect()
    }
}
