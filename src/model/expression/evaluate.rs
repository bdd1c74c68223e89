//! What an expression comes to, and whether its dimensions agree.
//!
//! Every length is reckoned in one unit, the file's, and every angle in degrees. So a bare number needs no conversion
//! whatever it turns out to measure: in a sum it takes the other term's dimension, and beside a factor that has a
//! dimension it is a plain number.

use super::{Binary, Expression, Literal, Suffix, Term, Unary};
use crate::base::error::{Error, Result};
use crate::base::units::{Quantity, Unit, tidy};

/// The powers of length and of angle.
type Powers = [f64; 2];
const PLAIN: Powers = [0.0, 0.0];
const LENGTH: Powers = [1.0, 0.0];
const ANGLE: Powers = [0.0, 1.0];

/// A number with its dimension.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Amount {
    pub number: f64,
    /// `None` for a bare number.
    powers: Option<Powers>,
    /// Whether it reads like `pi / 6`, whose author means radians.
    is_of_pi: bool,
}

fn powers_of(quantity: Quantity) -> Powers {
    if quantity == Quantity::Length { LENGTH } else { ANGLE }
}

fn in_words(powers: Powers) -> &'static str {
    match powers {
        PLAIN => "a plain number",
        LENGTH => "a length",
        ANGLE => "an angle",
        [2.0, 0.0] => "an area",
        [3.0, 0.0] => "a volume",
        _ => "a product or quotient of units",
    }
}

impl Amount {
    fn new(number: f64, powers: Option<Powers>) -> Self {
        Self { number, powers, is_of_pi: false }
    }

    /// What it measures, if its own units say so.
    pub fn quantity(&self) -> Option<Quantity> {
        [Quantity::Length, Quantity::Angle].into_iter().find(|&quantity| self.powers == Some(powers_of(quantity)))
    }

    pub fn is_bare(&self) -> bool {
        self.powers.is_none()
    }

    /// The number, unless it has another dimension. `subject` names it in the error.
    pub fn as_quantity(&self, quantity: Quantity, subject: &str) -> Result<f64> {
        self.number_as(powers_of(quantity), subject)
    }

    fn number_as(&self, wanted: Powers, subject: &str) -> Result<f64> {
        match self.powers {
            None if wanted == ANGLE && self.is_of_pi => {
                Err(Error::invalid(format!("{subject} looks like radians, but a bare angle is in degrees"))
                    .with_hint("put the unit after a bracket: `(pi / 6) rad`"))
            }
            Some(own) if own != wanted => {
                Err(Error::invalid(format!("{subject} is {}, where {} is needed", in_words(own), in_words(wanted))))
            }
            _ => Ok(self.number),
        }
    }

    fn with_unit(self, suffix: Suffix, unit: Unit) -> Result<Self> {
        let powers = if matches!(suffix, Suffix::Length(_)) { LENGTH } else { ANGLE };
        Ok(Self::new(self.number_as(PLAIN, "what stands before a unit")? * suffix.size_in(unit), Some(powers)))
    }

    /// The dimension of two amounts that must have the same.
    fn common_powers(self, other: Self) -> Result<Option<Powers>> {
        match (self.powers, other.powers) {
            (Some(first), Some(second)) if first != second => {
                Err(Error::invalid(format!("it mixes {} with {}", in_words(first), in_words(second))))
            }
            (first, second) => Ok(first.or(second)),
        }
    }

    fn raised(self, exponent: f64) -> Option<Powers> {
        self.powers.map(|powers| powers.map(|power| power * exponent))
    }

    /// The dimension of a product. A bare number stays bare beside a plain factor, as in `side * cos(30)`.
    fn product_powers(first: Option<Powers>, second: Option<Powers>) -> Option<Powers> {
        match (first, second) {
            (Some(first), Some(second)) => Some([first[0] + second[0], first[1] + second[1]]),
            _ => first.or(second).filter(|&powers| powers != PLAIN),
        }
    }
}

impl Literal {
    /// A bare length is in `unit`.
    pub fn amount(self, unit: Unit) -> Result<Amount> {
        let bare = Amount::new(self.number, None);
        self.suffix.map_or(Ok(bare), |suffix| bare.with_unit(suffix, unit))
    }
}

