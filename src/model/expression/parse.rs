//! From text to an expression. Names are not looked up yet.

use super::number::{self, DIAMETER_SIGNS, DecimalMarks, Literal, Suffix, number_length};
use super::scan::{digits_length, has_semicolon, leading_unit, leading_word};
use super::{Binary, Expression, Term, Unary};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::units::Unit;

const MAX_CHARACTERS: usize = 10_000;
const MAX_DEPTH: usize = 100;

#[derive(Clone, Copy)]
enum Function {
    OfOne(Unary),
    OfTwo(Binary),
}

const FUNCTIONS: [(&str, Function); 14] = [
    ("sqrt", Function::OfOne(Unary::Sqrt)),
    ("abs", Function::OfOne(Unary::Abs)),
    ("round", Function::OfOne(Unary::Round)),
    ("floor", Function::OfOne(Unary::Floor)),
    ("ceil", Function::OfOne(Unary::Ceil)),
    ("min", Function::OfTwo(Binary::Min)),
    ("max", Function::OfTwo(Binary::Max)),
    ("sin", Function::OfOne(Unary::Sin)),
    ("cos", Function::OfOne(Unary::Cos)),
    ("tan", Function::OfOne(Unary::Tan)),
    ("asin", Function::OfOne(Unary::Asin)),
    ("acos", Function::OfOne(Unary::Acos)),
    ("atan", Function::OfOne(Unary::Atan)),
    ("atan2", Function::OfTwo(Binary::Atan2)),
];

impl Expression {
    pub fn parse(text: &str) -> Result<Self> {
        let text = text.trim();
        if text.is_empty() {
            return Err(Error::invalid("a value must follow `=`"));
        }
        if text.chars().nth(MAX_CHARACTERS).is_some() {
            return Err(Error::new(
                ErrorKind::TooLarge,
                format!("a value may have at most {MAX_CHARACTERS} characters"),
            ));
        }
        let mut parser = Parser::new(text);
        if !parser.whole_number()? {
            parser.sum()?;
            parser.skip_spaces();
            if !parser.rest.is_empty() {
                return Err(parser.unexpected());
            }
        }
        Ok(Self { text: parser.read, marks: parser.marks, terms: parser.terms })
    }

    /// Whether a word has a meaning of its own in a value.
    pub fn is_reserved(word: &str) -> bool {
        is_pi(word) || is_not_finite(word) || Suffix::parse(word).is_some()
    }
}

fn is_pi(word: &str) -> bool {
    word.eq_ignore_ascii_case("pi") || word == "π"
}

fn is_not_finite(word: &str) -> bool {
    ["nan", "inf", "infinity"].iter().any(|own| word.eq_ignore_ascii_case(own))
}

fn not_a_number(text: &str) -> Error {
    Error::invalid(format!("`{text}` is not a finite number"))
}

