//! `foc generate`: planar graphs of any size, the same on every run.
//!
//! Takes a family, a size and a share of edges to leave out; gives a graph in PACE `.gr` form. The
//! header needs the number of edges, so they are made twice and never stored.

use std::io::{self, Write};

use fo_check_base::{Error, ErrorKind, Result};
use fo_check_sparse::decompose::noise::Noise;

/// A family of planar graphs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Family {
    /// Small degrees, tree-width about the square root of N
    Grid,
    /// One hub, tree-width 3
    Wheel,
    /// K(2, N-2): two hubs, tree-width 2
    Book,
    /// A random Apollonian network: hubs of every size, tree-width 3
    Stacked,
    /// A grid with long edges and a hub in each face: degrees and tree-width both grow
    Quilt,
}

impl Family {
    /// Its name, and its least and greatest size. Every graph in that range is simple and has
    /// fewer than 2^32 - 2 vertices. Only `stacked` needs memory, 24 bytes for each vertex.
    fn sizes(self) -> (&'static str, u64, u64) {
        match self {
            Self::Grid => ("grid", 4, 4_000_000_000),
            Self::Wheel => ("wheel", 4, 4_000_000_000),
            Self::Book => ("book", 3, 4_000_000_000),
            Self::Stacked => ("stacked", 3, 100_000_000),
            Self::Quilt => ("quilt", 1, 4_000_000_000),
        }
    }
}

/// Writes a graph of about `n` vertices, with `percent` of its edges left out.
pub fn generate(family: Family, n: u64, percent: u32, out: &mut dyn Write) -> Result<()> {
    let (name, least, most) = family.sizes();
    if !(least..=most).contains(&n) {
        return Err(Error::input(format!("N must be from {least} to {most} for {name}, not {n}")));
    }
    if percent > 100 {
        return Err(Error::input(format!("PERCENT must be from 0 to 100, not {percent}")));
    }
    let mut faces = Vec::new();
    if family == Family::Stacked && faces.try_reserve_exact(2 * n as usize).is_err() {
        let message = format!("there is not enough memory for a stacked graph of {n} vertices");
        return Err(Error::new(ErrorKind::System, message));
    }
    let mut edges = |edge: Edge| match family {
        Family::Grid => grid(n, edge),
        Family::Wheel => {
            (1..n).try_for_each(|v| edge(0, v).and_then(|()| edge(v, v % (n - 1) + 1)))
        }
        Family::Book => (2..n).try_for_each(|v| edge(0, v).and_then(|()| edge(1, v))),
        Family::Stacked => stacked(n as u32, &mut faces, edge),
        Family::Quilt => quilt(n, edge),
    };
    let keep = |noise: &mut Noise| noise.below(100) >= percent as usize;
    crate::output::buffered(out, |out| {
        let (mut vertices, mut kept, mut noise) = (0, 0, Noise(2));
        edges(&mut |a, b| {
            vertices = vertices.max(a.max(b) + 1);
            kept += u64::from(keep(&mut noise));
            Ok(())
        })?;
        writeln!(out, "p tw {vertices} {kept}")?;
        let mut noise = Noise(2);
        edges(&mut |a, b| {
            if keep(&mut noise) { writeln!(out, "{} {}", a + 1, b + 1) } else { Ok(()) }
        })
    })
}

/// Receives the edges, between vertices numbered from 0.
type Edge<'a> = &'a mut dyn FnMut(u64, u64) -> io::Result<()>;

fn grid(n: u64, edge: Edge) -> io::Result<()> {
    let side = n.isqrt();
    (0..side * side).filter(|v| (v + 1) % side != 0).try_for_each(|v| edge(v, v + 1))?;
    (0..side * side - side).try_for_each(|v| edge(v, v + side))
}

fn stacked(n: u32, faces: &mut Vec<[u32; 3]>, edge: Edge) -> io::Result<()> {
    faces.clear();
    faces.push([0, 1, 2]);
    [(0, 1), (1, 2), (0, 2)].into_iter().try_for_each(|(a, b)| edge(a, b))?;
    let mut noise = Noise(1);
    for v in 3..n {
        let face = noise.below(faces.len());
        let [a, b, c] = faces[face];
        faces[face] = [a, b, v];
        faces.extend([[a, c, v], [b, c, v]]);
        [a, b, c].into_iter().try_for_each(|corner| edge(corner.into(), v.into()))?;
    }
    Ok(())
}

/// The corners come first, then the hubs, then the inner vertices of each seam between corners.
fn quilt(n: u64, edge: Edge) -> io::Result<()> {
    let side = ((n as f64).powf(0.25).round() as u64).max(2);
    let seam = (n / (2 * side * (side + 1))).max(1);
    let corner = |i, j| i * (side + 1) + j;
    let first_hub = (side + 1) * (side + 1);
    // Before row or column 0 comes `u64::MAX`, which is outside like any other large number.
    let hub = |(i, j)| (i < side && j < side).then(|| first_hub + i * side + j);
    let mut fresh = first_hub + side * side;
    for (i, j) in (0..=side).flat_map(|i| (0..=side).map(move |j| (i, j))) {
        let (above, left) = (i.wrapping_sub(1), j.wrapping_sub(1));
        for hub in [(above, left), (above, j), (i, left), (i, j)].into_iter().filter_map(hub) {
            edge(corner(i, j), hub)?;
        }
        for ((k, m), other) in [((i, j + 1), (above, j)), ((i + 1, j), (i, left))] {
            if k > side || m > side {
                continue;
            }
            let (inner, mut last) = (fresh..fresh + seam, corner(i, j));
            fresh += seam;
            for v in inner.clone().chain([corner(k, m)]) {
                edge(std::mem::replace(&mut last, v), v)?;
            }
            for v in inner {
                [(i, j), other].into_iter().filter_map(hub).try_for_each(|hub| edge(v, hub))?;
            }
        }
    }
    Ok(())
}
