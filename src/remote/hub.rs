//! Fetching a model's files from Hugging Face's hub, into the cache that its own programs share.

use std::fs;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail, ensure};
use atomic_write_file::AtomicWriteFile;
use sha2::{Digest, Sha256};
use ureq::Body;
use ureq::http::{Method, Response, Uri};

use super::http::{LONGEST_WAIT, agent, cause};

const USUAL_HUB: &str = "https://huggingface.co";
const MOST_REDIRECTS: usize = 5;
/// A mirror may have to fetch a file before it answers.
const USUAL_PATIENCE_SECONDS: u16 = 60;
const LONGEST_DOWNLOAD: Duration = Duration::from_secs(3600);

/// One model, at one commit. A file that is in the cache is never asked for again, so a model
/// does not change by itself, and needs no network once it is there.
pub struct HubModel {
    name: String,
    hub: String,
    folder: PathBuf,
    commit: Option<String>,
}

/// What the hub, or the server that it sent us on to, answered for a file.
struct HubAnswer {
    response: Response<Body>,
    commit: Option<String>,
    etag: Option<String>,
}

impl HubModel {
    /// None if `name` cannot be one of the hub's, which are `model` or `owner/model`.
    pub fn named(name: &str) -> Option<Result<Self>> {
        let is_plain = |part: &str| {
            part.starts_with(|it: char| it.is_ascii_alphanumeric())
                && part
                    .chars()
                    .all(|it| it.is_ascii_alphanumeric() || "-_.".contains(it))
        };
        let is_name = name.split('/').count() <= 2 && name.split('/').all(is_plain);
        is_name.then(|| {
            let folder = cache()?.join(format!("models--{}", name.replace('/', "--")));
            let commit = fs::read_to_string(folder.join("refs/main")).ok();
            let hub = variable("HF_ENDPOINT").unwrap_or(USUAL_HUB.into());
            Ok(Self {
                name: name.to_owned(),
                hub: hub.trim_end_matches('/').to_owned(),
                commit: commit
                    .map(|it| it.trim().to_owned())
                    .filter(|it| is_hash(it, 40)),
                folder,
            })
        })
    }

    /// Where a file of the model is, once it has been downloaded. None if it has no such file.
    pub fn file(&mut self, file: &str) -> Result<Option<PathBuf>> {
        if let Some(commit) = &self.commit {
            let kept = self.place("snapshots", commit, file);
            if kept.is_file() {
                return Ok(Some(kept));
            } else if self.place(".no_exist", commit, file).exists() {
                return Ok(None);
            }
        }
        let is_offline = variable("HF_HUB_OFFLINE").map(|it| it.to_lowercase());
        ensure!(
            !matches!(is_offline.as_deref(), Some("1" | "true" | "yes" | "on")),
            "{file} is not in {}, and HF_HUB_OFFLINE is set",
            self.folder.display()
        );
        // Some mirrors name the commit and the checksum only in answer to HEAD.
        let head = self.ask(Method::HEAD, file)?;
        match (head.response.status().as_u16(), &self.commit) {
            (200 | 300..=399, _) => self.download(file, head).map(Some),
            (404, Some(commit)) => {
                write_whole(&self.place(".no_exist", commit, file), |_| Ok(()))?;
                Ok(None)
            }
            (status @ (401 | 403 | 404), _) => bail!(
                "there is no such folder, and the hub has no such model or will not give its {file} \
                 (HTTP {status}). Check the name; a private model needs HF_TOKEN"
            ),
            (status, _) => bail!("the hub answered HTTP {status} for {file}; try again later"),
        }
    }

    fn ask(&self, method: Method, file: &str) -> Result<HubAnswer> {
        let revision = self.commit.as_deref().unwrap_or("main");
        let url = format!("{}/{}/resolve/{revision}/{file}", self.hub, self.name);
        let url = web_address(&url).context("HF_ENDPOINT is not an http or https address")?;
        follow(&method, url).with_context(|| {
            format!("cannot download {file} (with no network, name a folder that holds the model)")
        })
    }

    fn download(&mut self, file: &str, head: HubAnswer) -> Result<PathBuf> {
        let is_first = self.commit.is_none();
        let commit = self
            .commit
            .clone()
            .or(head.commit.filter(|it| is_hash(it, 40)));
        let commit = commit.context("the answer names no commit, so it is not a model hub's")?;
        self.commit = Some(commit.clone());
        // A large file's tag is the SHA-256 of its content.
        let expected = head.etag.as_deref().map(|it| it.trim_matches('"'));
        let expected = expected.filter(|it| is_hash(it, 64));
        let response = self.ask(Method::GET, file)?.response;
        let status = response.status().as_u16();
        ensure!(
            status == 200,
            "the hub answered HTTP {status} for {file}; try again later"
        );
        let mut body = response.into_body().into_reader();
        let kept = self.place("snapshots", &commit, file);
        write_whole(&kept, |out| {
            let (mut digest, mut part) = (Sha256::new(), vec![0; 1 << 16]);
            while let length @ 1.. = body
                .read(&mut part)
                .context("the download was interrupted")?
            {
                digest.update(&part[..length]);
                out.write_all(&part[..length])?;
            }
            let is_whole = expected.is_none_or(|it| it == hex::encode(digest.finalize()));
            ensure!(is_whole, "the download does not match its checksum");
            Ok(())
        })?;
        if is_first {
            write_whole(&self.folder.join("refs/main"), |out| {
                Ok(out.write_all(commit.as_bytes())?)
            })?;
        }
        Ok(kept)
    }

