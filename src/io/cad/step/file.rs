//! An index of a STEP file's records: their labels, types and references.
//!
//! One pass makes it. A record's values are parsed only when they are asked for, and one that breaks the syntax
//! costs only itself.

use super::lexer::{Lexer, Quotes, Token, starts_record};
use super::record::Record;
use crate::base::error::{Error, Result};
use crate::base::lists::Lists;
use std::cell::OnceCell;
use std::collections::HashMap;
use std::ops::Range;

/// Lists in real files are nested four deep.
const DEEPEST_LIST: usize = 50;

pub(super) struct RecordSpan {
    /// 0 for text that is no record at all.
    pub label: u64,
    /// From after the `=` to before the `;`.
    pub body: Range<usize>,
    /// `None` if it breaks the syntax.
    pub quotes: Option<Quotes>,
}

pub(super) struct StepFile<'a> {
    pub text: &'a str,
    pub entries: Vec<RecordSpan>,
    /// For each entry. A complex record has several types.
    pub types: Lists<&'a str>,
    pub references: Lists<u64>,
    /// The labels that more than one record has. The first record counts.
    pub repeated_labels: Vec<u64>,
    places: HashMap<u64, usize>,
    users: OnceCell<HashMap<u64, Vec<usize>>>,
}

impl<'a> StepFile<'a> {
    pub fn new(text: &'a str) -> Result<Self> {
        if !text.contains("ISO-10303-21") {
            return Err(Error::invalid("this is not a STEP file: it lacks the ISO-10303-21 header"));
        }
        let end = text.rfind("END-ISO-10303-21").ok_or_else(|| Error::invalid("the STEP file is cut short"))?;
        let mut file = Self {
            text: &text[..end],
            entries: Vec::new(),
            types: Lists::default(),
            references: Lists::default(),
            repeated_labels: Vec::new(),
            places: HashMap::new(),
            users: OnceCell::new(),
        };
        let mut position = 0;
        while let Some(start) = data_section(file.text, position) {
            position = file.scan_section(start);
        }
        if position == 0 { Err(Error::invalid("the STEP file has no DATA section")) } else { Ok(file) }
    }

    /// Returns where the section ends.
    fn scan_section(&mut self, mut position: usize) -> usize {
        let (mut types, mut references) = (Vec::new(), Vec::new());
        loop {
            let mut lexer = Lexer::new(self.text, position, Quotes::Doubled);
            if lexer.skip_space().is_none() || self.text[lexer.position..].starts_with("ENDSEC") {
                return lexer.position;
            }
            let start = lexer.position;
            let (label, body) = match (lexer.next(), lexer.next()) {
                (Some(Token::Label(label)), Some(Token::Equals)) => (label, lexer.position),
                _ => (0, start),
            };
            let scanned = [Quotes::Doubled, Quotes::Single].into_iter().find_map(|quotes| {
                types.clear();
                references.clear();
                let end = scan_body(Lexer::new(self.text, body, quotes), &mut types, &mut references)?;
                (label > 0).then_some((quotes, end))
            });
            position = scanned.map_or_else(|| next_record(self.text, start), |(_, end)| end + 1);
            if label > 0 && *self.places.entry(label).or_insert(self.entries.len()) != self.entries.len() {
                self.repeated_labels.push(label);
                continue;
            }
            let end = scanned.map_or(body, |(_, end)| end);
            self.entries.push(RecordSpan { label, body: body..end, quotes: scanned.map(|(quotes, _)| quotes) });
            self.types.push(types.iter().copied());
            self.references.push(references.iter().copied().filter(|_| scanned.is_some()));
        }
    }

    /// In the file's order.
    pub fn records(&self) -> impl Iterator<Item = Record<'_>> + Clone {
        (0..self.entries.len()).map(|place| Record::new(self, place))
    }

    pub fn records_of(&self, kind: &str) -> impl Iterator<Item = Record<'_>> + Clone {
        self.records().filter(move |record| record.is(kind))
    }

    pub fn record(&self, label: u64) -> Option<Record<'_>> {
        self.places.get(&label).map(|&place| Record::new(self, place))
    }

    /// The places of the records that refer to a label, in order.
    pub fn users(&self, label: u64) -> &[usize] {
        let gather = || {
            let mut users: HashMap<u64, Vec<usize>> = HashMap::new();
            for (place, labels) in self.references.iter().enumerate() {
                for &own in labels {
                    let list = users.entry(own).or_default();
                    list.extend(Some(place).filter(|place| list.last() != Some(place)));
                }
            }
            users
        };
        self.users.get_or_init(gather).get(&label).map_or(&[], Vec::as_slice)
    }
}

/// Where the records of the next DATA section start.
fn data_section(text: &str, from: usize) -> Option<usize> {
    text[from..].match_indices("DATA").map(|(offset, _)| from + offset).find_map(|start| {
        let follows_statement = text[..start].trim_end().ends_with([';', '/']);
        let rest = text[start + "DATA".len()..].trim_start();
        let length = (follows_statement && rest.starts_with([';', '('])).then(|| rest.find(';'))??;
        Some(text.len() - rest.len() + length + 1)
    })
}

/// Where the scan goes on after something unreadable.
fn next_record(text: &str, unreadable: usize) -> usize {
    let starts = text[unreadable..].match_indices(['#', 'E']).map(|(offset, _)| unreadable + offset);
    let is_next = |&start: &usize| starts_record(&text[start..]) || text[start..].starts_with("ENDSEC");
    starts.filter(|&start| start > unreadable).find(is_next).unwrap_or(text.len())
}

/// Collects a record's types and references, and finds its semicolon; `None` if it breaks the syntax.
fn scan_body<'a>(mut lexer: Lexer<'a>, types: &mut Vec<&'a str>, references: &mut Vec<u64>) -> Option<usize> {
    let depth_of_types = usize::from(lexer.skip_space()? == b'(');
    let (mut depth, mut follows_value) = (0, false);
    loop {
        let token = lexer.next()?;
        match token {
            Token::Semicolon => return (depth == 0 && follows_value && !types.is_empty()).then(|| lexer.position - 1),
            Token::Keyword(name) if depth == depth_of_types && (depth > 0 || types.is_empty()) => types.push(name),
            Token::Close if depth > 0 => depth -= 1,
            Token::Comma if depth > depth_of_types => {}
            Token::Open if !follows_value && depth < DEEPEST_LIST => depth += 1,
            Token::Open | Token::Close | Token::Comma | Token::Equals => return None,
            _ if follows_value || depth <= depth_of_types => return None,
            Token::Label(label) => references.push(label),
            _ => {}
        }
        if matches!(token, Token::Keyword(_)) && lexer.skip_space()? != b'(' {
            return None;
        }
        follows_value = !matches!(token, Token::Open | Token::Comma | Token::Keyword(_));
    }
}
