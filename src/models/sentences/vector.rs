//! A text's meaning, as a direction.

use std::collections::HashMap;

/// The meanings that are known, by their texts.
pub type Meanings = HashMap<String, Meaning>;

/// A vector of length 1. It is rounded to a byte for each number as it is made, so that one which
/// was stored is the same as one which was not.
#[derive(Debug, Clone, PartialEq)]
pub struct Meaning(Vec<f32>);

impl Meaning {
    /// None if the numbers point nowhere.
    pub fn new(numbers: Vec<f32>) -> Option<Self> {
        let is_sound = numbers.iter().all(|it| it.is_finite());
        is_sound.then(|| Self::from_bytes(&Self(numbers).to_bytes()))?
    }

    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let numbers = Vec::from_iter(bytes.iter().map(|it| f32::from(it.cast_signed())));
        let length = dot(&numbers, &numbers).sqrt();
        (length > 0.0).then(|| Self(numbers.iter().map(|it| it / length).collect()))
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let greatest = self.0.iter().fold(0.0, |most, it| it.abs().max(most));
        let byte = |it: &f32| ((127.0 * it / greatest).round() as i8).cast_unsigned();
        self.0.iter().map(byte).collect()
    }

    pub fn numbers(&self) -> &[f32] {
        &self.0
    }

    /// With another meaning's numbers, this is the cosine between them.
    pub fn along(&self, other: &[f32]) -> f64 {
        dot(&self.0, other).into()
    }
}

/// In several sums, which the processor can add side by side.
fn dot(a: &[f32], b: &[f32]) -> f32 {
    let mut sums = [0.0; 8];
    for (a, b) in a.chunks(8).zip(b.chunks(8)) {
        for ((sum, a), b) in sums.iter_mut().zip(a).zip(b) {
            *sum += a * b;
        }
    }
    sums.iter().sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_meaning_has_length_one_and_survives_storage() {
        let meaning = Meaning::new(vec![3.0, 0.0, -4.0]).unwrap();
        assert!((meaning.along(meaning.numbers()) - 1.0).abs() < 1e-6);
        assert!((meaning.along(&[0.0, 0.0, 1.0]) + 0.8).abs() < 0.005);
        assert_eq!(Meaning::from_bytes(&meaning.to_bytes()), Some(meaning));
        assert_eq!(Meaning::new(vec![0.0, 0.0]), None);
        assert_eq!(Meaning::new(vec![1.0, f32::NAN]), None);
    }
}
