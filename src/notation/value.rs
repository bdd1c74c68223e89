//! A dimension's value with its tolerance, as on a drawing: `10`, `wall ±0.1`, `59.9 +0.2/-0`.

use crate::base::error::{Error, Result};
use crate::base::units::{Unit, tidy};
use crate::constraint::Constraint;
use crate::model::ModelData;
use crate::model::expression::{DecimalMarks, Expression, Suffix};

pub(super) struct TypedValue {
    pub nominal: Expression,
    /// How many bytes of the trimmed text the nominal takes.
    pub nominal_length: usize,
    /// How far the two limits are from the nominal, each as a sign and a size.
    deviations: Option<[(f64, Expression); 2]>,
}

impl TypedValue {
    pub fn parse(text: &str) -> Result<Self> {
        let text = text.trim();
        let (nominal, deviations) = match split_tolerance(text)? {
            Some((nominal, deviations)) => (nominal.trim_end(), Some(deviations)),
            None => (text, None),
        };
        Ok(Self { nominal: Expression::parse(nominal)?, nominal_length: nominal.len(), deviations })
    }

    /// A parameter's value.
    pub fn without_tolerance(self) -> Result<Expression> {
        match self.deviations {
            None => Ok(self.nominal),
            Some(_) => Err(Error::invalid("a parameter has no tolerance")
                .with_hint("write it where the parameter is used: `Distance(F1, F2) = wall ±0.1`")),
        }
    }

    pub fn marks(&self) -> DecimalMarks {
        self.deviations.iter().flatten().fold(self.nominal.marks, |marks, (_, size)| marks.and(size.marks))
    }

    /// The unit of length that follows the nominal, if that is one number.
    pub fn own_unit(&self) -> Option<Unit> {
        length_unit(&self.nominal)
    }

    /// The constraint with this value. It keeps its tolerance unless this has one.
    pub fn stated_on(&self, constraint: Constraint, model: &mut ModelData, bare_unit: Unit) -> Result<Constraint> {
        let quantity = constraint.kind.quantity();
        let quantity = quantity.ok_or_else(|| Error::invalid(format!("{} takes no value", constraint.kind.title())))?;
        let expression = self.nominal.literal().is_none().then(|| self.nominal.text.clone());
        if expression.is_some() {
            model.use_expression_unit(bare_unit)?;
        }
        let value = model.value_of(&self.nominal, quantity, bare_unit)?;
        let mut stated = Constraint { expression, ..constraint.with_value(value) };
        if let Some(deviations) = &self.deviations {
            let unit = self.own_unit().unwrap_or(bare_unit);
            let sizes = deviations.each_ref().map(|(_, size)| size);
            let is_bare =
                |size: &&Expression| size.literal().is_some_and(|own| own.suffix.is_none() && own.number != 0.0);
            if let Some(other) = sizes.into_iter().filter_map(length_unit).find(|&other| other != unit)
                && sizes.into_iter().chain([&self.nominal]).any(|size| is_bare(&size))
            {
                let cause = format!("it is ambiguous whether `{}` is the unit of every number here", other.symbol());
                return Err(Error::invalid(cause).with_hint("write a unit after each"));
            }
            let limit = |(sign, size): &(f64, Expression)| -> Result<f64> {
                Ok(tidy(value + sign * model.value_of(size, quantity, unit)?))
            };
            let (first, second) = (limit(&deviations[0])?, limit(&deviations[1])?);
            stated.limits = Some([first.min(second), first.max(second)]);
        }
        Ok(stated)
    }
}

fn length_unit(expression: &Expression) -> Option<Unit> {
    if let Some(Suffix::Length(unit)) = expression.literal()?.suffix { Some(unit) } else { None }
}

type Deviations = [(f64, Expression); 2];

/// The nominal's text and the deviations, if there is a tolerance.
fn split_tolerance(text: &str) -> Result<Option<(&str, Deviations)>> {
    if let Some((nominal, size)) = ["±", "+/-", "+-"].into_iter().find_map(|sign| text.split_once(sign)) {
        let size = unsigned(size).ok_or_else(|| {
            Error::invalid(format!("a tolerance is one number, not `{}`", size.trim()))
                .with_hint("write `10 ±0.1` or `10 +0.2/-0.1`")
        })?;
        return Ok(Some((nominal, [(-1.0, size.clone()), (1.0, size)])));
    }
    // The lower deviation may be a fraction itself, so the slash between the two is one of the last two.
    let mut slashes = text.rmatch_indices('/').take(2);
    let found = slashes.find_map(|(slash, _)| {
        let lower = deviation(&text[slash + 1..])?;
        last_deviation(&text[..slash]).map(|(nominal, upper)| (nominal, [lower, upper]))
    });
    if found.is_none() {
        check_slash_is_not_missing(text)?;
    }
    Ok(found)
}

fn unsigned(text: &str) -> Option<Expression> {
    Expression::parse(text).ok().filter(|size| size.literal().is_some() && !size.text.starts_with(['+', '-']))
}

/// A number with a sign, or zero.
fn deviation(text: &str) -> Option<(f64, Expression)> {
    let text = text.trim();
    match text.strip_prefix(['+', '-']) {
        Some(size) => Some((if text.starts_with('-') { -1.0 } else { 1.0 }, unsigned(size)?)),
        None => Some((1.0, unsigned(text).filter(|size| size.literal().is_some_and(|own| own.number == 0.0))?)),
    }
}

/// The deviation that `text` ends with, and what stands before it.
fn last_deviation(text: &str) -> Option<(&str, (f64, Expression))> {
    let text = text.trim_end();
    let is_exponent = |place: usize| matches!(text.as_bytes()[..place], [.., b'0'..=b'9', b'e' | b'E']);
    let sign = text.rmatch_indices(['+', '-']).map(|(place, _)| place).find(|&place| !is_exponent(place));
    sign.into_iter().chain(text.rfind(' ')).find_map(|start| {
        let before = text[..start].trim_end();
        let is_whole = !before.is_empty() && !before.ends_with(['+', '-', '*', '/', '^', '(']);
        is_whole.then(|| deviation(&text[start..])).flatten().map(|deviation| (before, deviation))
    })
}

/// `10 +0.2 -0.1` is a sum, but far more likely meant as a tolerance.
fn check_slash_is_not_missing(text: &str) -> Result<()> {
    let is_signed = |word: &str| word.starts_with(['+', '-']) && deviation(word).is_some();
    let mut words = text.split_whitespace().rev();
    match (words.next(), words.next(), words.next()) {
        (Some(lower), Some(upper), Some(_)) if is_signed(lower) && is_signed(upper) => {
            Err(Error::invalid(format!("`{upper} {lower}` is ambiguous: it may be a tolerance or part of a sum"))
                .with_hint(format!("write `{upper}/{lower}` for a tolerance, or put a space after each sign")))
        }
        _ => Ok(()),
    }
}
