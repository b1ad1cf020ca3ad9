//! The rules files that are ready for use, each on sound data and on faulty data.

use fo_check_examples::{foreign_keys, meshes, netlists, orders, osm, roads, solids};

use fo_check_runtime::Reader;

use crate::{data, decides, selects};

#[test]
fn road_networks() {
    let (island, moor) = (data("island.lp"), data("moor.lp"));
    for (rule, fault) in [
        (roads::NO_LOOP, "false: x = ford"),
        (roads::NO_TRAP, "false: x = quarry"),
        (roads::SERVED, "false: x = quarry"),
    ] {
        decides(rule, &island, "true");
        decides(rule, &moor, fault);
    }
    selects(roads::DEAD_END, &island, &["ashby", "fenwick"]);
    selects(roads::ONE_WAY, &island, &["dunmere,brill"]);
}

#[test]
fn meshes() {
    let (solid, torn) = (data("solid.off"), data("torn.obj"));
    for (rule, fault) in [
        (meshes::CLOSED, "false: u = 1, v = 2"),
        (meshes::ORIENTED, "false: u = 1, v = 2, f = f1, g = f2"),
        (meshes::TRIANGLES, "false: f = f1"),
    ] {
        decides(rule, &solid, "true");
        decides(rule, &torn, fault);
    }
    selects(meshes::UNUSED, &solid, &[]);
    selects(meshes::UNUSED, &torn, &["6"]);
}

#[test]
fn netlists() {
    let (sound, faulty) = (data("interlock.bench"), data("faulty.bench"));
    for (rule, fault) in
        [(netlists::NO_SELF_FEED, "false: g = latch"), (netlists::FAN_OUT, "false: g = a")]
    {
        decides(rule, &sound, "true");
        decides(rule, &faulty, fault);
    }
    selects(netlists::DANGLING, &sound, &[]);
    selects(netlists::DANGLING, &faulty, &["spare", "high"]);
    selects(netlists::DOUBLE_NEGATION, &sound, &[]);
    selects(netlists::DOUBLE_NEGATION, &faulty, &["low,high"]);
}

#[test]
fn orders() {
    let (sound, broken) = (data("orders"), data("orders-broken"));
    for (rule, fault) in [
        (orders::REPEATED_ID, "orders#2,orders#3"),
        (orders::NO_ORDER, "lines#4"),
        (orders::WRONG_TOTAL, "orders#3"),
    ] {
        selects(rule, &sound, &[]);
        selects(rule, &broken, &[fault]);
    }
    selects(orders::SLOW, &sound, &["lines#2"]);
}

#[test]
fn foreign_keys() {
    let (sound, broken) = (data("shop"), data("shop-broken"));
    for (rule, fault) in [
        (foreign_keys::SHELVES_EXIST, "false: s = s9"),
        (foreign_keys::ID_IS_KEY, "false: i = i1"),
        (foreign_keys::SHELVED, "false: i = i4"),
    ] {
        decides(rule, &sound, "true");
        decides(rule, &broken, fault);
    }
    selects(foreign_keys::EMPTY_SHELF, &sound, &["s2"]);
}

/// A tetrahedron with some more statements, or without its last face.
fn solid(more: &str) -> fo_check_runtime::Structure {
    let last = if more.is_empty() { "" } else { "f 2 3 4\n" };
    let text =
        format!("v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 3 2\nf 1 2 4\nf 1 4 3\n{last}{more}\n");
    Reader::new().format("obj").read(text).unwrap()
}

#[test]
fn solids() {
    let second = "v -1 0 0\nv 0 -1 0\nv 0 0 -1\nf 1 5 6\nf 1 7 5\nf 1 6 7\nf 5 7 6";
    for (rule, more, answers) in [
        (solids::HOLE, "", &["2,4", "3,2", "4,3"][..]),
        (solids::CROWDED_SIDE, "v 1 1 1\nf 1 2 5", &["1,2", "2,1"]),
        (solids::TURNED, "v 1 1 1\nf 1 2 5", &["1,2"]),
        (solids::PINCHED, second, &["1"]),
        (solids::DEGENERATE, "f 1 2 2", &["f5"]),
        (solids::FLAT, "v 2.5 0 0\nf 1 2 5", &["f5"]),
        (solids::UNUSED, "v 1 1 1", &["5"]),
        (solids::DOUBLED, "v 1.0 -0 0e3", &["Point#5"]),
        (solids::DOUBLED, "v 1.000001 0 0", &["Point#5"]),
        (solids::DOUBLED, "v 1.001 0 0", &[]),
        (solids::DOUBLED, "v 1.0000001 0 0\nf 2 5 3", &["Point#5"]),
    ] {
        selects(rule, &solid("# sound"), &[]);
        selects(rule, &solid(more), answers);
    }
    decides(solids::HAS_FACES, &solid("# sound"), "true: f = f1");
    decides(solids::HAS_FACES, &Reader::new().format("obj").read("v 0 0 0\n").unwrap(), "false");
}

/// Cubes, each from one point of the diagonal to another. One that runs backward faces inward.
fn cubes(cubes: &[(i32, i32)]) -> String {
    let faces = "f -8 -6 -5 -7\nf -4 -3 -1 -2\nf -8 -7 -3 -4\nf -6 -2 -1 -5\nf -8 -4 -2 -6\nf -7 -5 -1 -3\n";
    String::from_iter(cubes.iter().map(|&(from, to)| {
        let at = |bit| if bit == 0 { from } else { to };
        let corners = (0..8).map(|it| format!("v {} {} {}\n", at(it & 1), at(it & 2), at(it & 4)));
        String::from_iter(corners) + faces
    }))
}

