//! Statements that compile just if the arguments' types suit the rule. Each has a message of its own for when not.

use std::collections::BTreeSet;

use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};

use super::given::Expansion;
use crate::given::{Place, Want};

const FIELDS: &str = "a rule reads integers, floats, `bool`, strings, keys that are `Hash + Eq`, and `Option` of those; \
    a closure can test anything";

impl Expansion<'_> {
    pub(super) fn type_checks(&self) -> TokenStream {
        let (needs, given) = (self.needs, &self.given);
        let mut wants = BTreeSet::from_iter(needs.wants.iter().copied());
        wants.extend(
            self.readers().filter(|&at| needs.members[at].anchor == at).map(|at| (at, Want::Field)),
        );
        // A want that another implies would only repeat its error.
        let is_implied = |&(own, want): &(usize, Want)| {
            want <= Want::Value && wants.iter().any(|it| it.0 == own && it.1 > want)
        };
        let wanted = wants.iter().filter(|it| !is_implied(it)).map(|&(member, want)| {
            let (title, reader, name) =
                (self.title(member), self.reader(member), format_ident!("{want:?}"));
            let (message, note) =
                explained(want, &title, needs.members[member].place == Place::Each);
            self.check(
                member,
                &message,
                note,
                quote!(#given::wanted::<#given::want::#name, _>(&#reader)),
            )
        });
        let pairs =
            needs.alike.iter().filter(|it| it.0 != it.1).map(|&(a, b)| (a.min(b), a.max(b)));
        let alike = BTreeSet::from_iter(pairs).into_iter().map(|(a, b)| {
            let ([first, second], [x, y]) = ([a, b].map(|it| self.title(it)), [a, b].map(|it| self.reader(it)));
            let message = format!("the rule compares {first} with {second}, but they are `{{F}}` and `{{G}}`");
            let note = "any number meets any number, and any string any string, but a key only its own type";
            self.check(b, &message, note, quote!(#given::kinds(&#x, &#y)))
        });
        wanted.chain(alike).collect()
    }

    fn check(&self, member: usize, message: &str, note: &str, kinds: TokenStream) -> TokenStream {
        let (given, span) = (&self.given, self.span(self.needs.members[member].argument));
        let kinds = TokenStream::from_iter(kinds.into_iter().map(|mut token| {
            token.set_span(token.span().located_at(span));
            token
        }));
        let fit = quote_spanned!(span=> fo_check_fit(#kinds););
        quote!({
            #[diagnostic::on_unimplemented(message = #message, label = "in this argument", note = #note)]
            trait SuitsTheRule<F, G> {}
            #[diagnostic::do_not_recommend]
            impl<K: #given::Meets, F, G> SuitsTheRule<F, G> for K {}
            fn fo_check_fit<K: SuitsTheRule<F, G>, F, G>(_: #given::Kinds<K, F, G>) {}
            #fit
        })
    }

    /// A member, as a message names it.
    fn title(&self, member: usize) -> String {
        let member = &self.needs.members[member];
        let usage = &self.needs.arguments[member.argument];
        match (&member.place, &usage.name) {
            (Place::Position(at), name) if usage.arity > Some(1) => {
                format!("position {} of `{name}`", at + 1)
            }
            (Place::Position(_) | Place::Each, name) => format!("an item of `{name}`"),
            (Place::Field(field), name) => format!("`{name}.{field}`"),
            (Place::Whole, name) => format!("`${name}`"),
        }
    }
}

/// A message and a note. `{F}` stands for the type.
fn explained(want: Want, title: &str, is_unnamed: bool) -> (String, &'static str) {
    let (cause, note) = match want {
        Want::Field if is_unnamed => (
            "no atom or variable of the rule reads",
            "leave the argument out, or name it in the rule",
        ),
        Want::Field => ("no rule can read", FIELDS),
        Want::Value => (
            "the rule orders or spells",
            "only numbers and strings have an order and a text; name a field inside, as in `o.\"id.0\"`, or use a closure",
        ),
        Want::Number => (
            "the rule takes a number from",
            "a string is only text, and a key can only be equal to another",
        ),
        Want::Text | Want::Word => (
            "the rule takes a text from",
            "a number has no quotes, and a key is given as a parameter, as in `o.state = $open`",
        ),
        Want::Function => ("the rule has a row as", "only a closure or a function can take a row"),
    };
    (format!("{cause} {title}, which is `{{F}}`"), note)
}
