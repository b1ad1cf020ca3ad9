//! What `fo_assert!` and `fo_find!` expand to: a plan, and code that reads the arguments for it.
//!
//! Each argument becomes rows, and each member gets a closure that picks it and a reader for its type. Those fill
//! a `Reading`, on which the plan runs. The runtime's module `given` has all that this code calls.

use fo_check_plan::Allowance;
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};

use super::arguments::{self, Written};
use super::{Call, Refusal, warnings};
use crate::check::Expect;
use crate::given::{Form, Goal, Member, Needs, Place, ROW, Sort, Test};
use crate::{emit, passes};

pub(super) struct Expansion<'a> {
    pub needs: &'a Needs,
    written: &'a [Written],
    /// The path of the runtime's module.
    pub given: TokenStream,
    /// The place of the rule's text.
    text: Span,
    /// Of each planned rule, in the file.
    entries: Vec<usize>,
}

pub(super) fn expand(call: &Call) -> Result<TokenStream, Refusal> {
    let written = arguments::parse(call.arguments.clone())?;
    let (asserts, source) =
        (call.kind == "assert", call.source().map_err(|it| (call.span, it.to_string()))?);
    let expect = if asserts { Expect::Assertions } else { Expect::Answers };
    let arguments = Vec::from_iter(written.iter().map(Written::argument));
    let planned = passes::given(&source, expect, &arguments, call.switches());
    let ((plan, needs), warned) = planned.map_err(|error| (call.span, error.to_string()))?;
    let mut all = written.iter().zip(&needs.arguments);
    if let Some((Written { name, span, .. }, _)) =
        all.find(|it| it.0.parameters.is_some() && it.1.first.is_none())
    {
        return Err((*span, format!("the rule does not use the closure `{name}`")));
    }
    let runtime = &call.runtime;
    let given = quote!(#runtime::support::given);
    let maker = quote! {
        pub(super) const fn rule(entry: usize) -> #given::Stored {
            #given::Stored { file, entry }
        }
    };
    let (module, entries) = emit::module(&plan, runtime, &format_ident!("fo_check_plan"), maker);
    let expansion = Expansion { needs: &needs, written: &written, given, text: call.span, entries };
    let (warnings, body) = (warnings(&warned, call.span), expansion.body(asserts));
    let watched = super::watched(&source);
    Ok(quote!({ #watched #warnings #module #body }))
}

/// A local variable, which the user's code cannot name.
fn local(name: &str, number: impl std::fmt::Display) -> Ident {
    Ident::new(&format!("fo_check_{name}{number}"), Span::mixed_site())
}

fn locals<const N: usize>(names: [&str; N]) -> [Ident; N] {
    names.map(|name| local(name, ""))
}

fn is_row(member: &Member) -> bool {
    member.place == Place::Field(ROW.into())
}

fn ok(value: TokenStream) -> TokenStream {
    quote!(::core::result::Result::Ok(#value))
}

fn option(value: Option<TokenStream>) -> TokenStream {
    value.map_or(
        quote!(::core::option::Option::None),
        |it| quote!(::core::option::Option::Some(#it)),
    )
}

impl Expansion<'_> {
    fn body(&self, asserts: bool) -> TokenStream {
        let (needs, given, [reading]) = (self.needs, &self.given, locals(["reading"]));
        let evaluated = (0..needs.arguments.len())
            .filter_map(|at| Some((local("argument", at), self.value(at)?)));
        let (names, values): (Vec<_>, Vec<_>) = evaluated.unzip();
        let collections = || (0..needs.arguments.len()).filter(|&at| self.is_collection(at));
        let (rows, read) =
            (collections().map(|at| self.rows(at)), collections().map(|at| self.read(at)));
        let (readers, shared) = (self.readers().map(|at| self.make_reader(at)), self.shared());
        let (checks, reads_items) = (self.type_checks(), needs.reads_items);
        let (rest, tests) = (self.constants(), needs.tests.iter().map(|test| self.test(test)));
        let clock = needs.reads_clock.then(|| quote!(#reading.read_clock();));
        let result = if asserts { self.assertions() } else { self.answers(&needs.goals[0]) };
        // A `match` keeps the temporaries of the arguments.
        quote! {
            use #given::choices::*;
            match (#(#values,)*) {
                (#(#names,)*) => {
                    #(#rows)*
                    #(#readers)*
                    #shared
                    #checks
                    let mut #reading = <#given::Reading<'_> as ::core::default::Default>::default();
                    #(#read)*
                    #reading.close(#reads_items);
                    #clock
                    #rest
                    #(#tests)*
                    #result
                }
            }
        }
    }

    /// Where an error about an argument points.
    pub(super) fn span(&self, argument: usize) -> Span {
        Span::mixed_site().located_at(self.written.get(argument).map_or(self.text, |it| it.span))
    }

    fn is_collection(&self, argument: usize) -> bool {
        let usage = &self.needs.arguments[argument];
        !usage.is_parameter && !matches!(usage.form, Form::Closure(_))
    }

    /// The expression for an argument that is no closure. A parameter is borrowed, as by `format!`.
    fn value(&self, argument: usize) -> Option<TokenStream> {
        let usage = &self.needs.arguments[argument];
        let value = match &usage.form {
            Form::Closure(_) => return None,
            Form::Default(text, false) => quote!(#text),
            Form::Default(number, true) => match number.parse() {
                Ok(whole) => Literal::i128_suffixed(whole).to_string().parse().ok()?,
                Err(_) => format!("{number}f64").parse().ok()?,
            },
            _ => self.written[argument].value.clone(),
        };
        Some(if usage.is_parameter { quote!(&(#value)) } else { value })
    }

    fn rows(&self, argument: usize) -> TokenStream {
        let (usage, given, span) =
            (&self.needs.arguments[argument], &self.given, self.span(argument));
        let at = |name: &str| Ident::new(&local(name, argument).to_string(), span);
        let [own, rows, shape, test, is_test] =
            ["argument", "rows", "shape", "test", "is_test"].map(at);
        let probe = quote!(#given::probe(&#own));
        let mut code = quote_spanned!(span=> let #own = (&&#probe).fo_check_peeled(#own););
        if let Some(Test { sorts, .. }) = self.needs.tests.iter().find(|it| it.argument == argument)
        {
            let ignored = sorts.iter().map(|_| quote!(_: &dyn #given::Anything));
            code.extend(quote_spanned! {span=>
                #[allow(unused_mut, reason = "a test may change what it captures")]
                let (#own, mut #test, #is_test) = (&&&#probe).fo_check_split(#own, |#(#ignored),*| false);
            });
        }
        code.extend(
            usage
                .is_table()
                .then(|| quote_spanned!(span=> let #own = (&&#probe).fo_check_table(#own);)),
        );
        code.extend(quote_spanned! {span=>
            let #own = (&&&&&#probe).fo_check_relation(#own);
            let #rows = #own.rows();
        });
        code.extend(match usage.arity {
            Some(1) => usage.is_alone.then(|| quote_spanned!(span=> (&&#rows.probe()).fo_check_single();)),
            Some(arity) => Some(quote_spanned!(span=> let #shape = #rows.probe().arity::<#arity>().fo_check_shape();)),
            None => (!usage.is_table()).then(|| quote_spanned!(span=> let #shape = (&&&#rows.probe()).fo_check_even();)),
        });
        code
    }

    /// The members that have a type to read.
    pub(super) fn readers(&self) -> impl Iterator<Item = usize> {
        (0..self.needs.members.len()).filter(|&at| !is_row(&self.needs.members[at]))
    }

    pub(super) fn reader(&self, member: usize) -> Ident {
        local("reader", member)
    }

    fn make_reader(&self, member: usize) -> TokenStream {
        let (Member { argument, place, .. }, given) = (&self.needs.members[member], &self.given);
        let [own, rows, shape] = ["argument", "rows", "shape"].map(|name| local(name, argument));
        let ([row, probe], pick, reader) =
            (locals(["row", "probe"]), local("pick", member), self.reader(member));
        let part = match place {
            Place::Whole => None,
            Place::Each => Some(quote!(#shape.nth(#row, 0))),
            Place::Position(_) if self.needs.arguments[*argument].arity == Some(1) => {
                Some(quote!(#row))
            }
            Place::Position(at) => Some(quote!(#shape.at::<_, #at>(#row))),
            Place::Field(path) => {
                let fields = path
                    .split('.')
                    .map(|name| field(name, Span::call_site().located_at(self.text)));
                Some(quote!(&#row #(.#fields)*))
            }
        };
        let probed = match part {
            Some(part) => quote!(let (#pick, #probe) = #rows.part(|#row| #part);),
            None => quote!(let #probe = #given::probe(#own);),
        };
        quote!(#probed let mut #reader = (&&&&&&&#probe).fo_check_reader(#given::OWN_SPACES + #member);)
    }

    /// Lets keys of one type share their codes: first from class to class, and then within each.
    fn shared(&self) -> TokenStream {
        let (anchor, given) = (|at: usize| self.needs.members[at].anchor, &self.given);
        let anchors = Vec::from_iter(self.readers().filter(|&at| anchor(at) == at));
        let across = anchors
            .iter()
            .flat_map(|&b| anchors.iter().take_while(move |&&a| a < b).map(move |&a| (a, b)));
        let within = self
            .readers()
            .map(|at| (anchor(at), at))
            .filter(|it| it.0 != it.1 && anchors.contains(&it.0));
        let share = |(from, to)| {
            let (from, to) = (self.reader(from), self.reader(to));
            quote!(#given::Both(&#from, &mut #to).fo_check_share();)
        };
        across.chain(within).map(share).collect()
    }

    fn item(&self, member: usize) -> TokenStream {
        let (reader, pick, [row]) = (self.reader(member), local("pick", member), locals(["row"]));
        quote!(#reader.item(#pick(#row)))
    }

    /// Reads the relation that an argument is, the elements in its fields, and its columns.
    fn read(&self, argument: usize) -> TokenStream {
        let (usage, given) = (&self.needs.arguments[argument], &self.given);
        let [rows, shape] = ["rows", "shape"].map(|name| local(name, argument));
        let [reading, at, row, cells, table] = locals(["reading", "at", "row", "cells", "table"]);
        let (name, mut code) = (&usage.name, TokenStream::new());
        let mut relation = |fields: TokenStream, arity: TokenStream, pushes: &[TokenStream]| {
            code.extend(quote! {
                #reading.relation((#name, #fields, #arity), &#rows, |#reading, #at, #row, #cells| { #(#pushes)* });
            });
        };
        let (mut positions, mut fields, mut elements, mut columns) =
            (vec![], vec![], vec![], vec![]);
        for (member, own) in
            self.needs.members.iter().enumerate().filter(|it| it.1.argument == argument)
        {
            let (reader, item) = (self.reader(member), self.item(member));
            let push =
                |item: &TokenStream| quote!(#cells.push(#reading.element(#reader.space(), #item)););
            let Place::Field(field) = &own.place else {
                if own.place == Place::Each {
                    let (arity, push) = (
                        quote!(#shape.arity(&#rows.probe())),
                        push(&quote!(#reader.item(#shape.nth(#row, #at)))),
                    );
                    relation(
                        option(None),
                        arity.clone(),
                        &[quote!(for #at in 0..#arity { #push })],
                    );
                }
                positions.push(push(&item));
                continue;
            };
            if own.reads.as_element {
                let number =
                    quote!(#cells.push(#reading.row_element(#given::OWN_SPACES + #member, #at)););
                fields.push(field);
                elements.push(if is_row(own) { number } else { push(&item) });
            }
            let (each, is_spelt) =
                (|value| quote!(#rows.iter().map(|#row| #value)), own.reads.as_text);
            let (codes, values) = (each(quote!(#reading.code_of(#item))), each(item));
            columns.extend(own.reads.as_code.then(|| quote!(#table.codes(#field, #codes);)));
            columns.extend(match (own.reads.as_value, own.reads.as_element) {
                (true, _) => Some(quote!(#table.values(#field, #is_spelt, #values);)),
                (_, is_element) => is_element.then(|| quote!(#table.elements(#field);)),
            });
        }
        if let Some(arity) = usage.arity {
            relation(option(None), quote!(#arity), &positions);
        }
        if usage.has_names || !fields.is_empty() {
            let arity = fields.len();
            relation(option(Some(quote!(&[#(#fields),*]))), quote!(#arity), &elements);
        }
        let count = columns.len();
        code.extend(usage.has_rows.then(|| {
            quote! {
                #reading.table(#name, #rows.len(), &mut |#reading| {
                    let mut #table = #given::Table::new(#name, #rows.len(), #count)?;
                    #(#columns)*
                    #table.finish()
                });
            }
        }));
        code
    }

    /// The marks, the constants and the parameters, which all need the elements.
    fn constants(&self) -> TokenStream {
        let (needs, [reading], mut code) = (self.needs, locals(["reading"]), TokenStream::new());
        for (method, all) in [("mark", &needs.marks), ("constant", &needs.constants)] {
            for (text, member) in all {
                let (method, reader) = (format_ident!("{method}"), self.reader(*member));
                code.extend(quote!(#reading.#method(#text, #reader.space());));
            }
        }
        for (member, own) in
            needs.members.iter().enumerate().filter(|it| it.1.place == Place::Whole)
        {
            let (name, reader) = (&needs.arguments[own.argument].name, self.reader(member));
            let value = local("argument", own.argument);
            code.extend(quote!(#reading.parameter(#name, #reader.space(), &#reader.item(#value));));
        }
        code
    }

    fn rule(&self, planned: usize) -> TokenStream {
        let entry = self.entries[planned];
        quote!(fo_check_plan::rule(#entry))
    }

    /// A closure from a tuple of cells to the program's values. `row` makes that of an argument and a cell.
    fn values(
        &self,
        sorts: &[Sort],
        row: impl Fn(usize, TokenStream) -> TokenStream,
    ) -> TokenStream {
        let [reading, cells] = locals(["reading", "cells"]);
        let names = Vec::from_iter((0..sorts.len()).map(|at| local("value", at)));
        // With `?`, the type of `vec![1, 2]` would be settled too early.
        let values =
            sorts.iter().enumerate().rev().fold(ok(quote!((#(#names),*))), |rest, (at, sort)| {
                let (name, cell) = (&names[at], quote!(#cells[#at]));
                let value = match *sort {
                    Sort::Row(argument) => ok(row(argument, cell)),
                    Sort::Element(member) => self.answer(member, cell),
                };
                quote!(#value.and_then(|#name| #rest))
            });
        quote!(|#reading, #cells| #values)
    }

    /// The program's value for an element, or an error.
    fn answer(&self, member: usize, element: TokenStream) -> TokenStream {
        let (reader, [reading]) = (self.reader(member), locals(["reading"]));
        quote_spanned!(self.span(self.needs.members[member].argument)=> #reader.answer(#reading, #element))
    }

    fn test(&self, Test { argument, sorts, demand }: &Test) -> TokenStream {
        let ([reading], name) = (locals(["reading"]), &self.needs.arguments[*argument].name);
        let values = self.values(sorts, |table, cell| {
            let rows = local("rows", table);
            quote!(#rows.get(#reading.number(#cell)))
        });
        let names = Vec::from_iter((0..sorts.len()).map(|at| local("value", at)));
        let lent = names.iter().zip(sorts).map(|(name, sort)| match sort {
            Sort::Row(_) => quote!(#name),
            Sort::Element(_) => quote!(&#name),
        });
        let (Written { value: body, parameters, .. }, span) =
            (&self.written[*argument], self.span(*argument));
        let (body, is_test) = match parameters {
            Some(parameters) => {
                let bindings = parameters.iter().zip(lent).map(|(parameter, lent)| {
                    let own = &parameter.tokens;
                    match parameter.is_by_value {
                        true => {
                            quote_spanned!(span=> let #own = ::core::clone::Clone::clone(#lent);)
                        }
                        false => quote_spanned!(span=> let #own = #lent;),
                    }
                });
                (quote!(#(#bindings)* #body), quote!(true))
            }
            None => {
                let [test, is_test] = ["test", "is_test"]
                    .map(|it| Ident::new(&local(it, argument).to_string(), span));
                (quote_spanned!(span=> #test(#(#lent),*)), quote!(#is_test))
            }
        };
        let (rule, arity) = (self.rule(*demand), sorts.len());
        quote! {
            if #is_test {
                #reading.test((#name, #rule, #arity), #values, |(#(#names),*)| { #body });
            }
        }
    }

    fn answers(&self, Goal { query, sorts, .. }: &Goal) -> TokenStream {
        let values = self.values(sorts, |table, cell| {
            let (own, span) = (local("argument", table), self.span(table));
            quote_spanned!(span=> #own.answer(#cell))
        });
        let ([reading, found], rule, arity) =
            (locals(["reading", "found"]), query.map(|it| self.rule(it)), sorts.len());
        quote!(let #found = #reading.find((#rule, #arity), #values); #found)
    }

    fn assertions(&self) -> TokenStream {
        let (given, [reading, at, cell, report]) =
            (&self.given, locals(["reading", "at", "cell", "report"]));
        let each = self.needs.goals.iter().map(|Goal { text, check, query, sorts, about }| {
            let arms = sorts.iter().enumerate().map(|(place, sort)| match *sort {
                Sort::Row(table) => {
                    let (name, rows) = (&self.needs.arguments[table].name, local("rows", table));
                    let text = quote!(#given::Shown(#rows.get(#cell)).fo_check_text());
                    let text = ok(quote!(::std::format!("{}[{}] = {}", #name, #cell, #text)));
                    quote!(#place => #text,)
                }
                Sort::Element(member) => {
                    let value = self.answer(member, quote!(#cell));
                    quote!(#place => #value.map(|#cell| #given::Shown(&#cell).fo_check_text()),)
                }
            });
            let none = ok(quote!(::std::string::String::new()));
            let shown = quote!(match #at { #(#arms)* _ => #none });
            let [check, query] = [check, query].map(|rule| option(rule.map(|it| self.rule(it))));
            let table = sorts.iter().find_map(|it| if let Sort::Row(table) = *it { Some(local("rows", table)) } else { None });
            let allowed = match about.allowance {
                Some(Allowance::Share(parts)) => quote!(#table.share(#parts)),
                other => Literal::u64_unsuffixed(other.map_or(0, |it| it.of(0))).into_token_stream(),
            };
            let report = option((!about.is_advice).then(|| quote!(&mut #report)));
            quote!(#reading.assert((#text, #check, #query, #allowed), &|#reading, #at, #cell| #shown, #report);)
        });
        quote! {
            #[allow(unused_mut, reason = "advice adds nothing to it")]
            let mut #report = ::std::string::String::new();
            #(#each)*
            if !#report.is_empty() {
                ::core::panic!("{}", #report);
            }
        }
    }
}

/// The token for a field of a struct or a tuple.
fn field(name: &str, span: Span) -> proc_macro2::TokenTree {
    let mut token: proc_macro2::TokenTree = match name.parse() {
        Ok(position) => Literal::u16_unsuffixed(position).into(),
        Err(_) if emit::is_identifier(name) => Ident::new(name, span).into(),
        Err(_) => Ident::new_raw(name, span).into(),
    };
    token.set_span(span);
    token
}
