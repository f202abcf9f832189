//! The metadata of a shader whose targets do not all have the same interface.

use crate::Json;

/// The metadata of some targets.
#[derive(Clone, Debug)]
pub struct View {
    pub targets: Vec<&'static str>,
    pub json: String,
}

impl View {
    /// Without the statistics, and what only WGSL has, which come last.
    fn interface(&self) -> &str {
        self.json.split_once(r#","statistics":{"#).map_or(&self.json, |(before, _)| before)
    }
}

/// The first view, with those that differ from it under `views`. Of several with one interface, the first gives the statistics.
pub fn combine(views: Vec<View>) -> String {
    let mut distinct: Vec<View> = Vec::new();
    for view in views {
        match distinct.iter_mut().find(|known| known.interface() == view.interface()) {
            Some(known) => {
                known.targets.extend(view.targets);
                if let Some(wgsl) = view.json.find(r#","wgsl":{"#) {
                    known.json.pop();
                    known.json.push_str(&view.json[wgsl..]);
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
