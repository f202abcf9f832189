//! What each platform calls the files, which is what SDL_shadercross calls them. `cmake/targets.cmake` must agree.

pub const NAME: &str = "SDL3_shadercross";

#[derive(Clone, Copy)]
pub enum Platform {
    /// Linux and the BSDs.
    Unix,
    Android,
    Apple,
    Mingw,
    Msvc,
}

impl Platform {
    /// Of a Rust target, or else of this machine.
    pub fn of(target: Option<&str>) -> Self {
        let is = |part, is_host| target.map_or(is_host, |target| target.contains(part));
        match () {
            () if is("msvc", cfg!(target_env = "msvc")) => Self::Msvc,
            () if is("windows", cfg!(windows)) => Self::Mingw,
            () if is("apple", cfg!(target_vendor = "apple")) => Self::Apple,
            () if is("android", cfg!(target_os = "android")) => Self::Android,
            () => Self::Unix,
        }
    }

    /// For rustc, where it links the shared library.
    pub fn shared_flags(self) -> Option<&'static [&'static str]> {
        match self {
            Self::Unix => None,
            Self::Android => Some(&["-Clink-arg=-Wl,-soname,libSDL3_shadercross.so,-z,nodelete"]),
            Self::Apple => Some(&["-Clink-arg=-Wl,-install_name,@rpath/libSDL3_shadercross.0.dylib"]),
            Self::Mingw | Self::Msvc => Some(&[]),
        }
    }

    /// Each as it is built, and as it is handed out.
    pub fn shared_files(self) -> Vec<(String, String)> {
        let names: &[_] = match self {
            Self::Unix => &[("lib*.so", "lib*.so"), ("lib*.so", "lib*.so.0")],
            Self::Android => &[("lib*.so", "lib*.so")],
            Self::Apple => &[("lib*.dylib", "lib*.dylib"), ("lib*.dylib", "lib*.0.dylib")],
            Self::Mingw => &[("*.dll", "*.dll"), ("lib*.dll.a", "lib*.dll.a")],
            Self::Msvc => &[("*.dll", "*.dll"), ("*.dll.lib", "*.lib")],
        };
        names.iter().copied().map(named).collect()
    }

    pub fn static_file(self) -> (String, String) {
        named(if matches!(self, Self::Msvc) { ("*.lib", "*-static.lib") } else { ("lib*.a", "lib*.a") })
    }

    /// What Rust's standard library needs beside the static library.
    pub fn system_libraries(self) -> &'static [&'static str] {
        match self {
            Self::Unix => &["pthread", "dl", "m"],
            Self::Android => &["dl", "log", "m"],
            Self::Apple => &["m"],
            Self::Mingw | Self::Msvc => &["ntdll", "userenv", "ws2_32", "dbghelp"],
        }
    }
}

fn named((built, name): (&str, &str)) -> (String, String) {
    (built.replace('*', NAME), name.replace('*', NAME))
}
