//! Finishes a function's table of origins.
//!
//! It keeps the nodes that an instruction or a place names. It also takes inlined stand-ins out of the
//! rows, or else a clone that was passed `String.compare` would differ from that of every other module.

use modc_abi::origins::{NodeId, OriginNode, Origins, Reservation};

use crate::code::MachineCode;

/// Gives its bytes, of which there are none if it has no node.
pub fn table(code: &MachineCode) -> Vec<u8> {
    let Origins { nodes, rows, reservations } = &code.origins;
    let is_stand_in = |node: &OriginNode| node.caller.is_some() && node.site.function.is_stand_in();
    let objects = reservations.iter().flat_map(|it| it.objects.iter().map(|(node, _)| *node).chain([it.node]));
    let is_shown = with_callers(nodes, rows.iter().filter_map(|(_, node)| *node).chain(objects));
    let is_placed = with_callers(nodes, code.placed.iter().copied());

    // By old node, the new one with all its callers, and the one without the stand-ins among those.
    let (mut new, mut whole, mut shown) = (Origins::default(), vec![0; nodes.len()], vec![0; nodes.len()]);
    let mut is_plain = vec![false; nodes.len()];
    let mut add = |node: OriginNode| {
        new.nodes.push(node);
        new.nodes.len() as NodeId - 1
    };
    for (id, node) in nodes.iter().enumerate().filter(|(id, _)| is_shown[*id] || is_placed[*id]) {
        let under = |ids: &[NodeId]| OriginNode { site: node.site, caller: node.caller.map(|it| ids[it as usize]) };
        let is_hidden = is_stand_in(node);
        is_plain[id] = !is_hidden && node.caller.is_none_or(|it| is_plain[it as usize]);
        if is_plain[id] || is_placed[id] {
            whole[id] = add(under(&whole));
        }
        shown[id] = match node.caller {
            Some(caller) if is_hidden => shown[caller as usize],
            _ if is_plain[id] => whole[id],
            _ => add(under(&shown)),
        };
    }
    for Reservation { node, objects } in reservations {
        let node = *node as usize;
        if is_stand_in(&nodes[node]) {
            new.nodes.push(new.nodes[shown[node] as usize]);
            shown[node] = new.nodes.len() as NodeId - 1;
        }
        let objects = objects.iter().map(|&(node, bytes)| (shown[node as usize], bytes)).collect();
        new.reservations.push(Reservation { node: shown[node], objects });
    }
    new.rows = rows.iter().map(|&(offset, node)| (offset, node.map(|node| shown[node as usize]))).collect();
    new.rows.dedup_by_key(|(_, node)| *node);
    if new.nodes.is_empty() { Vec::new() } else { new.encode() }
}

/// By node, whether it is one of these or of their callers.
fn with_callers(nodes: &[OriginNode], wanted: impl Iterator<Item = NodeId>) -> Vec<bool> {
    let mut is_in = vec![false; nodes.len()];
    for first in wanted {
        let chain = std::iter::successors(Some(first), |&node| nodes[node as usize].caller);
        chain.take_while(|&node| !std::mem::replace(&mut is_in[node as usize], true)).for_each(drop);
    }
    is_in
}
