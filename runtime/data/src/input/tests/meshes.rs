use super::{Reader, format, reads, refuses, refuses_every_cut};

/// One triangle and an unused vertex.
const TRIANGLE: &str = "0 1 2 3 f1; E: 0,1 0,2 1,0 1,2 2,0 2,1; Face: f1; In: 0,f1 1,f1 2,f1; \
                        Side: 0,2,f1 1,0,f1 2,1,f1; Vertex: 0 1 2 3";
const POINTS: &str = "0 0 0\n1 0 0\n0 1 0\n5 5 5\n";

fn ply(storage: &str) -> String {
    format!(
        "ply\nformat {storage} 1.0\ncomment hand made\nelement vertex 4\nproperty uchar x\n\
         element face 1\nproperty list uchar short texture\n\
         property list uchar int vertex_indices\nproperty uchar red\nend_header\n"
    )
}

fn binary_ply(storage: &str, bytes: fn(i32) -> [u8; 4]) -> Vec<u8> {
    let corners = [0, 2, 1].map(bytes).concat();
    [ply(storage).as_bytes(), b"\n\r\0\n", &[1, 0, 0, 3], &corners, &[9]].concat()
}

#[test]
fn obj_counts_from_one_and_backwards() {
    let text =
        "# c\nv 0 0 0\nv 1 0 0\nvt 0 0\nv 0 1 0\nf 1/1 -1//1 \\\n 2/1/1 # c\nl 3 4\nv 5 5 5\n";
    let expected = "1 2 3 4 f1; E: 1,2 1,3 2,1 2,3 3,1 3,2 3,4 4,3; Face: f1; In: 1,f1 2,f1 3,f1; \
                    Side: 1,3,f1 2,1,f1 3,2,f1; Vertex: 1 2 3 4";
    reads(&Reader::new(), text, expected);
}

#[test]
fn off_takes_every_form_of_header() {
    for header in ["OFF\n4 1 3", "# c\nCOFF 4 1 3 # c", " OFF4 1 3", "nOFF\n3\n4 1 0", "4 1 0"] {
        reads(&format("off"), format!("{header}\n{POINTS}\n3 0 2 1 0.5 0.5 0.5\n"), TRIANGLE);
    }
}

#[test]
fn ply_reads_alike_in_text_and_either_byte_order() {
    reads(&Reader::new(), ply("ascii") + "1\n2\n3\n4\n1 7 3 0 2 1 9\n", TRIANGLE);
    reads(&Reader::new(), binary_ply("binary_little_endian", i32::to_le_bytes), TRIANGLE);
    reads(&Reader::new(), binary_ply("binary_big_endian", i32::to_be_bytes), TRIANGLE);
}

#[test]
fn a_cut_off_mesh_is_refused() {
    refuses_every_cut(&format("off"), format!("OFF\n4 1 0\n{POINTS}3 0 2 1\n"), 1);
    refuses_every_cut(&format("ply"), ply("ascii") + "1\n2\n3\n4\n1 7 3 0 2 1 9\n", 1);
    refuses_every_cut(&format("ply"), binary_ply("binary_big_endian", i32::to_be_bytes), 0);
    refuses(&format("obj"), "v 0 0 0\nv 1 0 0\nf 1 2", ":3: `f 1 2` has too few vertices");
}

#[test]
fn a_corner_must_be_a_vertex() {
    refuses(&format("obj"), "v 0 0 0\nf 1 1 2\n\n", ":2: vertex 2 is out of range");
    refuses(&format("obj"), "v 0 0 0\nf 1 1 -2\n", ":2: vertex -2 is out of range");
    refuses(
        &format("off"),
        format!("OFF\n4 1 0\n{POINTS}3 0 2 4\n"),
        ":7: vertex 4 is out of range",
    );
    let negative = binary_ply("binary_big_endian", |v| (-v).to_be_bytes());
    refuses(&format("ply"), negative, "-2 is out of range");
}