struct Parser<'a> {
    /// The text so far, with points for decimal commas.
    read: String,
    rest: &'a str,
    terms: Vec<Term>,
    marks: DecimalMarks,
    depth: usize,
    /// Whether a comma here ends a function's argument, and so is no decimal mark.
    comma_separates: bool,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str) -> Self {
        let marks = DecimalMarks::default();
        Self { read: String::new(), rest: text, terms: Vec::new(), marks, depth: 0, comma_separates: false }
    }

    fn advance(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.read += taken;
        self.rest = rest;
        taken
    }

    fn skip_spaces(&mut self) {
        self.advance(self.rest.len() - self.rest.trim_start().len());
    }

    /// The next character, if it is one of these.
    fn take(&mut self, wanted: &[char]) -> Option<char> {
        self.skip_spaces();
        let next = self.rest.chars().next().filter(|next| wanted.contains(next))?;
        self.advance(next.len_utf8());
        Some(next)
    }

    fn push(&mut self, term: Term) -> usize {
        self.terms.push(term);
        self.terms.len() - 1
    }

    fn unexpected(&self) -> Error {
        match self.rest {
            "" => Error::invalid(format!("`{}` is cut short", self.read.trim())),
            rest => Error::invalid(format!("unexpected `{rest}`"))
                .with_hint("a value is a number or an expression, such as `width / 2 - 3 mm`"),
        }
    }

    /// Reads the text if it is one number. Only then may it be spaced and punctuated freely.
    fn whole_number(&mut self) -> Result<bool> {
        let unsigned = self.rest.trim_start_matches(DIAMETER_SIGNS);
        let (digits, unit) = unsigned.split_at(number_length(unsigned));
        let suffix = Suffix::parse(unit.trim());
        if number::read(digits.trim())?.is_none() || suffix.is_none() && !unit.trim().is_empty() {
            return Ok(false);
        }
        self.advance(self.rest.len() - unsigned.len());
        let number = self.digits(digits.trim_end().len())?;
        self.advance(self.rest.len());
        self.push(Term::Number(Literal { number, suffix }));
        Ok(true)
    }

    fn digits(&mut self, length: usize) -> Result<f64> {
        let digits = self.advance(length);
        let (number, marks) = number::read(digits.trim())?.ok_or_else(|| not_a_number(digits))?;
        if marks.has_comma {
            self.read.replace_range(self.read.len() - length.., &number.to_string());
        }
        self.marks = self.marks.and(marks);
        Ok(number)
    }

    fn sum(&mut self) -> Result<usize> {
        let mut left = self.product()?;
        while let Some(sign) = self.take(&['+', '-']) {
            let right = self.product()?;
            left = self.push(Term::Binary(if sign == '+' { Binary::Add } else { Binary::Subtract }, left, right));
        }
        Ok(left)
    }

    fn product(&mut self) -> Result<usize> {
        let mut left = self.factor()?;
        while let Some(sign) = self.take(&['*', '×', '·', '/', '÷']) {
            let operator = if matches!(sign, '/' | '÷') { Binary::Divide } else { Binary::Multiply };
            let right = self.factor()?;
            left = self.push(Term::Binary(operator, left, right));
        }
        Ok(left)
    }

    /// Every recursion passes through here.
    fn factor(&mut self) -> Result<usize> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(Error::new(ErrorKind::TooLarge, format!("the value is nested more than {MAX_DEPTH} deep")));
        }
        let whole = match self.take(&['+', '-']) {
            Some('+') => self.factor()?,
            Some(_) => {
                let inner = self.factor()?;
                self.push(Term::Unary(Unary::Negate, inner))
            }
            None => self.power()?,
        };
        self.depth -= 1;
        Ok(whole)
    }

    fn power(&mut self) -> Result<usize> {
        let base = self.operand()?;
        let exponent = match self.take(&['^', '²']) {
            Some('^') => self.factor()?,
            Some(_) => self.push(Term::Number(Literal { number: 2.0, suffix: None })),
            None => return Ok(base),
        };
        Ok(self.push(Term::Binary(Binary::Power, base, exponent)))
    }

    fn operand(&mut self) -> Result<usize> {
        self.take(&DIAMETER_SIGNS);
        if self.take(&['(']).is_some() {
            let inner = self.sum()?;
            self.close()?;
            return Ok(self.suffix()?.map_or(inner, |suffix| self.push(Term::WithUnit(inner, suffix))));
        }
        if self.rest.starts_with(|first: char| first.is_ascii_digit() || first == '.') {
            let number = self.digits(digits_length(self.rest, self.comma_separates)?)?;
            let suffix = self.suffix()?;
            return Ok(self.push(Term::Number(Literal { number, suffix })));
        }
        let word = leading_word(self.rest);
        if word.is_empty() {
            return Err(self.unexpected());
        }
        self.advance(word.len());
        match self.take(&['(']) {
            Some(_) => self.call(word),
            None if is_not_finite(word) => Err(not_a_number(word)),
            None => Ok(self.push(if is_pi(word) { Term::Pi } else { Term::Name(word.to_owned()) })),
        }
    }

    fn close(&mut self) -> Result<()> {
        match self.take(&[')']) {
            Some(_) => Ok(()),
            None if self.rest.is_empty() => Err(Error::invalid("a closing `)` is missing")),
            None => Err(self.unexpected()),
        }
    }

    fn suffix(&mut self) -> Result<Option<Suffix>> {
        self.skip_spaces();
        let word = leading_unit(self.rest);
        if word.is_empty() {
            return Ok(None);
        }
        let unknown = || {
            let units = Unit::ALL.map(Unit::symbol).join(", ");
            Error::invalid(format!("unknown unit `{word}`"))
                .with_hint(format!("the units are {units}, °, deg and rad; a product is written with `*`"))
        };
        Suffix::parse(self.advance(word.len())).map(Some).ok_or_else(unknown)
    }

    /// After the opening bracket.
    fn call(&mut self, name: &str) -> Result<usize> {
        let names = FUNCTIONS.map(|(name, _)| name);
        let &(_, function) = FUNCTIONS.iter().find(|(own, _)| own.eq_ignore_ascii_case(name)).ok_or_else(|| {
            Error::invalid(format!("unknown function `{name}`"))
                .with_hint(format!("the functions are {}", names.join(", ")))
                .suggesting(name, names.into_iter())
        })?;
        let separates = matches!(function, Function::OfTwo(_)) && !has_semicolon(self.rest);
        let outside = std::mem::replace(&mut self.comma_separates, separates);
        let mut arguments = vec![self.sum()?];
        while self.take(&[',', ';']).is_some() {
            arguments.push(self.sum()?);
        }
        self.close()?;
        self.comma_separates = outside;
        match (function, &arguments[..]) {
            (Function::OfOne(function), &[only]) => Ok(self.push(Term::Unary(function, only))),
            (Function::OfTwo(function), &[first, second]) => Ok(self.push(Term::Binary(function, first, second))),
            (Function::OfOne(_), _) => Err(Error::invalid(format!("{name} takes one value"))),
            (Function::OfTwo(_), _) => Err(Error::invalid(format!("{name} takes two values"))
                .with_hint("beside decimal commas, put `;` between them")),
        }
    }
}
