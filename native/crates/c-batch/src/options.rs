//! Options as C gives them: the JavaScript API's, in JSON.

use compiler::{Setting, Value};

use crate::json::{entries, field, text};
use crate::stage;

/// Settings of the compiler's request that are no options.
const DERIVED: &[&str] = &[
    "name",
    "path",
    "fallbackStage",
    "library",
    "searchDirs",
    "tables",
    "hasDefaultTargets",
    "findEntryPoints",
    "rootSignatureAlone",
    "preprocessOnly",
];

pub fn parse(json: Option<&str>) -> Result<Value<'_>, String> {
    let value = Value::parse(json.unwrap_or("{}")).map_err(|error| error.replace("the request is", "options is"))?;
    match value {
        Value::Map(_) => Ok(value),
        _ => Err("options must be a JSON object".into()),
    }
}

/// Objects, such as `defines`, are merged name by name. Anything else of `own` replaces what is shared.
pub fn merged<'a>(shared: &Value<'a>, own: Value<'a>) -> Value<'a> {
    match (shared, own) {
        (Value::Map(shared), Value::Map(own)) => {
            let mut all = shared.clone();
            for (key, value) in own {
                match all.iter_mut().find(|(known, _)| *known == key) {
                    Some((_, known)) => *known = merged(known, value),
                    None => all.push((key, value)),
                }
            }
            Value::Map(all)
        }
        (_, own) => own,
    }
}

/// The request's settings, and `includeDirs`.
pub fn split<'a>(options: &'a Value<'a>, name: &str, path: &str) -> Result<(Value<'a>, Vec<&'a str>), String> {
    let (mut settings, mut folders) = (Vec::new(), Vec::new());
    for (key, value) in entries(options) {
        match &**key {
            "includeDirs" => folders = Setting::read(value).ok_or("the setting includeDirs has a wrong value")?,
            "stage" if text(value) == "library" => settings.push(("library".into(), Value::Word("true"))),
            _ if DERIVED.contains(&&**key) => return Err(format!("there is no setting {key}")),
            _ => settings.push((key.clone(), value.clone())),
        }
    }
    let has = |wanted| entries(options).iter().any(|(key, _)| key == wanted);
    if !has("targets") {
        return Err(r#"options must name the targets, as in {"targets": ["spirv"]}"#.into());
    }
    match stage::from_name(name, path).filter(|_| !has("stage")) {
        Some(stage) if stage != "library" => settings.push(("fallbackStage".into(), Value::Text(stage.into()))),
        Some(_) if text(field(options, "convention")) == "native" && !has("entryPoint") => {
            settings.push(("library".into(), Value::Word("true")));
        }
        _ => {}
    }
    Ok((Value::Map(settings), folders))
}
