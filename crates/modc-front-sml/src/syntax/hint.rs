//! Names the cause of near misses: other dialects, and habits from other languages.

use std::ops::Range;

use modc_source::report::Report;

use crate::Dialect;
use crate::lexer::Extension;
use crate::lexer::token::{Kind, begins_expression};

pub(super) const CONSTRUCTOR: &str = "a constructor";
pub(super) const DECLARATION: &str = "a declaration";
pub(super) const END_OF_EXPRESSION: &str = "`;` after this top-level expression";
pub(super) const EXPRESSION: &str = "an expression";
pub(super) const FUNCTION_NAME: &str = "a function's name";
pub(super) const LABEL: &str = "a label";
pub(super) const PARAMETER: &str = "a parameter";
pub(super) const PATTERN: &str = "a pattern";
pub(super) const SIGNATURE: &str = "a signature";
pub(super) const SPECIFICATION: &str = "a specification";
pub(super) const STRUCTURE: &str = "a structure";
pub(super) const TYPE: &str = "a type";
pub(super) const TYPE_NAME: &str = "a type's name";

impl Extension {
    /// Reports its use at `span`, unless the dialect has it.
    pub(super) fn require(self, dialect: Dialect, span: Range<usize>, report: &mut Report) {
        let is_allowed = match self {
            Extension::DoDecls => dialect.do_decls,
            Extension::ExtendedNumConsts => dialect.extended_num_consts,
            Extension::ExtendedTextConsts => dialect.extended_text_consts,
            Extension::LineComments => dialect.line_comments,
            Extension::OptBar => dialect.opt_bar,
            Extension::OptSemicolon => dialect.opt_semicolon,
            Extension::OrPats => dialect.or_pats,
            Extension::RecordPunExps => dialect.record_pun_exps,
            Extension::SigWithtype => dialect.sig_withtype,
            Extension::VectorExps => dialect.vector_exps,
            Extension::VectorPats => dialect.vector_pats,
            Extension::Overload => dialect.overload,
        };
        if !is_allowed {
            self.refuse(span, report);
        }
    }
}

/// The advice for text that begins as a comment does in another language. Standard ML reads such text as code.
pub(crate) fn foreign_comment(text: &str) -> Option<&'static str> {
    ["//", "/*", "--", "# ", "##"].iter().any(|start| text.starts_with(start)).then_some("a comment is `(* ... *)`")
}

/// Advice on meeting the token `found`, spelled `text`, after `previous` and in place of `wanted`.
pub(super) fn instead_of(wanted: &str, previous: &str, found: Kind, text: &str, begins_line: bool) -> Option<String> {
    let is_declaration = matches!(wanted, DECLARATION | END_OF_EXPRESSION);
    let help = match (wanted, found) {
        (_, Kind::TypeVariable) if text.len() > 2 && text.ends_with('\'') => "a character is written `#\"c\"`",
        ("`=`", _) if previous == "==" || text == "==" || text == ":=" => "a definition uses `=`",
        ("`=`", Kind::DoubleArrow | Kind::Arrow) | (PARAMETER, Kind::DoubleArrow | Kind::Arrow) => {
            "a named function is `fun f x = ...`, and one without a name `fn x => ...`"
        }
        ("`=`", Kind::Name | Kind::OpenParen) => "a function with parameters begins with `fun`",
        ("`=>`", Kind::Arrow) => "the arrow of a rule is `=>`; `->` is for types",
        ("`=>`", Kind::Equals) => {
            "a rule has `=>`; if this is a clause of `fun`, put the `case`, `fn` or `handle` before it in parentheses"
        }
        ("`=>`", Kind::Name | Kind::OpenParen | Kind::Underscore) => {
            "a rule has one pattern; if this is a clause of `fun`, put the `case`, `fn` or `handle` before it in \
             parentheses"
        }
        ("`then`" | "`)`", Kind::And) => "`andalso` joins conditions",
        ("`else`", Kind::Semicolon) => "every `if` has an `else`, and a sequence needs parentheses: `(a; b)`",
        ("`else`", _) => "every `if` has an `else`; `else ()` does nothing",
        ("`in`", Kind::End) => "the form is `let declarations in expression end`, and likewise for `local`",
        ("`]`" | "`}`", Kind::Semicolon) => "commas separate the items",
        ("`type`", Kind::Name | Kind::Long) => "`where` for a whole structure is not Standard ML; name each type",
        ("`:`", Kind::Equals) => "a type follows `:`; signatures and record types hold no values",
        ("`:`", Kind::Seal) => "`:>` is only for a structure's definition or a functor's result",
        (LABEL, Kind::OpenBracket) => "a vector begins with `#[`, without a space",
        (LABEL, Kind::Literal) => "a label is a name, or a number from 1",
        (LABEL, Kind::Ellipsis) => "`...` is only for patterns",
        (PARAMETER, Kind::Equals | Kind::Colon) => "`val` defines a value; a function needs at least `()`",
        (FUNCTION_NAME, Kind::Rec) => "`fun` is recursive already",
        (TYPE, Kind::OpenParen) => "the type of `()` is `unit`",
        (TYPE_NAME, _) if previous == ")" => "the type of a pair is `a * b`",
        (CONSTRUCTOR, Kind::Datatype) => {
            "a replication stands alone and has no type variables: `datatype t = datatype u`"
        }
        (STRUCTURE, Kind::Sig) | (SIGNATURE, Kind::Struct) => "`struct` begins a structure, and `sig` a signature",
        (SPECIFICATION, Kind::Fun) => "a function is specified as `val f : a -> b`",
        (SPECIFICATION, Kind::Infix | Kind::Infixr | Kind::Nonfix) => "fixity is not a part of a signature",
        (_, _) if begins_line && found.begins_declaration() => return None,
        (EXPRESSION, Kind::Fun) => "a function without a name is `fn x => ...`",
        (EXPRESSION, Kind::Val) => "declarations inside an expression go in `let ... in ... end`",
        (EXPRESSION, _) if found.begins_open_expression() => {
            return Some(format!("as an operand, `{text}` needs parentheses around it"));
        }
        (_, Kind::With) if wanted != CONSTRUCTOR => {
            "a match is `case value of pattern => result`, and a handler `body handle pattern => result`"
        }
        (DECLARATION, Kind::Name | Kind::Rec | Kind::OpenParen) if previous == "let" => {
            "write `let val x = ... in ... end` or `let fun f x = ... in ... end`"
        }
        (_, Kind::Bar | Kind::Of) if is_declaration => "constructors are declared by `datatype`, and matched by `case`",
        (_, Kind::In) if is_declaration => "no `let` or `local` is open here",
        (_, Kind::End) if is_declaration => "nothing is open here; `case`, `if` and `fn` have no `end`",
        (_, Kind::Struct) if is_declaration => "write `structure Name = struct ... end`",
        (_, Kind::Sig) if is_declaration => "write `signature NAME = sig ... end`",
        (DECLARATION, _) if begins_expression(found) => "to run an expression, write `val () = ...`",
        (PATTERN | PARAMETER | FUNCTION_NAME | LABEL | TYPE_NAME | CONSTRUCTOR | "a name", _)
            if found.text().starts_with(char::is_alphabetic) =>
        {
            return Some(format!("`{text}` is a keyword, and cannot be a name"));
        }
        _ => return None,
    };
    Some(help.to_owned())
}
