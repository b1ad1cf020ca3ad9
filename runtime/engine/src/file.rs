//! The data of a generated file, which is read when one of its rules first runs.

use std::sync::{Arc, OnceLock};

use fo_check_plan::definitions::Definitions;
use fo_check_plan::kind::Goal;
use fo_check_plan::{Field, Id, Mention, Native, Reader, Step};

use crate::exec::{Run, Runnable, Work, runnable};

/// How to read one operator. A file lists those that it uses, so no other is linked.
pub struct Implementation {
    name: &'static str,
    read: fn(&mut Reader<'_>) -> Option<Box<dyn Work>>,
}

impl Implementation {
    pub const fn of<L: 'static, O: Run<L>>() -> Self {
        Self { name: O::NAME, read: |reader| reader.value::<O>().map(runnable) }
    }
}

/// The last two entries of its data are the list of all steps, and the [`Definitions`].
pub struct File {
    data: &'static str,
    operators: &'static [Implementation],
    code: &'static [Native],
    entries: OnceLock<Vec<&'static str>>,
    plan: OnceLock<Arc<Runnable>>,
    definitions: OnceLock<Arc<Definitions>>,
    /// What each entry that is a rule holds.
    rules: OnceLock<Vec<OnceLock<Box<Rule>>>>,
}

type Rule = ((Id<Goal>, Option<u32>), Vec<Mention>);

/// A rule of a file.
#[derive(Clone, Copy)]
pub struct Stored {
    pub file: fn() -> &'static File,
    /// The entry with its goal, its root among the definitions, and its mentions.
    pub entry: usize,
}

impl File {
    /// The data has `;` between its entries.
    pub const fn new(
        data: &'static str,
        operators: &'static [Implementation],
        code: &'static [Native],
    ) -> Self {
        Self {
            data,
            operators,
            code,
            entries: OnceLock::new(),
            plan: OnceLock::new(),
            definitions: OnceLock::new(),
            rules: OnceLock::new(),
        }
    }

    fn entries(&self) -> &[&'static str] {
        self.entries.get_or_init(|| self.data.split(';').collect())
    }

    fn read<T>(&self, entry: usize, read: impl FnOnce(&mut Reader<'_>) -> Option<T>) -> T {
        let reader = Reader::new(self.entries(), entry, self.code);
        let value = reader.and_then(|mut reader| reader.inside(read));
        value.expect("the data of a generated file was changed by hand; generate the file again")
    }

    pub fn plan(&self) -> &Arc<Runnable> {
        self.plan.get_or_init(|| {
            let mut plan = Runnable::default();
            let mut add = |reader: &mut Reader<'_>| {
                reader.inside(|reader| self.step(reader)).map(|step| plan.push(step))
            };
            self.read(self.entries().len().saturating_sub(2), |reader| reader.each(&mut add));
            Arc::new(plan)
        })
    }

    /// `kind('formula' [Operator({…}) …])`
    fn step(&self, reader: &mut Reader<'_>) -> Option<Step<Box<dyn Work>>> {
        let id = reader.next_step()?;
        reader.take('(')?;
        let (formula, mut operators) = (reader.value()?, Vec::new());
        let mut add = |reader: &mut Reader<'_>| {
            reader.inside(|reader| self.operator(reader)).map(|operator| operators.push(operator))
        };
        reader.inside(|reader| reader.each(&mut add))?;
        reader.take(')')?;
        let named = std::mem::take(&mut reader.named).into_iter();
        let inputs = named
            .map(|number| reader.steps.get(number as usize).copied())
            .collect::<Option<_>>()?;
        Some(Step { id, formula, operators, inputs })
    }

    fn operator(&self, reader: &mut Reader<'_>) -> Option<Box<dyn Work>> {
        let name = reader.word()?;
        reader.take('(')?;
        let operator = (self.operators.iter().find(|known| known.name == name)?.read)(reader)?;
        reader.take(')').map(|()| operator)
    }

    #[inline]
    pub fn definitions(&self) -> &Arc<Definitions> {
        let read =
            || Arc::new(self.read(self.entries().len().saturating_sub(1), Definitions::read));
        self.definitions.get_or_init(read)
    }
}

impl Stored {
    /// Its goal, and its root among the definitions unless it has none.
    pub fn places(self) -> (Id<Goal>, Option<u32>) {
        self.rule().0
    }

    pub fn mentions(self) -> &'static [Mention] {
        &self.rule().1
    }

    fn rule(self) -> &'static Rule {
        let file = (self.file)();
        let rules =
            file.rules.get_or_init(|| file.entries().iter().map(|_| OnceLock::new()).collect());
        rules[self.entry].get_or_init(|| file.read(self.entry, Box::read))
    }
}
