//! The metadata of a shader whose targets do not all have the same interface.

use crate::Json;

/// The metadata of some targets.
#[derive(Clone, Debug)]
pub struct View {
    pub targets: Vec<&'static str>,
    pub json: String,
}

impl View {
    /// Without its last brace, and without what only WGSL has, which comes last.
    fn interface(&self) -> &str {
        self.json.split_once(r#","wgsl":{"#).map_or(&self.json[..self.json.len() - 1], |(before, _)| before)
    }
}

/// The first view, with those that differ from it under `views`.
pub fn combine(views: Vec<View>) -> String {
    let mut distinct: Vec<View> = Vec::new();
    for view in views {
        match distinct.iter_mut().find(|known| known.interface() == view.interface()) {
            Some(known) => {
                known.targets.extend(view.targets);
                if view.json.len() > known.json.len() {
                    known.json = view.json;
                }
            }
            None => distinct.push(view),
        }
    }
    let mut first = distinct.remove(0).json;
    if !distinct.is_empty() {
        let mut json = Json::with_capacity(first.len());
        json.object(|json| {
            json.key("views").array(&distinct, |json, view| {
                json.object(|json| {
                    json.key("targets").array(view.targets.iter().copied(), Json::string);
                    json.key("metadata").raw(&view.json);
                });
            });
        });
        first.pop();
        first.extend([",", &json.finish()[1..]]);
    }
    first
}
