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
