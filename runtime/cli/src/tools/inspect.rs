//! `foc inspect`: what the data is like, and so what time to expect.
//!
//! Takes a structure; gives a report on its relations and its Gaifman graph. Planarity and degrees
//! are exact. Widths come from least degree, so each is an upper bound for the piece it was found
//! on. To stay quick on large data, only some balls and the largest bands are decomposed.

use std::cmp::Reverse;
use std::io::{self, Write};

use fo_check_base::{Lists, NONE, Result};
use fo_check_data::Structure;
use fo_check_sparse::cover::layers::layers;
use fo_check_sparse::decompose::degree::by_least_degree;
use fo_check_sparse::decompose::planar::is_planar;
use fo_check_sparse::graph::{Graph, Neighbourhood};
use fo_check_text::printable;

use crate::output::{Buffer, buffered};

const RADII: [u32; 5] = [1, 2, 3, 4, 8];
/// Widths are measured up to here.
const WIDEST: usize = 30;
/// Widths up to here are called small.
const SMALL_WIDTH: usize = 12;
/// Degrees up to here are called small.
const SMALL_DEGREE: usize = 16;
/// How many evenly spread elements are centres of balls, beside one of greatest degree.
const CENTRES: usize = 256;
/// The steps after which no further ball, or band, of one radius is decomposed.
const STEPS: u64 = 4_000_000;

/// Writes the report.
pub fn inspect(structure: &Structure, out: &mut dyn Write) -> Result<()> {
    let graph = super::graph_to_decompose(structure)?;
    buffered(out, |out| {
        write_relations(structure, out)?;
        let Some(hub) = (0..graph.len() as u32)
            .min_by_key(|&v| (Reverse(graph.of(v).len()), structure.rank(v)))
        else {
            return writeln!(out, "\nThere are no elements, so every rule is decided at once.");
        };
        let (layer, degree) = (layers(&graph), graph.of(hub).len());
        let (planar, whole) = (is_planar(&graph), width(&graph, &mut 0));
        let mean = graph.lists().total() as f64 / graph.len() as f64;
        writeln!(out, "\nGaifman graph")?;
        writeln!(out, "  edges: {}", graph.lists().total() / 2)?;
        writeln!(out, "  components: {}", layer.iter().filter(|&&layer| layer == 0).count())?;
        writeln!(out, "  mean degree: {mean:.1}")?;
        writeln!(out, "  greatest degree: {degree}, at {}", printable(&structure.name(hub)))?;
        writeln!(out, "  planar: {}", if planar { "yes" } else { "no" })?;
        match whole {
            Some(width) => writeln!(out, "  tree-width: at most {width}")?,
            None => writeln!(out, "  tree-width: no decomposition of width {WIDEST} was found")?,
        }
        let narrow_radius = write_growth(&graph, &layer, hub, out)?;
        write_outlook(planar, degree, whole, narrow_radius, out)
    })
}

fn write_relations(structure: &Structure, out: &mut Buffer) -> io::Result<()> {
    writeln!(out, "elements: {}", structure.len())?;
    writeln!(out, "relations: {}", structure.relations().len())?;
    for relation in structure.relations() {
        let shape = match (&relation.columns, relation.arity) {
            (Some(columns), _) => format!("({})", columns.join(", ")),
            (None, Some(arity)) => format!("/{arity}"),
            (None, None) => String::new(),
        };
        let (name, count) = (printable(&relation.name), relation.tuples.len());
        let plural = if count == 1 { "" } else { "s" };
        writeln!(out, "  {name}{}: {count} tuple{plural}", printable(&shape))?;
    }
    Ok(())
}

