//! What the steps of this layer give.

use std::sync::Arc;

use fo_check_base::Result;
use fo_check_groups::{JoinIndex, Totals};
use fo_check_plan::kind;
use fo_check_plan::predicates::Test;
use fo_check_values::{Column, Sheet, Vector};

pub enum Values {}

fo_check_engine::whole! {
    Values:
    kind::Rows => Arc<Sheet>,
    kind::Column => Arc<Column>,
    kind::Values => Arc<Vector>,
    kind::JoinIndex => Arc<JoinIndex>,
    kind::Totals => Arc<Totals>,
    kind::Predicate => Arc<dyn Test>,
}

pub type TermCode = fn(&[Vector]) -> Result<Vector>;