#[test]
fn line_ends_in_off_matter_only_for_colours() {
    for body in [
        "\n0 0 0 1 0 0 0 1 0 2 2 2\n3 0 2 1\n",
        " 0 0\n0 1 0 0\n0\n1\n0 2 2\n2 3\n0\n2 1 255 0 0\n",
    ] {
        reads(&format("off"), format!("OFF\n4 1 0{body}"), TRIANGLE);
    }
}

/// The rows of `Point`, which is no part of the structure itself.
fn points(content: impl AsRef<[u8]>, name: &str) -> String {
    let data = format(name).read(content).unwrap();
    assert!(!super::shown(&data).contains("Point"));
    super::with_added(&data, "Point").split_once("Point(vertex,x,y,z): ").unwrap().1.into()
}

#[test]
fn each_format_has_points() {
    assert_eq!(points("v 0.50 -1 2e3 1\nv 7 8\n", "obj"), "1,0.50,-1,2e3 2,7,8,_");
    assert_eq!(points("COFF 1 0 0\n1 2 3 255 0 0 255\n", "off"), "0,1,2,3");
    let header =
        "element vertex 1\nproperty float z\nproperty uchar red\nproperty short x\nend_header\n";
    assert_eq!(points(format!("ply\nformat ascii 1.0\n{header}0.10 9 -2\n"), "ply"), "0,-2,_,0.10");
    let start = format!("ply\nformat binary_big_endian 1.0\n{header}");
    assert_eq!(
        points([start.as_bytes(), &0.1f32.to_be_bytes(), &[9, 255, 254]].concat(), "ply"),
        "0,-2,_,0.1"
    );
}

#[test]
fn the_ends_of_a_ply_edge_have_several_names() {
    let wire = |a, b| {
        let edge = format!("element edge 1\nproperty int {a}\nproperty int {b}");
        format!(
            "ply\nformat ascii 1.0\nelement vertex 2\nproperty float x\n{edge}\nend_header\n0\n1\n0 1\n"
        )
    };
    reads(&format("ply"), wire("v0", "v1"), "0 1; E: 0,1 1,0; Face:; In:; Side:; Vertex: 0 1");
    super::warns(
        &format("ply"),
        wire("p", "q"),
        "0 1; E:; Face:; In:; Side:; Vertex: 0 1",
        "the edges were left out",
    );
}

#[test]
fn stl_corners_in_one_place_are_one_vertex() {
    let faces: [[f32; 9]; 2] =
        [[0., 0., 0., 1., 0., 0., 0., 0.5, 0.], [1., 0., 0., -0., 0., 0., 0., 0., 2.]];
    let (mut text, mut binary) = (String::from("solid a b\n"), b"solid".to_vec());
    binary.resize(80, b' ');
    binary.extend(2u32.to_le_bytes());
    for face in faces {
        let corners =
            face.chunks(3).map(|it| format!("vertex {:?} {:?} {:?}\n", it[0], it[1], it[2]));
        text += &format!(
            "facet normal 0 0 0\nouter loop\n{}endloop\nendfacet\n",
            String::from_iter(corners)
        );
        binary.extend(
            [0; 12].into_iter().chain(face.into_iter().flat_map(f32::to_le_bytes)).chain([0; 2]),
        );
    }
    text += "endsolid";
    for file in [text.as_bytes(), &binary] {
        let read = super::shown(&format("stl").read(file).unwrap());
        assert!(read.contains("Side: 1,2,f1 1,4,f2 2,1,f2 2,3,f1 3,1,f1 4,2,f2;"), "{read}");
        assert_eq!(points(file, "stl"), "1,0.0,0.0,0.0 2,1.0,0.0,0.0 3,0.0,0.5,0.0 4,0.0,0.0,2.0");
        super::refuses_every_cut(&format("stl"), file, 0);
    }
}
