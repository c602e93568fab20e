//! Imports point one way: down the list of layers, and round no cycle of files within a folder.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// The modules of the crate, each importing only those before it.
const LAYERS: &str = "share budget cost ring operators word vector domain error field real linear integer poly number_field outcome \
    variety conic quadric elliptic base search curve genus_one symbolic analytic descent mordell_weil integral solve classical \
    text recheck answer feanor plot request cli";

/// Imports of a higher layer that are tolerated, as (importer, imported).
const UPWARD: &[(&str, &str)] = &[];

/// A module's path from the crate's root.
type Module = Vec<String>;

/// The text of every module under `folder`.
fn read_modules(folder: &Path, parent: &[String], modules: &mut BTreeMap<Module, String>) {
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap().to_string();
        let module = if name == "mod" { parent.to_vec() } else { [parent, &[name]].concat() };
        if path.is_dir() {
            read_modules(&path, &module, modules);
        } else if path.extension().is_some_and(|e| e == "rs") && module != ["lib"] && module != ["main"] {
            modules.insert(module, fs::read_to_string(path).unwrap());
        }
    }
}

/// The names and signs in the code, without its comments and unit tests.
fn tokens(source: &str) -> Vec<&str> {
    let code = source.split("#[cfg(test)]\nmod tests").next().unwrap();
    let mut tokens = Vec::new();
    for line in code.lines() {
        let mut rest = line.split("//").next().unwrap().trim_start();
        while let Some(first) = rest.chars().next() {
            let length = match rest.find(|c: char| !c.is_alphanumeric() && c != '_') {
                Some(0) if rest.starts_with("::") => 2,
                Some(0) => first.len_utf8(),
                end => end.unwrap_or(rest.len()),
            };
            tokens.push(&rest[..length]);
            rest = rest[length..].trim_start();
        }
    }
    tokens
}

/// Reads a path or a tree such as `a::{b, c::d}` from the front of `tokens`, and adds each full path.
fn read_tree(tokens: &mut &[&str], mut path: Module, paths: &mut Vec<Module>) {
    while let Some(&token) = tokens.split_off_first() {
        match token {
            "{" => {
                while tokens.first().is_some_and(|&token| token != "}") {
                    read_tree(tokens, path.clone(), paths);
                    while tokens.first().is_some_and(|&token| token != "}")
                        && tokens.split_off_first() != Some(&",")
                    {}
                }
                tokens.split_off_first();
                return;
            }
            "crate" => path.clear(),
            "super" => drop(path.pop()),
            "self" => {}
            name => path.push(name.to_string()),
        }
        if tokens.first() != Some(&"::") {
            break;
        }
        tokens.split_off_first();
    }
    paths.push(path);
}

/// The paths in `source`, each read as if it began in `module` unless it begins with `crate` or `super`.
fn paths(module: &Module, source: &str) -> Vec<Module> {
    let (tokens, mut paths) = (tokens(source), Vec::new());
    let mut rest = &tokens[..];
    while !rest.is_empty() {
        if rest.get(1) == Some(&"::") {
            read_tree(&mut rest, module.clone(), &mut paths);
        } else {
            rest = &rest[1..];
        }
    }
    paths
}

/// Each file with the other files that it names.
fn imports() -> BTreeMap<Module, BTreeSet<Module>> {
    let mut modules = BTreeMap::new();
    read_modules(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &[], &mut modules);
    let file_of = |mut path: Module| {
        while !modules.contains_key(&path) {
            path.pop().expect("items are imported from their own modules, not from the crate's root");
        }
        path
    };
    let named = |module: &Module, source: &str| {
        paths(module, source).into_iter().map(file_of).filter(|file| file != module).collect()
    };
    modules.iter().map(|(module, source)| (module.clone(), named(module, source))).collect()
}

/// A chain of imports from the last file of `chain` back to its first.
fn close_cycle<'a>(
    imports: &'a BTreeMap<Module, BTreeSet<Module>>,
    chain: &mut Vec<&'a Module>,
    seen: &mut BTreeSet<&'a Module>,
) -> bool {
    let start = chain[0];
    imports[chain[chain.len() - 1]].iter().filter(|next| next[0] == start[0]).any(|next| {
        chain.push(next);
        next == start || (seen.insert(next) && close_cycle(imports, chain, seen)) || chain.pop().is_none()
    })
}

#[test]
fn paths_are_read_from_trees_and_expressions() {
    let source = "use super::{a, b::{self, C as D}}; // crate::no\nfn f() { crate::e::g::<T>(1) }";
    let module = ["top", "file"].map(String::from).to_vec();
    let found: Vec<_> = paths(&module, source).iter().map(|path| path.join("/")).collect();
    assert_eq!(found, ["top/a", "top/b", "top/b/C", "e/g/<"]);
}

#[test]
fn no_folder_imports_one_above_it() {
    let level = |name: &str| {
        LAYERS
            .split_whitespace()
            .position(|layer| layer == name)
            .unwrap_or_else(|| panic!("{name} has no layer"))
    };
    let mut upward = Vec::new();
    for (file, imported) in imports() {
        let is_upward =
            |other: &&Module| level(&other[0]) > level(&file[0]) && !UPWARD.contains(&(&file[0], &other[0]));
        let describe = |other: &Module| format!("{} imports {}", file.join("/"), other.join("/"));
        upward.extend(imported.iter().filter(is_upward).map(describe));
    }
    assert!(upward.is_empty(), "{upward:#?}");
}

#[test]
fn the_files_of_a_folder_form_no_cycle() {
    let (imports, mut cycles) = (imports(), Vec::new());
    for file in imports.keys() {
        let mut chain = vec![file];
        if close_cycle(&imports, &mut chain, &mut BTreeSet::new()) {
            cycles.push(chain.iter().map(|file| file.join("/")).collect::<Vec<_>>().join(" -> "));
        }
    }
    assert!(cycles.is_empty(), "{cycles:#?}");
}
