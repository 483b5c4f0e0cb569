//! Every mixture of keys, with and without a default, against the rule that the narrowest key wins.

use modc_abi::value::{self, Class, Header};
use modc_low::{Cond, Exit, Key, Op, Operand, Static, Ty};

use crate::build::{Build, int};

const FAMILY: u64 = 0x0abc_dead_0000_0000;

/// Whether a key holds the value whose narrowest key is `exact`.
fn holds(key: Key, exact: Key) -> bool {
    match (key, exact) {
        (Key::Int, Key::Word(word)) => value::is_int(word),
        (Key::Class(class), Key::Header(header)) => header.class() == class,
        (Key::Arity(arity), Key::Header(header)) => header.class() == Class::Closure && header.arity() == arity.into(),
        _ => key == exact,
    }
}

#[test]
fn the_narrowest_key_wins() {
    let words = |words: &[i64]| words.iter().map(|&word| Key::Word(word)).collect::<Vec<_>>();
    // From the narrowest to the widest.
    let groups: [Vec<Key>; 8] = [
        words(&[-3, -2, 0, 1, 2, 4, 5, 6].map(value::int)),
        words(&[value::MIN_INT, 1 << 31, value::MAX_INT].map(value::int)),
        words(&[0, 1, 2, 3, 5, 6, 7].map(|index| value::immediate(FAMILY + index))),
        [0, 1, 2, 4, 5, 6, 8].map(|index| Key::Header(Header::constructor(FAMILY + index, 1))).into(),
        vec![Key::Header(Header::CONS), Key::Header(Header::tuple(2))],
        (0..7).map(|index| Key::Header(Header::closure(FAMILY + 99 + index, index as usize % 3, 1))).collect(),
        vec![Key::Int, Key::Arity(1)],
        vec![Key::Class(Class::Closure), Key::Class(Class::Constructor)],
    ];
    let strangers = [Key::Word(value::int(3)), Key::Word(value::UNIT), Key::Header(Header::record(FAMILY + 1, 1))];
    let mut build = Build::default();
    let samples: Vec<(Key, Operand)> = (groups[..6].iter().flatten().chain(&strangers))
        .map(|&key| match key {
            Key::Word(word) => (key, Operand::Word(word)),
            Key::Header(it) => {
                (key, Operand::Static(build.0.statics.push(Static::Object(it, vec![int(0); it.fields()]))))
            }
            _ => unreachable!(),
        })
        .collect();

    let (mut rows, mut lines) = (Vec::new(), Vec::new());
    for choice in (2..512_usize).filter(|choice| (choice >> 1).count_ones() <= 2 || choice >> 1 == 255) {
        let keys: Vec<Key> =
            (0..8).filter(|group| choice >> 1 >> group & 1 == 1).flat_map(|it| groups[it].clone()).collect();
        let function = build.declare(&format!("f{choice}"), &[Ty::Value], &[Ty::Scalar]);
        let mut body = build.body(function);
        let targets: Vec<_> = (0..keys.len() + (choice & 1)).map(|_| body.new_block(&[]).0).collect();
        let (value, default) = (body.param(0), targets.get(keys.len()).copied());
        body.exit(Exit::Match { value, cases: keys.iter().copied().zip(targets.iter().copied()).collect(), default });
        for (index, &target) in (0..).zip(&targets) {
            body.block = target;
            body.give(&[int(index)]);
        }
        for &(exact, sample) in &samples {
            if let Some(index) = keys.iter().position(|&key| holds(key, exact)).or(default.map(|_| keys.len())) {
                rows.push((function, sample));
                lines.push(index.to_string());
            }
        }
    }
    for (index, group) in groups.iter().enumerate() {
        let function = build.declare(&format!("lacks{index}"), &[Ty::Value], &[Ty::Scalar]);
        let mut body = build.body(function);
        let value = body.param(0);
        let answer = body.scalar(Op::Test(Cond::IsNot(group[1])), &[value]);
        body.give(&[answer]);
        rows.extend(samples.iter().map(|&(_, sample)| (function, sample)));
        lines.extend(samples.iter().map(|&(exact, _)| (!holds(group[1], exact)).to_string()));
    }
    build.main(|main| {
        for (function, sample) in rows {
            let result = main.call(function, &[sample])[0];
            main.println(result);
        }
    });
    build.expect(&lines);
}
