//! Reading a crate's modules as tokens, so that macros are seen into, and comments and strings are not.

use std::collections::BTreeSet;

use proc_macro2::{TokenStream, TokenTree};

#[derive(Default)]
pub struct Module {
    pub path: Vec<String>,
    /// In the order of their declaration.
    pub children: Vec<String>,
    /// Each path that starts with `crate` or `super`, from the crate's root.
    pub imports: Vec<Vec<String>>,
    pub types: Vec<String>,
    pub words: BTreeSet<String>,
}

impl std::fmt::Display for Module {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.path.join("::"))
    }
}

/// `file` gives the text at a path under `src`.
pub fn read(file: &dyn Fn(&str) -> Option<String>) -> Vec<Module> {
    let (mut waiting, mut modules) = (vec![Vec::new()], Vec::new());
    while let Some(path) = waiting.pop() {
        let name = if path.is_empty() {
            "lib".into()
        } else {
            path.join("/")
        };
        let text = file(&format!("{name}.rs")).or_else(|| file(&format!("{name}/mod.rs")));
        let mut module = Module {
            path,
            ..Module::default()
        };
        module.scan(text.expect(&name).parse().unwrap(), true);
        let child = |name: &String| [&module.path[..], std::slice::from_ref(name)].concat();
        waiting.extend(module.children.iter().rev().map(child));
        modules.push(module);
    }
    modules
}

impl Module {
    fn scan(&mut self, stream: TokenStream, is_top: bool) {
        let tokens = Vec::from_iter(stream);
        let text = |at: usize| match tokens.get(at) {
            None | Some(TokenTree::Group(_)) => String::new(),
            Some(token) => token.to_string(),
        };
        let mut at = 0;
        while at < tokens.len() {
            match (&tokens[at], text(at).as_str(), text(at + 1)) {
                (TokenTree::Group(group), ..) if group.stream().to_string() == "cfg (test)" => {
                    // To the end of the item that is for tests alone.
                    let is_end = |it: &TokenTree| it.to_string().ends_with([';', '}']);
                    at += tokens[at..].iter().position(is_end).unwrap();
                }
                (TokenTree::Group(group), ..) => self.scan(group.stream(), false),
                (_, "crate" | "super", next) if next == ":" => {
                    at += self.follow(&tokens[at..], self.path.clone()) - 1;
                }
                (_, "mod", name) if text(at + 2) == ";" => self.children.push(name),
                (_, "struct" | "enum" | "trait", name) if name != "$" => self.types.push(name),
                (_, "type", name) if is_top => self.types.push(name),
                (_, "words", next) if next == "!" => self.types.extend(first_name(&tokens[at + 2])),
                (TokenTree::Ident(word), ..) => drop(self.words.insert(word.to_string())),
                _ => {}
            }
            at += 1;
        }
    }

    /// Records the path that `tokens` begin with, and returns how many they are.
    fn follow(&mut self, tokens: &[TokenTree], mut path: Vec<String>) -> usize {
        let is_colon = |at: usize| tokens.get(at).is_some_and(|it| it.to_string() == ":");
        let mut at = 0;
        loop {
            match (&tokens[at], tokens[at].to_string().as_str()) {
                (TokenTree::Group(group), _) => {
                    let inner = Vec::from_iter(group.stream());
                    let branches = inner.split(|it| it.to_string() == ",");
                    for branch in branches.filter(|it| !it.is_empty()) {
                        self.follow(branch, path.clone());
                    }
                    return at + 1;
                }
                (_, "crate") => path.clear(),
                (_, "super") => drop(path.pop()),
                (TokenTree::Ident(_), name) if name != "self" => path.push(name.into()),
                _ => {}
            }
            if !(is_colon(at + 1) && is_colon(at + 2)) {
                self.imports.extend((!path.is_empty()).then_some(path));
                return at + 1;
            }
            at += 3;
        }
    }
}

fn first_name(group: &TokenTree) -> Option<String> {
    let TokenTree::Group(group) = group else {
        return None;
    };
    let mut tokens = group.stream().into_iter();
    tokens
        .find(|it| matches!(it, TokenTree::Ident(_)))
        .map(|it| it.to_string())
}
