//! Literals, and values made from their parts.

use super::{Generator, Sml, annotated};
use crate::code::{Code, Expr, code};
use crate::sml::simplest;
use crate::ty::{Head, Ty};

const REALS: [&str; 12] =
    ["0.0", "~0.0", "0.5", "1.0", "~1.5", "2.0", "3.25", "0.1", "100.0", "~7.75", "1.0E30", "1.0E~30"];
const STRINGS: [&str; 6] = ["\"\"", "\"a\"", "\"b\"", "\"ab\"", "\"abcdefgh\"", "\"abcdefghi\""];

type Part = fn(&mut Generator<Sml>, &Ty, usize) -> Expr;

impl Generator<Sml> {
    /// A literal, if the type has any. It is an atom both as an expression and as a pattern.
    pub fn literal(&mut self, ty: &Ty) -> Option<Code> {
        let text = match ty.head {
            Head::Count => self.rng.u8(..6).to_string(),
            Head::Bool => self.rng.bool().to_string(),
            Head::Unit => "()".into(),
            Head::Str => self.pick(&STRINGS).into(),
            Head::Scalar("Char") => format!("#\"\\{:03}\"", self.pick(&[0, 48, 97, 98, 127, 128, 255])),
            _ if ty.fits('K') => self.pick(&REALS).into(),
            _ if ty.fits('M') => self.whole_number(ty),
            _ => return None,
        };
        Some(if matches!(ty.head, Head::Scalar(_)) { annotated(text, ty) } else { text.into() })
    }

    /// Mostly small, and otherwise near a power of two or an end of the type's range.
    fn whole_number(&mut self, ty: &Ty) -> String {
        let bits: u32 = match ty.structure() {
            "IntInf" => 126,
            structure => structure.trim_start_matches(char::is_alphabetic).parse().unwrap_or(63),
        };
        let (least, most) = if ty.fits('W') { (0, (1 << bits) - 1) } else { (-1 << (bits - 1), (1 << (bits - 1)) - 1) };
        let value: i128 = if self.chance(if ty.head == Head::Int { 94 } else { 65 }) {
            self.rng.i128(-3..12)
        } else {
            let power = self.pick(&[bits, bits, bits - 1, bits / 2, 31, 32, 62, 63, 64]).min(bits);
            self.pick(&[1, 1, if ty.fits('W') { 1 } else { -1 }]) * (1 << power) + self.rng.i128(-1..=1)
        };
        format!("{}{}", if ty.fits('W') { "0w" } else { "" }, value.clamp(least, most)).replace('-', "~")
    }

    pub fn construct(&mut self, ty: &Ty, size: usize) -> Code {
        let made = self.assemble(ty, size, Self::expr);
        if self.chance(self.percent_opaque / 2) { code!["Base.hide (", made, ")"] } else { made }
    }

    /// A value whose parts come from `part`. Making it does nothing else.
    pub fn assemble(&mut self, ty: &Ty, size: usize, part: Part) -> Code {
        let parts = |g: &mut Self, types: &[Ty]| -> Vec<Expr> {
            let sizes: Vec<usize> = types.iter().map(|_| g.share(size, types.len())).collect();
            types.iter().zip(sizes).map(|(ty, size)| part(g, ty, size)).collect()
        };
        let items = |g: &mut Self, least: usize| {
            let count = g.rng.usize(least..4);
            code!["[", Code::join(parts(g, &vec![ty.args[0].clone(); count]), ", "), "]"]
        };
        match &ty.head {
            Head::Fun => self.lambda(ty, size),
            Head::Tuple if self.chance(90) => code!["(", Code::join(parts(self, &ty.args), ", "), ")"],
            Head::Tuple | Head::Record(_) => {
                let fields = labels(ty).into_iter().zip(parts(self, &ty.args));
                let mut fields: Vec<Code> = fields.map(|(label, field)| code![label, " = ", field]).collect();
                self.rng.shuffle(&mut fields);
                code!["{", Code::join(fields, ", "), "}"]
            }
            Head::List => items(self, 0),
            Head::Vector => code!["Vector.fromList ", items(self, 0)],
            Head::Array => code!["Array.fromList ", items(self, 1)],
            Head::Option if self.chance(25) => "NONE".into(),
            Head::Option => code!["SOME ", parts(self, &ty.args).remove(0)],
            Head::Ref => code!["ref ", parts(self, &ty.args).remove(0)],
            Head::Kit(name) => code![name, ".return ", parts(self, &ty.args).remove(0)],
            Head::Named(_) | Head::Exn => {
                let mut constructors = self.constructors(ty);
                // Only a datatype's first constructor is sure not to recur.
                if size == 0 {
                    constructors.retain(|(_, fields)| !fields.iter().any(|it| it.mentions(&|head| *head == ty.head)));
                }
                match self.rng.choice(constructors) {
                    Some((name, fields)) if fields.is_empty() => name.into(),
                    Some((name, fields)) => code![name, " ", parts(self, &fields).remove(0)],
                    None => simplest(ty).into(),
                }
            }
            Head::Scalar("Pointer") => {
                code!["Pointer.fromWord ", parts(self, &[Head::Scalar("Word64").into()]).remove(0)]
            }
            _ => self.literal(ty).expect("the other types have literals"),
        }
    }

    fn lambda(&mut self, ty: &Ty, size: usize) -> Code {
        code!["fn ", self.rules_of_match(&ty.args[0], &ty.args[1], size, 20)]
    }
}

/// The labels of a record or a tuple.
pub fn labels(ty: &Ty) -> Vec<String> {
    match &ty.head {
        Head::Record(labels) => labels.clone(),
        _ => (1..=ty.args.len()).map(|label| label.to_string()).collect(),
    }
}
