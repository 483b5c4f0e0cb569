//! Random matches agree with trying each arm in turn.

use std::fmt::Write;

use fastrand::Rng;
use modc_semantics::Outcome;

use crate::support::Program;

/// A value, or a pattern.
#[derive(Clone)]
enum Term {
    Literal(&'static str),
    /// A constructor or, without a name, a tuple.
    Node(&'static str, Vec<Term>),
    Record(Vec<(&'static str, Term)>),
    Any,
    /// Binds `x`.
    Bind(Box<Term>),
    Or(Box<Term>, Box<Term>),
}

fn random_term(random: &mut Rng, depth: u32, is_pattern: bool) -> Term {
    let inner = |random: &mut Rng| random_term(random, depth - 1, is_pattern);
    match random.u32(if depth == 0 { 0..4 } else { 0..11 }) {
        0 | 1 if is_pattern => Term::Any,
        0..=3 => Term::Literal(random.choice(["0", "1", "None", "\"s\""]).unwrap()),
        4 | 5 => Term::Node("Some", vec![inner(random)]),
        6 if is_pattern => Term::Or(Box::new(inner(random)), Box::new(inner(random))),
        6..=8 => Term::Node(random.choice(["", "Pair"]).unwrap(), vec![inner(random), inner(random)]),
        _ => Term::Record(
            random
                .choice([&["a"][..], &["b"], &["a", "b"]])
                .unwrap()
                .iter()
                .map(|&name| (name, inner(random)))
                .collect(),
        ),
    }
}

/// Binds `x` once on each way through a pattern.
fn bind(pattern: &mut Term, random: &mut Rng) {
    match pattern {
        Term::Or(a, b) if random.u32(..8) > 0 => [a, b].into_iter().for_each(|side| bind(side, random)),
        Term::Node(_, fields) if random.u32(..8) > 0 => bind(random.choice(fields).unwrap(), random),
        Term::Record(fields) if random.bool() => bind(&mut fields[0].1, random),
        _ => *pattern = Term::Bind(Box::new(pattern.clone())),
    }
}

/// A value that is likely to match.
fn instance(pattern: &Term, random: &mut Rng) -> Term {
    match pattern {
        Term::Literal(_) => pattern.clone(),
        Term::Node(name, fields) => Term::Node(name, fields.iter().map(|field| instance(field, random)).collect()),
        Term::Record(fields) => {
            Term::Record(fields.iter().map(|(name, field)| (*name, instance(field, random))).collect())
        }
        Term::Any => random_term(random, 1, false),
        Term::Bind(inner) => instance(inner, random),
        Term::Or(a, b) => instance(if random.bool() { a } else { b }, random),
    }
}

fn matches<'v>(pattern: &Term, value: &'v Term, x: &mut Option<&'v Term>) -> bool {
    match (pattern, value) {
        (Term::Any, _) => true,
        (Term::Bind(inner), _) => {
            *x = Some(value);
            matches(inner, value, x)
        }
        (Term::Or(a, b), _) => matches(a, value, x) || matches(b, value, x),
        (Term::Literal(a), Term::Literal(b)) => a == b,
        (Term::Node(a, patterns), Term::Node(b, values)) => {
            a == b && patterns.len() == values.len() && patterns.iter().zip(values).all(|(p, v)| matches(p, v, x))
        }
        (Term::Record(patterns), Term::Record(values)) => patterns
            .iter()
            .all(|(name, p)| values.iter().find(|(other, _)| other == name).is_some_and(|(_, v)| matches(p, v, x))),
        _ => false,
    }
}

fn text(term: &Term) -> String {
    match term {
        Term::Literal(literal) => (*literal).to_owned(),
        Term::Node("", fields) => format!("({})", fields.iter().map(text).collect::<Vec<_>>().join(", ")),
        Term::Node(name, fields) => format!("({name} {})", fields.iter().map(text).collect::<Vec<_>>().join(" ")),
        Term::Record(fields) => {
            format!(
                "{{ {} }}",
                fields.iter().map(|(name, it)| format!("{name} = {}", text(it))).collect::<Vec<_>>().join(", ")
            )
        }
        Term::Any => "_".to_owned(),
        Term::Bind(inner) => format!("({} as x)", text(inner)),
        Term::Or(a, b) => format!("({} | {})", text(a), text(b)),
    }
}

fn check(seed: u64) {
    let random = &mut Rng::with_seed(seed);
    let (width, most_arms) = if seed.is_multiple_of(10) { (8, 30) } else { (random.usize(2..4), 8) };
    let row = |random: &mut Rng| Term::Node("", (0..width).map(|_| random_term(random, 2, true)).collect());
    let mut arms = Vec::new();
    for _ in 0..random.usize(1..most_arms) {
        let mut pattern = match random.u32(..12) {
            0 => random_term(random, 1, true),
            1 => Term::Or(Box::new(random_term(random, 1, true)), Box::new(row(random))),
            _ => row(random),
        };
        bind(&mut pattern, random);
        arms.push((pattern, random.choice([None, None, Some(true), Some(false)]).unwrap()));
    }

    // The subject is a tuple written in place, or else one value.
    let columns = (0..width).map(|column| format!("c{column}")).collect::<Vec<_>>().join(", ");
    let head = if random.bool() { format!("({columns}) = case ({columns})") } else { "t = case t".to_owned() };
    let mut source = format!("data T = Pair a b\nfun f v {head} of\n");
    for (index, (pattern, guard)) in arms.iter().enumerate() {
        let guard = guard.map_or(String::new(), |truth| format!("if (print \"g{index} \"; {truth})"));
        writeln!(source, "| {} {guard} => ({index}, x == v)", text(pattern)).unwrap();
    }
    source += "end\n";

    let (mut expected, mut taken) = (String::new(), Vec::new());
    for _ in 0..30 {
        let value = match instance(&random.choice(&arms).unwrap().0, random) {
            value if matches!(&value, Term::Node("", fields) if fields.len() == width) => value,
            _ => instance(&row(random), random),
        };
        let (mut x, mut result) = (None, "none".to_owned());
        for (index, (pattern, guard)) in arms.iter().enumerate() {
            if matches(pattern, &value, &mut x) {
                taken.push(index);
                expected.extend(guard.map(|_| format!("g{index} ")));
                if *guard != Some(false) {
                    result = format!("({index}, true)");
                    break;
                }
            }
        }
        let (x, value) = (text(x.unwrap_or(&value)), text(&value));
        writeln!(source, "do println (try f {x} {value} catch MatchFailure => \"none\" end)").unwrap();
        writeln!(expected, "{result}").unwrap();
    }

    let mut program = Program::default();
    for warning in program.add("Main", &source).diagnostics {
        let arm = source[..warning.span.start].matches('\n').count() - 2;
        assert!(warning.message.contains("unreachable") && !taken.contains(&arm), "{warning:?} in\n{source}");
    }
    assert_eq!(program.run(b"", None), (Outcome::Exited(0), expected), "seed {seed}:\n{source}");
}

#[test]
fn compiled_matches_agree_with_trying_each_arm() {
    (0..1000).for_each(check);
}
