//! The rules of docs/architecture.md, checked on the source. Its unit tests are exempt.

mod source;

use std::collections::{BTreeMap, BTreeSet};

use source::Module;

/// Each layer, and the others that it may import.
const LAYERS: [(&str, &str); 14] = [
    (
        "cli",
        "web jobs actions views wording store files simulate planning domain models",
    ),
    (
        "web",
        "actions views wording store files planning domain models",
    ),
    ("jobs", "actions store domain"),
    (
        "actions",
        "views wording store remote files simulate planning domain models",
    ),
    ("views", "wording planning domain"),
    ("wording", "planning domain models"),
    ("store", "domain"),
    ("remote", "domain"),
    ("files", "domain"),
    ("simulate", "files domain models"),
    ("planning", "domain models"),
    ("domain", ""),
    ("models", ""),
    ("formats", ""),
];
/// Any layer may write a date or a number for people.
const BELOW_ALL: &str = "formats";
const PURE_LAYERS: &str = "views wording simulate planning domain models";
/// SQL, HTTP, async, the clock, the environment, unseeded chance and shared state.
const IMPURE_WORDS: &str = "sqlx axum tokio async Local Utc SystemTime Instant env thread_rng \
    from_entropy getrandom Mutex RwLock thread_local";

fn has(words: &str, word: &str) -> bool {
    words.split(' ').any(|it| it == word)
}

fn against_the_layers(modules: &[Module]) -> Vec<String> {
    let mut faults = Vec::new();
    for module in modules.iter().filter(|it| !it.path.is_empty()) {
        let own = &module.path[0];
        let layer = LAYERS.iter().find(|it| it.0 == own);
        let (_, allowed) = layer.unwrap_or_else(|| panic!("{own} is no layer"));
        let wrong =
            |it: &&Vec<String>| it[0] != *own && it[0] != BELOW_ALL && !has(allowed, &it[0]);
        let imports = module.imports.iter().filter(wrong);
        faults.extend(imports.map(|it| format!("{module} imports {}", it.join("::"))));
        let words = module.words.iter().filter(|it| has(IMPURE_WORDS, it));
        let words = words.filter(|_| has(PURE_LAYERS, own));
        faults.extend(words.map(|it| format!("{module} names {it}")));
    }
    faults
}

/// The order of the stages is that in which `planning` declares them.
fn against_the_stages(modules: &[Module]) -> Vec<String> {
    let planning = modules.iter().find(|it| it.path == ["planning"]).unwrap();
    let stage = |path: &[String]| match path {
        [layer, name, ..] if layer == "planning" => {
            planning.children.iter().position(|it| it == name)
        }
        _ => None,
    };
    let mut faults = Vec::new();
    for module in modules.iter().filter(|it| stage(&it.path).is_some()) {
        let later = module
            .imports
            .iter()
            .filter(|it| stage(it) > stage(&module.path));
        faults.extend(later.map(|it| format!("{module} imports {}", it.join("::"))));
    }
    faults
}

/// Folders that lead back to themselves through the files and folders beside them.
fn circles(modules: &[Module]) -> Vec<String> {
    let mut edges = BTreeMap::<_, BTreeSet<_>>::new();
    for module in modules {
        for import in &module.imports {
            let pairs = module.path.iter().zip(import);
            if let Some(at) = pairs.into_iter().position(|(own, other)| own != other) {
                let from = edges.entry(&module.path[..=at]).or_default();
                from.insert(&import[..=at]);
            }
        }
    }
    let leads_back = |start: &[String]| {
        let (mut waiting, mut seen) = (vec![start], BTreeSet::new());
        while let Some(next) = waiting.pop() {
            let onward = edges.get(next).into_iter().flatten().copied();
            waiting.extend(onward.filter(|&it| seen.insert(it)));
        }
        seen.contains(start)
    };
    let folders = modules.iter().filter(|it| !it.children.is_empty());
    folders
        .filter(|it| leads_back(&it.path))
        .map(Module::to_string)
        .collect()
}

/// Each layer has a `Result` of its own, as is usual.
fn shared_names(modules: &[Module]) -> Vec<String> {
    let mut places = BTreeMap::<_, Vec<_>>::new();
    for module in modules {
        for name in module.types.iter().filter(|it| *it != "Result") {
            places.entry(name).or_default().push(module.to_string());
        }
    }
    let shared = places.into_iter().filter(|(_, places)| places.len() > 1);
    shared
        .map(|(name, places)| format!("{name} in {}", places.join(", ")))
        .collect()
}

#[test]
fn the_source_keeps_to_its_layers_and_stages_with_no_circles_or_shared_names() {
    let modules = source::read(&|path| std::fs::read_to_string(format!("src/{path}")).ok());
    assert!(modules.len() > 300, "the source was not found");
    assert_eq!(against_the_layers(&modules), [""; 0]);
    assert_eq!(against_the_stages(&modules), [""; 0]);
    assert_eq!(circles(&modules), [""; 0]);
    assert_eq!(shared_names(&modules), [""; 0]);
}

#[test]
fn each_rule_finds_its_fault() {
    let files = BTreeMap::from([
        ("lib.rs", "mod planning; mod store;"),
        (
            "store.rs",
            "pub struct Plan; #[cfg(test)] mod tests { use crate::web; }",
        ),
        ("planning/mod.rs", "pub mod early; pub mod late;"),
        ("planning/early/mod.rs", "mod inner;"),
        (
            "planning/early/inner.rs",
            "use crate::{domain, planning::{late::Plan}};",
        ),
        (
            "planning/late.rs",
            "words! { Plan {} } fn f() { super::early::g(crate::store::h(), Utc::now()) } // tokio",
        ),
    ]);
    let modules = source::read(&|path| files.get(path).map(|it| it.to_string()));
    assert_eq!(
        against_the_layers(&modules),
        [
            "planning::late imports store::h",
            "planning::late names Utc"
        ]
    );
    assert_eq!(
        against_the_stages(&modules),
        ["planning::early::inner imports planning::late::Plan"]
    );
    assert_eq!(circles(&modules), ["planning::early"]);
    assert_eq!(shared_names(&modules), ["Plan in planning::late, store"]);
}

#[test]
fn the_names_that_were_released_still_mean_the_same_types() {
    use std::any::TypeId;

    use onwing::models::{radial_basis, series};
    fn is_same<A: 'static, B: 'static>() -> bool {
        TypeId::of::<A>() == TypeId::of::<B>()
    }
    assert!(is_same::<series::Comparison, series::SeriesComparison>());
    assert!(is_same::<series::Model, series::SeriesModel>());
    assert!(is_same::<series::Options, series::SeriesOptions>());
    assert!(is_same::<series::Trial, series::SensitivityPoint>());
    assert!(is_same::<
        radial_basis::Training,
        radial_basis::RadialTraining,
    >());
}
