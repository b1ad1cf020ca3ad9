//! Loops as a struct that borrows what they read, with one small method for each quantifier.

use fo_check_plan::kind::Graph;
use fo_check_plan::loops::{
    Equal, Floor, Keyed, Levels, List, Pivot, Search, Searches, Shortcut, Side, Source,
};
use fo_check_plan::{Atom, Formula, Id, Variable};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::fields::{Fields, Struct};
use super::names::{doc, variables};
use super::number;
use crate::plan::Rules;

/// Longer runs of `&&` or `||` are grouped, since rustc recurses along them.
const RUN: usize = 64;

pub(super) struct Nest<'a> {
    searches: &'a Searches,
    variables: Vec<Ident>,
    fields: Fields<'a>,
}

/// A conjunction, or else a disjunction, of expressions that bind at least as tightly.
fn joined(conjunction: bool, operands: Vec<TokenStream>) -> TokenStream {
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
        Self { searches, variables, fields }
    }

    /// The `function` that sweeps a stage's elements, and the struct `name` that it uses.
    pub fn stage(mut self, function: &Ident, name: &Ident, test: &Formula) -> TokenStream {
        let (x, test) = (self.variable(0), self.test(test));
        let holds = quote!(#[inline] fn holds(&self, w: &mut Worker, #x: u32) -> bool { #test });
        let (items, value) = self.finish(name, holds);
        quote! {
            fn #function(inputs: &Inputs, driver: Sweep<'_>) -> Result<Set> {
                let loops = #value;
                driver.each(|w, element| loops.holds(w, element))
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
            fn #function(inputs: &Inputs, driver: Lister<'_>) -> Result<Found> {
                let loops = #value;
                driver.each(&|w, first, rows| loops.extend(w, rows, first))
            }
            #items
        }
    }

    /// The struct with its methods, and an expression for it.
    fn finish(mut self, name: &Ident, entry: TokenStream) -> (TokenStream, TokenStream) {
        let methods =
            Vec::from_iter(self.searches.all.iter().rev().map(|search| self.search(search)));
        let Struct { declaration, in_impl, value } = self.fields.finish(name);
        (quote!(#declaration impl #in_impl { #entry #(#methods)* }), value)
    }

    fn variable(&self, variable: Variable) -> Ident {
        self.variables[variable as usize].clone()
    }

    fn list(&mut self, list: List) -> TokenStream {
        let (side, owner) = (self.fields.side(list.side), self.variable(list.owner));
        quote!(#side.of(#owner))
    }

    fn keyed(&mut self, Keyed { index, key }: &Keyed) -> TokenStream {
        let index = self.fields.index(*index);
        let key = self.slice(key);
        quote!(#index.of(#key))
    }

    /// The arguments that describe a ball.
    fn ball(&mut self, graph: Id<Graph>, centre: Variable, radius: u32) -> TokenStream {
        let (ball, graph) = (self.searches.ball(graph, centre), self.fields.graph(graph));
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
            Source::Ball { graph, centre, radius, among: Some((set, place)), least } => {
                let ball = self.searches.ball(graph, centre);
                let (nearby, centre) = (self.fields.nearby(graph, set), self.variable(centre));
                let (place, ball) = (number(place), number(ball));
                let (least, radius) = (number(least), number(radius));
                quote!(w.any_nearby(#nearby, #place, #ball, #centre, #least..=#radius, #visitor))
            }
            Source::Ball { graph, centre, radius, among: None, .. } => {
                let ball = self.ball(graph, centre, radius);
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
                let (intermediate, then) =
                    (self.variable(via.variable), self.source(&via.then, visitor));
                let then = match via.among.map(|set| self.fields.set(set)) {
                    Some(set) if has_branches(&via.then) => {
                        quote!(#set.has(#intermediate) && (#then))
                    }
                    Some(set) => quote!(#set.has(#intermediate) && #then),
                    None => then,
                };
                self.source(&via.first, &quote!(|w, #intermediate| #then))
            }
            Source::Sparing { list, spare, variable, ref weights } => {
                let (list, spare, weight) = (self.list(list), number(spare), self.weight(weights));
                let intermediate = self.variable(variable);
                quote!(w.any_but_heaviest(#list, #spare, |#intermediate| #weight, #visitor))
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
        let then = if matches!(pivot.then, Source::Pivot(_)) { quote!({ #then }) } else { then };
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
    fn operand(&mut self, test: &Formula, conjunction: bool) -> TokenStream {
        let loose = matches!(
            test,
            Formula::Any(_) | Formula::Atom(Atom::Shortcut(Shortcut::Long { if_simple: true, .. }))
        );
        let code = self.test(test);
        if conjunction && loose { quote!((#code)) } else { code }
    }

    fn test(&mut self, test: &Formula) -> TokenStream {
        match test {
            Formula::Atom(atom) => self.atom(atom),
            &Formula::Loop(search) => {
                let (name, parameters) = self.method(&self.searches.all[search]);
                quote!(self.#name(w #(, #parameters)*))
            }
            Formula::Not(inner) => self.negation(inner),
            Formula::All(tests) => {
                joined(true, tests.iter().map(|test| self.operand(test, true)).collect())
            }
            Formula::Any(tests) => {
                joined(false, tests.iter().map(|test| self.test(test)).collect())
            }
            _ => unreachable!("loops ask other engines by subqueries"),
        }
    }

    fn slice(&self, variables: &[Variable]) -> TokenStream {
        let variables = variables.iter().map(|&variable| self.variable(variable));
        quote!(&[#(#variables),*])
    }

    fn atom(&mut self, atom: &Atom) -> TokenStream {
        match *atom {
            Atom::In(set, variable) => {
                let (set, value) = (self.fields.set(set), self.variable(variable));
                quote!(#set.has(#value))
            }
            Atom::Pair(pairs, from, to) => {
                let (List { side, owner }, value) = List::of_pair(pairs, from, to);
                let (side, owner, value) =
                    (self.fields.side(side), self.variable(owner), self.variable(value));
                quote!(#side.has(#owner, #value))
            }
            Atom::Tuple(table, ref row) => {
                let (table, row) = (self.fields.table(table), self.slice(row));
                quote!(#table.has(#row))
            }
            Atom::Equal(a, b) => {
                let (a, b) = (self.variable(a), self.variable(b));
                quote!(#a == #b)
            }
            Atom::Near(graph, centre, other, radius) => {
                let (ball, other) = (self.ball(graph, centre, radius), self.variable(other));
                quote!(w.near(#ball, #other))
            }
            Atom::Subquery(subquery, ref arguments) => {
                let (subquery, arguments) = (self.fields.subquery(subquery), self.slice(arguments));
                quote!(w.ask(#subquery, #arguments))
            }
            Atom::Shortcut(ref shortcut) => self.shortcut(shortcut),
            _ => unreachable!("loops ask other engines by subqueries"),
        }
    }

    fn shortcut(&mut self, shortcut: &Shortcut) -> TokenStream {
        match *shortcut {
            Shortcut::Long { list, count, if_simple } => {
                let unless = if_simple
                    .then(|| self.fields.side(list.side))
                    .map(|edges| quote!(|| !#edges.is_simple()));
                let (list, count) = (self.list(list), number(count));
                quote!(#list.len() >= #count #unless)
            }
            Shortcut::Subset(part, whole) => {
                let (part, whole) = (self.list(part), self.list(whole));
                quote!(subset(w, #part, #whole))
            }
            Shortcut::Same(one, other) => {
                let (one, other) = (self.list(one), self.list(other));
                quote!(same(w, #one, #other))
            }
            Shortcut::Report(ref orbit) => {
                let orbit = self.slice(orbit);
                quote!(w.report(#orbit))
            }
            Shortcut::Certain(core) => {
                let core = self.fields.core(core);
                quote!(#core.is_certain())
            }
        }
    }

    fn negation(&mut self, test: &Formula) -> TokenStream {
        if let Formula::Atom(Atom::Equal(a, b)) = *test {
            let (a, b) = (self.variable(a), self.variable(b));
            return quote!(#a != #b);
        }
        let code = self.test(test);
        let is_loose = matches!(
            test,
            Formula::All(_)
                | Formula::Any(_)
                | Formula::Atom(Atom::Shortcut(Shortcut::Long { .. }))
        );
        if is_loose { quote!(!(#code)) } else { quote!(!#code) }
    }
}
