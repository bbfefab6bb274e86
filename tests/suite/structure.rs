//! The source keeps to the layers of `docs/architecture.md`, and no file imports itself by way of others.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use syn::visit::{self, Visit};
use syn::{ItemMod, ItemUse, UseTree, Visibility};

use crate::support::{project, read};

type ItemPath = Vec<String>;

/// What one file names.
#[derive(Default)]
struct Mentions {
    paths: Vec<ItemPath>,
    /// The names that its `use` items bind, with their paths.
    bindings: Vec<(String, ItemPath)>,
}

impl Mentions {
    fn add_tree(&mut self, mut path: ItemPath, tree: &UseTree, is_export: bool) {
        let (last, name) = match tree {
            UseTree::Path(step) => {
                return self.add_tree([path, vec![step.ident.to_string()]].concat(), &step.tree, is_export);
            }
            UseTree::Group(group) => {
                return group.items.iter().for_each(|it| self.add_tree(path.clone(), it, is_export));
            }
            UseTree::Glob(_) => return self.paths.push(path),
            UseTree::Name(it) => (&it.ident, &it.ident),
            UseTree::Rename(it) => (&it.ident, &it.rename),
        };
        path.extend((last != "self").then(|| last.to_string()));
        self.bindings.push((name.to_string(), path.clone()));
        self.paths.extend((!is_export).then_some(path));
    }
}

impl Visit<'_> for Mentions {
    fn visit_item_use(&mut self, item: &ItemUse) {
        self.add_tree(Vec::new(), &item.tree, !matches!(item.vis, Visibility::Inherited));
    }

    fn visit_path(&mut self, path: &syn::Path) {
        if path.segments.len() > 1 && ["crate", "super"].iter().any(|it| path.segments[0].ident == it) {
            self.paths.push(path.segments.iter().map(|it| it.ident.to_string()).collect());
        }
        visit::visit_path(self, path);
    }

    fn visit_visibility(&mut self, _: &Visibility) {}

    /// A module within a file is its tests or its code for one platform.
    fn visit_item_mod(&mut self, _: &ItemMod) {}
}

struct Library(BTreeMap<ItemPath, Mentions>);

impl Library {
    fn add_folder(&mut self, folder: &Path, module: &[String]) {
        for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            let name = path.file_stem().unwrap().to_str().unwrap();
            let inner = [module, &[name.into()]].concat();
            match name {
                "cli" | "main" | "tests" => {}
                _ if path.is_dir() => self.add_folder(&path, &inner),
                _ => {
                    let mut mentions = Mentions::default();
                    mentions.visit_file(&syn::parse_file(&fs::read_to_string(&path).unwrap()).unwrap());
                    self.0
                        .insert(if matches!(name, "mod" | "lib") { module.into() } else { inner }, mentions);
                }
            }
        }
    }

    /// The file that defines what `path` names in `module`. None if that is in another crate.
    fn definer(&self, module: &[String], path: &[String]) -> Option<ItemPath> {
        let mut current: ItemPath = module.into();
        for (number, step) in path.iter().enumerate() {
            let inner = [&current[..], std::slice::from_ref(step)].concat();
            let binding =
                self.0[&current].bindings.iter().find(|(name, path)| name == step && path[0] != *step);
            match (step.as_str(), binding) {
                ("crate", _) => current.clear(),
                ("super", _) => _ = current.pop(),
                _ if self.0.contains_key(&inner) => current = inner,
                (_, Some((_, bound))) if number > 0 => {
                    return self.definer(&current, &[bound, &path[number + 1..]].concat());
                }
                _ => return (number > 0).then_some(current),
            }
        }
        Some(current)
    }
}

/// For each file of the library, the others that it uses.
fn imports() -> BTreeMap<ItemPath, BTreeSet<ItemPath>> {
    let mut library = Library(BTreeMap::new());
    library.add_folder(&project("src"), &[]);
    let used = |module: &ItemPath, mentions: &Mentions| {
        mentions
            .paths
            .iter()
            .filter_map(|path| library.definer(module, path))
            .filter(|other| other != module)
            .collect()
    };
    library.0.iter().map(|(module, mentions)| (module.clone(), used(module, mentions))).collect()
}

#[test]
fn no_files_import_each_other() {
    let imports = imports();
    assert!(imports.values().map(BTreeSet::len).sum::<usize>() > 1000, "the imports were not found");
    for start in imports.keys() {
        let (mut seen, mut routes) = (BTreeSet::new(), vec![vec![start]]);
        while let Some(route) = routes.pop() {
            for next in imports[*route.last().unwrap()].iter().filter(|&next| seen.insert(next)) {
                assert!(next != start, "these files form a cycle: {route:?}");
                routes.push([&route[..], &[next]].concat());
            }
        }
    }
}

#[test]
fn each_layer_uses_only_those_below_it() {
    let page = read("docs/architecture.md");
    let layers: Vec<&str> =
        page.lines().filter_map(|line| line.strip_prefix("| `src/")?.split('`').next()).collect();
    let depth = |module: &ItemPath| layers.iter().position(|layer| *layer == module[0]).expect(&module[0]);
    for (module, used) in imports().iter().filter(|(module, _)| !module.is_empty()) {
        for other in used {
            assert!(depth(other) >= depth(module), "{module:?} uses {other:?}, which is above it");
            let pair = (module[0].as_str(), other[0].as_str());
            assert!(
                !matches!(pair, ("host", "vm") | ("jit", "host" | "outer" | "words")),
                "{module:?} must not know {other:?}"
            );
        }
    }
}
