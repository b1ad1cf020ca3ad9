//! Where a command's rules come from: a file, or `-e TEXT`.

use std::path::PathBuf;

use fo_check_compiler::internal::{Expect, Planned, Source, plan::Form, read_rules};
use fo_check_runtime::cli::{RunArgs, usage, warn};
use fo_check_runtime::{Error, Plan, Result};

#[derive(clap::Args)]
pub struct Rules {
    /// A rules file; leave it out with -e
    #[arg(value_name = "RULES", required_unless_present = "text")]
    file: Option<PathBuf>,
    /// The rules themselves, in place of a file
    #[arg(short = 'e', value_name = "TEXT", allow_hyphen_values = true)]
    text: Option<String>,
}

impl Rules {
    pub fn source(self) -> Result<Source> {
        match (self.file, self.text) {
            (Some(file), None) => read_rules(&file).map_err(mistake),
            (None, Some(text)) => Ok(Source::new(None, text)),
            _ => Err(usage("give either a rules file or -e TEXT")),
        }
    }

    /// For a command that also takes data, which with `-e` starts at the first argument.
    pub fn planned(mut self, args: &mut RunArgs) -> Result<Planned> {
        if self.text.is_some() {
            args.data.data.splice(..0, self.file.take().map(PathBuf::into_os_string));
        }
        plan(self.source()?, args.plan)
    }
}

/// The plan, once its warnings are printed.
pub fn plan(source: Source, plan: Plan) -> Result<Planned> {
    let form = if plan == Plan::Textbook { Form::Textbook } else { Form::Ranges };
    let planned = Planned::new(source, Expect::Anything, form).map_err(mistake)?;
    planned.warnings.iter().for_each(|warning| warn(warning));
    Ok(planned)
}

pub fn mistake(error: fo_check_compiler::Error) -> Error {
    usage(error.to_string())
}