#[test]
fn a_body_that_faces_inward_is_a_cavity_or_inside_out() {
    let read = |text: String| Reader::new().format("obj").read(text).unwrap();
    for (bodies, answers) in [
        (&[(0, 1), (2, 3)][..], &[][..]),
        (&[(1, 0)], &["1"]),
        (&[(0, 5), (7, 6)], &["9"]),
        (&[(0, 5), (7, 4)], &["9"]),
        (&[(0, 5), (4, 1)], &[]),
        (&[(5, 0), (1, 4)], &["1"]),
        (&[(0, 9), (8, 1), (2, 7), (6, 3)], &[]),
        (&[(0, 9), (8, 1), (6, 3)], &["17"]),
    ] {
        selects(solids::INSIDE_OUT, &read(cubes(bodies)), answers);
    }
    // Within the box around a body is not yet within the body, and an open mesh has no volume.
    let corner = "v 0 0 0\nv 9 0 0\nv 0 9 0\nv 0 0 9\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n";
    selects(solids::INSIDE_OUT, &read(corner.to_string() + &cubes(&[(8, 7)])), &["5"]);
    selects(solids::INSIDE_OUT, &read(corner.to_string() + &cubes(&[(2, 1)])), &[]);
    selects(solids::INSIDE_OUT, &read(cubes(&[(1, 0)]).replace("f -8 -6 -5 -7\n", "")), &[]);
}

#[test]
fn a_crack_from_rounding_is_found_in_any_unit() {
    for unit in ["e-9", "", "e9"] {
        let text = format!(
            "v 0 0 0\nv 1{unit} 0 0\nv 0 1{unit} 0\nv 0 0 1{unit}\nv 0.999999{unit} 0 0\n\
             f 1 3 2\nf 1 2 4\nf 1 4 3\nf 5 3 4\n"
        );
        selects(solids::DOUBLED, &Reader::new().format("obj").read(text).unwrap(), &["Point#5"]);
    }
}

/// A ring road of 24 nodes, with some more objects.
fn town(more: &str) -> fo_check_runtime::Structure {
    let nodes = (1..=26).map(|id| format!("<node id='{id}' lat='60.{id:02}' lon='5'/>"));
    let ring = (0..=24).map(|at| format!("<nd ref='{}'/>", at % 24 + 1));
    let (nodes, ring) = (String::from_iter(nodes), String::from_iter(ring));
    let text =
        format!("<osm>{nodes}<way id='1'>{ring}<tag k='highway' v='primary'/></way>{more}</osm>");
    Reader::new().read(text).unwrap()
}

#[test]
fn maps() {
    let way = |nodes: &[u32], tag: &str| {
        let nodes = String::from_iter(nodes.iter().map(|id| format!("<nd ref='{id}'/>")));
        format!("<way id='2'>{nodes}<tag k='highway' v='residential'/>{tag}</way>")
    };
    let twin = "<node id='27' lat='60.010' lon='5.0'/>";
    for (rule, more, answers) in [
        (osm::MISSING_NODE, way(&[1, 99], ""), "WayNode#27"),
        (osm::SHORT_WAY, way(&[1], ""), "w2"),
        (osm::STUTTER, way(&[1, 25, 25], ""), "Step#26"),
        (osm::OFF_GLOBE, "<node id='27' lat='91' lon='5'/>".into(), "Node#27"),
        (osm::REPEATED_TAG, way(&[1, 25], "<tag k='highway' v='path'/>"), "Tag#3"),
        (osm::OPEN_AREA, way(&[1, 25, 26], "<tag k='area' v='yes'/>"), "w2"),
        (osm::ISLAND, way(&[25, 26], ""), "w2"),
        (osm::NO_WAY_BACK, way(&[25, 1], "<tag k='oneway' v='-1'/>"), "w2"),
        (osm::TRAP, way(&[1, 25], "<tag k='oneway' v='yes'/>"), "n25"),
        (osm::DOUBLED, way(&[2, 1], ""), "w1,w2"),
        (osm::UNJOINED, twin.to_string() + &way(&[27, 25], ""), "Node#1,Node#27"),
    ] {
        selects(rule, &town(&way(&[1, 25, 3], "<tag k='oneway' v='yes'/>")), &[]);
        selects(rule, &town(&more), &[answers]);
    }
}

#[test]
fn roads_may_be_joined_by_ferries_by_service_roads_or_outside_the_extract() {
    let way = |id: u32, nodes: [u32; 2], tags: &str| {
        let nodes = String::from_iter(nodes.map(|id| format!("<nd ref='{id}'/>")));
        format!("<way id='{id}'>{nodes}{tags}</way>")
    };
    let (road, service) = ("<tag k='highway' v='residential'/>", "<tag k='highway' v='service'/>");
    let (ferry, path) = ("<tag k='route' v='ferry'/>", "<tag k='highway' v='path'/>");
    let one_way = format!("{road}<tag k='oneway' v='yes'/>");
    for (rule, first, answer) in [
        (osm::ISLAND, way(2, [25, 26], road), "w2"),
        (osm::NO_WAY_BACK, way(2, [2, 25], &one_way), "w2"),
        (osm::TRAP, way(2, [2, 25], &one_way), "n25"),
    ] {
        let with = |more: String| town(&(first.clone() + &more));
        selects(rule, &with(way(3, [25, 1], path)), &[answer]);
        selects(rule, &with(way(3, [25, 1], ferry)), &[]);
        selects(rule, &with(way(3, [25, 1], service)), &[]);
        selects(rule, &with(way(3, [25, 98], &one_way) + &way(4, [99, 1], &one_way)), &[]);
    }
    assert!(!osm::MISSING_NODE.is_denial());
}
