//! The files that a check writes beside its report.

use fo_check_base::Result;
use fo_check_data::Structure;

use crate::Entry;
use crate::arguments::CheckArgs;
use crate::draw::Drawing;
use crate::html::Page;
use crate::junit::Junit;

/// Those of `--draw`, `--junit` and `--html`.
#[derive(Default)]
pub struct Files<'a> {
    drawing: Option<Drawing<'a>>,
    junit: Option<Junit<'a>>,
    page: Option<Page<'a>>,
}

impl<'a> Files<'a> {
    /// Fails now if one of them could not be written.
    pub fn start(args: &'a CheckArgs) -> Result<Self> {
        let drawing = args.draw.as_ref().map(Drawing::start).transpose()?;
        let page = args
            .html
            .as_deref()
            .map(|path| Page::start(path, &args.report.run.data.data))
            .transpose()?;
        Ok(Self { drawing, page, junit: args.junit.as_deref().map(Junit::start).transpose()? })
    }

    /// Adds a rule's outcome on a structure, of which the first is number 1.
    pub fn add(&mut self, (data, number): (&Structure, usize), entry: &Entry<'_, '_>) {
        let data = entry.rule.structure(data).unwrap_or(data);
        self.page.iter_mut().for_each(|page| page.add(data, number, entry));
        if let (Some(drawing), Ok(outcome)) = (&mut self.drawing, &entry.outcome) {
            drawing.add(data, number, entry.rule, outcome);
        }
        self.junit.iter_mut().for_each(|junit| junit.add(number, entry));
    }

    pub fn finish(self, warnings: &[String]) -> Result<()> {
        self.page.map_or(Ok(()), |page| page.finish(warnings))?;
        self.junit.map_or(Ok(()), Junit::finish)?;
        self.drawing.map_or(Ok(()), Drawing::finish)
    }
}
