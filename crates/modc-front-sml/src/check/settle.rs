//! What has to wait until inference has seen a whole top-level declaration.

use std::rc::Rc;

use modc_source::report::{enumerate, quote};
use num_bigint::BigInt;

use super::Checker;
use super::coverage::{self, Reach, RuleUse};
use super::state::{Match, Pending};
use crate::Verdict;
use crate::syntax::ast::Span;
use crate::term::Pattern;
use crate::types::{Base, Head, Scheme, Type};

/// Each use of a name copies its type, which may be large.
const MOST_VARIABLES: usize = 20_000_000;
/// How many of the values that a match misses are named.
const MOST_EXAMPLES: usize = 10;

impl Checker<'_, '_> {
    pub(super) fn cover_later(
        &mut self,
        rows: Vec<Vec<Pattern>>,
        spans: Vec<Span>,
        usage: RuleUse,
        span: Span,
    ) -> Rc<[Vec<Pattern>]> {
        let patterns: Rc<[Vec<Pattern>]> = rows.into();
        let is_plain = matches!(&patterns[..], [only] if only.iter().all(Pattern::is_irrefutable));
        if !is_plain {
            let errors = self.errors();
            self.pending.push(Pending::Match(Box::new(Match {
                patterns: patterns.clone(),
                spans,
                usage,
                span,
                errors,
            })));
        }
        patterns
    }

    pub(super) fn instantiate(&mut self, scheme: &Scheme, span: Span) -> Type {
        let ty = self.types.instantiate(scheme, |records| self.pending.push(Pending::SameLabels(records, span)));
        self.reopen(ty)
    }

    fn share_labels(&mut self, pending: &[Pending]) {
        let pairs = pending
            .iter()
            .filter_map(|it| if let Pending::SameLabels(pair, span) = it { Some((pair, *span)) } else { None });
        let mut pairs: Vec<_> = pairs.collect();
        loop {
            let before = pairs.len();
            pairs.retain(|(pair, span)| {
                let outcome = self.types.share_labels(pair);
                if let Some(Err(_)) = outcome {
                    let mut printer = self.printer();
                    let (there, here) = (printer.ty(&pair[0]), printer.ty(&pair[1]));
                    self.error(*span, format!("this is used on the record {here} here, but on {there} elsewhere"))
                        .help("`#label` and `...` stand for one set of fields, which must be the same at every use");
                }
                outcome.is_none()
            });
            if pairs.len() == before {
                return;
            }
            pairs.reverse();
        }
    }

    /// Settles what has been pending from this index on.
    pub(super) fn settle(&mut self, first: usize) {
        let pending = self.pending.split_off(first);
        self.types.shorten_new_chains();
        self.share_labels(&pending);
        if self.choose_variants(&pending) {
            self.share_labels(&pending);
        }
        for item in &pending {
            match item {
                Pending::Overloaded(ty)
                | Pending::Constant(ty, ..)
                | Pending::LargeReal(ty, _)
                | Pending::WideText(ty, _) => self.types.choose_default(ty, self.dialect.default_types),
                Pending::Record(ty, span) if self.types.unsolved(ty).is_some() => {
                    let message = format!("cannot tell all the fields of the record {}", self.printer().ty(ty));
                    // A name that is faulty or missing may have been what tells.
                    if !self.imports.met_faults() && self.unbound.is_empty() {
                        self.error(*span, message).help("give its type in an annotation");
                    }
                    self.types.force(ty, Type::error());
                }
                _ => {}
            }
        }
        for item in pending {
            match item {
                Pending::Constant(ty, value, span) => self.check_range(&ty, &value, span),
                Pending::LargeReal(ty, span) if Base::of(self.types.resolve(&ty)) == Some(Base::Real32) => {
                    self.error(span, "this number is too large for a `Real32.real`")
                        .help("infinity is `Real32.posInf`");
                }
                Pending::WideText(ty, span)
                    if let Some(base @ (Base::Char | Base::String)) = Base::of(self.types.resolve(&ty)) =>
                {
                    self.error(span, format!("this constant has a code above 255, but its type is `{}`", base.name()))
                        .help("a `char` is one byte; `WideChar` and `WideString` hold all of Unicode");
                }
                // The record may belong to an earlier declaration, whose own run has yet to decide its labels.
                Pending::SameLabels(pair, span) if first > 0 && self.types.unsolved(&pair[1]).is_some() => {
                    self.pending.push(Pending::SameLabels(pair, span));
                }
                Pending::SameLabels([_, instance], _) => self.types.force(&instance, Type::error()),
                Pending::Discarded(ty, span) => self.check_discarded(&ty, span),
                // Patterns that are ill-typed, or stand in for faulty ones, would give false warnings.
                Pending::Match(pending) if pending.errors == 0 && !self.imports.met_faults() => {
                    self.check_coverage(&pending)
                }
                _ => {}
            }
        }
    }

    fn check_discarded(&mut self, ty: &Type, span: Span) {
        let resolved = self.types.resolve(ty);
        let verdict = match (resolved.head(), resolved.args()) {
            (Head::Tuple | Head::Error, []) => return,
            // A later declaration may yet make it `unit`.
            (Head::Variable(_), _) => Verdict::Warn,
            _ => self.dialect.checks.sequence_non_unit,
        };
        let message = format!("this value of type {} is thrown away", self.printer().ty(ty));
        self.judge(verdict, span, message);
    }

    fn check_range(&mut self, ty: &Type, value: &BigInt, span: Span) {
        if let Some(base) = Base::of(self.types.resolve(ty))
            && base.bits().is_some_and(|bits| value.bits() >= u64::from(bits))
            && let Some((least, greatest)) = base.range().filter(|(least, greatest)| value < least || value > greatest)
        {
            let range = format!("{least} to {greatest}").replace('-', "~");
            let name = self.dialect.default_types.show(base);
            self.error(span, format!("this constant does not fit the type `{name}`, which goes from {range}"))
                .maybe_help((name == "int").then_some("`IntInf.int` holds any integer"));
        }
    }

    fn check_coverage(&mut self, Match { patterns, spans, usage, span, .. }: &Match) {
        let all = self.dialect.checks;
        let (checks, noun) = match usage {
            RuleUse::Match => (all.matches, "match"),
            RuleUse::Binding => (all.bindings, "pattern"),
            RuleUse::Handler => (all.handlers, "handler"),
        };
        let Some(found) = coverage::analyse(patterns, checks.may_miss_exceptions, &self.types) else { return };
        if !found.missing.is_empty() {
            let examples: Vec<String> = found.missing.iter().map(|example| quote(example)).collect();
            let listed = match found.misses_more {
                true => format!("{} and more", examples[..examples.len().min(MOST_EXAMPLES)].join(", ")),
                false => enumerate(&examples, MOST_EXAMPLES),
            };
            let message = format!("this {noun} is not exhaustive: it misses {listed}");
            self.judge(checks.nonexhaustive, *span, message);
        }
        for (span, reach) in spans.iter().zip(found.reach) {
            let what = match reach {
                Reach::Whole => continue,
                Reach::Part => "an alternative of this pattern",
                Reach::Nothing => "this rule",
            };
            self.judge(checks.redundant, *span, format!("{what} is redundant: earlier ones match all that it does"));
        }
    }

    pub(super) fn has_too_many_types(&mut self, span: Span) -> bool {
        let is_past = self.types.size() > MOST_VARIABLES;
        if is_past && self.errors() == 0 {
            self.error(span, format!("the types in this file need more than {MOST_VARIABLES} variables"));
        }
        is_past
    }
}
