//! The sentence model that an administrator names: a folder, or a model on Hugging Face's hub.

use std::path::Path;

use anyhow::{Context, Result, ensure};

use crate::models::causes::plain_words;
use crate::models::sentences::{Meanings, SentenceEncoder};
use crate::remote::hub::HubModel;

pub struct SentenceModel(SentenceEncoder);

impl SentenceModel {
    /// This may download it, which can take minutes.
    pub fn open(name: &str) -> Result<Self> {
        let encoder = load(name).with_context(|| format!("cannot use the model {name}"))?;
        Ok(Self(encoder))
    }

    pub fn meanings(&self, mut texts: Vec<String>) -> Result<Meanings> {
        texts.sort_unstable();
        texts.dedup();
        let plain = Vec::from_iter(texts.iter().map(|it| plain_words(it)));
        Ok(texts.into_iter().zip(self.0.embed(&plain)?).collect())
    }
}

fn load(name: &str) -> Result<SentenceEncoder> {
    let folder = Path::new(name);
    let read = |path: &Path| {
        std::fs::read(path).with_context(|| format!("cannot read {}", path.display()))
    };
    if folder.is_dir() {
        return SentenceEncoder::load(name, &mut |file| {
            let path = folder.join(file);
            path.exists().then(|| read(&path)).transpose()
        });
    }
    ensure!(
        !folder.exists(),
        "it is a file; name the folder that holds the model"
    );
    let mut hub = HubModel::named(name)
        .context("there is no such folder, and a name on the hub has the form owner/model")??;
    SentenceEncoder::load(name, &mut |file| {
        hub.file(file)?.map(|it| read(&it)).transpose()
    })
}