    fn place(&self, kind: &str, commit: &str, file: &str) -> PathBuf {
        self.folder.join(kind).join(commit).join(file)
    }
}

/// Follows redirects. A HEAD stops where they leave the hub, which has then said all that it knows.
fn follow(method: &Method, mut url: Uri) -> Result<HubAnswer> {
    let hub = origin(&url);
    let (mut commit, mut etag) = (None, None);
    for _ in 0..=MOST_REDIRECTS {
        // Large files come from other servers, which must not see the token.
        let token = variable("HF_TOKEN").filter(|_| origin(&url) == hub);
        let response = send(method, &url, token)?;
        let header = |name| Some(response.headers().get(name)?.to_str().ok()?.to_owned());
        commit = commit.or(header("x-repo-commit"));
        etag = etag.or(header("x-linked-etag"));
        let next = header("location").filter(|_| response.status().is_redirection());
        let next = next.map(|it| {
            if it.starts_with('/') {
                origin(&url) + &it
            } else {
                it
            }
        });
        let next = next
            .map(|it| web_address(&it).context("a redirect leads nowhere"))
            .transpose()?;
        let Some(next) = next.filter(|it| method == Method::GET || origin(it) == hub) else {
            let etag = etag.or(header("etag").filter(|_| response.status().is_success()));
            return Ok(HubAnswer {
                response,
                commit,
                etag,
            });
        };
        let is_safe = next.scheme_str() == Some("https") || url.scheme() == next.scheme();
        ensure!(is_safe, "a redirect leads from https to http");
        url = next;
    }
    bail!("there were more than {MOST_REDIRECTS} redirects")
}

fn send(method: &Method, url: &Uri, token: Option<String>) -> Result<Response<Body>> {
    let mut request = match *method {
        Method::HEAD => agent(url).head(url),
        _ => agent(url).get(url),
    };
    if let Some(token) = token {
        request = request.header("authorization", format!("Bearer {}", token.trim()));
    }
    let patience = variable("HF_HUB_DOWNLOAD_TIMEOUT").and_then(|it| it.parse::<u16>().ok());
    let patience = Duration::from_secs(patience.unwrap_or(USUAL_PATIENCE_SECONDS).into());
    let request = request
        .config()
        .timeout_global(Some(LONGEST_DOWNLOAD))
        .timeout_connect(Some(LONGEST_WAIT))
        .timeout_recv_response(Some(patience));
    let host = url.host().unwrap_or_default();
    request.build().call().map_err(|error| match error {
        ureq::Error::Timeout(_) => anyhow!("{host} did not answer in time"),
        _ => anyhow!("{host}: {}", cause(&error)),
    })
}

/// The file appears whole or not at all.
fn write_whole(path: &Path, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let written = || {
        path.parent().map_or(Ok(()), fs::create_dir_all)?;
        let mut file = AtomicWriteFile::open(path)?;
        write(&mut file)?;
        anyhow::Ok(file.commit()?)
    };
    written().with_context(|| format!("{} was not written", path.display()))
}

fn cache() -> Result<PathBuf> {
    let path = |name| variable(name).map(PathBuf::from);
    let caches = path("XDG_CACHE_HOME").or_else(|| Some(dirs::home_dir()?.join(".cache")));
    let home = path("HF_HOME").or(caches.map(|it| it.join("huggingface")));
    let cache = path("HF_HUB_CACHE").or(home.map(|it| it.join("hub")));
    cache.context("there is no home folder to keep it in; set HF_HOME")
}

fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|it| !it.is_empty())
}

fn web_address(text: &str) -> Option<Uri> {
    let is_web = |url: &Uri| matches!(url.scheme_str(), Some("http" | "https"));
    text.parse().ok().filter(is_web)
}

fn origin(url: &Uri) -> String {
    let authority = url.authority().map_or("", |it| it.as_str());
    format!("{}://{authority}", url.scheme_str().unwrap_or_default())
}

fn is_hash(text: &str, length: usize) -> bool {
    text.len() == length && text.bytes().all(|it| it.is_ascii_hexdigit())
}
