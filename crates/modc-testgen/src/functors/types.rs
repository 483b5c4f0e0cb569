//! What a structure's types stand for, with the code that makes and reads their values.

use fastrand::Rng;

/// A type, an expression of it that depends on the integer `n`, and a function from it to `int` that reads all of it.
pub struct Representation {
    pub ty: String,
    pub make: String,
    pub weigh: String,
}

pub struct Types {
    pub rng: Rng,
    /// Makes the names of datatypes differ.
    pub name: String,
    /// The structure whose type this one is built over.
    pub over: Option<String>,
    /// Whether the type must admit equality.
    pub is_key: bool,
    /// How many constructors were added to each datatype.
    pub added: usize,
    /// The declarations that the type needs.
    pub datatypes: Vec<String>,
}

fn plain(ty: &str, make: String, weigh: &str) -> Representation {
    Representation { ty: ty.into(), make: format!("({make})"), weigh: weigh.into() }
}

impl Types {
    pub fn any(&mut self, depth: usize) -> Representation {
        if depth == 0 {
            return self.atom();
        }
        let Representation { ty, make, weigh } = self.any(depth - 1);
        let fold = |fold: &str| format!("({fold} (fn (x, total) => mix (total, {weigh} x)) 1)");
        match self.rng.u8(..if self.is_key { 11 } else { 14 }) {
            0..3 => {
                let b = self.atom();
                let weigh = format!("(fn (a, b) => mix ({weigh} a, {} b))", b.weigh);
                plain(&format!("({ty} * {})", b.ty), format!("{make}, {}", b.make), &weigh)
            }
            3 | 4 => {
                let (b, c) = (self.scalar(), self.scalar());
                let (weigh_b, weigh_c) = (b.weigh, c.weigh);
                plain(
                    &format!("{{z : {ty}, a : {}, m : {}}}", b.ty, c.ty),
                    format!("{{m = {}, z = {make}, a = {}}}", c.make, b.make),
                    &format!("(fn {{a = b, z = a, m = c}} => mix ({weigh} a, mix ({weigh_b} b, {weigh_c} c)))"),
                )
            }
            5..8 => self.datatype(&Representation { ty, make, weigh }),
            8 => plain(&format!("{ty} list"), format!("if n mod 5 = 0 then [] else [{make}]"), &fold("foldl")),
            9 => plain(&format!("{ty} vector"), format!("Vector.fromList [{make}]"), &fold("Vector.foldl")),
            10 => {
                let weigh = format!("(fn NONE => 3 | SOME x => {weigh} x)");
                plain(&format!("{ty} option"), format!("if n mod 7 = 0 then NONE else SOME {make}"), &weigh)
            }
            11 => plain(&format!("{ty} array"), format!("Array.array (2, {make})"), &fold("Array.foldl")),
            12 => plain(&format!("{ty} ref"), format!("ref {make}"), &format!("(fn x => {weigh} (! x))")),
            _ => plain(
                &format!("(int -> {ty})"),
                format!("fn m => (fn n => {make}) (m + n)"),
                &format!("(fn f => {weigh} (f 1))"),
            ),
        }
    }

    fn atom(&mut self) -> Representation {
        match self.over.clone().filter(|_| self.rng.u8(..4) > 0) {
            Some(over) if self.is_key => plain(&format!("{over}.key"), format!("{over}.key n"), ""),
            Some(over) => plain(&format!("{over}.t"), format!("{over}.make n"), &format!("{over}.weigh")),
            None => self.scalar(),
        }
    }

    fn scalar(&mut self) -> Representation {
        let n = format!("(n + {})", self.rng.u8(1..100));
        match self.rng.u8(..if self.is_key { 9 } else { 13 }) {
            0 | 1 => plain("int", n, "(fn x => x)"),
            2 | 3 => plain("Word8.word", format!("Word8.fromInt {n}"), "Word8.toInt"),
            4 | 5 => plain(
                "Word64.word",
                format!("Word64.* (Word64.fromInt {n}, 0w11400714819323198485)"),
                "(fn x => Word64.toInt (Word64.>> (x, 0w52)))",
            ),
            6 => plain("string", format!("\"s\" ^ Int.toString {n}"), "(fn x => ord (String.sub (x, size x - 1)))"),
            7 => plain("Int32.int", format!("Int32.fromInt {n}"), "Int32.toInt"),
            8 => plain("bool", format!("{n} mod 2 = 0"), "bit"),
            _ => plain("real", format!("real {n} / 4.0"), "(fn x => floor (x * 8.0))"),
        }
    }

    /// Its first constructor holds `first`, and may be the only one.
    fn datatype(&mut self, first: &Representation) -> Representation {
        let name = format!("{}_{}", self.name, self.datatypes.len());
        let (mut declared, mut made, mut weighed) = (Vec::new(), Vec::new(), Vec::new());
        let count = self.rng.usize(1..4) + self.added;
        // The number of constructors must not change what is drawn after them.
        let after = self.rng.fork();
        for index in 0..count {
            let constructor = format!("C{name}_{index}");
            let other = (index > 0 && self.rng.bool()).then(|| self.atom());
            let test = if index + 1 == count { "_".to_owned() } else { index.to_string() };
            if let Some(Representation { ty, make, weigh }) = if index == 0 { Some(first) } else { other.as_ref() } {
                declared.push(format!("{constructor} of {ty}"));
                made.push(format!("{test} => {constructor} {make}"));
                weighed.push(format!("{constructor} x => {weigh} x + {index}"));
            } else {
                made.push(format!("{test} => {constructor}"));
                weighed.push(format!("{constructor} => {index}"));
                declared.push(constructor);
            }
        }
        self.rng = after;
        self.datatypes.push(format!("datatype d{name} = {}\n", declared.join(" | ")));
        let make = format!("case n mod {count} of {}", made.join(" | "));
        plain(&format!("d{name}"), make, &format!("(fn {})", weighed.join(" | ")))
    }
}
