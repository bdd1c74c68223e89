//! Named values, which constraints and other parameters use in expressions.

use super::entities::check_id;
use super::expression::{Amount, Expression, is_name};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::lists::distinct;
use crate::base::units::Unit;
use crate::brep::Name;
use std::collections::HashMap;

const MAX_PARAMETERS: usize = 100_000;
const KEYWORDS: [&str; 7] = ["units", "unit", "sizes", "size", "ignore", "locked", "inferred"];

/// A parameter's place in the order of definition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ParameterId(usize);

#[derive(Clone)]
pub(crate) struct Definition {
    pub name: String,
    pub expression: Expression,
    /// What it came to at the last [`Parameters::evaluate`].
    pub amount: Amount,
    /// Its place in an order in which each parameter comes after those that it names.
    pub rank: usize,
}

#[derive(Clone, Default)]
pub(crate) struct Parameters {
    /// The unit of bare lengths in every expression of the model. The first expression settles it.
    pub unit: Option<Unit>,
    definitions: Vec<Definition>,
    by_lower_case: HashMap<String, ParameterId>,
}

impl std::ops::Index<ParameterId> for Parameters {
    type Output = Definition;

    fn index(&self, id: ParameterId) -> &Definition {
        &self.definitions[id.0]
    }
}

impl Parameters {
    pub fn ids(&self) -> impl Iterator<Item = ParameterId> + use<> {
        (0..self.definitions.len()).map(ParameterId)
    }

    pub fn find(&self, name: &str) -> Option<ParameterId> {
        if self.definitions.is_empty() { None } else { self.by_lower_case.get(&name.to_lowercase()).copied() }
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.definitions.iter().map(|definition| definition.name.as_str())
    }

    pub fn named(&self, name: &str) -> Result<ParameterId> {
        self.find(name).ok_or_else(|| {
            Error::invalid(format!("unknown parameter `{name}`"))
                .with_hint(match check_name(name) {
                    Ok(()) => format!("define it on a line of its own, such as `{name} = 10`"),
                    Err(_) => "a value can name parameters, but not faces, labels or a unit alone".to_owned(),
                })
                .suggesting(name, self.names())
        })
    }

    /// It has no value until the next [`Parameters::evaluate`].
    pub fn define(&mut self, name: &str, expression: Expression) -> Result<ParameterId> {
        check_name(name)?;
        if let Some(other) = self.find(name) {
            let error = Error::invalid(format!("the parameter `{}` is defined twice", self[other].name));
            return Err(if self[other].name == name { error } else { error.with_hint("letter case does not matter") });
        }
        if self.definitions.len() >= MAX_PARAMETERS {
            return Err(Error::new(
                ErrorKind::TooLarge,
                format!("a model may have at most {MAX_PARAMETERS} parameters"),
            ));
        }
        let id = ParameterId(self.definitions.len());
        self.by_lower_case.insert(name.to_lowercase(), id);
        self.definitions.push(Definition { name: name.to_owned(), expression, amount: Amount::default(), rank: 0 });
        Ok(id)
    }

    /// The values stay as they were until the next [`Parameters::evaluate`].
    pub fn redefine(&mut self, id: ParameterId, expression: Expression) {
        self.definitions[id.0].expression = expression;
    }

    /// The known parameters that an expression names.
    pub fn named_in(&self, expression: &Expression) -> Vec<ParameterId> {
        distinct(expression.names().filter_map(|name| self.find(name)))
    }

    pub fn amount_of(&self, expression: &Expression) -> Result<Amount> {
        expression.evaluate(self.unit.unwrap_or_default(), &|name| Ok(self[self.named(name)?].amount))
    }

    /// Works out each value after those that it names, by Kahn's topological sort. An error comes with the parameter
    /// at fault.
    pub fn evaluate(&mut self) -> std::result::Result<(), (ParameterId, Error)> {
        let named: Vec<_> = self.definitions.iter().map(|definition| self.named_in(&definition.expression)).collect();
        let mut users = vec![Vec::new(); named.len()];
        for id in self.ids() {
            named[id.0].iter().for_each(|used| users[used.0].push(id));
        }
        let mut waits_for: Vec<usize> = named.iter().map(Vec::len).collect();
        let mut order: Vec<ParameterId> = self.ids().filter(|id| waits_for[id.0] == 0).collect();
        let mut rank = 0;
        while let Some(&id) = order.get(rank) {
            let about = |error: Error| (id, error.about(format_args!("parameter {}", self[id].name)));
            let amount = self.amount_of(&self[id].expression).map_err(about)?;
            (self.definitions[id.0].amount, self.definitions[id.0].rank) = (amount, rank);
            for &user in &users[id.0] {
                waits_for[user.0] -= 1;
                order.extend((waits_for[user.0] == 0).then_some(user));
            }
            rank += 1;
        }
        let is_waiting = |id: &ParameterId| waits_for[id.0] > 0;
        let Some(start) = self.ids().find(is_waiting) else { return Ok(()) };
        Err(self.cycle(start, |id| named[id.0].iter().copied().find(is_waiting)))
    }

    /// Follows `next` until it comes round.
    fn cycle(&self, start: ParameterId, next: impl Fn(ParameterId) -> Option<ParameterId>) -> (ParameterId, Error) {
        let mut is_seen = vec![false; self.definitions.len()];
        let walk = |from: ParameterId| std::iter::successors(Some(from), |&id| next(id));
        let first = walk(start).find(|id| std::mem::replace(&mut is_seen[id.0], true)).unwrap_or(start);
        let others = walk(first).skip(1).take_while(|&id| id != first);
        let names: Vec<&str> = [first].into_iter().chain(others).chain([first]).map(|id| &*self[id].name).collect();
        let cause = format!("parameter {} depends on itself, in the cycle {}", names[0], names.join(" -> "));
        (first, Error::invalid(cause))
    }
}

fn check_name(name: &str) -> Result<()> {
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let reason = match name {
        _ if !is_name(name) => "a name has letters, digits and `_`, and starts with no digit",
        _ if Name::parse(name).is_some() => "it is the name of a face, edge or vertex",
        _ if name.strip_prefix(['c', 'C']).is_some_and(is_digits) => "it is a constraint's label",
        _ if KEYWORDS.iter().any(|keyword| name.eq_ignore_ascii_case(keyword)) => "it is a keyword",
        _ if Expression::is_reserved(name) => "it is a unit or a constant",
        _ => return check_id(name).map_err(|error| error.about("a parameter")),
    };
    Err(Error::invalid(format!("`{name}` cannot name a parameter: {reason}")))
}
