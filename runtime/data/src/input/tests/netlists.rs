use super::{Reader, format, reads, refuses, refuses_every_cut};

const NETLIST: &str =
    "# a latch\nINPUT(a#1)\nOUTPUT( q )\nn = nand(a#1,q) # (loop)\nb=BUF(n)\nq = DFF(b)\n";

#[test]
fn every_kind_of_gate_has_a_relation() {
    let expected = "a#1 q n b; Input: a#1; Output: q; And:; Or:; Not:; Nand: n; Nor:; Xor:; Xnor:; \
                    Buff: b; Dff: q; Wire: a#1,n q,n n,b b,q";
    reads(&Reader::new(), NETLIST, expected);
}

#[test]
fn an_output_must_be_driven() {
    refuses(
        &format("bench"),
        "INPUT(a)\nOUTPUT(z)\nz = OR(a, b)\n",
        ":3: `b` is neither...cut off",
    );
    refuses_every_cut(&format("bench"), "OUTPUT(z)\nINPUT(a)\nz = NOT(y)\ny = NOT(a)\n", 1);
    let dead = format("bench").read("INPUT(a)\nOUTPUT(a)\nz = NOT(b)\n").unwrap();
    assert_eq!(dead.warnings(), ["<text>:3: `b` is neither an input nor a gate"]);
}

#[test]
fn an_unknown_gate_is_refused() {
    refuses(&format("bench"), "INPUT(a)\nz = MUX(a, a)\n", ":2: `MUX` is not a gate");
}

#[test]
fn constants_need_no_driver() {
    let data =
        super::format("bench").read("OUTPUT(y)\nOUTPUT(z)\ny = NOT(gnd)\nz = vdd\n").unwrap();
    assert!(super::shown(&data).ends_with("Wire: gnd,y vdd,z") && data.warnings().is_empty());
}
