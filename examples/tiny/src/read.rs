//! Text to S-expressions. `;` starts a comment.

/// `lower` recurses on lists.
const MAX_DEPTH: usize = 500;

pub struct Form<'a> {
    pub line: u32,
    pub column: u32,
    /// Empty for a list.
    pub word: &'a str,
    pub items: Vec<Form<'a>>,
}

impl Form<'_> {
    pub fn error<T>(&self, message: &str) -> Result<T, String> {
        Err(format!("{}:{}: {message}", self.line, self.column))
    }
}

pub fn read(text: &str) -> Result<Vec<Form<'_>>, String> {
    let (mut forms, mut open) = (Vec::new(), Vec::<Form<'_>>::new());
    for (code, line) in text.lines().zip(1..) {
        let (mut rest, mut column) = (code.split(';').next().unwrap_or_default(), 1);
        while let Some(first) = rest.chars().next() {
            let end = rest.find(|c: char| c.is_whitespace() || "()".contains(c)).unwrap_or(rest.len());
            let (token, after) = rest.split_at(end.max(first.len_utf8()));
            let mut form = Form { line, column, word: &token[..end], items: Vec::new() };
            (rest, column) = (after, column + token.chars().count() as u32);
            match first {
                '(' if open.len() == MAX_DEPTH => return form.error("this is nested too deeply"),
                '(' => open.push(form),
                _ if first.is_whitespace() => {}
                _ => {
                    if first == ')' {
                        form = open.pop().map_or_else(|| form.error("this `)` closes nothing"), Ok)?;
                    }
                    open.last_mut().map_or(&mut forms, |list| &mut list.items).push(form);
                }
            }
        }
    }
    open.last().map_or(Ok(forms), |list| list.error("this `(` is never closed"))
}
