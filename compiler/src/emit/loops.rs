//! Loops as a struct that borrows what they read, with one small method for each quantifier.

use fo_check_plan::Id;
use fo_check_plan::kind::Graph;
use fo_check_plan::loops::{
    Equal, Floor, Keyed, Levels, List, Pivot, Search, Searches, Side, Source, Test, Variable,
};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::fields::{Fields, Struct};
use super::names::{doc, variables};
use super::number;
use crate::plan::Rules;

/// Longer runs of `&&` or `||` are grouped, since rustc recurses along them.
const RUN: usize = 64;

pub(super) struct Nest<'a> {
    searches: &'a [Search],
    variables: Vec<Ident>,
    fields: Fields<'a>,
}

/// A conjunction, or else a disjunction, of expressions that bind at least as tightly.
pub(super) fn joined(conjunction: bool, operands: Vec<TokenStream>) -> TokenStream {
    match operands.len() {
        0 => quote!(#conjunction),
        1..=RUN if conjunction => quote!(#(#operands)&&*),
        1..=RUN => quote!(#(#operands)||*),
        _ => {
            let groups = operands.chunks(RUN).map(|group| joined(conjunction, group.to_vec()));
            joined(conjunction, groups.map(|group| quote!((#group))).collect())
        }
    }
}

/// Whether the source's code names its visitor more than once.
fn has_branches(source: &Source) -> bool {
    match source {
        Source::Via(via) => has_branches(&via.then),
        source => matches!(source, Source::Union(_) | Source::Pivot(_)),
    }
}

impl<'a> Nest<'a> {
    pub fn new(plan: &'a Rules, searches: &'a Searches) -> Self {
        let (variables, fields) = (variables(&searches.names), Fields::new(plan));
        Self { searches: &searches.all, variables, fields }
    }

    /// The `function` that sweeps a stage's elements, and the struct `name` that it uses.
    pub fn stage(mut self, function: &Ident, name: &Ident, test: &Test) -> TokenStream {
        let (x, test) = (self.variable(0), self.test(test));
        let holds = quote!(#[inline] fn holds(&self, w: &mut Worker, #x: u32) -> bool { #test });
        let (items, value) = self.finish(name, holds);
        quote! {
            fn #function(inputs: &Inputs, sweep: Sweep<'_>) -> Result<Set> {
                let loops = #value;
                sweep.each(|w, element| loops.holds(w, element))
            }
            #items
        }
    }

    /// The same for the `function` that lists a query's answers.
    pub fn listing(mut self, function: &Ident, name: &Ident, listing: &Levels) -> TokenStream {
        let head = listing.head.iter().map(|&variable| self.variable(variable));
        let mut code = quote!(rows.push(&[#(#head),*]););
        for level in listing.levels.iter().rev() {
            let (y, test) = (self.variable(level.variable), self.test(&level.test));
            let visit = quote!(|w: &mut Worker, #y: u32| { if #test { found.push(#y); } false });
            let find = self.source(&level.source, &quote!(&mut visit));
            let find = quote!(let mut visit = #visit; #find);
            code = quote!(for #y in w.distinct(|w, found| { #find }) { #code });
        }
        let x = self.variable(0);
        let extend = quote! {
            /// Adds every answer that has this value.
            fn extend(&self, w: &mut Worker, rows: &mut Listing<'_>, #x: u32) { #code }
        };
        let (items, value) = self.finish(name, extend);
        quote! {
            fn #function(inputs: &Inputs, lister: Lister<'_>) -> Result<Found> {
                let loops = #value;
                lister.each(&|w, first, rows| loops.extend(w, rows, first))
            }
            #items
        }
    }

    /// The struct with its methods, and an expression for it.
    fn finish(mut self, name: &Ident, entry: TokenStream) -> (TokenStream, TokenStream) {
        let methods = Vec::from_iter(self.searches.iter().rev().map(|search| self.search(search)));
        let Struct { declaration, in_impl, value } = self.fields.finish(name);
        (quote!(#declaration impl #in_impl { #entry #(#methods)* }), value)
    }

    fn variable(&self, variable: Variable) -> Ident {
        self.variables[variable].clone()
    }

    fn list(&mut self, list: List) -> TokenStream {
        let (side, owner) = (self.fields.side(list.side), self.variable(list.owner));
        quote!(#side.of(#owner))
    }

    fn keyed(&mut self, Keyed { index, key }: &Keyed) -> TokenStream {
        let index = self.fields.index(*index);
        let key = key.iter().map(|&variable| self.variable(variable));
        quote!(#index.of(&[#(#key),*]))
    }

    /// The arguments that describe a ball.
    fn ball(
        &mut self,
        graph: Id<Graph>,
        ball: usize,
        centre: Variable,
        radius: u32,
    ) -> TokenStream {
        let graph = self.fields.graph(graph);
        let (ball, centre, radius) = (number(ball), self.variable(centre), number(radius));
        quote!(#graph, #ball, #centre, #radius)
    }

    fn method(&self, search: &Search) -> (Ident, Vec<Ident>) {
        let parameters = search.parameters.iter().map(|&variable| self.variable(variable));
        (format_ident!("exists_{}", self.variable(search.variable)), parameters.collect())
    }

    fn search(&mut self, search: &Search) -> TokenStream {
        let ((name, parameters), y) = (self.method(search), self.variable(search.variable));
        let (count, comment) = (number(search.count), doc(&search.formula));
        let mut helper = None;
        let mut body = if search.count == 1 {
            self.test(&search.body)
        } else {
            self.operand(&search.body, true)
        };
        if has_branches(&search.source) {
            let (fits, test) = (format_ident!("fits_{y}"), self.test(&search.body));
            helper = Some(quote! {
                #[inline(always)]
                fn #fits(&self, w: &mut Worker #(, #parameters: u32)*, #y: u32) -> bool { #test }
            });
            body = quote!(self.#fits(w #(, #parameters)*, #y));
        }
        let (counter, visit) = match (search.count, search.source.is_distinct()) {
            (1, _) => (None, body),
            (_, true) => (
                Some(quote!(let mut left: u32 = #count;)),
                quote!(#body && { left -= 1; left == 0 }),
            ),
            _ => (Some(quote!(let mut hits = Hits::new(#count);)), quote!(#body && hits.add(#y))),
        };
        let code = self.source(&search.source, &quote!(|w, #y| #visit));
        let mut code = quote!(#counter #code);
        if search.recurs {
            let id = number(search.variable);
            code = quote!(w.recall(&[#id #(, #parameters)*], |w| { #code }));
        }
        quote! {
            #comment
            #[inline]
            fn #name(&self, w: &mut Worker #(, #parameters: u32)*) -> bool { #code }
            #helper
        }
    }

    /// Statements that call the closure `visitor` with each value of the source, until it is true.
    fn source(&mut self, source: &Source, visitor: &TokenStream) -> TokenStream {
        match *source {
            Source::One(variable) => {
                let value = self.variable(variable);
                quote!(w.any([#value], #visitor))
            }
            Source::Lists(ref lists, ref keyed, ref floor) => {
                let mut lists = Vec::from_iter(lists.iter().map(|&list| self.list(list)));
                lists.extend(keyed.iter().map(|keyed| self.keyed(keyed)));
                match (&lists[..], floor.as_ref().map(|floor| self.floor(floor))) {
                    ([only], None) => quote!(w.any(#only, #visitor)),
                    (lists, None) => quote!(w.any_common(&[#(#lists),*], 0, #visitor)),
                    (lists, Some(least)) => quote!(w.any_common(&[#(#lists),*], #least, #visitor)),
                }
            }
            Source::Ball { graph, ball, centre, radius, among: Some((set, place)), least } => {
                let (nearby, centre) = (self.fields.nearby(graph, set), self.variable(centre));
                let (place, ball) = (number(place), number(ball));
                let (least, radius) = (number(least), number(radius));
                quote!(w.any_nearby(#nearby, #place, #ball, #centre, #least..=#radius, #visitor))
            }
            Source::Ball { graph, ball, centre, radius, among: None, .. } => {
                let ball = self.ball(graph, ball, centre, radius);
                quote!(w.any_near(#ball, #visitor))
            }
            Source::Core(core) => {
                let core = self.fields.core(core);
                quote!(w.any(#core.elements(), #visitor))
            }
            Source::Classes { core, variable, ref test } => {
                let (core, y, test) =
                    (self.fields.core(core), self.variable(variable), self.test(test));
                quote!(w.any_member(#core, |w, #y| #test, #visitor))
            }
            Source::Union(ref sources) => {
                joined(false, sources.iter().map(|s| self.source(s, visitor)).collect())
            }
            Source::Via(ref via) => {
                let (stone, then) = (self.variable(via.variable), self.source(&via.then, visitor));
                let then = match via.among.map(|set| self.fields.set(set)) {
                    Some(set) if has_branches(&via.then) => quote!(#set.has(#stone) && (#then)),
                    Some(set) => quote!(#set.has(#stone) && #then),
                    None => then,
                };
                self.source(&via.first, &quote!(|w, #stone| #then))
            }
            Source::Sparing { list, spare, variable, ref weights } => {
                let (list, spare, weight) = (self.list(list), number(spare), self.weight(weights));
                let stone = self.variable(variable);
                quote!(w.any_but_heaviest(#list, #spare, |#stone| #weight, #visitor))
            }
            Source::Pivot(ref pivot) => self.pivot(pivot, visitor),
        }
    }

    fn floor(&mut self, floor: &Floor) -> TokenStream {
        let (after, mut relation) =
            (self.variable(floor.after), |pairs| self.fields.side(Side { pairs, backward: false }));
        let mut least = match floor.equal {
            Equal::Maybe => quote!(#after),
            Equal::Never => quote!(#after + 1),
            Equal::IfLooped(pairs) => {
                let edges = relation(pairs);
                quote!(#edges.next_to(#after))
            }
        };
        for edges in floor.provided.iter().copied().map(relation) {
            least = quote!(#edges.if_symmetric(#least));
        }
        least
    }

    fn weight(&mut self, lists: &[List]) -> TokenStream {
        let lists = Vec::from_iter(lists.iter().map(|&list| self.list(list)));
        if lists.is_empty() { quote!(0) } else { quote!(#(#lists.len())+*) }
    }

    fn pivot(&mut self, pivot: &Pivot, visitor: &TokenStream) -> TokenStream {
        let (z, weight) = (self.variable(pivot.variable), self.weight(&pivot.weights));
        let mut offer =
            Vec::from_iter((!pivot.test.is(true)).then(|| self.operand(&pivot.test, true)));
        offer.push(quote!(lightest.offer(#z, #weight)));
        let offer = joined(true, offer);
        let look = self.source(&pivot.candidates, &quote!(|w, #z| #offer));
        let (then, otherwise) =
            (self.source(&pivot.then, visitor), self.source(&pivot.otherwise, visitor));
        quote! {
            let mut lightest = Lightest::default();
            let _ = #look;
            match lightest.element() {
                Some(#z) => #then,
                None => #otherwise,
            }
        }
    }

    /// A test inside a conjunction, or else a disjunction.
    fn operand(&mut self, test: &Test, conjunction: bool) -> TokenStream {
        let loose = matches!(test, Test::Any(_) | Test::Long { if_simple: true, .. });
        let code = self.test(test);
        if conjunction && loose { quote!((#code)) } else { code }
    }

    fn test(&mut self, test: &Test) -> TokenStream {
        match *test {
            Test::In(set, variable) => {
                let (set, value) = (self.fields.set(set), self.variable(variable));
                quote!(#set.has(#value))
            }
            Test::Listed(list, variable) => {
                let (side, owner, value) = (
                    self.fields.side(list.side),
                    self.variable(list.owner),
                    self.variable(variable),
                );
                quote!(#side.has(#owner, #value))
            }
            Test::Row(table, ref row) => {
                let table = self.fields.table(table);
                let row = row.iter().map(|&variable| self.variable(variable));
                quote!(#table.has(&[#(#row),*]))
            }
            Test::Equal(a, b) => {
                let (a, b) = (self.variable(a), self.variable(b));
                quote!(#a == #b)
            }
            Test::Long { list, count, if_simple } => {
                let unless = if_simple
                    .then(|| self.fields.side(list.side))
                    .map(|edges| quote!(|| !#edges.is_simple()));
                let (list, count) = (self.list(list), number(count));
                quote!(#list.len() >= #count #unless)
            }
            Test::Near { graph, ball, centre, radius, other } => {
                let (ball, other) = (self.ball(graph, ball, centre, radius), self.variable(other));
                quote!(w.near(#ball, #other))
            }
            Test::Subset(part, whole) => {
                let (part, whole) = (self.list(part), self.list(whole));
                quote!(subset(w, #part, #whole))
            }
            Test::Same(one, other) => {
                let (one, other) = (self.list(one), self.list(other));
                quote!(same(w, #one, #other))
            }
            Test::Report(ref orbit) => {
                let orbit = orbit.iter().map(|&variable| self.variable(variable));
                quote!(w.report(&[#(#orbit),*]))
            }
            Test::Certain(core) => {
                let core = self.fields.core(core);
                quote!(#core.is_certain())
            }
            Test::Search(search) => {
                let (name, parameters) = self.method(&self.searches[search]);
                quote!(self.#name(w #(, #parameters)*))
            }
            Test::Not(ref inner) => self.negation(inner),
            Test::All(ref tests) => {
                joined(true, tests.iter().map(|test| self.operand(test, true)).collect())
            }
            Test::Any(ref tests) => {
                joined(false, tests.iter().map(|test| self.test(test)).collect())
            }
        }
    }

    fn negation(&mut self, test: &Test) -> TokenStream {
        if let Test::Equal(a, b) = *test {
            let (a, b) = (self.variable(a), self.variable(b));
            return quote!(#a != #b);
        }
        let code = self.test(test);
        if matches!(test, Test::All(_) | Test::Any(_) | Test::Long { .. }) {
            quote!(!(#code))
        } else {
            quote!(!#code)
        }
    }
}
