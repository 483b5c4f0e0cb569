//! As much of the macro processor m4 as GMP's assembly files use. Few systems come with it.
//!
//! The unread input is a stack of bytes. A macro's expansion is pushed onto it, and so is read again.

mod eval;

use std::collections::HashMap;
use std::fs;
use std::path::Path;
use std::rc::Rc;

use crate::Result;

type Text = Vec<u8>;

/// These are macros only before a parenthesis.
const WITH_ARGUMENTS: &str = "decr define defn errprint eval ifdef ifelse include incr index len m4wrap popdef \
    pushdef shift substr translit undefine";
const ALONE: &str = "changecom changequote divert dnl m4exit";

#[derive(Clone)]
enum Macro {
    Builtin { name: &'static str, needs_arguments: bool },
    Text(Rc<[u8]>),
}

struct Processor<'a> {
    /// Where `include` looks.
    folder: &'a Path,
    /// The next byte is the last.
    input: Text,
    /// Each name's definitions, with the one in force last.
    macros: HashMap<Text, Vec<Macro>>,
    quotes: [Text; 2],
    comment: Text,
    /// Whether output is thrown away, which is GMP's only use of diversions.
    is_diverted: bool,
    /// What `errprint` has said.
    messages: Text,
}

/// Expands `text`, which includes files from `folder`.
pub fn expand(text: &str, folder: &Path) -> Result<Text> {
    let builtins = [(WITH_ARGUMENTS, true), (ALONE, false)].into_iter().flat_map(|(names, needs_arguments)| {
        names.split(' ').map(move |name| (name.into(), vec![Macro::Builtin { name, needs_arguments }]))
    });
    let mut processor = Processor {
        folder,
        input: text.bytes().rev().collect(),
        macros: builtins.collect(),
        quotes: ["`".into(), "'".into()],
        comment: "#".into(),
        is_diverted: false,
        messages: Text::new(),
    };
    let mut output = Text::new();
    while !processor.input.is_empty() {
        let length = output.len();
        processor.token(&mut output)?;
        if processor.is_diverted {
            output.truncate(length);
        }
    }
    match processor.messages.is_empty() {
        true => Ok(output),
        false => Err(String::from_utf8_lossy(&processor.messages).into()),
    }
}

/// Takes `prefix` from the input if that comes next. An empty one never does.
fn skip(input: &mut Text, prefix: &[u8]) -> bool {
    let is_next = !prefix.is_empty() && input.iter().rev().take(prefix.len()).eq(prefix);
    if is_next {
        input.truncate(input.len() - prefix.len());
    }
    is_next
}

