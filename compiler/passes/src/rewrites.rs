//! The list of all rewrites: the improvements that the compiler makes, in the order of its passes.
//!
//! None changes an answer, so each can be switched off. The tests do that to each in turn.

use fo_check_plan::Rewrite;
use fo_check_text::{nearest, printable};

use crate::error::Error;

macro_rules! rewrites {
    ($($(#[$doc:meta])* $constant:ident = $name:literal, $example:literal;)*) => {
        $(
            $(#[$doc])*
            pub const $constant: Rewrite = Rewrite { name: $name, example: $example };
        )*

        /// These rewrites, and those of the operators that recognise a shape.
        pub fn all() -> impl Iterator<Item = Rewrite> {
            [$($constant),*].into_iter().chain(fo_check_plan::operators::rewrites())
        }
    };
}

rewrites! {
    /// Atoms over the same variables in a disjunction become one relation.
    UNIONS = "unions", "exists y z. (E(x,y) | E(y,x)) & E(y,z) & E(z,x)";
    /// An existential quantifier goes into each operand of a disjunction.
    DISTRIBUTE = "distribute", "exists y. E(x,y) & P(y) | E(y,x) & Q(y)";
    /// A variable that equals another is replaced by it.
    SUBSTITUTE = "substitute", "exists y. y = x & P(y)";
    /// A variable that only one wide atom uses is projected away in its view.
    PROJECT = "project", "exists y z. T(x,y,z) & P(y)";
    /// A variable is bound after one that guards it.
    REORDER = "reorder", "exists z y. E(x,y) & E(y,z) & !E(x,z)";
    /// Conditions on one and the same variable become one stage.
    GROUP = "group", "exists y. E(x,y) & E(y,x) & P(y) & Q(y)";
    /// If being near the other variables can only hurt, a core alone is the range.
    NEGATIVE_ONLY = "negative-only", "exists y. P(y) & !E(x,y)";
    /// A connective's cheap operands are asked before its costly ones.
    CHEAPEST_FIRST = "cheapest-first", "(exists y. E(x,y) & Q(y)) & P(x)";
    /// Other elements within a distance are counted by two searches from all centres.
    OTHERS_AROUND = "others-around", "exists y. y != x & P(y) & dist(x,y) <= 2";
    /// Variables that only keep apart are placed greedily, or by branching.
    SCATTERED = "scattered", "exists x y. P(x) & Q(y) & dist(x,y) > 2";
    /// A stage that its cores settle is decided without a loop.
    SETTLED = "settled", "exists y. P(y) & x != y";
    /// A motif also gets the matcher.
    MATCHER = "matcher", "exists y z w. E(x,y) & E(y,z) & E(z,w) & E(w,x) & x != z & y != w";
    /// Another row of the same group is found by counting the group once.
    ANOTHER = "another", "exists a b y. T(x,a,b) & T(y,a,b) & y != x & P(y)";
    /// One list is compared with another as a whole.
    SUBSET = "subset", "exists y. E(x,y) & forall z. E(x,z) -> E(y,z)";
    /// A list's length is tested before a loop that needs several of its items.
    LONG_ENOUGH = "long-enough", "exists a b. E(x,a) & E(x,b) & a != b & !E(a,b)";
    /// Of the solutions that a symmetry turns into each other, loops try only one.
    SYMMETRY = "symmetry", "exists y z. E(x,y) & E(y,z) & E(z,x)";
    /// If a symmetry moves a stage's own variable, each match is found once for all its elements.
    ORBITS = "orbits", "exists y z. F(x,y) & F(y,z) & F(z,x)";
    /// A clique is bounded by the lengths of lists, and by colours.
    CLIQUES = "cliques", "exists y z. (E(x,y) | E(y,x)) & (E(x,z) | E(z,x)) & (E(y,z) | E(z,y))";
    /// One instance of a block of universal quantifiers guards a variable.
    PIVOT = "pivot", "exists y. y != x & forall z. E(x,z) -> E(y,z)";
    /// If several ways lead to each value, the heaviest are left out.
    SPARE_HEAVIEST = "spare-heaviest", "exists y. y != x & exists>=2 z. E(x,z) & E(z,y)";
    /// A way to a value leads only through elements that satisfy their own conditions.
    INTERMEDIATES = "intermediates", "exists>=2 y. exists z. E(x,z) & P(z) & E(z,y)";
    /// The bound variables of a wide atom make up one key.
    COMPOSITE_KEYS = "composite-keys", "exists y. E(x,y) & exists z. T(x,y,z) & P(z)";
    /// What a variable's guard implies is not tested again.
    IMPLIED = "implied", "exists y. E(x,y) & E(y,x)";
    /// A costly search that can recur is remembered.
    REMEMBER = "remember",
        "exists y z. E(x,y) & E(y,z) & x != z & exists w. E(y,w) & E(w,z)";
    /// What holds of all elements holds of some, and that may guard a variable.
    INSTANCES = "instances", "exists y. P(y) & forall z. exists w. T(x,y,w) & !T(x,z,w)";
    /// Around hubs, distances are looked up in labels.
    LABELS = "labels", "exists y z. P(y) & Q(z) & dist(x,y) <= 2 & dist(x,z) <= 2 & dist(y,z) > 2";
    /// The triangle inequality decides some distances, and spares some loops.
    TRIANGLES = "triangles", "exists y z. E(x,y) & dist(y,z) <= 2 & dist(x,z) <= 3 & dist(x,z) > 2";
    /// A cheap condition that a stage implies rules elements out.
    NECESSARY = "necessary", "exists y. y != x & exists<=2 z. E(x,z) | E(y,z)";
    /// Elements with equal sets are found by sorting all into classes.
    EQUAL_SETS = "equal-sets", "exists y. y != x & forall z. E(x,z) <-> E(y,z)";
    /// A count with some exceptions is the whole count, less those.
    EXCEPTIONS = "exceptions", "exists y. E(x,y) & forall z. P(z) & dist(y,z) <= 2 -> z = x";
    /// A block with disjunctions in it becomes a block for each choice.
    CHOICES = "choices", "exists y z. E(x,y) & E(y,z) & x != z & (P(y) | E(z,x) & Q(z))";
    /// A definition that is used again and again becomes a relation.
    DEFINITIONS = "definitions",
        "def a(x,y) := exists m. E(x,m) & E(m,y); def b(x,y) := exists m. a(x,m) & a(m,y); \
         query q(x): exists y. b(x,y) & b(y,x) & P(y)";
    /// A relation that is one after another is made from their lists.
    COMPOSE = "compose",
        "def c(x,y) := exists m. E(x,m) & F(m,y); def d(x,y) := c(x,y) | exists m. c(x,m) & c(m,y); \
         def e(x,y) := exists m. d(x,m) & d(m,y); query q(x): exists y. e(x,y) & e(y,x)";
    /// A count of elements that is compared with a number becomes a counting quantifier.
    COUNTS = "counts", "query q(x): count{y: dist(x,y) <= 2} > 3";
    /// A comparison only tests the elements that loops propose.
    FILTERS = "filters", "query q(x): exists y. y < x & forall z. E(x,z) <-> E(y,z)";
    /// Rows with equal keys are looked up.
    KEYS = "keys", "query q(a in S): exists b in U. a.g = b.g";
    /// Up to two comparisons are looked up in sorted groups.
    AXES = "axes", "query q(a in S): exists b in S. b.x < a.x & b.y > a.y";
    /// A limit on an absolute difference becomes two orders.
    WINDOWS = "windows", "query q(a in S): exists b in U. abs(a.x - b.x) < 2";
    /// Places within a distance are looked up in a grid.
    GRID = "grid", "query q(a in S): exists b in S. a != b & metres(a.x, a.y, b.x, b.y) < 200000";
    /// Each operand of a disjunction gets a join index of its own.
    SPLIT = "split", "query q(a in S): count{b in S: b.g = a.g & (b.x < a.x | b.y < a.y)} = 1";
    /// An aggregate takes whole spans of a join index at once.
    TOTALS = "totals", "query q(a in S): sum{b.x for b in S: b.y < a.y} > 9";
    /// Of two relations that guard a variable, the one with fewer candidates is used.
    SHORTEST = "shortest", "query q(x): exists y z. E(x,y) & E(y,z) & E(z,x) & y < z";
    /// A subformula that joins its variables is listed, and then guards them.
    LISTED = "listed", "query q(x): count{z: exists y. E(x,y) & E(y,z)} > x";
    /// A join stays in one piece if a comparison can be looked up among its pairs.
    WHOLE_JOINS = "whole-joins",
        "query q(x): exists z. (exists y. E(x,y) & E(y,z)) & exists a in U. z * x < a.x";
    /// The different cells of a group are found once for the group.
    DISTINCT_CELLS = "distinct-cells",
        "query q(a in S): count{v: exists b in S. b.g = a.g & b.x = v} > 1";
    /// What paths lead to from a stage is found by one search from all of it.
    SPREAD = "spread", "query q(x): exists y. P(y) & reach[E](y,x)";
    /// A variable that has just one value, given the others, is bound along with them.
    FUNCTIONAL = "functional", "query q(a in S): sum{b.x for b in S: connected[E](a.g, b.g)} > 3";
    /// A row and the elements that it names, or the variables of one atom, are looked up together.
    TOGETHER = "together", "query q(a in S): exists b in S. connected[E](a.g, b.g) & b.x > a.x";
    /// A cycle of joins starts from whichever end has fewer candidates.
    EITHER_END = "either-end", "query q(r in S): exists a b in U. a.g = r.g & a.x = b.x & b.y = r.y";
    /// Elements that reach each other are in one strong component, which is a key.
    ROUND_TRIPS = "round-trips", "query q(x): exists y. P(y) & reach[E](x,y) & reach[E](y,x)";
    /// Paths from a few elements are followed from there, and not searched for backward.
    FEW_STARTS = "few-starts", "query q(x): exists y. P(y) & y != x & reach[E](y,x)";
    /// A step of a path that has several legs is never listed.
    LEGS = "legs", "def two(a,b) := exists m. E(a,m) & E(m,b); query q(x,y): E(x,y) & connected[two](x,y)";
    /// Paths that avoid one element are read off the tree of blocks, or a dominator tree.
    AVOIDING = "avoiding",
        "def hop(v,a,b) := E(a,b) & a != v & b != v; query q(v): exists a b. E(v,a) & E(v,b) & !connected[hop(v)](a,b)";
    /// That some row lies between two is a comparison with the nearest.
    BETWEEN = "between", "query q(b in S): exists a in S. a.x < b.x & a.y = b.y & !exists m in S. a.x < m.x & m.x < b.x";
    /// An extreme over all that some steps lead to is found step by step.
    EXTREMES = "extremes", "query q(x): max{y for y: dist[E](x,y) <= 2} = x";
    /// The body of an aggregate guards a variable that it has, but where the aggregate is over nothing.
    NONEMPTY = "nonempty", "query q(x): exists y. y != x & sum{z for z: E(x,z) & E(z,y)} > 2";
    /// A count of independent variables is a product, and a count outside a guard is a difference.
    COUNTING = "counting", "query q(x): count{y: P(y) & !E(x,y)} > x";
    /// Many answers are counted, and only those that are wanted are listed.
    TALLY = "tally", "query q(a b in S): a.g = b.g";
    /// A long list of constants is one look-up.
    CONSTANTS = "constants",
        "query q(a in S): a.x = 1 | a.x = 2 | a.x = 3 | a.x = 5 | a.x = 7 | a.x = 11 | a.x = 13 | a.x = 17 \
         | a.x = 19 | a.x = 23 | a.x = 29 | a.x = 31";
    /// Rows that fail a rule's own test are dropped as the file is read.
    PUSHDOWN = "pushdown", "query q(a in S): a.x > 3";
}

/// Which rewrites are on. By default all are.
#[derive(Clone, Debug, Default)]
pub struct Switches {
    off: Vec<&'static str>,
    /// Whether rules about rows, values and paths are refused, as the core cannot run them.
    pub core_only: bool,
    /// Whether the definitions are left out, which only live checking needs.
    pub no_definitions: bool,
    /// Whether the data is a program's own. Its strings are only texts, and so is a text in quotes beside one.
    pub is_own_data: bool,
    /// Whether the layer of values is there in any case, so that even a first-order rule may sift rows with it.
    pub has_values: bool,
    /// If there are any, only the rules of these names will run. The others get no plan of their own.
    pub chosen: Vec<String>,
}

impl Switches {
    /// All but those with these names.
    pub fn without<'a>(names: impl IntoIterator<Item = &'a str>) -> Result<Self, Error> {
        let known = || all().map(|rewrite| rewrite.name);
        let find = |name: &str| {
            known().find(|known| *known == name).ok_or_else(|| {
                let (near, name) =
                    (nearest(name, known()).map_or("", |near| near.0), printable(name));
                Error(format!("there is no rewrite `{name}`; the nearest is `{near}`"))
            })
        };
        Ok(Self { off: names.into_iter().map(find).collect::<Result<_, _>>()?, ..Self::default() })
    }

    /// The same with one more off.
    pub(crate) fn and_without(mut self, rewrite: Rewrite) -> Self {
        self.off.push(rewrite.name);
        self
    }

    pub fn is_on(&self, rewrite: Rewrite) -> bool {
        !self.off.contains(&rewrite.name)
    }
}
