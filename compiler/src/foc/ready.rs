//! The rule sets that `foc` carries, so that a user needs no checkout.

use std::path::Path;

use fo_check_runtime::Result;
use fo_check_runtime::cli::usage;
use fo_check_text::printable;

/// Each set's name, its subject and its text.
const SETS: [(&str, &str, &str); 3] = [
    ("gtfs", "a transit feed", include_str!("../../rules/gtfs.fo")),
    ("osm", "the roads of an OpenStreetMap extract", include_str!("../../rules/osm.fo")),
    ("solids", "a mesh that should be a closed surface", include_str!("../../rules/solids.fo")),
];

pub fn find(name: &str) -> Option<&'static str> {
    SETS.iter().find(|set| set.0 == name).map(|set| set.2)
}

fn text(name: &str) -> Result<&'static str> {
    let names = SETS.map(|set| set.0).join(", ");
    let missing =
        || usage(format!("there is no rule set `{}`; there are {names}", printable(name)));
    find(name).ok_or_else(missing)
}

/// One set's text, or else the list of all.
pub fn shown(name: Option<&str>) -> Result<String> {
    let list = || SETS.map(|(name, subject, _)| format!("{name:8}{subject}")).join("\n");
    name.map_or_else(
        || Ok(list()),
        |name| Ok(text(name.trim_start_matches('@'))?.trim_end().into()),
    )
}

/// The set that an argument such as `@gtfs` stands for, unless a file has that very name.
pub fn named(argument: &Path) -> Option<Result<&'static str>> {
    Some(text(argument.to_str()?.strip_prefix('@').filter(|_| !argument.exists())?))
}
