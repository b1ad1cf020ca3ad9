//! The invariants of a control-flow graph in SSA form, which a compiler checks after each pass.

use fo_check::fo_assert;

#[derive(Clone, Copy, Debug, Hash, PartialEq, Eq)]
struct Block(u32);

#[derive(Clone, Copy, Debug, Hash, PartialEq, Eq)]
struct Value(u32);

/// A line of a block, with the value that it defines or uses.
#[derive(Debug)]
struct Site {
    block: Block,
    line: usize,
    value: Value,
}

/// A phi node in `block` takes `value` if control comes `from` there.
#[derive(Debug)]
struct PhiInput {
    phi: Value,
    block: Block,
    from: Block,
    value: Value,
}

struct Function {
    entry: Block,
    blocks: Vec<Block>,
    jumps: Vec<(Block, Block)>,
    definitions: Vec<Site>,
    uses: Vec<Site>,
    phi_inputs: Vec<PhiInput>,
}

impl Function {
    /// Panics with each broken invariant, and the sites that break it.
    fn verify(&self) {
        fo_assert!(
            "def around(d,a,b) := Jump(a,b) & a != d & b != d;
            def dominates(d,b) := d = b | d = $entry | b != $entry & !reach[around(d)]($entry, b);

            check entry_has_no_predecessor: !Jump(_, $entry);
            deny unreachable(b): Block(b) & b != $entry & !reach[Jump]($entry, b);
            deny defined_twice(d in defs): exists e in defs. e != d & e.value = d.value;
            deny use_is_not_dominated(u in uses): !exists d in defs. d.value = u.value &
                (d.block = u.block & d.line < u.line | d.block != u.block & dominates(d.block, u.block));
            deny phi_input_is_not_dominated(p in phis): !exists d in defs.
                d.value = p.value & dominates(d.block, p.from);
            deny phi_input_has_no_jump(p in phis): !Jump(p.from, p.block);
            deny phi_lacks_an_input(p in phis, b): Jump(b, p.block) & !exists q in phis. q.phi = p.phi & q.from = b;",
            entry = self.entry,
            Block = &self.blocks,
            Jump = &self.jumps,
            defs = &self.definitions,
            uses = &self.uses,
            phis = &self.phi_inputs,
        );
    }
}

/// ```text
/// b0: v0 = argument; branch v0, b1, b2
/// b1: v1 = -v0; jump b3
/// b2: jump b3
/// b3: v2 = phi [b1: v1, b2: v0]; return v2
/// ```
fn absolute_value() -> Function {
    let site = |(block, line, value)| Site { block: Block(block), line, value: Value(value) };
    let input = |(from, value)| PhiInput {
        phi: Value(2),
        block: Block(3),
        from: Block(from),
        value: Value(value),
    };
    Function {
        entry: Block(0),
        blocks: (0..4).map(Block).collect(),
        jumps: [(0, 1), (0, 2), (1, 3), (2, 3)].map(|(from, to)| (Block(from), Block(to))).into(),
        definitions: [(0, 0, 0), (1, 0, 1), (3, 0, 2)].map(site).into(),
        uses: [(0, 1, 0), (1, 0, 0), (3, 1, 2)].map(site).into(),
        phi_inputs: [(1, 1), (2, 0)].map(input).into(),
    }
}

fn main() {
    absolute_value().verify();
    println!("The function is in SSA form.");
}

#[test]
fn the_sound_function_passes() {
    main();
}

#[test]
#[should_panic = "u.block))\n  u = uses[2] = Site { block: Block(3), line: 1, value: Value(1) }"]
fn a_value_from_one_branch_cannot_be_returned() {
    let mut function = absolute_value();
    function.uses[2].value = Value(1);
    function.verify();
}

#[test]
#[should_panic = "($entry, b)\n  b = Block(2)"]
fn a_lost_jump_leaves_a_block_behind() {
    let mut function = absolute_value();
    function.jumps.remove(1);
    function.verify();
}

#[test]
#[should_panic = "value: Value(1) }, b = Block(2)"]
fn a_phi_needs_an_input_for_each_predecessor() {
    let mut function = absolute_value();
    function.phi_inputs.pop();
    function.verify();
}
