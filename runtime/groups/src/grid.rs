//! Cubes in space, so large that all places within some distance of one place lie in eight of them.
//!
//! A chord is no longer than its arc, so this holds on the whole globe, poles and date line included.

use fo_check_values::functions::{EARTH, radians};
use fo_check_values::{Decimal, NULL, Value, Vector};

/// The side of a cube, in metres.
#[derive(Clone, Copy)]
pub struct Grid(f64);

impl Grid {
    pub fn new(metres: &Value) -> Self {
        // The slack is far more than rounding can move a distance.
        let metres = metres.size().map_or(0.0, Decimal::to_f64).clamp(0.0, 4.0 * EARTH);
        Self(2.001 * metres + 0.001)
    }

    /// Each place in space, in units of a cube's side, if it has coordinates.
    fn points(self, [lat, lon]: &[Vector; 2]) -> impl Iterator<Item = Option<[f64; 3]>> + use<> {
        radians(lat).into_iter().zip(radians(lon)).map(move |(lat, lon)| {
            let point = [lat.cos() * lon.cos(), lat.cos() * lon.sin(), lat.sin()];
            point[0].is_finite().then(|| point.map(|it| it * EARTH / self.0))
        })
    }

    /// The key of each place's cube. Two cubes may share one.
    pub(crate) fn keys(self, places: &[Vector; 2]) -> Vec<i64> {
        self.points(places).map(|point| point.map_or(NULL, key)).collect()
    }

    /// The different keys of the cubes around each place.
    pub(crate) fn around(self, places: &[Vector; 2]) -> Vec<Vec<i64>> {
        let corner = |point: [f64; 3], corner: usize| {
            key(std::array::from_fn(|axis| {
                (point[axis] - 0.5).floor() + (corner >> axis & 1) as f64
            }))
        };
        let keys = |point: Option<[f64; 3]>| {
            let mut keys = point.map_or(Vec::new(), |it| (0..8).map(|at| corner(it, at)).collect());
            keys.sort_unstable();
            keys.dedup();
            keys
        };
        self.points(places).map(keys).collect()
    }
}

fn key(point: [f64; 3]) -> i64 {
    let mix = |key: u64, it: &f64| {
        key.wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_add(it.floor() as i64 as u64)
    };
    (point.iter().fold(0, mix) & (u64::MAX >> 2)) as i64
}
