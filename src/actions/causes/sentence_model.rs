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

#[cfg(test)]
mod tests {
    use super::*;

    /// The first numbers of each vector are from ONNX Runtime, on Xenova/all-MiniLM-L6-v2.
    #[test]
    fn the_real_model_gives_the_vectors_of_another_implementation() {
        let model = SentenceModel::open("sentence-transformers/all-MiniLM-L6-v2").unwrap();
        let accented = "the radio is dead ".repeat(3) + "écran noir";
        #[rustfmt::skip]
        let cases = [
            ("Oil is weeping from the seal", [-0.0400, 0.0256, 0.1231, 0.0321, 0.0694, -0.0296]),
            ("FLUID LK", [-0.0549, -0.0177, 0.0879, 0.0230, 0.0361, -0.0136]),
            (&accented, [0.0324, 0.0525, -0.1100, -0.0177, 0.0645, 0.0512]),
        ];
        // These have the length of another, none, and more tokens than the model has places for.
        let others = ["brake worn".into(), String::new(), "!".repeat(900)];
        let texts = cases.iter().map(|it| it.0.to_owned()).chain(others);
        let meanings = model.meanings(texts.collect()).unwrap();
        assert_eq!(meanings.len(), 6);
        for (text, expected) in cases {
            for (got, expected) in meanings[text].numbers().iter().zip(expected) {
                assert!(
                    (got - expected).abs() < 0.0015,
                    "{text}: {got}, not {expected}"
                );
            }
        }
    }
}