impl Unary {
    fn apply(self, of: Amount) -> Result<Amount> {
        let same = |number: f64| Amount { number, ..of };
        let radians = || of.number_as(ANGLE, "what a sine, cosine or tangent is taken of").map(f64::to_radians);
        let ratio = || of.number_as(PLAIN, "what an inverse sine, cosine or tangent is taken of");
        let angle = |radians: f64| Amount::new(radians.to_degrees(), Some(ANGLE));
        Ok(match self {
            Self::Negate => same(-of.number),
            Self::Abs => same(of.number.abs()),
            // Tidied first, so that 0.3 / 0.1 is 3 and not just below it.
            Self::Round => same(tidy(of.number).round()),
            Self::Floor => same(tidy(of.number).floor()),
            Self::Ceil => same(tidy(of.number).ceil()),
            Self::Sqrt => Amount::new(of.number.sqrt(), of.raised(0.5)),
            Self::Sin => Amount::new(radians()?.sin(), Some(PLAIN)),
            Self::Cos => Amount::new(radians()?.cos(), Some(PLAIN)),
            Self::Tan => Amount::new(radians()?.tan(), Some(PLAIN)),
            Self::Asin => angle(ratio()?.asin()),
            Self::Acos => angle(ratio()?.acos()),
            Self::Atan => angle(ratio()?.atan()),
        })
    }
}

impl Binary {
    fn apply(self, left: Amount, right: Amount) -> Result<Amount> {
        let alike = |number: f64| Ok(Amount::new(number, left.common_powers(right)?));
        let product = |number: f64, factor: Option<Powers>, is_of_pi: bool| {
            Ok(Amount { number, powers: Amount::product_powers(left.powers, factor), is_of_pi })
        };
        let (a, b) = (left.number, right.number);
        match self {
            Self::Add => alike(a + b),
            Self::Subtract => alike(a - b),
            Self::Min => alike(a.min(b)),
            Self::Max => alike(a.max(b)),
            Self::Atan2 => left.common_powers(right).map(|_| Amount::new(a.atan2(b).to_degrees(), Some(ANGLE))),
            Self::Multiply => product(a * b, right.powers, left.is_of_pi || right.is_of_pi),
            Self::Divide if b == 0.0 => Err(Error::invalid("it divides by zero")),
            Self::Divide => product(a / b, right.raised(-1.0), left.is_of_pi && !right.is_of_pi),
            Self::Power => Ok(Amount::new(a.powf(right.number_as(PLAIN, "an exponent")?), left.raised(b))),
        }
    }
}

impl Expression {
    /// Lengths, the bare ones too, are in `unit`. `named` gives the parameters.
    pub fn evaluate(&self, unit: Unit, named: &dyn Fn(&str) -> Result<Amount>) -> Result<Amount> {
        let mut amounts: Vec<Amount> = Vec::with_capacity(self.terms.len());
        for term in &self.terms {
            let amount = match *term {
                Term::Name(ref name) => Ok(named(name)?),
                Term::Number(literal) => literal.amount(unit),
                Term::Pi => Ok(Amount { number: std::f64::consts::PI, powers: None, is_of_pi: true }),
                Term::WithUnit(inner, suffix) => amounts[inner].with_unit(suffix, unit),
                Term::Unary(function, inner) => function.apply(amounts[inner]),
                Term::Binary(operator, left, right) => operator.apply(amounts[left], amounts[right]),
            };
            let amount = amount.map_err(|error| error.about(format_args!("`{}`", self.text)))?;
            if !amount.number.is_finite() {
                return Err(Error::invalid(format!("`{}` is not a finite number", self.text)));
            }
            amounts.push(amount);
        }
        Ok(amounts.pop().unwrap_or_default())
    }

    /// The parameters that must measure what the whole does: `width` and `wall` in `width / count - 2 * wall`.
    pub fn names_of_same_dimension(&self) -> Vec<&str> {
        let mut is_plain: Vec<bool> = Vec::with_capacity(self.terms.len());
        for term in &self.terms {
            is_plain.push(match *term {
                Term::Number(literal) => literal.suffix.is_none(),
                Term::Pi | Term::Unary(Unary::Sin | Unary::Cos | Unary::Tan, _) => true,
                Term::Unary(Unary::Asin | Unary::Acos | Unary::Atan, _) | Term::Name(_) | Term::WithUnit(..) => false,
                Term::Unary(_, inner) => is_plain[inner],
                Term::Binary(_, left, right) => is_plain[left] && is_plain[right],
            });
        }
        let (mut names, mut open) = (Vec::new(), vec![self.terms.len() - 1]);
        while let Some(place) = open.pop() {
            match self.terms[place] {
                Term::Name(ref name) => names.push(name.as_str()),
                Term::Unary(Unary::Negate | Unary::Abs | Unary::Round | Unary::Floor | Unary::Ceil, inner) => {
                    open.push(inner)
                }
                Term::Binary(Binary::Add | Binary::Subtract | Binary::Min | Binary::Max, left, right) => {
                    open.extend([left, right])
                }
                Term::Binary(Binary::Multiply, left, right) if is_plain[left] => open.push(right),
                Term::Binary(Binary::Multiply, left, right) if is_plain[right] => open.push(left),
                Term::Binary(Binary::Divide, left, _) => open.push(left),
                _ => {}
            }
        }
        names
    }
}
