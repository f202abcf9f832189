//! Paths as `#include` writes them: the same on every platform, with either kind of slash.

pub fn is_slash(character: char) -> bool {
    character == '/' || character == '\\'
}

/// The length of "/", "C:/" or "//"; 0 for a relative path.
pub fn root_length(path: &str) -> usize {
    match path.as_bytes() {
        [b'/' | b'\\', b'/' | b'\\', b'/' | b'\\', ..] => 1,
        [b'/' | b'\\', b'/' | b'\\', ..] => 2,
        [b'/' | b'\\', ..] => 1,
        [drive, b':', b'/' | b'\\', ..] if drive.is_ascii_alphabetic() => 3,
        _ => 0,
    }
}

pub fn folder_of(path: &str) -> &str {
    &path[..path.bytes().rposition(|byte| byte == b'/').unwrap_or(0).max(root_length(path))]
}

pub fn name_of(path: &str) -> &str {
    &path[path.bytes().rposition(|byte| byte == b'/').map_or(0, |slash| slash + 1)..]
}

pub fn push(path: &mut String, name: &str) {
    if !path.is_empty() && !path.ends_with('/') {
        path.push('/');
    }
    path.push_str(name);
}

/// Goes from `folder` along `path`. As on POSIX, ".." from a link leads to the folder above its target.
pub fn follow(folder: &str, path: &str, link_target: &mut dyn FnMut(&str) -> Option<String>) -> String {
    let (root, rest) = path.split_at(root_length(path));
    let mut at = String::with_capacity(folder.len() + path.len() + 1);
    at.push_str(if root.is_empty() { folder } else { "" });
    at.extend(root.chars().map(|character| if is_slash(character) { '/' } else { character }));
    for part in rest.split(is_slash) {
        match part {
            "" | "." => {}
            ".." if !at.is_empty() && name_of(&at) != ".." => {
                at = link_target(&at).unwrap_or(at);
                at.truncate(folder_of(&at).len());
            }
            _ => push(&mut at, part),
        }
    }
    at
}

/// With forward slashes, and without the "." and ".." that can be worked out. `folder` must be so already.
pub fn join(folder: &str, path: &str) -> String {
    follow(folder, path, &mut |_| None)
}

pub fn is_inside(folder: &str, path: &str) -> bool {
    path.strip_prefix(folder).is_some_and(|rest| folder.ends_with('/') || rest.starts_with('/'))
}

/// An absolute path is one machine's alone, so only its file name is kept.
pub fn portable(path: &str) -> String {
    let slashed = path.replace('\\', "/");
    if root_length(path) > 0 && !slashed.ends_with('/') { name_of(&slashed).into() } else { slashed }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn joins_as_text() {
        for (folder, path, joined) in [
            ("a/b", r".\c//..\..\d.h", "a/d.h"),
            ("a", "../../../b", "../../b"),
            ("/a", "../../b", "/b"),
            ("a", r"C:\..\b", "C:/b"),
            ("a", r"\\server\b", "//server/b"),
            ("", "///a/", "/a"),
        ] {
            assert_eq!(join(folder, path), joined);
        }
    }
}
