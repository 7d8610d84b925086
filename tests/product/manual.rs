//! The links of the docs, in the repository and as they are served.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use crate::support::Site;

fn files_in(folder: &str, extension: &str) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|it| it.unwrap().path());
    paths
        .filter(|it| it.extension().is_some_and(|it| it == extension))
        .collect()
}

/// Outside code blocks.
fn prose(file: &Path) -> String {
    let text = fs::read_to_string(file).unwrap();
    text.split("```").step_by(2).collect()
}

fn has_anchor(file: &Path, anchor: &str) -> bool {
    prose(file)
        .lines()
        .filter(|it| it.starts_with('#'))
        .any(|line| {
            let words = line
                .trim_start_matches('#')
                .trim()
                .to_lowercase()
                .replace(' ', "-");
            words.replace(|it: char| !it.is_alphanumeric() && !"-_".contains(it), "") == anchor
        })
}

#[test]
fn every_link_in_the_docs_leads_somewhere_and_every_page_and_picture_is_linked() {
    let pages = files_in("docs", "md");
    let others = ["README.md", "CONTRIBUTING.md", "data/published/README.md"].map(PathBuf::from);
    let (mut broken, mut reached) = (Vec::new(), BTreeSet::new());
    for page in pages.iter().chain(&others) {
        let text = prose(page);
        let links = text
            .split("](")
            .skip(1)
            .filter_map(|it| it.split(')').next());
        for link in links.filter(|it| !it.contains("://")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() {
                page.clone()
            } else {
                page.with_file_name(file)
            };
            if !target.exists() || !(anchor.is_empty() || has_anchor(&target, anchor)) {
                broken.push(format!("{}: {link}", page.display()));
            }
            reached.insert(target);
        }
    }
    assert_eq!(broken, [""; 0]);
    let mut unlinked = [pages, files_in("docs/images", "png")].concat();
    unlinked.retain(|it| !reached.contains(it));
    assert_eq!(unlinked, Vec::<PathBuf>::new());
}

#[test]
fn each_page_links_to_its_part_of_the_manual_which_the_binary_serves_whole() {
    let site = Site::with(&["aircraft,component,date\nN1,pump,2026-01-05"]);
    let (_server, client) = site.visit_as("admin");
    let tabs = client.page("/components/1").attributes(".tabs a", "href");
    let unused = [
        "/wear",
        "/walk-round",
        "/shortages",
        "/orders",
        "/repairs",
        "/loans",
        "/stations",
    ];
    let pages = [
        client.page("/").attributes(".jobs a", "href"),
        tabs,
        unused.map(String::from).into(),
    ];
    let help = |path: &String| client.page(path).attribute("footer a", "href");
    let mut links = BTreeSet::from_iter(pages.concat().iter().map(help));
    assert!(links.len() > 20 && !links.contains("/manual"), "{links:?}");

    let mut served = std::collections::BTreeMap::new();
    for file in files_in("docs", "md") {
        let name = file.file_stem().unwrap().to_str().unwrap();
        let path = format!("/manual/{name}").replace("/README", "");
        let page = client.page(&path);
        links.extend(page.attributes(".prose a[href^='/']", "href"));
        for image in page.attributes(".prose img", "src") {
            assert_eq!(
                client.get(&image).header("content-type"),
                "image/png",
                "{image}"
            );
        }
        served.insert(path, page.attributes(".prose [id]", "id"));
    }
    for link in links {
        let (path, anchor) = link.split_once('#').unwrap_or((&link, ""));
        let ids = served
            .get(path)
            .unwrap_or_else(|| panic!("{link} is not served"));
        assert!(
            anchor.is_empty() || ids.contains(&decoded(anchor)),
            "{link}"
        );
    }
    assert_eq!(client.get("/manual/..%2FCargo.toml").status, 404);
}

fn decoded(anchor: &str) -> String {
    let mut pairs: Vec<(String, String)> = serde_urlencoded::from_str(anchor).unwrap();
    pairs.remove(0).0
}
