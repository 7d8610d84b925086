//! A sentence-embedding model, which turns a text into a vector. Texts that mean the same lie close.

mod bert;
mod settings;
mod vector;

use std::collections::BTreeMap;

use anyhow::{Context, Result, anyhow, ensure};
use candle_core::{Device, Tensor};
use rayon::prelude::*;
use tokenizers::{Tokenizer, TruncationParams};

use bert::Bert;
use settings::{EncoderSettings, Pooling};
pub use vector::{Meaning, Meanings};

/// Bounds the memory that each thread needs.
const TOKENS_AT_ONCE: usize = 512;

/// Gives the file at a path within the model, or none if it has no such file.
pub type ModelFiles<'a> = dyn FnMut(&str) -> Result<Option<Vec<u8>>> + 'a;

pub struct SentenceEncoder {
    settings: EncoderSettings,
    tokenizer: Tokenizer,
    network: Bert,
}

impl SentenceEncoder {
    /// The weights are asked for last, so a model that cannot be used costs no long download.
    pub fn load(name: &str, files: &mut ModelFiles) -> Result<Self> {
        let settings = EncoderSettings::read(name, files)?;
        let tokenizer = tokenizer(&required(files, "tokenizer.json")?, settings.longest_input)
            .map_err(|why| anyhow!("tokenizer.json cannot be read: {why}"))?;
        let network = Bert::load(&required(files, "model.safetensors")?, &settings.shape)
            .map_err(brief)
            .context("model.safetensors is damaged, or is not what config.json describes")?;
        ensure!(
            tokenizer.get_vocab_size(true) <= settings.shape.vocab_size,
            "tokenizer.json has more words than the model; it must be from another model"
        );
        Ok(Self {
            settings,
            tokenizer,
            network,
        })
    }

    /// The meaning of each text, in order. One that is too long for the model is cut.
    pub fn embed(&self, texts: &[String]) -> Result<Vec<Meaning>> {
        // Texts of one length go together, so none needs padding or depends on the others.
        let mut by_length = BTreeMap::<usize, Vec<(usize, Vec<u32>)>>::new();
        for (index, text) in texts.iter().enumerate() {
            let prompted = format!("{}{text}", self.settings.prompt);
            let tokens = self.tokenizer.encode_fast(prompted, true);
            let tokens = tokens.map_err(|why| anyhow!("a text could not be split up: {why}"))?;
            let alike = by_length.entry(tokens.len()).or_default();
            alike.push((index, tokens.get_ids().to_vec()));
        }
        let batches = by_length
            .iter()
            .flat_map(|(length, texts)| texts.chunks(TOKENS_AT_ONCE.div_ceil(*length.max(&1))));
        let embedded: candle_core::Result<Vec<_>> = Vec::from_iter(batches)
            .into_par_iter()
            .map(|batch| self.embed_batch(batch))
            .collect();
        let in_order = BTreeMap::from_iter(embedded.map_err(brief)?.into_iter().flatten());
        let meanings = in_order.into_values().map(Meaning::new);
        let meanings: Option<_> = meanings.collect();
        meanings.context("the model gave a vector that is empty or not a number")
    }

    fn embed_batch(
        &self,
        batch: &[(usize, Vec<u32>)],
    ) -> candle_core::Result<Vec<(usize, Vec<f32>)>> {
        let tokens = Vec::from_iter(batch.iter().flat_map(|(_, tokens)| tokens).copied());
        let shape = (batch.len(), batch[0].1.len());
        let states = self
            .network
            .states(&Tensor::from_vec(tokens, shape, &Device::Cpu)?)?;
        let pooled = match self.settings.pooling {
            Pooling::First => states.get_on_dim(1, 0)?,
            Pooling::Mean => states.mean(1)?,
            Pooling::Greatest => states.max(1)?,
        };
        let indices = batch.iter().map(|&(index, _)| index);
        Ok(indices.zip(pooled.to_vec2()?).collect())
    }
}

fn tokenizer(json: &[u8], max_length: usize) -> tokenizers::Result<Tokenizer> {
    let mut tokenizer = Tokenizer::from_bytes(json)?;
    tokenizer
        .with_padding(None)
        .with_truncation(Some(TruncationParams {
            max_length,
            ..TruncationParams::default()
        }))?;
    Ok(tokenizer)
}

fn required(files: &mut ModelFiles, name: &str) -> Result<Vec<u8>> {
    files(name)?.with_context(|| {
        format!("it has no {name}. A model needs config.json, tokenizer.json and model.safetensors")
    })
}

/// Without the backtrace that candle may add.
fn brief(error: candle_core::Error) -> anyhow::Error {
    anyhow!("{}", error.to_string().lines().next().unwrap_or_default())
}
