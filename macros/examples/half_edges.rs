//! The laws of a half-edge mesh, which a mesh library checks after each edit.

use fo_check::{Result, fo_assert, fo_find};

#[derive(Debug)]
struct HalfEdge {
    id: usize,
    origin: usize,
    face: usize,
    next: usize,
    /// Nothing on the border.
    twin: Option<usize>,
}

struct Mesh(Vec<HalfEdge>);

impl Mesh {
    fn new(triangles: &[[usize; 3]]) -> Self {
        let ends = |id: usize| (triangles[id / 3][id % 3], triangles[id / 3][(id + 1) % 3]);
        let ids = 0..3 * triangles.len();
        let by_ends =
            std::collections::HashMap::<_, _>::from_iter(ids.clone().map(|id| (ends(id), id)));
        let half_edge = |id| {
            let ((origin, target), face) = (ends(id), id / 3);
            HalfEdge {
                id,
                origin,
                face,
                next: 3 * face + (id + 1) % 3,
                twin: by_ends.get(&(target, origin)).copied(),
            }
        };
        Self(ids.map(half_edge).collect())
    }

    /// Panics with each broken law, and the half-edges that break it.
    fn verify(&self) {
        fo_assert!(
            r#"def follows(a,b) := edges(id: a, next: b);

            check one_before_each: forall h in edges. exists=1 p in edges. p.next = h.id;
            check next_stays_in_its_face: forall h in edges. exists n in edges. n.id = h.next & n.face = h.face;
            check faces_are_triangles: forall h in edges. h.next != h.id & exists a. follows(h.next, a) & follows(a, h.id);
            check twins_are_mutual: forall h in edges. h.twin != "" ->
                exists t in edges. t != h & t.id = h.twin & t.twin = h.id;
            check twins_run_opposite_ways: forall h t n in edges. t.id = h.twin & n.id = h.next -> t.origin = n.origin;"#,
            edges = &self.0,
        );
    }

    /// The vertices where two fans of triangles touch in one point.
    fn pinched(&self) -> Result<Vec<usize>> {
        fo_find!(r#"exists>=2 h in edges. h.origin = v & h.twin = """#, edges = &self.0)
    }
}

const TETRAHEDRON: [[usize; 3]; 4] = [[0, 1, 2], [0, 3, 1], [1, 3, 2], [2, 3, 0]];

fn main() -> Result<()> {
    for (name, triangles) in
        [("tetrahedron", &TETRAHEDRON[..]), ("bow tie", &[[0, 1, 2], [2, 3, 4]])]
    {
        let mesh = Mesh::new(triangles);
        mesh.verify();
        println!("The {name} keeps the laws. Its pinched vertices are {:?}.", mesh.pinched()?);
    }
    Ok(())
}

#[test]
fn sound_meshes_pass() -> Result<()> {
    assert!(Mesh::new(&TETRAHEDRON).pinched()?.is_empty());
    assert_eq!(Mesh::new(&[[0, 1, 2], [2, 3, 4]]).pinched()?, [2]);
    main()
}

#[test]
#[should_panic = "t.twin = h.id\n  h = edges[5] = HalfEdge { id: 5, origin: 1, face: 1, next: 3, twin: Some(0) }"]
fn a_twin_that_was_unlinked_on_one_side_is_found() {
    let mut mesh = Mesh::new(&TETRAHEDRON);
    mesh.0[0].twin = None;
    mesh.verify();
}

#[test]
#[should_panic = "twins_run_opposite_ways"]
fn a_stale_origin_is_found() {
    let mut mesh = Mesh::new(&TETRAHEDRON);
    mesh.0[4].origin = 2;
    mesh.verify();
}
