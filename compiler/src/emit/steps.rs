//! The graph of steps, as calls that build it. Each method is written from its
//! [arguments](Argument), so nothing here knows any method.

use fo_check_methods::AnyMethod;
use fo_check_plan::{Argument, Code, Field, Step};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::loops::Nest;
use super::names::{self, numbered};
use super::{arithmetic, automaton, motif, number};
use crate::plan::Rules;

/// The most steps in one function, as rustc is slow on long ones.
const STEPS: usize = 24;

pub(super) struct Emitter<'a> {
    plan: &'a Rules,
    /// The number of the step being written.
    step: usize,
    /// The name of the method being written.
    method: &'static str,
    /// The items that the steps so far have named.
    code: TokenStream,
    /// The number of terms among them.
    terms: usize,
}

impl<'a> Emitter<'a> {
    pub fn new(plan: &'a Rules) -> Self {
        Self { plan, step: 0, method: "", code: TokenStream::new(), terms: 0 }
    }

    /// The function `plan`, and all that it needs.
    pub fn steps(mut self) -> TokenStream {
        let (mut names, mut functions, mut from) = (Vec::new(), Vec::new(), 0);
        for rule in &self.plan.rules {
            let to = rule.goal.number() as usize + 1;
            for steps in self.plan.program.0[from..to].chunks(STEPS) {
                let (name, steps) = (numbered("steps", names.len()), steps.iter());
                let steps = Vec::from_iter(steps.map(|step| self.step(step)));
                let comment = format!(" Steps that `{}` is the first to need.", rule.name);
                functions
                    .push(quote!(#[doc = #comment] fn #name(plan: &mut Builder) { #(#steps)* }));
                names.push(name);
            }
            from = to;
        }
        let code = self.code;
        quote! {
            /// The graph of steps that all the rules share.
            fn plan() -> Runnable {
                static PLAN: Compiled = Compiled::new(&[#(#names),*]);
                PLAN.get()
            }
            #(#functions)*
            #code
        }
    }

    fn step(&mut self, step: &Step<AnyMethod>) -> TokenStream {
        self.step = step.id.number as usize;
        let (id, formula) = (names::step(step.id), names::one_line(&step.formula));
        let (mut lets, mut methods) = (TokenStream::new(), Vec::new());
        for (place, method) in step.methods.iter().enumerate() {
            let (name, mut value) = (method.name(), TokenStream::new());
            self.method = name;
            let fields = method.fields();
            let arguments =
                fields.iter().filter(|field| !matches!(field.1, Argument::Absent)).count();
            for (field, argument) in fields {
                let is_nested = matches!(argument, Argument::Record(..) | Argument::Call(..));
                value.extend(self.setter(field, &argument, is_nested.then_some(&mut lets)));
            }
            let (constructor, local) = (names::path(name), format!("by_{}", name.to_lowercase()));
            let local = match step.methods[..place].iter().filter(|it| it.name() == name).count() {
                0 => format_ident!("{local}"),
                earlier => numbered(&local, earlier + 1),
            };
            let value = quote!(#constructor::new() #value);
            if step.methods.len() == 1 && arguments <= 2 {
                methods.push(value);
            } else {
                lets.extend(quote!(let #local = #value;));
                methods.push(quote!(#local));
            }
        }
        quote!(let step = Step::new(#id, #formula); #lets plan.add(step #(.by(#methods))*);)
    }

    /// The call that sets a field, unless it has its default. With `lets`, its value goes there.
    fn setter(
        &mut self,
        field: &str,
        value: &Argument<'_>,
        lets: Option<&mut TokenStream>,
    ) -> TokenStream {
        if let Argument::Absent = value {
            return TokenStream::new();
        }
        let (field, value) = (format_ident!("{field}"), self.argument(value));
        let Some(lets) = lets else { return quote!(.#field(#value)) };
        lets.extend(quote!(let #field = #value;));
        quote!(.#field(#field))
    }

    pub fn field(&mut self, field: &impl Field) -> TokenStream {
        self.argument(&field.argument())
    }

    pub fn argument(&mut self, argument: &Argument<'_>) -> TokenStream {
        let mut each = |all: &[Argument<'_>]| {
            let all = all.iter().map(|argument| self.argument(argument));
            quote!(#(#all),*)
        };
        match argument {
            Argument::Absent => quote!(Default::default()),
            Argument::Flag(flag) => quote!(#flag),
            &Argument::Number(value) => {
                let value = number(value);
                quote!(#value)
            }
            Argument::Text(text) => quote!(#text),
            &Argument::Step(id) => names::step(id),
            Argument::List(all) => {
                let all = each(all);
                quote!(&[#all])
            }
            Argument::Tuple(all) => {
                let all = each(all);
                quote!((#all))
            }
            Argument::Named(name) => names::path(name),
            Argument::Call(name, all) => {
                let (name, all) = (names::path(name), each(all));
                quote!(#name(#all))
            }
            Argument::Record(name, fields) => {
                let calls = fields.iter().map(|(field, value)| self.setter(field, value, None));
                let name = names::path(name);
                quote!(#name::new() #(#calls)*)
            }
            &Argument::Code(code) => self.function(code),
        }
    }

    /// Adds the items for a program, and gives its function's name.
    fn function(&mut self, code: Code<'_>) -> TokenStream {
        let (plan, step) = (self.plan, self.step);
        let of = match code {
            Code::Nest(_) => self.method,
            Code::Levels(_) => "Listing",
            Code::Motif(_) => "Motif",
            Code::Parts(_) => "Automaton",
            Code::Arithmetic(term) => {
                let name = numbered("term", self.terms);
                self.terms += 1;
                self.code.extend(arithmetic::function(&name, term));
                return quote!(#name);
            }
        };
        let (name, of) = (numbered(&of.to_lowercase(), step), format_ident!("{of}{step}"));
        self.code.extend(names::doc(&plan.program.0[step].formula));
        self.code.extend(match code {
            Code::Nest(nest) => Nest::new(plan, &nest.searches).stage(&name, &of, &nest.test),
            Code::Levels(levels) => Nest::new(plan, &levels.searches).listing(&name, &of, levels),
            Code::Motif(planned) => motif::items(plan, &name, &of, planned),
            Code::Parts(parts) => automaton::function(plan, &name, parts),
            Code::Arithmetic(_) => TokenStream::new(),
        });
        quote!(#name)
    }
}
