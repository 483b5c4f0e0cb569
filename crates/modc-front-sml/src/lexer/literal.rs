//! Reads numbers, strings and characters.

use modc_source::report::CURLY_QUOTES;
use num_bigint::BigInt;

use super::token::Literal;
use super::{Extension, Lexer, is_space};

/// Conversion takes time quadratic in this.
const MOST_DIGITS: usize = 100_000;

/// The prefix, the radix, and whether it makes a word. The longer come first.
const PREFIXES: [(&str, u32, bool); 5] =
    [("0wx", 16, true), ("0wb", 2, true), ("0w", 10, true), ("0x", 16, false), ("0b", 2, false)];

impl Lexer<'_> {
    fn is_digit(&self, ahead: usize, radix: u32) -> bool {
        char::from(self.byte(ahead)).is_digit(radix)
    }

    /// Skips digits, and underscores between them.
    fn digits(&mut self, radix: u32) {
        loop {
            let underscores = self.rest().bytes().take_while(|&byte| byte == b'_').count();
            if !self.is_digit(underscores, radix) {
                return;
            }
            self.position += underscores + 1;
        }
    }

    /// Skips a fraction and an exponent, and tells whether there was either.
    fn real_part(&mut self) -> bool {
        let start = self.position;
        if self.byte(0) == b'.' && self.is_digit(1, 10) {
            self.position += 1;
            self.digits(10);
        }
        let marks = 1 + usize::from(self.byte(1) == b'~');
        if matches!(self.byte(0), b'e' | b'E') && self.is_digit(marks, 10) {
            self.position += marks;
            self.digits(10);
        }
        self.position > start
    }

    pub fn number(&mut self) -> Option<Literal> {
        let (start, is_negative) = (self.position, self.byte(0) == b'~');
        self.position += usize::from(is_negative);
        let fits = |&(prefix, radix, is_word): &(&str, u32, bool)| {
            self.rest().starts_with(prefix) && self.is_digit(prefix.len(), radix) && !(is_word && is_negative)
        };
        let (prefix, radix, is_word) = PREFIXES.into_iter().find(fits).unwrap_or(("", 10, false));
        self.position += prefix.len();
        let first_digit = self.position;
        self.digits(radix);
        let is_real = prefix.is_empty() && self.real_part();
        let digits = &self.source[first_digit..self.position];
        if (radix == 2 || digits.contains('_')) && !self.options.extended_num_consts {
            self.refuse(Extension::ExtendedNumConsts, start);
        }
        if digits.len() > MOST_DIGITS {
            self.error(start, format!("this number has more than {MOST_DIGITS} digits"), None);
            return None;
        }
        if is_real {
            let text = digits.replace('_', "").replace('~', "-");
            let (real, single) = (text.parse::<f64>().ok()?, text.parse::<f32>().ok()?);
            if real.is_infinite() {
                self.error(start, "this number is too large for a real".to_owned(), Some("infinity is `Real.posInf`"));
            }
            return Some(if is_negative { Literal::Real(-real, -single) } else { Literal::Real(real, single) });
        }
        let small = u64::from_str_radix(digits, radix).ok().map(BigInt::from);
        let value = small.or_else(|| BigInt::parse_bytes(digits.as_bytes(), radix))?;
        Some(if is_word { Literal::Word(value) } else { Literal::Int(if is_negative { -value } else { value }) })
    }

    pub fn string(&mut self) -> Option<Literal> {
        let codes = self.quoted()?;
        let bytes = codes.iter().map(|code| u8::try_from(*code).ok()).collect::<Option<_>>();
        Some(bytes.map_or_else(|| Literal::WideString(codes.into()), Literal::String))
    }

    pub fn character(&mut self) -> Option<Literal> {
        let start = self.position;
        self.position += 1;
        let codes = self.quoted()?;
        if codes.len() != 1 {
            let help = (!self.source[start..self.position].is_ascii())
                .then_some("a `char` is one byte; text outside ASCII needs a string");
            self.error(start, format!("a character constant holds one byte, and this has {}", codes.len()), help);
        }
        Some(Literal::Char(codes.first().copied().unwrap_or(0)))
    }

    /// The codes between the quote here and the next. A character outside ASCII stands for its UTF-8 bytes.
    fn quoted(&mut self) -> Option<Vec<u32>> {
        let (start, mut codes) = (self.position, Vec::new());
        self.position += 1;
        loop {
            let here = self.position;
            let Some(next) = self.rest().chars().next().filter(|next| !matches!(next, '\n' | '\r')) else {
                self.unclosed_string(start);
                return None;
            };
            self.position += next.len_utf8();
            match next {
                '"' => return Some(codes),
                '\\' => codes.extend(self.escape(here)),
                _ => codes.extend(self.source[here..self.position].bytes().map(u32::from)),
            }
        }
    }

    fn unclosed_string(&mut self, start: usize) {
        // A string that runs over two lines leaves a lone quote on each, and is one mistake.
        let previous = self.open_string_end.replace(self.position);
        if previous.is_none_or(|end| self.source[end..start].matches('\n').count() > 1) {
            let help = match self.source[start..self.position].contains(CURLY_QUOTES) {
                true => "a curly quote does not close it; write `\"`",
                false => "write `\\n` for a new line; to continue, end this line and begin the next with `\\`",
            };
            self.error(start, "this string is not closed on its line".to_owned(), Some(help));
        }
    }

    /// Reads what follows the backslash at `start`. A gap gives nothing.
    fn escape(&mut self, start: usize) -> Option<u32> {
        if is_space(self.byte(0)) {
            self.skip_while(is_space);
            match self.byte(0) {
                b'\\' => self.position += 1,
                _ => self.error(start, "this gap in a string does not end with `\\`".to_owned(), None),
            }
            return None;
        }
        let letter = self.rest().chars().next()?;
        self.position += if letter.is_ascii_digit() { 0 } else { letter.len_utf8() };
        let code = match letter {
            '"' | '\\' => Ok(u32::from(letter)),
            _ if let Some(index) = "abtnvfr".find(letter) => Ok(7 + index as u32),
            '^' if matches!(self.byte(0), b'@'..=b'_') => {
                let control = self.byte(0) - b'@';
                self.position += 1;
                Ok(u32::from(control))
            }
            '^' => Err("`\\^` takes a character from `@` to `_`"),
            '0'..='9' => self.code(3, 10).ok_or("a decimal escape has three digits, as in `\\007`"),
            'u' => self.code(4, 16).ok_or("`\\u` takes four hexadecimal digits"),
            'U' => {
                if !self.options.extended_text_consts {
                    self.refuse(Extension::ExtendedTextConsts, start);
                }
                self.code(8, 16).ok_or("`\\U` takes eight hexadecimal digits")
            }
            _ => Err(r#"the escapes are \a \b \t \n \v \f \r \" \\ \^C \ddd and \uxxxx"#),
        };
        match code {
            Ok(code) if code <= char::MAX.into() => return Some(code),
            Ok(_) => self.error(start, "this character's code is above 10FFFF, where Unicode ends".to_owned(), None),
            Err(help) => self.error(start, "this is not an escape".to_owned(), Some(help)),
        }
        Some(0)
    }

    /// The value of exactly `count` digits.
    fn code(&mut self, count: usize, radix: u32) -> Option<u32> {
        let (text, found) = (self.rest(), (0..count).take_while(|&ahead| self.is_digit(ahead, radix)).count());
        self.position += found;
        u32::from_str_radix(&text[..found], radix).ok().filter(|_| found == count)
    }
}
