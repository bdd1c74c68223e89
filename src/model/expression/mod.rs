//! Values as people type them: `10`, `0,5`, `1 1/2 in`, `120°`, `width / 2 - wall`.
//!
//! Text that is one number, with or without a unit, is read as that. Anything else is parsed by recursive descent
//! into a flat list of terms, so that only the parser recurses, and its depth is limited.

mod evaluate;
mod number;
mod parse;
mod scan;

pub(crate) use evaluate::Amount;
pub(crate) use number::{DIAMETER_SIGNS, DecimalMarks, Literal, Suffix};
pub(crate) use scan::{is_name, is_name_character};

#[derive(Clone, Debug)]
pub(crate) struct Expression {
    /// As it was typed, but with points for decimal commas.
    pub text: String,
    pub marks: DecimalMarks,
    /// Each refers to earlier ones by their places, and the last is the whole.
    terms: Vec<Term>,
}

#[derive(Clone, Debug)]
enum Term {
    Number(Literal),
    Pi,
    Name(String),
    /// A unit after a bracket.
    WithUnit(usize, Suffix),
    Unary(Unary, usize),
    Binary(Binary, usize, usize),
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Unary {
    Negate,
    Sqrt,
    Abs,
    Round,
    Floor,
    Ceil,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Min,
    Max,
    Atan2,
}

impl Expression {
    /// The number, if that is all there is.
    pub fn literal(&self) -> Option<Literal> {
        if let [Term::Number(literal)] = self.terms[..] { Some(literal) } else { None }
    }

    /// The parameter, if that is all there is.
    pub fn lone_name(&self) -> Option<&str> {
        if let [Term::Name(name)] = &self.terms[..] { Some(name) } else { None }
    }

    /// The parameters that it names, some more than once.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.terms.iter().filter_map(|term| if let Term::Name(name) = term { Some(name.as_str()) } else { None })
    }

    pub fn is_constant(&self) -> bool {
        self.names().next().is_none()
    }

    /// The text of its negative.
    pub fn negated(&self) -> String {
        match (self.terms.last(), self.text.strip_prefix('-').map(str::trim_start)) {
            (Some(Term::Unary(Unary::Negate, _)), Some(inner)) => without_outer_brackets(inner).to_owned(),
            (Some(Term::Name(_)), _) => format!("-{}", self.text),
            _ => format!("-({})", self.text),
        }
    }

    /// The text as one factor of a product.
    pub fn as_factor(&self) -> String {
        if self.terms.len() == 1 { self.text.clone() } else { format!("({})", self.text) }
    }
}

fn without_outer_brackets(text: &str) -> &str {
    let stays_open = |inner: &&str| {
        let step = |depth: usize, c: char| (depth + usize::from(c == '(')).checked_sub(usize::from(c == ')'));
        inner.chars().try_fold(0, step).is_some()
    };
    text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).filter(stays_open).unwrap_or(text)
}
