//! `minerva-rs completions` and `minerva-rs man`, which are made from the definitions of the arguments.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::{Args, Command, CommandFactory};
use clap_complete::Shell;
use clap_mangen::Man;

use crate::Cli;
use crate::exit::{Failure, Outcome, Status};
use crate::output::Output;

const INSTALL_COMPLETIONS: &str = "\
To install them:
  bash  minerva-rs completions bash > ~/.local/share/bash-completion/completions/minerva-rs
  zsh   minerva-rs completions zsh > ~/.zfunc/_minerva-rs    (with ~/.zfunc in fpath)
  fish  minerva-rs completions fish > ~/.config/fish/completions/minerva-rs.fish";

const INSTALL_MANUAL: &str = "\
Examples:
  minerva-rs man | man -l -
  minerva-rs man --dir ~/.local/share/man/man1";

#[derive(Args)]
#[command(after_help = INSTALL_COMPLETIONS)]
pub struct CompletionsArguments {
    /// The shell to complete in
    #[arg(ignore_case = true)]
    shell: Shell,
}

#[derive(Args)]
#[command(after_help = INSTALL_MANUAL)]
pub struct ManArguments {
    /// Write minerva-rs.1 into this folder, with a page for each command, such as minerva-rs-query.1
    #[arg(long, value_name = "DIR")]
    dir: Option<PathBuf>,
}

pub fn completions(arguments: &CompletionsArguments) -> Outcome {
    // The generators would offer hidden commands too.
    let all = Cli::command();
    let mut shown = Command::new("minerva-rs")
        .version(env!("CARGO_PKG_VERSION"))
        .args(all.get_arguments().filter(|flag| !flag.is_hide_set()))
        .subcommands(visible(&all).cloned());
    let script = rendered(|out| {
        clap_complete::generate(arguments.shell, &mut shown, all.get_name(), out);
        Ok(())
    })?;
    // The generator for bash spells the hyphen of a program's name in two ways, which never match.
    let script = script.replace("minerva__subcmd__rs", "minerva__rs");
    io::stdout().write_all(script.as_bytes())?;
    Ok(Status::Done)
}

pub fn man(arguments: &ManArguments) -> Outcome {
    let mut root = Cli::command().disable_help_subcommand(true);
    root.build();
    let mut commands = Vec::new();
    collect(&root, &mut commands);
    let whole = whole_page(&root, &commands)?;
    let Some(dir) = &arguments.dir else {
        io::stdout().write_all(whole.as_bytes())?;
        return Ok(Status::Done);
    };
    std::fs::create_dir_all(dir)
        .map_err(|error| Failure::new(format_args!("{}: {error}", dir.display())))?;
    let save = |command: &Command, text: &str| -> Result<(), Failure> {
        let mut file = Output::open(Some(&dir.join(page(command).get_filename())))?;
        file.write_all(text.as_bytes())?;
        Ok(file.finish()?)
    };
    save(&root, &whole)?;
    for command in commands {
        save(command, &rendered(|out| page(command).render(out))?)?;
    }
    Ok(Status::Done)
}

fn visible(command: &Command) -> impl Iterator<Item = &Command> {
    command
        .get_subcommands()
        .filter(|command| !command.is_hide_set())
}

/// Gathers the commands below this one, each before its own.
fn collect<'a>(command: &'a Command, found: &mut Vec<&'a Command>) {
    for command in visible(command) {
        found.push(command);
        collect(command, found);
    }
}

fn page(command: &Command) -> Man {
    Man::new(command.clone()).source(concat!("minerva-rs ", env!("CARGO_PKG_VERSION")))
}

fn rendered(render: impl FnOnce(&mut Vec<u8>) -> io::Result<()>) -> io::Result<String> {
    let mut out = Vec::new();
    render(&mut out)?;
    Ok(String::from_utf8_lossy(&out).replace("\n.SH EXTRA\n", "\n.SH NOTES\n"))
}

/// The program's page, and then a section for each command.
fn whole_page(root: &Command, commands: &[&Command]) -> io::Result<String> {
    let mut text = rendered(|out| page(root).render(out))?;
    for command in commands {
        let page = page(command);
        let section = rendered(|out| {
            page.render_synopsis_section(out)?;
            page.render_description_section(out)?;
            page.render_options_section(out)?;
            command
                .get_after_help()
                .map_or(Ok(()), |_| page.render_extra_section(out))
        })?;
        let name = command.get_bin_name().unwrap_or(command.get_name());
        text += &format!(".SH \"{}\"\n", name.replace('-', "\\-"));
        text += &section.replace("\n.SH ", "\n.SS ");
    }
    Ok(text)
}
