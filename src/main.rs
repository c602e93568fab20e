//! The `conica` command.

fn main() -> std::process::ExitCode {
    conica::cli::main()
}
