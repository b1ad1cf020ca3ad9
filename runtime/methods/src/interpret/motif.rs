//! Puts the sets and relations of a planned motif in place of their ids.

use fo_check_plan::loops::Side;
use fo_check_plan::motif::{Conditions, Motif};

use crate::inputs::Inputs;
use crate::motif::Tables;

pub(crate) fn motif<'a>(planned: &Motif, inputs: &'a Inputs) -> Tables<'a> {
    let edge = |&(from, side): &(usize, Side)| (from, inputs.pairs(side.pairs).read(side.backward));
    let variables = planned.variables.iter().map(|variable| Conditions {
        name: String::new(),
        marks: variable.marks.iter().map(|&(set, holds)| (inputs.set(set), holds)).collect(),
        edges: variable.edges.iter().map(edge).collect(),
        non_edges: variable.non_edges.iter().map(edge).collect(),
        unequal: variable.unequal.clone(),
    });
    Tables { variables: variables.collect() }
}
