//! The forms that a file may use only under an annotation.

use std::ops::Range;

use modc_source::report::Report;

/// A form beyond the Definition, named after MLton's annotation.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Extension {
    DoDecls,
    ExtendedNumConsts,
    ExtendedTextConsts,
    LineComments,
    OptBar,
    OptSemicolon,
    OrPats,
    RecordPunExps,
    SigWithtype,
    VectorExps,
    VectorPats,
    Overload,
}

impl Extension {
    pub fn advice(self) -> String {
        format!("list the file in an .mlb file inside `ann \"allow{self:?} true\" in ... end`")
    }

    /// Reports its use at `span` in a file that does not allow it.
    pub fn refuse(self, span: Range<usize>, report: &mut Report) {
        let what = match self {
            Extension::DoDecls => "a `do` declaration",
            Extension::ExtendedNumConsts => "a number in binary or with underscores",
            Extension::ExtendedTextConsts => "the escape `\\U`",
            Extension::LineComments => "a line comment",
            Extension::OptBar => "a `|` before the first alternative",
            Extension::OptSemicolon => "a `;` after the last step",
            Extension::OrPats => "an or-pattern",
            Extension::RecordPunExps => "a field without `=` in an expression",
            Extension::SigWithtype => "`withtype` in a signature",
            Extension::VectorExps => "a vector expression",
            Extension::VectorPats => "a vector pattern",
            Extension::Overload => "`_overload`",
        };
        report.error(span, format!("{what} is not Standard ML '97")).help(format!("to allow it, {}", self.advice()));
    }
}