/// Writes the widths by radius. Gives the greatest radius up to which the bands' width is small.
fn write_growth(graph: &Graph, layer: &[u32], hub: u32, out: &mut Buffer) -> io::Result<u32> {
    let count = layer.iter().max().map_or(0, |&last| last as usize + 1);
    let by_layer = Lists::group(count, || layer.iter().copied().zip(0..));
    let mut before = vec![0];
    (0..count).for_each(|at| before.push(before[at] + by_layer.of(at as u32).len()));
    let mut place = vec![NONE; graph.len()];

    writeln!(out, "\nWidths found by radius, on a sample of balls and on the largest bands")?;
    writeln!(out, "  radius  largest ball  width of balls  width of bands")?;
    let (mut narrow_radius, mut is_narrow) = (0, true);
    for radius in RADII {
        let (mut ball, mut largest) = (Neighbourhood::new(graph, radius), 0);
        let spread = (0..graph.len() as u32).step_by(graph.len().div_ceil(CENTRES));
        let balls = [hub].into_iter().chain(spread).map(|centre| {
            ball.clear();
            largest = largest.max(ball.grow([centre]).len());
            ball.members().to_vec()
        });
        let of_balls = widest(graph, balls, &mut place);

        let span = count.min(2 * radius as usize + 1);
        let mut starts: Vec<usize> = (0..=count - span).collect();
        starts.sort_by_key(|&from| Reverse(before[from + span] - before[from]));
        let bands = starts.into_iter().map(|from| {
            (from..from + span).flat_map(|layer| by_layer.of(layer as u32)).copied().collect()
        });
        let of_bands = widest(graph, bands, &mut place);

        let [balls, bands] = [of_balls, of_bands]
            .map(|width| width.map_or_else(|| format!("over {WIDEST}"), |width| width.to_string()));
        writeln!(out, "  {radius:>6}  {largest:>12}  {balls:>14}  {bands:>14}")?;
        is_narrow &= of_bands.is_some_and(|width| width <= SMALL_WIDTH);
        if is_narrow {
            narrow_radius = radius;
        }
        if largest == graph.len() && span == count || of_balls.or(of_bands).is_none() {
            break;
        }
    }
    Ok(narrow_radius)
}

/// The greatest width of the first few sets, unless it is over [`WIDEST`].
fn widest(graph: &Graph, sets: impl Iterator<Item = Vec<u32>>, place: &mut [u32]) -> Option<usize> {
    let (mut widest, mut work) = (0, 0);
    for mut set in sets {
        set.sort_unstable();
        (0..).zip(&set).for_each(|(index, &v)| place[v as usize] = index);
        let piece = graph.induced(&set, place, WIDEST);
        set.iter().for_each(|&v| place[v as usize] = NONE);
        work += set.iter().map(|&v| graph.of(v).len() as u64).sum::<u64>();
        widest = widest.max(width(&piece?, &mut work)?);
        if work > STEPS {
            break;
        }
    }
    Some(widest)
}

fn width(graph: &Graph, work: &mut u64) -> Option<usize> {
    by_least_degree(graph, WIDEST, work).map(|forest| forest.width())
}

fn write_outlook(
    planar: bool,
    degree: usize,
    whole: Option<usize>,
    narrow_radius: u32,
    out: &mut Buffer,
) -> io::Result<()> {
    let (small_degree, narrow) = (degree <= SMALL_DEGREE, whole.is_some_and(|w| w <= SMALL_WIDTH));
    let reasons = [
        (planar, "the graph is planar"),
        (small_degree, "its degrees are small"),
        (narrow, "its tree-width is small"),
    ];
    let reasons: Vec<_> = reasons.iter().filter(|reason| reason.0).map(|reason| reason.1).collect();
    if reasons.is_empty() {
        writeln!(out, "\nLinear time is not promised: the graph is not planar, it has a degree")?;
        writeln!(out, "over {SMALL_DEGREE}, and no width of {SMALL_WIDTH} or less was found.")?;
    } else {
        writeln!(out, "\nLinear time is promised for data like this: {}.", reasons.join("; "))?;
        writeln!(
            out,
            "That is for first-order checks, and queries with one variable. A query with"
        )?;
        writeln!(
            out,
            "more can have quadratically many answers; `foc explain` bounds other rules."
        )?;
    }
    if small_degree {
        writeln!(out, "Expect plain loops, at a cost for each element that grows with its ball.")
    } else if narrow {
        writeln!(out, "Where loops are slow around hubs, the automaton can take the whole graph.")
    } else if narrow_radius > 0 {
        writeln!(out, "Where loops are slow around hubs, the automaton can take bands of layers.")?;
        writeln!(out, "These are narrow up to radius {narrow_radius}; beyond it rules may be slow.")
    } else {
        writeln!(
            out,
            "Even the bands of radius 1 are wide, so expect plain loops. The answers are"
        )?;
        writeln!(out, "exact, but a rule that takes several steps through hubs may be slow.")
    }
}
