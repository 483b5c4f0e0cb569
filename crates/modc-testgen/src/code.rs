//! Source text with its subexpressions marked, which is all the structure that shrinking and editing need.

use std::fmt;

use crate::ty::Ty;

#[derive(Clone, Debug, Default)]
pub struct Code {
    parts: Vec<Part>,
}

#[derive(Clone, Debug)]
enum Part {
    Text(String),
    Expr(Expr),
}

/// Displays as an atom, in parentheses if need be, unless it is bare.
#[derive(Clone, Debug)]
pub struct Expr {
    pub ty: Ty,
    pub code: Code,
    is_bare: bool,
}

/// Joins text, expressions and other code.
macro_rules! code {
    ($($part:expr),* $(,)?) => {{
        let mut code = $crate::code::Code::default();
        $(code.push($part);)*
        code
    }};
}
pub(crate) use code;

impl Code {
    pub fn push(&mut self, more: impl Into<Code>) {
        self.parts.extend(more.into().parts);
    }

    pub fn join(items: impl IntoIterator<Item = impl Into<Code>>, separator: &str) -> Code {
        let mut joined = Code::default();
        for (i, item) in items.into_iter().enumerate() {
            if i > 0 {
                joined.push(separator);
            }
            joined.push(item);
        }
        joined
    }

    pub fn typed(self, ty: impl Into<Ty>) -> Expr {
        Expr { ty: ty.into(), code: self, is_bare: false }
    }

    /// For Core text, which has no parentheses for grouping.
    pub fn bare(self, ty: impl Into<Ty>) -> Expr {
        Expr { is_bare: true, ..self.typed(ty) }
    }

    pub fn children(&self) -> impl Iterator<Item = &Expr> {
        self.parts.iter().filter_map(|part| if let Part::Expr(expr) = part { Some(expr) } else { None })
    }

    /// Whether any expression inside passes the test.
    pub fn any(&self, test: &impl Fn(&Expr) -> bool) -> bool {
        self.children().any(|child| test(child) || child.code.any(test))
    }

    /// Every expression inside, each before its own subexpressions.
    pub fn descendants(&self) -> Vec<&Expr> {
        self.children().flat_map(|child| [child].into_iter().chain(child.code.descendants())).collect()
    }

    /// Replaces the expression at this index of [`Code::descendants`].
    pub fn replace(&mut self, mut index: usize, new: Code) {
        for part in &mut self.parts {
            let Part::Expr(child) = part else { continue };
            let inside = child.code.descendants().len();
            if index == 0 {
                child.code = new;
                return;
            } else if index <= inside {
                return child.code.replace(index - 1, new);
            }
            index -= inside + 1;
        }
    }
}

impl From<String> for Code {
    fn from(text: String) -> Code {
        Code { parts: vec![Part::Text(text)] }
    }
}

impl From<&str> for Code {
    fn from(text: &str) -> Code {
        text.to_owned().into()
    }
}

impl From<&String> for Code {
    fn from(text: &String) -> Code {
        text.clone().into()
    }
}

impl From<Expr> for Code {
    fn from(expr: Expr) -> Code {
        Code { parts: vec![Part::Expr(expr)] }
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.parts.iter().try_for_each(|part| match part {
            Part::Text(text) => f.write_str(text),
            Part::Expr(expr) => expr.fmt(f),
        })
    }
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = self.code.to_string();
        if self.is_bare || is_atom(&text) { f.write_str(&text) } else { write!(f, "({text})") }
    }
}

/// Relies on generated string literals holding no brackets.
fn is_atom(text: &str) -> bool {
    let mut depth = 0;
    text.bytes().all(|byte| {
        match byte {
            b'(' | b'[' | b'{' => depth += 1,
            b')' | b']' | b'}' => depth -= 1,
            _ => {}
        }
        depth > 0 || !matches!(byte, b' ' | b'\n' | b'-' | b'!')
    })
}