impl Processor<'_> {
    /// Moves a comment, a quoted text, a word or a byte to `output`, or expands a macro.
    fn token(&mut self, output: &mut Text) -> Result<()> {
        let is_in_word = |byte: &mut u8| byte.is_ascii_alphanumeric() || *byte == b'_';
        if skip(&mut self.input, &self.comment) {
            output.extend(&self.comment);
            self.line(output);
        } else if skip(&mut self.input, &self.quotes[0]) {
            self.quoted(output)?;
        } else if let Some(first) = self.input.pop_if(|byte| is_in_word(byte) && !byte.is_ascii_digit()) {
            let start = output.len();
            output.push(first);
            output.extend(std::iter::from_fn(|| self.input.pop_if(is_in_word)));
            match self.definition(&output[start..]) {
                None => {}
                Some(Macro::Builtin { needs_arguments: true, .. }) if self.input.last() != Some(&b'(') => {}
                Some(definition) => self.call(definition, output.split_off(start))?,
            }
        } else {
            output.extend(self.input.pop());
        }
        Ok(())
    }

    fn line(&mut self, output: &mut Text) {
        output.extend(std::iter::from_fn(|| self.input.pop_if(|byte| *byte != b'\n')));
        output.extend(self.input.pop());
    }

    /// Follows an opening quote, and drops the one that closes it.
    fn quoted(&mut self, output: &mut Text) -> Result<()> {
        let ([open, close], mut depth) = (&self.quotes, 0);
        loop {
            if skip(&mut self.input, close) {
                if depth == 0 {
                    return Ok(());
                }
                depth -= 1;
                output.extend(close);
            } else if skip(&mut self.input, open) {
                depth += 1;
                output.extend(open);
            } else {
                output.push(self.input.pop().ok_or("a quote is not closed")?);
            }
        }
    }

    fn definition(&self, name: &[u8]) -> Option<Macro> {
        self.macros.get(name)?.last().cloned()
    }

    fn call(&mut self, definition: Macro, name: Text) -> Result<()> {
        let mut arguments = vec![name];
        let mut has_more = skip(&mut self.input, b"(");
        while has_more {
            arguments.push(self.argument()?);
            has_more = self.input.pop() == Some(b',');
        }
        let expansion = match definition {
            Macro::Builtin { name, .. } => self.builtin(name, &arguments[1..])?,
            Macro::Text(body) => self.substitute(&body, &arguments),
        };
        self.input.extend(expansion.iter().rev());
        Ok(())
    }

    /// Expands the input up to the comma or parenthesis that ends an argument.
    fn argument(&mut self) -> Result<Text> {
        let (mut text, mut depth) = (Text::new(), 0);
        while self.input.pop_if(|byte| byte.is_ascii_whitespace()).is_some() {}
        loop {
            match self.input.last().ok_or("a parenthesis is not closed")? {
                b',' | b')' if depth == 0 => return Ok(text),
                b'(' => depth += 1,
                b')' => depth -= 1,
                _ => {}
            }
            self.token(&mut text)?;
        }
    }

    /// `arguments` start with the macro's name.
    fn substitute(&self, mut body: &[u8], arguments: &[Text]) -> Text {
        let mut text = Text::new();
        while let [first, rest @ ..] = body {
            let digits = rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
            match (first, rest.first()) {
                (b'$', Some(b'#')) => text.extend(decimal(arguments.len() - 1)),
                (b'$', Some(b'*')) => text.extend(arguments[1..].join(&b',')),
                (b'$', Some(b'@')) => text.extend(self.quote_each(&arguments[1..])),
                (b'$', Some(b'0'..=b'9')) => {
                    let index = rest[..digits].iter().fold(0, |index, digit| 10 * index + usize::from(digit - b'0'));
                    text.extend(arguments.get(index).into_iter().flatten());
                }
                _ => {
                    text.push(*first);
                    body = rest;
                    continue;
                }
            }
            body = &rest[digits.max(1)..];
        }
        text
    }

    fn quote_each(&self, texts: &[impl AsRef<[u8]>]) -> Text {
        let [open, close] = &self.quotes;
        texts.iter().map(|text| [open, text.as_ref(), close].concat()).collect::<Vec<_>>().join(&b',')
    }

    fn builtin(&mut self, name: &str, arguments: &[Text]) -> Result<Text> {
        let [a, b, c] = [0, 1, 2].map(|index| arguments.get(index).map_or(&[][..], Text::as_slice));
        let count = |text| eval::evaluate(text).map(|number| usize::try_from(number).unwrap_or(usize::MAX));
        match name {
            "define" | "pushdef" => {
                let stack = self.macros.entry(a.into()).or_default();
                stack.pop_if(|_| name == "define");
                stack.push(Macro::Text(b.into()));
            }
            "popdef" => _ = self.macros.get_mut(a).and_then(Vec::pop),
            "undefine" => _ = self.macros.remove(a),
            "changequote" if a.is_empty() => self.quotes = ["`".into(), "'".into()],
            "changequote" => self.quotes = [a.into(), b.into()],
            "changecom" => self.comment = a.into(),
            "divert" => self.is_diverted = eval::evaluate(a)? < 0,
            "dnl" => self.line(&mut Text::new()),
            "errprint" => self.messages.extend(arguments.concat()),
            "m4exit" => return Err(format!("m4exit: {}", String::from_utf8_lossy(&self.messages)).into()),
            "m4wrap" => _ = self.input.splice(..0, a.iter().rev().copied()),
            "defn" => match self.definition(a) {
                Some(Macro::Text(body)) => return Ok(self.quote_each(&[body])),
                Some(Macro::Builtin { name, .. }) => return Err(format!("`{name}` cannot be renamed").into()),
                None => {}
            },
            "ifdef" => return Ok(if self.definition(a).is_some() { b } else { c }.into()),
            "ifelse" => return Ok(choose(arguments).into()),
            "shift" => return Ok(self.quote_each(&arguments[1..])),
            "include" => return Ok(fs::read(self.folder.join(str::from_utf8(a)?))?),
            "eval" => return eval::format(eval::evaluate(a)?, eval::evaluate(b)?, count(c)?),
            "incr" => return Ok(decimal(eval::evaluate(a)?.wrapping_add(1))),
            "decr" => return Ok(decimal(eval::evaluate(a)?.wrapping_sub(1))),
            "len" => return Ok(decimal(a.len())),
            "index" => return Ok((0..=a.len()).find(|&at| a[at..].starts_with(b)).map_or("-1".into(), decimal)),
            "substr" => {
                let length = if arguments.len() > 2 { eval::evaluate(c)?.max(0) as usize } else { a.len() };
                return Ok(a.iter().skip(count(b)?).take(length).copied().collect());
            }
            "translit" => {
                let map = |byte| b.iter().position(|it| it == byte).map_or(Some(byte), |index| c.get(index));
                return Ok(a.iter().filter_map(map).copied().collect());
            }
            _ => unreachable!("every builtin has a case"),
        }
        Ok(Text::new())
    }
}

