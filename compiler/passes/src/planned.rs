//! A text with its plan: what the command, the macros and build scripts all start from.

use std::collections::HashMap;
use std::sync::Arc;

use proc_macro2::TokenStream;

use crate::check::Expect;
use crate::diagnostic::Diagnostic;
use crate::error::Error;
use crate::plan::{Form, Rules};
use crate::rewrites::Switches;
use crate::source::Source;
use crate::{emit, passes};

/// A rules text with its plan.
pub struct Planned {
    pub source: Arc<Source>,
    pub plan: Arc<Rules>,
    pub warnings: Vec<String>,
}

impl Planned {
    pub fn new(source: Source, expect: Expect, form: Form) -> Result<Self, Error> {
        Self::with(source, expect, form, Switches::default())
    }

    /// The same with some rewrites off.
    pub fn with(
        source: Source,
        expect: Expect,
        form: Form,
        switches: Switches,
    ) -> Result<Self, Error> {
        let (plan, warnings) = passes::plan(&source, expect, form, switches)?;
        Ok(Self { source: Arc::new(source), plan: Arc::new(plan), warnings })
    }

    /// A constant for each rule.
    pub fn items(&self, runtime: &TokenStream) -> Result<TokenStream, Error> {
        let mut names = HashMap::new();
        for rule in &self.plan.rules {
            let constant = emit::constant_name(&rule.name);
            if let Some(earlier) = names.insert(constant.clone(), &rule.name) {
                let message = format!(
                    "the rules `{earlier}` and `{}` would both be `{constant}` in Rust",
                    rule.name
                );
                let mistake = Diagnostic::new(rule.span, message).help("rename one of them");
                return Err(Error(self.source.render(&mistake)));
            }
        }
        Ok(emit::items(&self.plan, runtime))
    }

    /// An expression for the first rule.
    pub fn expression(&self, runtime: &TokenStream) -> TokenStream {
        emit::expression(&self.plan, runtime)
    }
}
