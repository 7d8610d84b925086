//! What a model's small files say of it, as the sentence-transformers library writes them.

use anyhow::{Context, Result, bail, ensure};
use serde::Deserialize;
use serde_json::Value;

use super::bert::BertShape;
use super::{ModelFiles, required};

const ONE_THAT_WORKS: &str = "sentence-transformers/all-MiniLM-L6-v2";

pub struct EncoderSettings {
    pub shape: BertShape,
    pub pooling: Pooling,
    /// In tokens.
    pub longest_input: usize,
    /// Goes before each text.
    pub prompt: String,
}

/// How the tokens' vectors become one.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Pooling {
    First,
    Mean,
    Greatest,
}

impl EncoderSettings {
    pub fn read(name: &str, files: &mut ModelFiles) -> Result<Self> {
        let shape = shape(&parse("config.json", &required(files, "config.json")?)?)?;
        let pooling = pooling(files)?;
        let stated = optional(files, "sentence_bert_config.json")?["max_seq_length"].as_u64();
        let most = shape.max_position_embeddings;
        let longest_input = stated.map_or(most, |it| most.min(it as usize));
        ensure!(
            longest_input > 2,
            "its longest input is too short to hold a word"
        );
        let prompts = optional(files, "config_sentence_transformers.json")?;
        let chosen = prompts["default_prompt_name"].as_str();
        // The E5 models need a prompt, and say so only in their README.
        let is_e5 = name.split(['/', '-', '_']).any(|it| it == "e5");
        let prompt = chosen.and_then(|it| prompts["prompts"][it].as_str());
        Ok(Self {
            shape,
            pooling,
            longest_input,
            prompt: prompt.unwrap_or(if is_e5 { "query: " } else { "" }).into(),
        })
    }
}

fn shape(config: &Value) -> Result<BertShape> {
    for (key, what, needed, usual) in [
        ("model_type", "architecture", "bert", "not stated"),
        ("hidden_act", "activation", "gelu", "gelu"),
        (
            "position_embedding_type",
            "kind of position",
            "absolute",
            "absolute",
        ),
    ] {
        let stated = config[key].as_str().unwrap_or(usual);
        ensure!(
            stated == needed,
            "its {what} is {stated}, and onwing runs only {needed}. Try {ONE_THAT_WORKS}"
        );
    }
    let purpose = config["architectures"][0].as_str().unwrap_or_default();
    ensure!(
        !purpose.ends_with("Classification"),
        "it is a {purpose}, not a sentence-embedding model. Try {ONE_THAT_WORKS}"
    );
    let shape = BertShape::deserialize(config).context("config.json cannot be read")?;
    let (width, heads) = (shape.hidden_size, shape.num_attention_heads);
    ensure!(
        width > 0 && width.is_multiple_of(heads),
        "config.json: {heads} attention heads cannot share a width of {width}"
    );
    Ok(shape)
}

/// The mean, for a model that does not say.
fn pooling(files: &mut ModelFiles) -> Result<Pooling> {
    let mut folder = "1_Pooling";
    let modules = optional(files, "modules.json")?;
    for module in modules.as_array().into_iter().flatten() {
        let kind = module["type"].as_str().unwrap_or_default();
        match kind.rsplit('.').next().unwrap_or_default() {
            "Pooling" => folder = module["path"].as_str().unwrap_or(folder),
            "Transformer" | "Normalize" => {}
            other => bail!("modules.json has a step that onwing cannot run: {other}"),
        }
    }
    ensure!(
        !folder.is_empty() && folder.chars().all(|it| it.is_alphanumeric() || it == '_'),
        "modules.json: \"{folder}\" is not a folder of the model"
    );
    let path = format!("{folder}/config.json");
    let config = optional(files, &path)?;
    let Some(config) = config.as_object() else {
        ensure!(
            modules.is_null(),
            "it has no {path}, which says how to pool"
        );
        return Ok(Pooling::Mean);
    };
    let modes = config.iter().filter_map(|(key, value)| match value {
        Value::Bool(true) => key.strip_prefix("pooling_mode_"),
        _ => value.as_str().filter(|_| key == "pooling_mode"),
    });
    match Vec::from_iter(modes)[..] {
        ["cls" | "cls_token"] => Ok(Pooling::First),
        // Only the direction is kept, so it does not matter what the sum is divided by.
        ["mean" | "mean_tokens" | "mean_sqrt_len_tokens"] => Ok(Pooling::Mean),
        ["max" | "max_tokens"] => Ok(Pooling::Greatest),
        ref other => bail!("{path}: onwing pools by one of cls, mean and max, not by {other:?}"),
    }
}

