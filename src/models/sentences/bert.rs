//! The BERT encoder (Devlin et al. 2019). It is written out here because candle's own copy comes in
//! a crate of a hundred other models, all of which would have to be built.

use candle_core::{DType, Device, Module, Result, Tensor};
use candle_nn::ops::softmax_last_dim;
use candle_nn::{Embedding, LayerNorm, Linear, VarBuilder, embedding, layer_norm, linear};
use serde::Deserialize;

/// With the names that config.json has.
#[derive(Deserialize)]
pub struct BertShape {
    pub vocab_size: usize,
    pub hidden_size: usize,
    pub num_attention_heads: usize,
    pub max_position_embeddings: usize,
    num_hidden_layers: usize,
    intermediate_size: usize,
    type_vocab_size: usize,
    layer_norm_eps: f64,
}

pub struct Bert {
    words: Embedding,
    /// What is added at each place of a first sentence.
    places: Tensor,
    norm: LayerNorm,
    layers: Vec<BertLayer>,
}

struct BertLayer {
    heads: usize,
    query: Linear,
    key: Linear,
    value: Linear,
    attended: Residual,
    widen: Linear,
    narrow: Residual,
}

/// Maps a step's result, adds the step's input, and normalises.
struct Residual(Linear, LayerNorm);

impl Bert {
    pub fn load(safetensors: &[u8], shape: &BertShape) -> Result<Self> {
        let tensors = candle_core::safetensors::load_buffer(safetensors, &Device::Cpu)?;
        // Older files have other names for the same weights.
        let renamed = tensors.into_iter().map(|(name, tensor)| {
            let name = name
                .trim_start_matches("bert.")
                .replace(".gamma", ".weight");
            (name.replace(".beta", ".bias"), tensor)
        });
        let weights = VarBuilder::from_tensors(renamed.collect(), DType::F32, &Device::Cpu);
        let (first, width) = (weights.pp("embeddings"), shape.hidden_size);
        let places = (shape.max_position_embeddings, width);
        let places = first.get(places, "position_embeddings.weight")?;
        let kinds = first.get(
            (shape.type_vocab_size, width),
            "token_type_embeddings.weight",
        )?;
        let layer = |at| BertLayer::load(&weights.pp(format!("encoder.layer.{at}")), shape);
        Ok(Self {
            words: embedding(shape.vocab_size, width, first.pp("word_embeddings"))?,
            places: places.broadcast_add(&kinds.get(0)?)?,
            norm: layer_norm(width, shape.layer_norm_eps, first.pp("LayerNorm"))?,
            layers: (0..shape.num_hidden_layers)
                .map(layer)
                .collect::<Result<_>>()?,
        })
    }

    /// From texts × tokens to texts × tokens × width.
    pub fn states(&self, tokens: &Tensor) -> Result<Tensor> {
        let places = self.places.narrow(0, 0, tokens.dim(1)?)?;
        let first = self.words.forward(tokens)?.broadcast_add(&places)?;
        let mut layers = self.layers.iter();
        layers.try_fold(self.norm.forward(&first)?, |states, it| it.forward(&states))
    }
}

impl BertLayer {
    fn load(weights: &VarBuilder, shape: &BertShape) -> Result<Self> {
        let (width, wide) = (shape.hidden_size, shape.intermediate_size);
        let attention = |name| linear(width, width, weights.pp("attention.self").pp(name));
        let residual = |from, name| -> Result<_> {
            let weights = weights.pp(name);
            let norm = layer_norm(width, shape.layer_norm_eps, weights.pp("LayerNorm"))?;
            Ok(Residual(linear(from, width, weights.pp("dense"))?, norm))
        };
        Ok(Self {
            heads: shape.num_attention_heads,
            query: attention("query")?,
            key: attention("key")?,
            value: attention("value")?,
            attended: residual(width, "attention.output")?,
            widen: linear(width, wide, weights.pp("intermediate.dense"))?,
            narrow: residual(wide, "output")?,
        })
    }

    fn forward(&self, states: &Tensor) -> Result<Tensor> {
        let (texts, tokens, width) = states.dims3()?;
        let head_width = width / self.heads;
        let by_head = |map: &Linear| {
            let split = (texts, tokens, self.heads, head_width);
            map.forward(states)?
                .reshape(split)?
                .transpose(1, 2)?
                .contiguous()
        };
        let scores = by_head(&self.query)?.matmul(&by_head(&self.key)?.t()?)?;
        let shares = softmax_last_dim(&(scores / (head_width as f64).sqrt())?)?;
        let mixed = shares.matmul(&by_head(&self.value)?)?.transpose(1, 2)?;
        let states = self.attended.add(&mixed.reshape(states.shape())?, states)?;
        let wide = self.widen.forward(&states)?.gelu_erf()?;
        self.narrow.add(&wide, &states)
    }
}

impl Residual {
    fn add(&self, result: &Tensor, input: &Tensor) -> Result<Tensor> {
        self.1.forward(&(self.0.forward(result)? + input)?)
    }
}
