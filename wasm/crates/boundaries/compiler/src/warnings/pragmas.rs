//! `#pragma dxc diagnostic` and FXC's `#pragma warning`.

use source::{Diagnostic, Location, Problem, SourceMap};

use super::names::Names;

const MAX_IGNORED: usize = 100;

/// Those that the preprocessor runs, and those that speak to editors or to a C++ compiler that shares the header.
const UNREMARKABLE: [&str; 7] = ["pack_matrix", "message", "region", "endregion", "mark", "clang", "GCC"];

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Wish {
    #[default]
    None,
    Off,
    Once,
    Warn,
    Error,
}

/// The two kinds of pragma do not undo one another, since DXC reads only its own.
#[derive(Clone, Copy, Default)]
pub struct Wishes {
    pub dxc: Wish,
    pub fxc: Wish,
}

#[derive(Clone, Copy)]
enum Command<'a> {
    Push,
    Pop,
    /// For a group of DXC's, or a number of FXC's.
    Set(Wish, &'a str),
}

fn words_of(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c| " \"(),:;".contains(c)).filter(|word| !word.is_empty())
}

/// Whether it is DXC's, and what it says. `None` for any other pragma, and for one that is malformed.
fn parse(text: &str) -> Option<(bool, Vec<Command<'_>>)> {
    let words: Vec<&str> = words_of(text).collect();
    let command = match words[..] {
        ["dxc", "diagnostic", "push"] | ["warning", "push"] | ["warning", "push", _] => Command::Push,
        ["dxc", "diagnostic", "pop"] | ["warning", "pop"] => Command::Pop,
        ["dxc", "diagnostic", wish, flag] => {
            let wish = match wish {
                "ignored" => Wish::Off,
                "warning" => Wish::Warn,
                "error" | "fatal" => Wish::Error,
                _ => return None,
            };
            Command::Set(wish, flag.strip_prefix("-W")?)
        }
        ["warning", ref rest @ ..] if !rest.is_empty() => return Some((false, parse_specifiers(rest)?)),
        _ => return None,
    };
    Some((words[0] == "dxc", vec![command]))
}

/// `disable : 3205 3206; once : 4000`
fn parse_specifiers<'a>(words: &[&'a str]) -> Option<Vec<Command<'a>>> {
    let (mut commands, mut wish) = (Vec::new(), None);
    for &word in words {
        match word {
            "disable" => wish = Some(Wish::Off),
            "default" => wish = Some(Wish::None),
            "once" => wish = Some(Wish::Once),
            "error" => wish = Some(Wish::Error),
            _ if word.bytes().all(|it| it.is_ascii_digit()) => commands.push(Command::Set(wish?, word)),
            _ => return None,
        }
    }
    Some(commands)
}

/// What is wished of one warning before the first pragma, and after each.
pub fn wishes(sources: &SourceMap, names: Names) -> Vec<Wishes> {
    let (mut now, mut pushed) = (Wishes::default(), [Vec::new(), Vec::new()]);
    let mut all = vec![now];
    for pragma in sources.pragmas() {
        let (is_dxc, commands) = parse(&pragma.text).unwrap_or_default();
        let (wish, pushed) = (if is_dxc { &mut now.dxc } else { &mut now.fxc }, &mut pushed[usize::from(is_dxc)]);
        for command in commands {
            match command {
                Command::Push => pushed.push(*wish),
                Command::Pop => *wish = pushed.pop().unwrap_or(*wish),
                Command::Set(new, group) if is_dxc && names.has_group(group, new == Wish::Off) => *wish = new,
                Command::Set(new, number) if !is_dxc && names.has_number(number) => *wish = new,
                Command::Set(..) => {}
            }
        }
        all.push(now);
    }
    all
}

/// How many pragmas were read before a location, which must not be settled: only a token's index tells its order with
/// a `_Pragma` of the same macro.
pub fn count_before(sources: &SourceMap, location: Location) -> usize {
    sources.pragmas().partition_point(|pragma| match location.token_index() {
        Some(index) => pragma.tokens_before <= index,
        None => sources.reading_order(pragma.location) <= sources.reading_order(location),
    })
}

pub fn warn_of_ignored_pragmas(sources: &SourceMap, warnings: &mut Vec<Diagnostic>) {
    let most = warnings.len() + MAX_IGNORED;
    for pragma in sources.pragmas() {
        let name = words_of(&pragma.text).next().unwrap_or("");
        if UNREMARKABLE.contains(&name) || parse(&pragma.text).is_some() || warnings.len() == most {
            continue;
        }
        let advice = match name {
            "dxc" => r#"; write 'diagnostic' and push, pop, or ignored, warning or error with a "-Wname""#,
            "warning" => "; write (push), (pop), or disable, default, once or error with numbers: (disable : 3206)",
            _ => "",
        };
        let message = format!("this '#pragma {name}' is ignored{advice}");
        warnings.push(Diagnostic::warning(Problem::IgnoredPragma, pragma.location, message).clipped());
    }
}
