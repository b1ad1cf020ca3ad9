//! `foc decompose`: a tree decomposition of the Gaifman graph, in PACE `.td` form.
//!
//! An elimination forest has a bag for each element. One that lies within a child's is merged into
//! it, and the roots are chained into one tree, which is right since components share no element.

use std::io::{self, Write};

use fo_check_base::{NONE, Result};
use fo_check_data::Structure;
use fo_check_sparse::decompose::{Forest, methods};
use fo_check_text::printable;

use crate::output::{Buffer, buffered};

/// A way to find a tree decomposition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Method {
    /// Eliminate by least degree: fast and usually narrow, with no guarantee
    Degree,
    /// Balanced separators: width at most 5 tw + 4 for tree-width tw up to 5
    Separator,
    /// For planar graphs: width at most three times the depth of a breadth-first tree
    Planar,
}

/// Writes a decomposition by `method`, or else the narrowest of those that are affordable.
pub fn decompose(structure: &Structure, method: Option<Method>, out: &mut dyn Write) -> Result<()> {
    let graph = super::graph_to_decompose(structure)?;
    let forest = match method {
        Some(Method::Degree) => methods::by_degree(&graph),
        Some(Method::Separator) => methods::by_separators(&graph),
        Some(Method::Planar) => methods::by_embedding(&graph),
        None => methods::narrowest(&graph),
    }?;
    buffered(out, |out| {
        let numbers = match own_numbers(structure) {
            Some(numbers) => numbers,
            None => write_numbers(structure, out)?,
        };
        write_forest(&forest, &numbers, out)
    })
}

/// The elements' names, if these are 1 to n.
fn own_numbers(structure: &Structure) -> Option<Vec<u32>> {
    let count = structure.len() as u32;
    let number = |element| {
        let name = structure.name(element);
        name.parse().ok().filter(|&number| number <= count && !name.starts_with(['0', '+']))
    };
    (0..count).map(number).collect()
}

/// Numbers the elements in the data's order, and writes a comment for each.
fn write_numbers(structure: &Structure, out: &mut Buffer) -> io::Result<Vec<u32>> {
    let mut elements: Vec<u32> = (0..structure.len() as u32).collect();
    let numbers: Vec<u32> = elements.iter().map(|&element| structure.rank(element) + 1).collect();
    elements.sort_unstable_by_key(|&element| numbers[element as usize]);
    for element in elements {
        writeln!(out, "c {} {}", numbers[element as usize], printable(&structure.name(element)))?;
    }
    Ok(numbers)
}

fn write_forest(forest: &Forest, numbers: &[u32], out: &mut Buffer) -> io::Result<()> {
    let nodes = 0..forest.order.len() as u32;
    // The nodes whose bags are written, and the number of the written bag that holds each node's.
    let (mut written, mut bag_of) = (Vec::new(), vec![NONE; nodes.len()]);
    for node in nodes.clone() {
        if bag_of[node as usize] == NONE {
            written.push(node);
            bag_of[node as usize] = written.len() as u32;
        }
        if let Some(parent) = forest.parent(node)
            && forest.later.of(parent).len() < forest.later.of(node).len()
        {
            bag_of[parent as usize] = bag_of[node as usize];
        }
    }

    let largest = if written.is_empty() { 0 } else { forest.width() + 1 };
    writeln!(out, "s td {} {largest} {}", written.len(), nodes.len())?;
    let mut bag = Vec::new();
    for &node in &written {
        let members = forest.later.of(node).iter().chain([&node]);
        bag.extend(members.map(|&member| numbers[forest.order[member as usize] as usize]));
        bag.sort_unstable();
        write!(out, "b {}", bag_of[node as usize])?;
        bag.drain(..).try_for_each(|number| write!(out, " {number}"))?;
        writeln!(out)?;
    }
    let mut last_root = None;
    for node in nodes {
        if let Some(other) = forest.parent(node).or_else(|| last_root.replace(node))
            && bag_of[other as usize] != bag_of[node as usize]
        {
            writeln!(out, "{} {}", bag_of[node as usize], bag_of[other as usize])?;
        }
    }
    Ok(())
}
