//! Builds the structure for one shard of some data, from columns that were read elsewhere.

use fo_check_base::Result;
use fo_check_values::{Hints, Piece, Spelling};

use super::needs::{Need, Pick, Use};
use super::{Draft, Structure, Unread};

/// How one column is read.
#[derive(Clone, Default)]
pub struct Reads {
    pub elements: bool,
    pub texts: bool,
    /// Its spelling, if the whole column has settled that.
    pub spelling: Option<Spelling>,
}

/// What is known of a table apart from its rows.
#[derive(Default)]
pub struct Schema {
    pub names: Option<Vec<String>>,
    pub unread: Vec<Unread>,
    /// One for each column, each with a use; nothing for a table of unknown arity.
    pub reads: Option<Vec<Reads>>,
}

pub struct Shard(Draft);

impl Shard {
    pub fn new(hints: &Hints) -> Self {
        let mut draft = Draft::default();
        (draft.hints, draft.threads, draft.is_lean) = (hints.clone(), 1, true);
        Self(draft)
    }

    /// Adds some rows to a table.
    pub fn add(
        &mut self,
        name: &str,
        Schema { names, unread, reads }: Schema,
        rows: Piece,
    ) -> Result<()> {
        let id = self.0.table(name, reads.as_ref().map(Vec::len))?;
        names.into_iter().try_for_each(|names| self.0.columns(id, names))?;
        self.0.leave_unread(id, unread);
        let Some(reads) = reads else { return Ok(()) };
        let mut need = Need::default();
        for (at, Reads { elements, texts, spelling }) in reads.into_iter().enumerate() {
            let uses = [elements.then_some(Use::Elements), texts.then_some(Use::Values)];
            need.columns.insert(Pick::Position(at), uses.into_iter().flatten().collect());
            need.spellings.extend(spelling.map(|it| (at, it)));
        }
        self.0.intake(id, Some(&need))?;
        self.0.add_rows(id, rows)
    }

    /// Says that the data has further cells, which were not read.
    pub fn is_partial(&mut self) {
        self.0.pass(self.0.elements(), std::sync::Arc::new(|_| {}));
    }

    pub fn finish(self) -> Result<Structure> {
        self.0.finish()
    }
}
