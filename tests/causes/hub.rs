//! Downloading a model, from a hub of the test's own that serves the real one's files.

use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use sha2::{Digest, Sha256};

use super::{MODEL, suggest, suggested};
use crate::support::Run;

const COMMIT: &str = "0123456789abcdef0123456789abcdef01234567";
const TEXTS: [&str; 2] = ["text\nsoggy", "text,category\nwet,Leak\nloud,Noise"];

#[derive(Clone, Copy, PartialEq)]
enum Fault {
    None,
    CutsShort,
    Garbles,
}

/// The hub sends each file on to a store at another port, as the real one does with large files.
struct Hub {
    url: String,
    fault: Arc<Mutex<Fault>>,
    /// The head of each request that the hub and the store have had.
    asked: [Arc<Mutex<Vec<String>>>; 2],
}

fn listen(
    answer: impl Fn(&str, &mut TcpStream) -> std::io::Result<()> + Send + 'static,
) -> (String, Arc<Mutex<Vec<String>>>) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let (url, asked) = (
        format!("http://{}", listener.local_addr().unwrap()),
        Arc::<Mutex<Vec<_>>>::default(),
    );
    let noted = Arc::clone(&asked);
    std::thread::spawn(move || {
        for mut stream in listener.incoming().flatten() {
            let lines = BufReader::new(&stream).lines().map_while(Result::ok);
            let head = Vec::from_iter(lines.take_while(|it| !it.is_empty())).join("\n");
            noted.lock().unwrap().push(head.clone());
            let _ = answer(head.split(' ').nth(1).unwrap_or_default(), &mut stream);
        }
    });
    (url, asked)
}

impl Hub {
    fn serving(folder: PathBuf) -> Self {
        let fault = Arc::new(Mutex::new(Fault::None));
        let (files, now) = (folder.clone(), Arc::clone(&fault));
        let (store, of_store) = listen(move |path, stream| {
            let mut content = std::fs::read(files.join(&path[1..]))?;
            write!(
                stream,
                "HTTP/1.1 200 OK\r\ncontent-length: {}\r\n\r\n",
                content.len()
            )?;
            match (path, *now.lock().unwrap()) {
                ("/tokenizer.json", Fault::CutsShort) => content.truncate(1000),
                ("/tokenizer.json", Fault::Garbles) => content[1000] ^= 1,
                _ => {}
            }
            stream.write_all(&content)
        });
        let (url, of_hub) = listen(move |path, stream| {
            let file = path
                .strip_prefix("/our/model/resolve/")
                .and_then(|it| it.split_once('/'));
            let status = match file.map(|it| it.1) {
                Some(file) if folder.join(file).exists() => {
                    let tag = match file {
                        "tokenizer.json" => {
                            hex::encode(Sha256::digest(std::fs::read(folder.join(file))?))
                        }
                        _ => COMMIT.into(),
                    };
                    format!(
                        "302 Found\r\nlocation: {store}/{file}\r\nx-repo-commit: {COMMIT}\r\nx-linked-etag: \"{tag}\""
                    )
                }
                Some(_) => "404 Not Found".into(),
                None => "401 Unauthorized".into(),
            };
            write!(stream, "HTTP/1.1 {status}\r\ncontent-length: 0\r\n\r\n")
        });
        Self {
            url,
            fault,
            asked: [of_hub, of_store],
        }
    }
}

fn run(hub: &str, home: &Path, model: &[&str], offline: &str) -> Run {
    let variables = [
        ("HF_ENDPOINT", hub),
        ("HF_HOME", home.to_str().unwrap()),
        ("HF_HUB_CACHE", ""),
        ("HF_TOKEN", "made-up"),
        ("HF_HUB_OFFLINE", offline),
    ];
    suggest(&TEXTS, model, &variables)
}

/// The folder of the real model in the usual cache.
fn real_model() -> PathBuf {
    suggested(&TEXTS, &["--model", MODEL]);
    let path = |name| {
        std::env::var_os(name)
            .filter(|it| !it.is_empty())
            .map(PathBuf::from)
    };
    let caches = path("XDG_CACHE_HOME").unwrap_or_else(|| path("HOME").unwrap().join(".cache"));
    let home = path("HF_HOME").unwrap_or(caches.join("huggingface"));
    let model = path("HF_HUB_CACHE")
        .unwrap_or(home.join("hub"))
        .join(format!("models--{}", MODEL.replace('/', "--")));
    let commit = std::fs::read_to_string(model.join("refs/main")).unwrap();
    model.join("snapshots").join(commit)
}

#[test]
fn a_model_is_downloaded_whole_and_once_and_only_the_hub_sees_the_token() {
    let (real, home) = (real_model(), tempfile::tempdir().unwrap());
    let hub = Hub::serving(real.clone());
    let run = |model: &[&str], offline| run(&hub.url, home.path(), model, offline);
    let (ours, asked) = (["--model", "our/model"], |at: usize| {
        hub.asked[at].lock().unwrap().clone()
    });
    run(&[], "").succeeded();
    run(&ours, "1").refused(&["HF_HUB_OFFLINE is set"]);
    assert_eq!(
        (asked(0).len(), home.path().read_dir().unwrap().count()),
        (0, 0)
    );
    run(&["--model", "our/typo"], "").refused(&["our/typo", "no such model", "HF_TOKEN"]);

    let kept = home
        .path()
        .join("hub/models--our--model/snapshots")
        .join(COMMIT);
    for (fault, why) in [
        (Fault::CutsShort, "was interrupted"),
        (Fault::Garbles, "checksum"),
    ] {
        *hub.fault.lock().unwrap() = fault;
        run(&ours, "").refused(&["tokenizer.json", why]);
        let mut names = kept.read_dir().unwrap().map(|it| it.unwrap().file_name());
        assert!(!names.any(|it| it.to_string_lossy().contains("tokenizer")));
    }
    *hub.fault.lock().unwrap() = Fault::None;
    let downloaded = run(&ours, "").succeeded();
    assert!(downloaded.contains("\"Leak\""), "{downloaded}");
    assert!(asked(0).iter().all(|it| it.contains("Bearer made-up")));
    assert!(asked(1).len() > 3 && !asked(1).concat().contains("made-up"));

    let requests = asked(0).len();
    assert_eq!(run(&ours, "").succeeded(), downloaded);
    let by_folder = run(&["--model", kept.to_str().unwrap()], "").succeeded();
    assert_eq!(
        by_folder.replace(kept.to_str().unwrap(), "our/model"),
        downloaded
    );
    assert_eq!(asked(0).len(), requests);

    std::fs::write(kept.join("model.safetensors"), "not weights").unwrap();
    run(&ours, "").refused(&["model.safetensors is damaged"]);
}

#[test]
fn a_hub_that_does_not_answer_is_named_with_a_way_forward() {
    let (silent, _) = listen(|_, _| Ok(()));
    let home = tempfile::tempdir().unwrap();
    run(&silent, home.path(), &["--model", MODEL], "").refused(&["127.0.0.1", "name a folder"]);
    assert_eq!(home.path().read_dir().unwrap().count(), 0);
}
