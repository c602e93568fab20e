//! Shell completions and man pages, made from the definition of the arguments.

use std::io::{self, Write};
use std::path::Path;

use clap::CommandFactory;
use clap_complete::Shell;

use super::arguments::Program;

pub(super) fn completions(shell: Shell) -> io::Result<()> {
    // The generator panics if a write fails.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Program::command(), "conica", &mut script);
    io::stdout().write_all(&script)
}

/// Prints the main page, or writes it to `directory` with one for each command.
pub(super) fn man(directory: Option<&Path>) -> io::Result<()> {
    let definition = Program::command().disable_help_subcommand(true);
    let Some(directory) = directory else {
        return clap_mangen::Man::new(definition).render(&mut io::stdout());
    };
    std::fs::create_dir_all(directory)
        .and_then(|()| clap_mangen::generate_to(definition, directory))
        .map_err(|error| io::Error::other(format!("cannot write to {}: {error}", directory.display())))
}
