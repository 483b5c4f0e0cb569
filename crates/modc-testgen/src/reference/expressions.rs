//! Evaluates expressions and matches patterns.

use std::cell::RefCell;
use std::rc::Rc;

use super::Evaluator;
use super::syntax::{Exp, Pat, Rule};
use super::value::{Bindings, Env, Meaning, Space, Stop, Tag, Value};

type Evaluated<'a> = Result<Value<'a>, Stop<'a>>;

/// Tells whether the value fits, and adds the pattern's variables to `bound`.
pub fn matches<'a>(pat: &'a Pat<'a>, value: &Value<'a>, env: &Env<'a>, bound: &mut Bindings<'a>) -> bool {
    let is_made_by = |name: &str| match (env.find(Space::Values, name), value) {
        (Some(Meaning::Constructor(tag)), Value::Data(found, _)) => Some(tag == found),
        _ => None,
    };
    match (pat, value) {
        (Pat::Int(n), _) => value.equals(&Value::Int(*n)),
        (Pat::Record(fields), _) => fields.iter().all(|(label, pat)| matches(pat, value.field(label), env, bound)),
        (Pat::Name(name), Value::Data(..)) if let Some(fits) = is_made_by(name) => fits,
        (Pat::Name(name), _) => {
            bound.push((name, Meaning::Value(value.clone())));
            true
        }
        (Pat::Construct(name, pat), Value::Data(_, Some(argument))) => {
            is_made_by(name).expect("a constructor") && matches(pat, argument, env, bound)
        }
        (Pat::Construct(..), _) => false,
    }
}

impl<'a> Evaluator<'a> {
    pub fn value(&mut self, exp: &'a Exp<'a>, env: &Env<'a>) -> Evaluated<'a> {
        Ok(match exp {
            Exp::Int(n) => Value::Int(*n),
            Exp::Real(x) => Value::Real(*x),
            Exp::Text(text) => Value::Text(text.as_str().into()),
            Exp::Name(name) => env.find(Space::Values, name).map_or(Value::Primitive(name), Meaning::value),
            Exp::Record(fields) => {
                let fields = fields.iter().map(|(label, exp)| Ok((*label, self.value(exp, env)?)));
                Value::Record(fields.collect::<Result<_, _>>()?)
            }
            Exp::Apply(function, argument) => {
                let (function, argument) = (self.value(function, env)?, self.value(argument, env)?);
                self.call(&function, argument)?
            }
            Exp::Fn(rules) => Value::Closure(rules, env.clone(), None),
            Exp::Let(decs, body) => {
                let env = env.with(self.declare_all(decs, env)?);
                self.value(body, &env)?
            }
            Exp::Raise(exp) => return Err(Stop::Raised(self.value(exp, env)?)),
            Exp::Handle(body, rules) => match self.value(body, env) {
                Err(Stop::Raised(packet)) => self.select(rules, &packet, env).unwrap_or(Err(Stop::Raised(packet)))?,
                other => other?,
            },
        })
    }

    /// Evaluates the first rule that fits.
    fn select(&mut self, rules: &'a [Rule<'a>], value: &Value<'a>, env: &Env<'a>) -> Option<Evaluated<'a>> {
        rules.iter().find_map(|(pat, body)| {
            let mut bound = Vec::new();
            matches(pat, value, env, &mut bound).then(|| self.value(body, &env.with(bound)))
        })
    }

    fn call(&mut self, function: &Value<'a>, argument: Value<'a>) -> Evaluated<'a> {
        self.calls_left = self.calls_left.checked_sub(1).ok_or(Stop::TooLong)?;
        match function {
            Value::Closure(rules, env, name) => {
                let env = env.with(name.iter().map(|name| (*name, Meaning::Value(function.clone()))).collect());
                self.select(rules, &argument, &env).expect("a rule fits")
            }
            Value::Data(tag, None) => Ok(Value::Data(*tag, Some(argument.into()))),
            Value::Primitive(name) => Ok(self.primitive(name, argument)),
            _ => panic!("it is no function"),
        }
    }

    fn primitive(&mut self, name: &str, argument: Value<'a>) -> Value<'a> {
        match (name, argument) {
            ("ref", value) => Value::Cell(Rc::new(RefCell::new(value))),
            ("!", Value::Cell(cell)) => cell.borrow().clone(),
            ("real", Value::Int(n)) => Value::Real(n as f64),
            ("floor", Value::Real(x)) => Value::Int(x.floor() as i64),
            ("size", Value::Text(text)) => Value::Int(text.len() as i64),
            ("Int.toString", Value::Int(n)) => Value::Text(n.to_string().replace('-', "~").into()),
            ("print", Value::Text(text)) => {
                self.output += &text;
                Value::Record([].into())
            }
            (_, pair @ Value::Record(_)) => binary(name, pair.field("1"), pair.field("2")),
            _ => panic!("`{name}` is not declared"),
        }
    }
}

fn binary<'a>(name: &str, left: &Value<'a>, right: &Value<'a>) -> Value<'a> {
    use Value::{Cell, Int, Real, Text};
    let truth = |holds: bool| Value::Data(Tag::Constructor(if holds { "true" } else { "false" }), None);
    match (name, left, right) {
        ("=", ..) => truth(left.equals(right)),
        ("<>", ..) => truth(!left.equals(right)),
        ("<", Int(a), Int(b)) => truth(a < b),
        ("+", Int(a), Int(b)) => Int(a + b),
        ("-", Int(a), Int(b)) => Int(a - b),
        ("*", Int(a), Int(b)) => Int(a * b),
        ("div", Int(a), Int(b @ 1..)) => Int(a.div_euclid(*b)),
        ("mod", Int(a), Int(b @ 1..)) => Int(a.rem_euclid(*b)),
        ("Word64.*", Int(a), Int(b)) => Int(a.wrapping_mul(*b)),
        ("Word64.>>", Int(a), Int(b)) => Int((a.cast_unsigned() >> b).cast_signed()),
        ("+", Real(a), Real(b)) => Real(a + b),
        ("*", Real(a), Real(b)) => Real(a * b),
        ("/", Real(a), Real(b)) => Real(a / b),
        ("^", Text(a), Text(b)) => Text(format!("{a}{b}").into()),
        ("String.sub", Text(text), Int(at)) => Int(text.as_bytes()[*at as usize].into()),
        (":=", Cell(cell), _) => {
            cell.replace(right.clone());
            Value::Record([].into())
        }
        _ => panic!("`{name}` is not declared for these values"),
    }
}
