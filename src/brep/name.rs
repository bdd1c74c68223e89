//! The names of faces, edges and vertices: `F3` or `Face3`, in any letter case.

use crate::base::ids::Id;
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Topology {
    Face,
    Edge,
    Vertex,
}

impl Topology {
    pub fn plural(self) -> &'static str {
        ["faces", "edges", "vertices"][self as usize]
    }

    /// The name of the one at `index`, counted from 0.
    pub fn name(self, index: impl Id) -> Name {
        Name { topology: self, number: index.index() as u64 + 1 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Name {
    pub topology: Topology,
    /// Counted from 1.
    pub number: u64,
}

impl Name {
    pub fn parse(text: &str) -> Option<Self> {
        let word = text.trim_end_matches(|c: char| c.is_ascii_digit());
        let topology = match word.trim().to_ascii_lowercase().as_str() {
            "f" | "face" => Topology::Face,
            "e" | "edge" => Topology::Edge,
            "v" | "vertex" => Topology::Vertex,
            _ => return None,
        };
        Some(Self { topology, number: text[word.len()..].parse().ok()? })
    }

    /// What is inside `Center(...)`.
    pub fn centred(text: &str) -> Option<&str> {
        let (word, rest) = text.split_once('(')?;
        let is_centre = ["center", "centre", "apex"].iter().any(|name| word.trim().eq_ignore_ascii_case(name));
        rest.trim_end().strip_suffix(')').map(str::trim).filter(|inside| is_centre && !inside.contains('('))
    }

    pub fn index<I: Id>(self) -> I {
        I::new(self.number as usize - 1)
    }
}

impl fmt::Display for Name {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}{}", ["F", "E", "V"][self.topology as usize], self.number)
    }
}
