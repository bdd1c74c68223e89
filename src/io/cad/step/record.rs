//! One record of a STEP file, and its values.

use super::file::StepFile;
use super::lexer::{Lexer, Token};
use super::strings::unescaped;
use std::collections::HashSet;

#[derive(Clone, Copy)]
pub(super) struct Record<'a> {
    file: &'a StepFile<'a>,
    place: usize,
}

impl PartialEq for Record<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.place == other.place
    }
}

/// Whatever is missing, or of another kind than is asked for, reads as nothing.
#[derive(Clone, Default)]
pub(super) enum StepValue<'a> {
    #[default]
    Unset,
    Number(f64),
    Text(&'a str),
    Enumeration(&'a str),
    Record(Record<'a>),
    List(Vec<StepValue<'a>>),
}

impl<'a> Record<'a> {
    pub fn new(file: &'a StepFile<'a>, place: usize) -> Self {
        Self { file, place }
    }

    /// Among the file's records, from 0.
    pub fn place(self) -> usize {
        self.place
    }

    pub fn label(self) -> u64 {
        self.file.entries[self.place].label
    }

    pub fn is_readable(self) -> bool {
        self.file.entries[self.place].quotes.is_some()
    }

    /// What is between its `=` and its `;`.
    pub fn body(self) -> &'a str {
        &self.file.text[self.file.entries[self.place].body.clone()]
    }

    pub fn lexer(self) -> Option<Lexer<'a>> {
        self.file.entries[self.place].quotes.map(|quotes| Lexer::new(self.body(), 0, quotes))
    }

    /// Its type, or the several types of a complex record. Supertypes that are not written are not among them.
    pub fn types(self) -> &'a [&'a str] {
        &self.file.types[self.place]
    }

    pub fn is(self, kind: &str) -> bool {
        self.types().contains(&kind)
    }

    pub fn is_any(self, kinds: &[&str]) -> bool {
        self.has_type(|own| kinds.contains(&own))
    }

    pub fn has_type(self, test: impl Fn(&str) -> bool) -> bool {
        self.types().iter().any(|own| test(own))
    }

    /// The labels that it refers to, whether or not the file has them.
    pub fn referenced_labels(self) -> &'a [u64] {
        &self.file.references[self.place]
    }

    pub fn references(self) -> impl DoubleEndedIterator<Item = Self> + Clone {
        self.referenced_labels().iter().filter_map(|&label| self.file.record(label))
    }

    /// The records that refer to it, in the file's order.
    pub fn users(self) -> impl Iterator<Item = Self> + Clone {
        self.file.users(self.label()).iter().map(move |&place| Self::new(self.file, place))
    }

    /// The value at `position` among a simple record's, counted from 0.
    pub fn value(self, position: usize) -> StepValue<'a> {
        self.values_of(self.types().first().copied().unwrap_or_default()).into_iter().nth(position).unwrap_or_default()
    }

    /// A value that `kind` declares. A complex record lists those of each type apart; a simple one puts them after
    /// the `inherited` ones.
    pub fn value_of(self, kind: &str, inherited: usize, position: usize) -> StepValue<'a> {
        match self.types() {
            [_] => self.value(inherited + position),
            _ => self.values_of(kind).into_iter().nth(position).unwrap_or_default(),
        }
    }

    fn values_of(self, kind: &str) -> Vec<StepValue<'a>> {
        let Some(mut lexer) = self.lexer() else { return Vec::new() };
        while lexer.next().is_some_and(|token| token != Token::Keyword(kind)) {}
        lexer.next().map_or_else(Vec::new, |_| self.list(&mut lexer))
    }

    /// The values up to the closing bracket. A typed value, such as `LENGTH_MEASURE(5.)`, is its content.
    fn list(self, lexer: &mut Lexer<'a>) -> Vec<StepValue<'a>> {
        let mut values = Vec::new();
        while let Some(token) = lexer.next().filter(|&token| token != Token::Close) {
            values.push(match token {
                Token::Comma => continue,
                Token::Open => StepValue::List(self.list(lexer)),
                Token::Keyword(_) => lexer.next().and_then(|_| self.list(lexer).pop()).unwrap_or_default(),
                Token::Label(label) => self.file.record(label).map_or(StepValue::Unset, StepValue::Record),
                Token::Number(digits) => digits.parse().map_or(StepValue::Unset, StepValue::Number),
                Token::Text(text) => StepValue::Text(text),
                Token::Enumeration(name) => StepValue::Enumeration(name),
                _ => StepValue::Unset,
            });
        }
        values
    }
}

impl<'a> StepValue<'a> {
    pub fn number(&self) -> Option<f64> {
        if let Self::Number(number) = *self { Some(number).filter(|number| number.is_finite()) } else { None }
    }

    pub fn text(&self) -> String {
        if let Self::Text(text) = self { unescaped(text) } else { String::new() }
    }

    /// The text in lower case, for the names that the standard fixes.
    pub fn keyword(&self) -> String {
        self.text().trim().to_lowercase()
    }

    pub fn enumeration(&self) -> &'a str {
        if let Self::Enumeration(name) = self { name } else { "" }
    }

    pub fn record(&self) -> Option<Record<'a>> {
        if let Self::Record(record) = *self { Some(record) } else { None }
    }

    /// The items of a list, or else the value itself.
    pub fn items(self) -> Vec<Self> {
        if let Self::List(items) = self { items } else { vec![self] }
    }

    pub fn records(self) -> Vec<Record<'a>> {
        self.items().iter().filter_map(Self::record).collect()
    }
}

/// The records that steps of `next` lead to from `starts`, those included: each once, the nearest first.
pub(super) fn reachable<'a, Next: IntoIterator<Item = Record<'a>>>(
    starts: impl IntoIterator<Item = Record<'a>>,
    next: impl Fn(Record<'a>) -> Next,
) -> Vec<Record<'a>> {
    let mut seen = HashSet::new();
    let mut found: Vec<Record> = starts.into_iter().filter(|record| seen.insert(record.place)).collect();
    let mut done = 0;
    while let Some(&record) = found.get(done) {
        found.extend(next(record).into_iter().filter(|record| seen.insert(record.place)));
        done += 1;
    }
    found
}