/// `ifelse`
fn choose(arguments: &[Text]) -> &[u8] {
    match arguments {
        [a, b, then, ..] if a == b => then,
        [_, _, _, otherwise] | [_, _, _, otherwise, _] => otherwise,
        [_, _, _, rest @ ..] => choose(rest),
        _ => &[],
    }
}

fn decimal(number: impl ToString) -> Text {
    number.to_string().into()
}

#[cfg(test)]
mod tests {
    fn expand(text: &str) -> Result<String, String> {
        let expanded = super::expand(text, ".".as_ref());
        expanded.map(|text| String::from_utf8(text).unwrap()).map_err(|cause| cause.to_string())
    }

    #[test]
    fn expands_as_m4_does() {
        for (text, expected) in [
            ("define(`f', `$2 $1 $#')f(a, (b, c)) f", "(b, c) a 2   0"),
            ("define(a, 1)`a' ``a'' a # a\na", "a `a' 1 # a\n1"),
            ("define(`down', `ifelse($1, 0, , `$1 down(decr($1))')')down(3)", "3 2 1 "),
            ("define(x, 1)pushdef(`x', 2)x popdef(`x')x undefine(`x')x", "2 1 x"),
            ("ifelse(a, b, 1, c, c, 2, 3) ifelse(a, b, 1, c, d, 2, 3) ifdef(`no', 1, 2)", "2 3 2"),
            ("divert(-1)gone divert`'kept dnl gone\nm4wrap(`last')first ", "kept first last"),
            ("changequote(<, >)define(<f>, <shift($@)>)f(1, <2,3>, 4) len", "2,3,4 len"),
            ("len(abc) index(abc, c) substr(abcd, 1, 2) translit(abc, ab, x)", "3 2 bc xc"),
            ("eval(1 + 2 * 3 << 1) eval(-7 / 2) eval(0x10 | 010 && !0) eval(255, 16, 4)", "14 -3 1 00ff"),
        ] {
            assert_eq!(expand(text).as_deref(), Ok(expected), "{text}");
        }
    }

    #[test]
    fn reports_errors() {
        assert_eq!(expand("errprint(`wrong ABI')").unwrap_err(), "wrong ABI");
        for text in ["`open", "len(open", "eval(1 +)", "eval(1 / 0)", "include(missing)", "m4exit"] {
            assert!(expand(text).is_err(), "{text}");
        }
    }
}
