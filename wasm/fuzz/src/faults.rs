//! A panic ends the run, unless `FUZZ_FAULTS` names a folder: then the first input of each kind of fault is kept there.

use std::path::PathBuf;
use std::sync::{LazyLock, Mutex};

static LAST_PANIC: Mutex<String> = Mutex::new(String::new());

static FOLDER: LazyLock<Option<PathBuf>> = LazyLock::new(|| {
    let folder = std::env::var_os("FUZZ_FAULTS")?;
    std::panic::set_hook(Box::new(|panic| *LAST_PANIC.lock().unwrap() = panic.to_string()));
    Some(folder.into())
});

pub fn watch(input: &[u8], run: fn(&[u8])) {
    let Some(folder) = &*FOLDER else { return run(input) };
    if std::panic::catch_unwind(|| run(input)).is_ok() {
        return;
    }
    let panic = LAST_PANIC.lock().unwrap();
    let (place, message) = panic.split_once('\n').unwrap_or((&panic, ""));
    let place = place.rsplit("crates/").next().unwrap_or(place).chars().filter(char::is_ascii_alphanumeric);
    let kind: String = place.chain(message.chars().filter(char::is_ascii_alphabetic).take(60)).collect();
    let path = folder.join(kind);
    if !path.exists() {
        eprintln!("FAULT {}: {panic}", path.display());
        std::fs::write(path, input).unwrap();
    }
}
