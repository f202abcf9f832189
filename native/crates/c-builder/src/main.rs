//! Builds the C library, for `npm run build:native` and for CMake. It is in Rust so that CMake needs no Node.

mod package;
mod platform;

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::{env, fs};

use platform::{NAME, Platform};

const USAGE: &str = "usage: npm run build:native -- [--out FOLDER] [--target RUST_TARGET] [--dev]";

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(3).unwrap_or(Path::new(""))
}

fn run(command: &mut Command) -> Result {
    let program = command.get_program().display().to_string();
    let status = command.status().map_err(|error| format!("cannot run {program}: {error}"))?;
    Ok(status.success().then_some(()).ok_or(format!("{program} failed"))?)
}

/// It makes the library 4% smaller, and takes glibc 2.36.
fn packs_relocations() -> bool {
    let answer = Command::new("getconf").arg("GNU_LIBC_VERSION").output().map(|it| it.stdout).unwrap_or_default();
    String::from_utf8_lossy(&answer).split(['.', '\n']).nth(1).and_then(|minor| minor.parse().ok()) >= Some(36)
}

struct Build {
    out: PathBuf,
    /// Cargo's.
    target_dir: PathBuf,
    target: Option<String>,
    is_dev: bool,
}

impl Build {
    fn from_arguments() -> Result<Self> {
        let target_dir = env::var_os("CARGO_TARGET_DIR").map_or(root().join("wasm/target"), PathBuf::from);
        let mut build = Self { out: root().join("out/native"), target_dir, target: None, is_dev: false };
        let mut arguments = env::args().skip(1);
        while let Some(flag) = arguments.next() {
            match &*flag {
                "--out" => build.out = arguments.next().ok_or(USAGE)?.into(),
                "--target" => build.target = Some(arguments.next().ok_or(USAGE)?),
                "--dev" => build.is_dev = true,
                _ => return Err(USAGE.into()),
            }
        }
        Ok(build)
    }

    /// Gives the folder that the result is in.
    fn cargo(&self, crate_type: &str, features: &str, rustc_flags: &[&str]) -> Result<PathBuf> {
        let (profile, folder) = if self.is_dev { ("dev", "debug") } else { ("native", "native") };
        let mut cargo = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
        cargo.args(["rustc", "--locked", "--package=c-library", "--profile", profile]);
        cargo.args(["--crate-type", crate_type, "--features", features]);
        cargo.arg("--manifest-path").arg(root().join("wasm/Cargo.toml")).arg("--target-dir").arg(&self.target_dir);
        cargo.args(self.target.iter().flat_map(|target| ["--target", target]));
        if !self.is_dev {
            // The tables for unwinding shrink by more than the code grows.
            cargo.args(["--config", r#"target.'cfg(unix)'.rustflags = ["-Cforce-frame-pointers=yes"]"#]);
        }
        run(cargo.arg("--").args(rustc_flags))?;
        Ok(self.target_dir.join(self.target.as_deref().unwrap_or("")).join(folder))
    }

    /// Programs that were linked with SDL_shadercross ask for a version of each symbol, and rustc's link can give none.
    fn link_with_versions(&self) -> Result<PathBuf> {
        let folder = self.cargo("staticlib", "", &[])?;
        let (archive, library) = (folder.join(format!("lib{NAME}.a")), folder.join(format!("lib{NAME}.so")));
        let script = root().join("native/exports.map");
        if package::is_newer(&archive, &library) || package::is_newer(&script, &library) {
            let target = self.target.as_deref().unwrap_or("").to_uppercase().replace('-', "_");
            let mut cc = Command::new(env::var_os(format!("CARGO_TARGET_{target}_LINKER")).unwrap_or("cc".into()));
            cc.args(["-shared", "-o"]).arg(&library).arg(format!("-Wl,-soname,lib{NAME}.so.0"));
            cc.args(["-Xlinker", "--version-script", "-Xlinker"]).arg(script);
            // Rust's standard library leaves destructors with the threads that call it.
            cc.args(["-Wl,--gc-sections,--no-undefined,-z,nodelete,-z,relro,-z,now,-z,noexecstack"]);
            cc.args((!self.is_dev).then_some("-s"));
            cc.args((self.target.is_none() && packs_relocations()).then_some("-Wl,-z,pack-relative-relocs"));
            cc.arg("-Wl,--whole-archive").arg(archive).args(["-Wl,--no-whole-archive", "-lpthread", "-ldl", "-lm"]);
            run(&mut cc)?;
        }
        Ok(folder)
    }

    fn run(&self) -> Result {
        let platform = Platform::of(self.target.as_deref());
        fs::create_dir_all(&self.out)?;
        let folder = match platform.shared_flags() {
            Some(flags) => {
                let strip = (!self.is_dev).then_some("-Cstrip=symbols");
                self.cargo("cdylib", "", &flags.iter().copied().chain(strip).collect::<Vec<_>>())?
            }
            None => self.link_with_versions()?,
        };
        for (built, name) in platform.shared_files() {
            package::copy(&folder.join(built), &self.out.join(name))?;
        }
        // Thin LTO keeps an object for each crate, so a program takes only those that it calls.
        let folder = self.cargo("staticlib", "link-sdl", (!self.is_dev).then_some("-Clto=thin").as_slice())?;
        let (built, name) = platform.static_file();
        package::copy(&folder.join(built), &self.out.join(name))?;
        package::write(&self.out, platform)?;
        println!("The libraries are in {}", self.out.display());
        Ok(())
    }
}

fn main() -> ExitCode {
    let result = Build::from_arguments().and_then(|build| build.run());
    result.inspect_err(|error| eprintln!("error: {error}")).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
