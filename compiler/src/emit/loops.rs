//! Loops as a struct that borrows what they read, with one small method for each quantifier.

use indexmap::IndexMap;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::names::{doc, numbered, plain, variables};
use super::number;
use crate::plan::{
    Floor, Inputs, Keyed, List, Listing, Loops, Pivot, Search, Side, Slot, Source, Test,
};

/// Longer runs of `&&` or `||` are grouped, since rustc recurses along them.
const RUN: usize = 64;

pub(super) struct Nest<'a> {
    name: Ident,
    inputs: &'a Inputs,
    loops: &'a Loops,
    variables: Vec<Ident>,
    /// The fields used so far, with their types and values.
    fields: IndexMap<Ident, (TokenStream, TokenStream)>,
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
    pub fn new(name: Ident, inputs: &'a Inputs, loops: &'a Loops) -> Self {
        Self { name, inputs, loops, variables: variables(&loops.slots), fields: IndexMap::new() }
    }

    /// The items for a stage, and an expression for their struct, which has the method `holds`.
    pub fn stage(mut self, test: &Test) -> (TokenStream, TokenStream) {
        let (x, test) = (self.variable(0), self.test(test));
        self.finish(quote!(#[inline] fn holds(&self, w: &mut Worker, #x: u32) -> bool { #test }))
    }

    /// The same for a listing, with the method `extend`.
    pub fn listing(mut self, listing: &Listing) -> (TokenStream, TokenStream) {
        let head = listing.head.iter().map(|&slot| self.variable(slot));
        let mut code = quote!(rows.push(&[#(#head),*]););
        for level in listing.levels.iter().rev() {
            let (y, test) = (self.variable(level.slot), self.test(&level.test));
            let visit = quote!(|w: &mut Worker, #y: u32| { if #test { found.push(#y); } false });
            let find = self.source(&level.source, &quote!(&mut visit));
            let find = quote!(let mut visit = #visit; #find);
            code = quote!(for #y in w.distinct(|w, found| { #find }) { #code });
        }
        let x = self.variable(0);
        self.finish(quote! {
            /// Adds every answer that has this value.
            fn extend(&self, w: &mut Worker, rows: &mut Listing<'_>, #x: u32) { #code }
        })
    }

    fn finish(mut self, entry: TokenStream) -> (TokenStream, TokenStream) {
        let methods: Vec<_> =
            self.loops.searches.iter().rev().map(|search| self.search(search)).collect();
        let (name, fields) = (&self.name, Vec::from_iter(self.fields.keys()));
        let (types, values): (Vec<_>, Vec<_>) = self.fields.values().cloned().unzip();
        let [declared, elided] =
            [quote!(<'a>), quote!(<'_>)].map(|l| (!fields.is_empty()).then_some(l));
        let items = quote! {
            struct #name #declared { #(#fields: #types),* }
            impl #name #elided { #entry #(#methods)* }
        };
        (items, quote!(#name { #(#fields: #values),* }))
    }

    fn variable(&self, slot: Slot) -> Ident {
        self.variables[slot].clone()
    }

    /// A field that borrows the input of the same name.
    fn borrowed(&mut self, name: Ident, kind: TokenStream) -> TokenStream {
        self.fields.insert(name.clone(), (quote!(&'a #kind), quote!(&#name)));
        quote!(self.#name)
    }

    fn side(&mut self, side: Side) -> TokenStream {
        let pairs = self.inputs.relation(side.pairs);
        let mut name = plain(&self.inputs.pairs[side.pairs].patterns[0].relation, "r");
        name.push_str(if side.backward { "_back" } else { "_out" });
        let name =
            if side.pairs == 0 { format_ident!("{name}") } else { numbered(&name, side.pairs) };
        let value =
            if side.backward { quote!(#pairs.backward()) } else { quote!(#pairs.forward()) };
        self.fields.insert(name.clone(), (quote!(Edges<'a>), value));
        quote!(self.#name)
    }

    fn list(&mut self, list: List) -> TokenStream {
        let (side, owner) = (self.side(list.side), self.variable(list.owner));
        quote!(#side.of(#owner))
    }

    fn keyed(&mut self, Keyed { index, key }: &Keyed) -> TokenStream {
        let index = self.borrowed(self.inputs.index(*index), quote!(Index));
        let key = key.iter().map(|&slot| self.variable(slot));
        quote!(#index.of(&[#(#key),*]))
    }

    fn core(&mut self, core: usize) -> TokenStream {
        self.borrowed(self.inputs.core(core), quote!(Core))
    }

    /// The arguments that describe a ball.
    fn ball(&mut self, graph: usize, ball: usize, centre: Slot, radius: u32) -> TokenStream {
        let graph = self.borrowed(self.inputs.graph(graph), quote!(Graph));
        let (ball, centre, radius) = (number(ball), self.variable(centre), number(radius));
        quote!(#graph, #ball, #centre, #radius)
    }

    fn method(&self, search: &Search) -> (Ident, Vec<Ident>) {
        let parameters = search.parameters.iter().map(|&slot| self.variable(slot));
        (format_ident!("exists_{}", self.variable(search.slot)), parameters.collect())
    }

    fn search(&mut self, search: &Search) -> TokenStream {
        let ((name, parameters), y) = (self.method(search), self.variable(search.slot));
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
            let id = number(search.slot);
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
            Source::One(slot) => {
                let value = self.variable(slot);
                quote!(w.any(&[#value], #visitor))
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
            Source::Ball { graph, ball, centre, radius } => {
                let ball = self.ball(graph, ball, centre, radius);
                quote!(w.any_near(#ball, #visitor))
            }
            Source::Core(core) => {
                let core = self.core(core);
                quote!(w.any(#core.elements(), #visitor))
            }
            Source::Classes { core, slot, ref test } => {
                let (core, y, test) = (self.core(core), self.variable(slot), self.test(test));
                quote!(#core.any_member(w, |w, #y| #test, #visitor))
            }
            Source::Union(ref sources) => {
                joined(false, sources.iter().map(|s| self.source(s, visitor)).collect())
            }
            Source::Via(ref via) => {
                let (stone, then) = (self.variable(via.slot), self.source(&via.then, visitor));
                let (Source::Lists(lists, ..), 1..) = (&via.first, via.spare) else {
                    return self.source(&via.first, &quote!(|w, #stone| #then));
                };
                let (list, spare, weight) =
                    (self.list(lists[0]), number(via.spare), self.weight(&via.weights));
                quote!(w.any_but_heaviest(#list, #spare, |#stone| #weight, |w, #stone| #then))
            }
            Source::Pivot(ref pivot) => self.pivot(pivot, visitor),
        }
    }

    fn floor(&mut self, floor: &Floor) -> TokenStream {
        let (after, mut relation) =
            (self.variable(floor.after), |pairs| self.side(Side { pairs, backward: false }));
        let mut least = match floor.joined_by.map(&mut relation) {
            Some(edges) => quote!(#edges.next_to(#after)),
            None if floor.strict => quote!(#after + 1),
            None => quote!(#after),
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
        let (z, weight) = (self.variable(pivot.slot), self.weight(&pivot.weights));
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
            Test::In(set, slot) => {
                let (set, value) =
                    (self.borrowed(self.inputs.set(set), quote!(Set)), self.variable(slot));
                quote!(#set.has(#value))
            }
            Test::Listed(list, slot) => {
                let (side, owner, value) =
                    (self.side(list.side), self.variable(list.owner), self.variable(slot));
                quote!(#side.has(#owner, #value))
            }
            Test::Row(table, ref row) => {
                let table = self.borrowed(self.inputs.table(table), quote!(Table));
                let row = row.iter().map(|&slot| self.variable(slot));
                quote!(#table.has(&[#(#row),*]))
            }
            Test::Equal(a, b) => {
                let (a, b) = (self.variable(a), self.variable(b));
                quote!(#a == #b)
            }
            Test::Long { list, count, if_simple } => {
                let unless = if_simple
                    .then(|| self.side(list.side))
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
            Test::Certain(core) => {
                let core = self.core(core);
                quote!(#core.is_certain())
            }
            Test::Search(search) => {
                let (name, parameters) = self.method(&self.loops.searches[search]);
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
