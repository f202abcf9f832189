//! The stage that a file's name suggests, by the table that the JavaScript API reads.

use compiler::{Setting, Value};

use crate::json::{entries, items};

const SUFFIXES: &str = include_str!("../../../../src/stage-suffixes.json");

/// A stage of an earlier group comes first; then `name` before `path`; then the last suffix.
pub fn from_name(name: &str, path: &str) -> Option<String> {
    let groups = Value::parse(SUFFIXES).expect("the table is JSON");
    entries(&groups).iter().find_map(|(_, group)| {
        [name, path].into_iter().flat_map(suffixes).find_map(|suffix| {
            let is_it = |known| <&str>::read(known).is_some_and(|it| it.eq_ignore_ascii_case(suffix));
            entries(group).iter().find(|(_, known)| items(known).iter().any(is_it)).map(|(stage, _)| stage.to_string())
        })
    })
}

/// From the last to the first.
fn suffixes(path: &str) -> impl Iterator<Item = &str> {
    let name = path.rsplit(['/', '\\']).next().unwrap_or(path);
    name.split_once('.').into_iter().flat_map(|(_, suffixes)| suffixes.rsplit('.'))
}
