//! Literals, and the forms that build a value of a type from its parts.

use super::Generator;
use super::types::FIELDS;
use crate::code::{Code, Expr, code};
use crate::ty::{Head, Ty};

const MAX_INT: i64 = (1 << 62) - 1;
const FLOATS: [&str; 10] =
    ["0.0", "-0.0", "1.0", "0.1", "1e21", "1e308", "5e-324", "4611686018427387904.0", "0.0 / 0.0", "-1.0 / 0.0"];
pub const STRINGS: [&str; 8] =
    [r#""""#, r#""a""#, r#""b""#, r#""ab""#, r#""12""#, r#""-7""#, r#""eightchr""#, r#""tab\tand\x01\"quote""#];

impl Generator {
    pub fn construct(&mut self, ty: &Ty, size: usize) -> Code {
        match ty.head {
            Head::Fun if self.chance(30) => {
                self.constructor_function(ty, size).unwrap_or_else(|| self.lambda(ty, size))
            }
            Head::Count if self.chance(25) => code![self.part(&Head::Int.into(), size, 2), " % 8"],
            Head::Record(ref names) if size > 1 && self.chance(25) => {
                let i = self.rng.usize(..names.len());
                let (record, field) = (self.part(ty, size, 2), self.part(&ty.args[i], size, 2));
                code!["{ ", record, " with ", &names[i], " = ", field, " }"]
            }
            _ => self.assemble(ty, size, Self::expr),
        }
    }

    /// Builds a value whose parts come from `make`. The building itself never raises.
    pub fn assemble(&mut self, ty: &Ty, size: usize, make: fn(&mut Self, &Ty, usize) -> Expr) -> Code {
        let all = |g: &mut Self, types: &[Ty]| -> Vec<Expr> {
            let sizes: Vec<usize> = types.iter().map(|_| g.share(size, types.len())).collect();
            types.iter().zip(sizes).map(|(ty, size)| make(g, ty, size)).collect()
        };
        let one = |g: &mut Self| make(g, &ty.args[0], size.saturating_sub(1));
        match &ty.head {
            Head::Int | Head::Count | Head::Float | Head::Bool if self.chance(self.percent_opaque) => {
                let literal = self.assemble(ty, 0, make).typed(ty.clone());
                match ty.head {
                    Head::Float => code![literal, " * Base.one"],
                    Head::Bool => code![literal, " == (Base.zero == 0)"],
                    _ => code![literal, " + Base.zero"],
                }
            }
            Head::Int => self.int_literal().into(),
            Head::Count => self.rng.u8(..8).to_string().into(),
            Head::Float if self.chance(12) => self.pick(&FLOATS).into(),
            Head::Float => format!("{:?}", f64::from(self.rng.i32(-20..60)) / 8.0).into(),
            Head::Bool => self.rng.bool().to_string().into(),
            Head::Str => self.pick(&STRINGS).into(),
            Head::Unit => "()".into(),
            Head::Any => {
                let kind = self.ty(size.min(2));
                if kind.mentions(&|head| *head == Head::Any) && size == 0 {
                    return self.int_literal().into();
                }
                make(self, &kind, size.saturating_sub(1)).into()
            }
            Head::Tuple => code!["(", Code::join(all(self, &ty.args), ", "), ")"],
            Head::List => {
                let length = self.pick(&[0, 1, 2, 2, 3, 3, 4]);
                code!["[", Code::join(all(self, &vec![ty.args[0].clone(); length]), ", "), "]"]
            }
            Head::Option if self.chance(25) => "None".into(),
            Head::Option => code!["Some ", one(self)],
            Head::Ref => code!["ref ", one(self)],
            Head::Array => code![format!("Array.make {} ", self.rng.u8(1..5)), one(self)],
            Head::Kit(name) => code![name, ".return ", one(self)],
            Head::Fun => self.lambda(ty, size),
            Head::Record(names) => {
                let mut fields: Vec<(&str, Ty)> = names.iter().map(String::as_str).zip(ty.args.clone()).collect();
                for extra in FIELDS {
                    if self.chance(12) && !names.iter().any(|name| name == extra) {
                        fields.push((extra, self.pick(&[Head::Int, Head::Float, Head::Str]).into()));
                    }
                }
                self.rng.shuffle(&mut fields);
                let (names, types): (Vec<&str>, Vec<Ty>) = fields.into_iter().unzip();
                let fields = names.into_iter().zip(all(self, &types)).map(|(name, value)| code![name, " = ", value]);
                code!["{ ", Code::join(fields, ", "), " }"]
            }
            Head::Data { index, .. } => {
                let mut constructors = self.datas[*index].constructors.clone();
                constructors.retain(|(_, fields)| size > 0 || !fields.iter().any(|f| f.mentions(&|h| *h == ty.head)));
                let (name, fields) = self.pick(&constructors);
                applied(name, all(self, &fields))
            }
            Head::Var(_) | Head::Rigid(_) => {
                let parameter = self.scope.iter().rfind(|variable| variable.ty == *ty);
                parameter.expect("a polymorphic function has a parameter of each of its variables").name.clone().into()
            }
            Head::Scalar(_) | Head::Vector | Head::Exn | Head::Named(_) => unreachable!("`.mod` has no {ty:?}"),
        }
    }

    /// A constructor that lacks some of its fields, if one has this type.
    fn constructor_function(&mut self, ty: &Ty, size: usize) -> Option<Code> {
        let mut choices = Vec::new();
        for data in &self.datas {
            for (name, fields) in &data.constructors {
                let given = (0..fields.len()).find(|&n| Ty::function(&fields[n..], data.ty.clone()) == *ty);
                choices
                    .extend(given.filter(|&n| size > 0 || n == 0).map(|n| (1, (name.clone(), fields[..n].to_vec()))));
            }
        }
        let (name, given) = self.weighted(&choices)?;
        Some(applied(name, self.parts(&given, size)))
    }

    fn int_literal(&mut self) -> String {
        let n = match self.rng.u8(..100) {
            0..72 => self.rng.i64(0..10),
            72..82 => self.rng.i64(-9..0),
            // Pure programs have no handlers, so their numbers stay far from overflow.
            roll if roll < 93 || !self.own.effects => self.rng.i64(-300..1000),
            roll => {
                let bits = if roll < 97 { self.pick(&[61, 62, 62]) } else { self.pick(&[8, 16, 30, 31, 32, 33, 53]) };
                ((1 << bits) + self.rng.i64(-2..=1)) * self.pick(&[1, -1])
            }
        };
        if n < -MAX_INT { format!("-{MAX_INT} - 1") } else { n.min(MAX_INT).to_string() }
    }
}

pub fn applied(function: impl Into<Code>, args: impl IntoIterator<Item = Expr>) -> Code {
    args.into_iter().fold(function.into(), |code, arg| code![code, " ", arg])
}
