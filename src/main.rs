//! The `conica` command.

#[global_allocator]
static ALLOCATOR: conica::request::Allocator = conica::request::Allocator;

fn main() -> std::process::ExitCode {
    conica::cli::main()
}
