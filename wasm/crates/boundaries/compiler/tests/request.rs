use compiler::{Request, Setting, Stage, Target, Value};

/// Run with `UPDATE=1` to write the file.
#[test]
fn typescript_has_the_same_settings() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../../../src/settings.ts");
    let expected = format!(
        "// Generated from the compiler crate's `Request`: run `UPDATE=1 cargo test -p compiler --test request` in wasm/.\n\
         export interface Settings {}\n",
        Request::typescript()
    );
    if std::env::var_os("UPDATE").is_some() {
        std::fs::write(path, &expected).unwrap();
    }
    assert_eq!(std::fs::read_to_string(path).unwrap().replace("\r\n", "\n"), expected, "run again with UPDATE=1");
}

#[test]
fn reads_lists_maps_and_escapes() {
    let json = r#" { "stage": "fragment", "targets": ["msl", "wgsl"], "name": "a\\b\"\n\u00e9\ud83d\ude00\ud83d\u0041é",
        "defines": { "B": true, "A": -1.5e+21, "C": false, "D(x)": "false" }, "hlslVersion": 2018 } "#;
    let value = Value::parse(json).unwrap();
    let request = Request::from_json(&value).unwrap();
    assert_eq!(request.name, "a\\b\"\né😀\u{fffd}Aé");
    assert_eq!(request.stage.map(Stage::name), Some("fragment"));
    assert_eq!(request.targets, [Target::Msl, Target::Wgsl]);
    assert_eq!(request.defines.0, [("B", "1"), ("A", "-1.5e+21"), ("D(x)", "false")]);
    assert!(!request.language().is_2021());
}

#[test]
fn refuses_what_it_does_not_know() {
    let fault = |json: &str| Value::parse(json).and_then(|value| Request::from_json(&value).map(drop)).unwrap_err();
    assert_eq!(fault(r#"{"stage":"mesh!"}"#), "the setting stage has a wrong value");
    assert_eq!(fault(r#"{"debug":"true"}"#), "the setting debug has a wrong value");
    assert_eq!(fault(r#"{"fast":true}"#), "there is no setting fast");
    for json in ["", "{", r#"{"a" 1}"#, r#"{"a":1,}"#, "[1 2]", "{} x", r#""\x""#, r#""\u00é""#, &"[".repeat(9999)] {
        assert!(fault(json).starts_with("the request is not JSON"), "{json}");
    }
}
