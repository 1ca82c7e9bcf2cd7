//! Imports point one way, as docs/architecture.md has them.

use std::collections::{BTreeMap, BTreeSet};

use syn::visit::Visit;

use crate::support::{files_in, repository};

/// From the top down. Those on one row do not use each other.
const LAYERS: &[&[&str]] = &[
    &["python"],
    &["cli"],
    &["embed"],
    &["report"],
    &["audit", "edit"],
    &["eval"],
    &["book", "check"],
    &["library"],
    &["value"],
    &["syntax", "data"],
    &["diagnostic"],
    &["reserving"],
    &["code"],
];

/// Files whose types hold one another: a figure's formula refers to figures, a value may hold
/// values, and factors may be selected from other factors.
const RECURSIVE_TYPES: &[&[&str]] = &[
    &[
        "reserving::figures::traced",
        "reserving::figures::formula",
        "reserving::figures::operation",
        "reserving::figures::earning",
    ],
    &[
        "reserving::development::factors",
        "reserving::development::choice",
    ],
];

type Path = Vec<String>;

/// The paths that one file names, each from the crate's root.
#[derive(Default)]
struct Module {
    path: Path,
    text: String,
    used: Vec<Path>,
    exported: Vec<Path>,
}

impl Module {
    fn absolute(&self, written: &[String]) -> Path {
        let mut path = self.path.clone();
        for part in written {
            match part.as_str() {
                "crate" => path.clear(),
                "super" => drop(path.pop()),
                "self" => {}
                _ => path.push(part.clone()),
            }
        }
        path
    }
}

fn paths_in(tree: &syn::UseTree) -> Vec<Path> {
    match tree {
        syn::UseTree::Path(step) => {
            let prefixed = |rest: Path| [vec![step.ident.to_string()], rest].concat();
            paths_in(&step.tree).into_iter().map(prefixed).collect()
        }
        syn::UseTree::Group(group) => group.items.iter().flat_map(paths_in).collect(),
        syn::UseTree::Name(name) => vec![vec![name.ident.to_string()]],
        syn::UseTree::Rename(name) => vec![vec![name.ident.to_string()]],
        syn::UseTree::Glob(_) => vec![Vec::new()],
    }
}

impl Visit<'_> for Module {
    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        for written in paths_in(&item.tree) {
            let path = self.absolute(&written);
            match item.vis {
                syn::Visibility::Inherited => self.used.push(path),
                _ => self.exported.push(path),
            }
        }
    }

    fn visit_path(&mut self, path: &syn::Path) {
        let written: Path = path
            .segments
            .iter()
            .map(|part| part.ident.to_string())
            .collect();
        if written.len() > 1 && ["crate", "super"].contains(&written[0].as_str()) {
            self.used.push(self.absolute(&written));
        }
        syn::visit::visit_path(self, path);
    }

    // The only modules written inside a file are its tests.
    fn visit_item_mod(&mut self, _: &syn::ItemMod) {}
}

/// Every file of the library but its tests.
fn modules() -> BTreeMap<Path, Module> {
    let mut modules = BTreeMap::new();
    for file in files_in("src", "rs") {
        let relative = file
            .strip_prefix(repository().join("src"))
            .unwrap()
            .with_extension("");
        let mut path: Path = relative
            .iter()
            .map(|part| part.to_string_lossy().into())
            .collect();
        path.retain(|part| part != "mod" && part != "lib");
        if path == ["main"] || path.iter().any(|part| part == "tests") {
            continue;
        }
        let text = std::fs::read_to_string(&file).unwrap();
        let syntax = syn::parse_file(&text).unwrap();
        let mut module = Module {
            path: path.clone(),
            text,
            ..Module::default()
        };
        module.visit_file(&syntax);
        modules.insert(path, module);
    }
    modules
}

/// The file that defines an item, however often it is exported again.
fn home<'a>(modules: &'a BTreeMap<Path, Module>, item: &[String]) -> &'a Path {
    let length = (0..=item.len())
        .rfind(|&length| modules.contains_key(&item[..length]))
        .unwrap();
    let module = &modules[&item[..length]];
    match module
        .exported
        .iter()
        .find(|path| path.last() == item.get(length) && *path != item)
    {
        Some(source) if source.len() > length + 1 || !source.starts_with(&module.path) => {
            home(modules, source)
        }
        _ => &module.path,
    }
}

#[test]
fn no_folder_uses_one_above_it() {
    let layer = |name: &str| {
        LAYERS
            .iter()
            .position(|row| row.contains(&name))
            .expect(name)
    };
    for (path, module) in modules() {
        let Some(folder) = path.first() else { continue };
        for used in module
            .used
            .iter()
            .chain(&module.exported)
            .filter_map(|used| used.first())
        {
            assert!(
                used == folder || layer(used) > layer(folder),
                "{} uses {used}",
                path.join("::")
            );
        }
    }
}

#[test]
fn no_folder_below_embed_is_used_by_the_command_line_or_python() {
    const ALLOWED: [&str; 3] = ["python", "cli", "embed"];
    for (path, module) in modules() {
        if !path.first().is_some_and(|it| it == "cli" || it == "python") {
            continue;
        }
        let name = path.join("::");
        for used in module.used.iter().chain(&module.exported) {
            let folder = used.first().map_or("the crate's root", String::as_str);
            assert!(ALLOWED.contains(&folder), "{name} uses {folder}");
        }
        // The parser does not look for paths within macros.
        for rest in module.text.split("crate::").skip(1) {
            let is_allowed = ALLOWED.iter().any(|folder| rest.starts_with(folder));
            assert!(is_allowed, "{name} uses {:?}", rest.lines().next());
        }
    }
}

#[test]
fn no_files_use_one_another_in_a_circle() {
    let modules = modules();
    let mut circles = BTreeSet::new();
    for start in modules.keys() {
        let (mut reached, mut waiting) = (BTreeSet::new(), vec![start]);
        while let Some(path) = waiting.pop() {
            let homes = modules[path].used.iter().map(|item| home(&modules, item));
            waiting.extend(homes.filter(|&used| used != path && reached.insert(used)));
        }
        let name = start.join("::");
        if reached.contains(start) && !RECURSIVE_TYPES.concat().contains(&name.as_str()) {
            circles.insert(name);
        }
    }
    assert!(
        circles.is_empty(),
        "these files lie on circles: {circles:#?}"
    );
}

#[test]
fn the_core_has_no_input_or_output() {
    for (path, module) in modules() {
        let has_io = ["std::fs", "std::io", "std::env", "println!"]
            .iter()
            .any(|word| module.text.contains(word));
        assert!(
            !(has_io && path.first().is_some_and(|folder| folder == "reserving")),
            "{}",
            path.join("::")
        );
    }
}