fn optional(files: &mut ModelFiles, name: &str) -> Result<Value> {
    files(name)?.map_or(Ok(Value::Null), |json| parse(name, &json))
}

fn parse(name: &str, json: &[u8]) -> Result<Value> {
    serde_json::from_slice(json).with_context(|| format!("{name} is not JSON"))
}

#[cfg(test)]
mod tests {
    use super::*;

    const CONFIG: &str = r#"{"model_type": "bert", "vocab_size": 9, "hidden_size": 8,
        "num_hidden_layers": 1, "num_attention_heads": 2, "intermediate_size": 4,
        "max_position_embeddings": 64, "type_vocab_size": 2, "layer_norm_eps": 1e-12}"#;

    fn read(name: &str, files: &[(&str, &str)]) -> Result<EncoderSettings> {
        let all = [files, &[("config.json", CONFIG)]].concat();
        EncoderSettings::read(name, &mut |path| {
            Ok(all.iter().find(|it| it.0 == path).map(|it| it.1.into()))
        })
    }

    #[test]
    fn the_pooling_the_longest_input_and_the_prompt_are_the_models_own() {
        let said = |it: EncoderSettings| (it.pooling, it.longest_input, it.prompt);
        assert_eq!(
            said(read("a/b", &[]).unwrap()),
            (Pooling::Mean, 64, "".into())
        );
        assert_eq!(read("intfloat/e5-small-v2", &[]).unwrap().prompt, "query: ");
        let files = [
            (
                "modules.json",
                r#"[{"type": "a.Pooling", "path": "2_Pool"}]"#,
            ),
            (
                "2_Pool/config.json",
                r#"{"pooling_mode_cls_token": true, "pooling_mode_max_tokens": false}"#,
            ),
            ("sentence_bert_config.json", r#"{"max_seq_length": 16}"#),
            (
                "config_sentence_transformers.json",
                r#"{"default_prompt_name": "x", "prompts": {"x": "sort: "}}"#,
            ),
        ];
        assert_eq!(
            said(read("a/b", &files).unwrap()),
            (Pooling::First, 16, "sort: ".into())
        );
    }

    #[test]
    fn what_would_give_wrong_vectors_is_refused() {
        let headless = CONFIG.replace("heads\": 2", "heads\": 0");
        for (file, why) in [
            (("config.json", r#"{"model_type": "mpnet"}"#), "is mpnet"),
            (("config.json", "<html>"), "config.json is not JSON"),
            (("config.json", &headless), "0 attention heads"),
            (
                ("modules.json", r#"[{"type": "a.Dense"}]"#),
                "cannot run: Dense",
            ),
            (
                ("modules.json", r#"[{"type": "a.Pooling"}]"#),
                "no 1_Pooling/config.json",
            ),
            (
                ("modules.json", r#"[{"type": "Pooling", "path": "../x"}]"#),
                "not a folder",
            ),
            (
                ("1_Pooling/config.json", r#"{"pooling_mode": "lasttoken"}"#),
                "lasttoken",
            ),
        ] {
            let error = read("a/b", &[file]).err().unwrap().to_string();
            assert!(error.contains(why), "{error}");
        }
    }
}
