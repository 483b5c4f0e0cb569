//! The tables of places and of origins give back what was put in, and a damaged one gives nothing wrong to index with.

use modc_abi::origins::{ExceptionPlace, OriginNode, Origins, Reservation};
use modc_abi::places::{self, Position, Role, Site, SourceId};

fn site(is_library: bool, function: u64, index: u32) -> Site {
    Site { function: SourceId::new(is_library, 5 << 50, function << 30, false), index }
}

fn origins() -> Origins {
    let sites = [(site(true, 1, 4), None), (site(false, 2, 300), Some(0)), (site(true, 3, 1), Some(1))];
    Origins {
        nodes: sites.map(|(site, caller)| OriginNode { site, caller }).into(),
        rows: vec![(4, Some(2)), (9, None), (70_000, Some(0))],
        reservations: vec![Reservation { node: 2, objects: vec![(1, 24), (0, 1024)] }],
    }
}

#[test]
fn an_instruction_has_its_site_and_those_of_its_inlined_calls() {
    let origins = Origins::decode(&origins().encode()).unwrap();
    assert_eq!(origins, self::origins());
    assert_eq!(origins.sites_at(8), [site(true, 3, 1), site(false, 2, 300), site(true, 1, 4)]);
    assert_eq!([origins.sites_at(3), origins.sites_at(9)], [vec![site(true, 1, 0)], Vec::new()]);
}

#[test]
fn a_place_is_the_librarys_only_if_its_whole_chain_is() {
    let outer = ExceptionPlace::new(site(true, 1, 4), None);
    let inner = ExceptionPlace::new(site(true, 3, 1), Some(ExceptionPlace::new(site(false, 2, 300), Some(outer))));
    assert_eq!(
        [outer.0 & ExceptionPlace::IN_LIBRARY, inner.0 & ExceptionPlace::IN_LIBRARY],
        [ExceptionPlace::IN_LIBRARY, 0]
    );
    assert_eq!([outer, inner.with_serial(u16::MAX)].map(|place| origins().find(place)), [Some(0), Some(2)]);
    assert_eq!(origins().find(ExceptionPlace::new(site(true, 3, 1), None)), None);
}

#[test]
fn a_damaged_table_names_no_node_that_it_lacks() {
    let bytes = origins().encode();
    assert!((0..bytes.len()).all(|length| Origins::decode(&bytes[..length]).is_none()));
    for (at, byte) in (0..bytes.len()).flat_map(|at| [0, 3, 0x7f, 0xff].map(|byte| (at, byte))) {
        let Some(read) = Origins::decode(&[&bytes[..at], &[byte], &bytes[at + 1..]].concat()) else { continue };
        assert!(read.rows.iter().all(|row| read.sites_at(row.0).len() <= read.nodes.len()));
    }
}

#[test]
fn positions_may_go_back_and_change_files() {
    let positions = [(0, 7, 1), (1, u32::MAX, 200), (1, 2, 3), (0, 2, 3)];
    let positions = positions.map(|(file, line, column)| Position { file, line, column });
    let (mut writer, ids) =
        (places::TableWriter::default(), [9, 1, 5].map(|function| site(false, function, 0).function));
    writer.add(ids[0], Role::Function, "f/loop", &positions);
    writer.add(ids[1], Role::Initializer, "x", &[]);
    let bytes = [places::TableWriter::default().finish("Empty", &[""]), writer.finish("Main", &["a", "b"])].concat();
    let find = |id| places::tables(&bytes).find_map(|table| table.find(id));
    let function = find(ids[0]).unwrap();
    assert_eq!((function.positions().collect::<Vec<_>>(), function.file(1)), (positions.into(), Some(&b"b"[..])));
    let names = ids.map(|id| find(id).map(|function| String::from_utf8(function.name()).unwrap()));
    assert_eq!(names, [Some("Main.f/loop".into()), Some("Main (top level)".into()), None]);
}
