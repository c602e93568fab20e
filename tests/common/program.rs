//! Runs of the `conica` program.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// What a run of the command printed.
pub struct Run {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    pub fn records(&self) -> Vec<serde_json::Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

pub const CONICA: &str = env!("CARGO_BIN_EXE_conica");

pub fn conica(arguments: &[&str], input: impl AsRef<[u8]>) -> Run {
    run(Command::new(CONICA).args(arguments), input)
}

pub fn run(command: &mut Command, input: impl AsRef<[u8]>) -> Run {
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref().to_vec());
    let feeder = std::thread::spawn(move || _ = stdin.write_all(&input));
    let output = child.wait_with_output().unwrap();
    feeder.join().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run { code: output.status.code().unwrap(), stdout: text(output.stdout), stderr: text(output.stderr) }
}

/// An empty directory for one test's files.
pub struct Scratch(pub PathBuf);

impl Scratch {
    pub fn new(name: &str) -> Self {
        let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
        _ = std::fs::remove_dir_all(&path);
        std::fs::create_dir_all(&path).unwrap();
        Self(path)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.0.join(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.0.join(name)).unwrap()
    }

    /// A command for `sh` in the directory, with `conica` on the path.
    pub fn command(&self, script: &str) -> Command {
        let paths = std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default()).collect();
        let paths = [vec![Path::new(CONICA).parent().unwrap().to_path_buf()], paths].concat();
        let mut command = Command::new("sh");
        command.args(["-c", script]).current_dir(&self.0).env("PATH", std::env::join_paths(paths).unwrap());
        command
    }

    pub fn shell(&self, script: &str) -> Run {
        run(&mut self.command(script), "")
    }
}

/// The program that `variable` names, or else `name` if it is on the path. Says so if there is none.
pub fn installed(variable: &str, name: &str) -> Option<String> {
    let is_on_path = || Command::new(name).arg("--version").stdin(Stdio::null()).output().is_ok();
    let program = std::env::var(variable).ok().or_else(|| is_on_path().then(|| name.into()));
    if program.is_none() {
        // The test harness would hide `eprintln!`.
        _ = writeln!(std::io::stderr(), "skipped: {name} is not on the path, and {variable} is not set");
    }
    program
}

/// The JSON record for one problem.
pub fn record(arguments: &[&str]) -> serde_json::Value {
    conica(&[arguments, &["--format", "json"]].concat(), "").records().remove(0)
}
