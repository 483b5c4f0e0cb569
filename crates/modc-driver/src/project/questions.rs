//! What a file has asked about the names of others, with the answers.

use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

use super::{Lookup, Name};
use crate::digest::encode;

pub(super) type Question = (Lookup, Name);

#[derive(Clone, Debug, PartialEq, Hash, Serialize, Deserialize)]
pub(super) struct Answer {
    pub module: SmolStr,
    pub name: SmolStr,
    pub digest: u128,
}

#[derive(Clone, Debug, Default, Hash, Serialize, Deserialize)]
pub(super) struct Questions {
    pub answered: Vec<(Question, Answer)>,
    /// A file asks of each of its variables whether it is a constructor or an operator, so these are most of what a
    /// build reads from the cache. They stay encoded, one after the other.
    #[serde(with = "serde_bytes")]
    unanswered: Vec<u8>,
}

impl Questions {
    pub fn push(&mut self, question: Question, answer: Option<Answer>) {
        match answer {
            Some(answer) => self.answered.push((question, answer)),
            None => self.unanswered.extend(encode(&question)),
        }
    }

    pub fn unanswered(&self) -> impl Iterator<Item = Question> + Clone {
        let mut rest = &self.unanswered[..];
        std::iter::from_fn(move || {
            let question;
            (question, rest) = postcard::take_from_bytes(rest).ok()?;
            Some(question)
        })
    }

    pub fn all(&self) -> impl Iterator<Item = Question> + Clone {
        self.answered.iter().map(|(question, _)| question.clone()).chain(self.unanswered())
    }

    /// Each with the namespace of its question.
    pub fn answers(&self) -> impl Iterator<Item = (u8, &Answer)> {
        self.answered.iter().map(|((_, name), answer)| (name.space, answer))
    }
}
