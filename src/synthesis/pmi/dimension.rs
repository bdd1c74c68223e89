//! Dimensions: of the things that an annotation could measure, which it does.
//!
//! The most direct readings that agree with its value become its constraints. Every dimension with a value is taken,
//! so that one given twice shows. One that misses the only thing that it can measure is taken too, and is violated.

use super::features::AnnotatedShape;
use super::measure::{MOST_ENDS, Measure, Shown, ends, measures, rank};
use super::nominal::{FACTORS, Nominal};
use super::{Translation, id};
use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::base::tolerance::exchange::{MISPLACED_SHARE, STALE_FACTOR};
use crate::base::units::{decimal, tidy};
use crate::brep::{FileAnnotation, Target};
use crate::constraint::Link;
use crate::model::ModelData;
use crate::system::{Gain, RowSpace};

struct MeasuredDimension<'a> {
    /// Among all annotations.
    place: usize,
    annotation: &'a FileAnnotation,
    measures: Vec<Measure>,
}

/// Fills in the outcome of each dimension. `owners` has the place of each in the file's list, which gives its id.
pub(super) fn read_all(
    features: &AnnotatedShape,
    annotations: &[FileAnnotation],
    owners: &[usize],
    row_space: &mut RowSpace,
    outcomes: &mut [Translation],
    progress: Progress,
) -> Result<()> {
    let mut dimensions = Vec::new();
    for (place, annotation) in annotations.iter().enumerate().filter(|own| own.1.meaning.is_dimension()) {
        progress.report(place as f64 / annotations.len() as f64)?;
        dimensions.push(MeasuredDimension { place, annotation, measures: measures(features, annotation) });
    }
    let votes = |&factor: &f64| dimensions.iter().filter(|own| own.agreeing(features.model, factor).is_some()).count();
    let factor = FACTORS.into_iter().rev().max_by_key(votes).unwrap_or(1.0);
    // Where an exporter has attached many dimensions to the wrong faces, a near miss is one more of those.
    let misplaced = dimensions.iter().filter(|own| own.is_misplaced(features, factor)).count();
    let is_trusted = misplaced as f64 <= MISPLACED_SHARE * votes(&factor) as f64;

    // What a dimension without a tolerance or a value may restate is read before it.
    dimensions.sort_by_key(|own| (!own.annotation.is_toleranced, Nominal::new(own.annotation, factor).is_none()));
    let mut toleranced: Vec<(usize, Link)> = Vec::new();
    for dimension in &dimensions {
        progress.report(1.0)?;
        let links = dimension.links(features, factor, is_trusted);
        let outcome = links.and_then(|links| dimension.without_repeats(features.model, links, &toleranced, row_space));
        if dimension.annotation.is_toleranced {
            toleranced.extend(outcome.iter().flatten().map(|link| (owners[dimension.place], link.clone())));
        }
        outcomes[dimension.place] = outcome;
    }
    Ok(())
}

impl MeasuredDimension<'_> {
    fn links(&self, features: &AnnotatedShape, factor: f64, is_trusted: bool) -> Translation {
        let (model, annotation) = (features.model, self.annotation);
        if annotation.is_reference {
            return Err("it is a reference dimension, given only for information".to_owned());
        }
        let Some(nearest) = self.most_direct().next() else { return Err(self.why_unmeasurable(features)) };
        let Some(nominal) = Nominal::new(annotation, factor) else { return self.measured(model) };
        let agreeing = self.agreeing_in_any_unit(model, factor);
        agreeing.or_else(|| self.stale(features, nominal).filter(|_| is_trusted)).ok_or_else(|| {
            let unit = if nominal.is_length { " mm" } else { "°" };
            let [stated, measured] = [nominal.value, nearest.shown[0].of(nearest.value)].map(|own| decimal(own, 4));
            format!("it states {stated}{unit}, but what it names measures {measured}{unit}")
        })
    }

    fn why_unmeasurable(&self, features: &AnnotatedShape) -> String {
        let FileAnnotation { first, second, title, .. } = self.annotation;
        let named = [first].into_iter().chain(Some(second).filter(|&own| *own != Target::default()));
        match named.clone().find(|target| features.entities(target).is_empty()) {
            Some(target) => features.why_nothing(target),
            None if named.into_iter().any(|target| ends(features, target).len() > MOST_ENDS) => {
                format!("it has more than {MOST_ENDS} faces, edges and centres at one end")
            }
            None if first == second => "both of its ends name the same thing".to_owned(),
            None => format!("what it names has no {title} that a constraint could hold"),
        }
    }

    fn most_direct(&self) -> impl Iterator<Item = &Measure> + Clone {
        let best = self.measures.iter().map(|measure| measure.rank).min();
        self.measures.iter().filter(move |measure| Some(measure.rank) == best)
    }

    /// Whether its most direct readings all have one value.
    fn is_unambiguous(&self, model: &ModelData) -> bool {
        let mut numbers = self.most_direct().map(|measure| measure.shown[0].of(measure.value));
        numbers.next().is_some_and(|first| numbers.all(|own| (own - first).abs() <= model.tolerance.length))
    }

    /// For a dimension with no value.
    fn measured(&self, model: &ModelData) -> Translation {
        if !self.is_unambiguous(model) {
            return Err("it has no value to tell which of several measures it means".to_owned());
        }
        Ok(self.most_direct().map(|measure| measure.link.clone()).collect())
    }

    /// The most direct of the readings that its value allows.
    fn agreeing(&self, model: &ModelData, factor: f64) -> Option<Vec<Link>> {
        let nominal = Nominal::new(self.annotation, factor)?;
        let allowed =
            |measure: &Measure| measure.shown.iter().copied().find(|own| nominal.allows(own.of(measure.value)));
        let found: Vec<_> = self.measures.iter().filter_map(|own| Some((own, allowed(own)?))).collect();
        // A wide tolerance allows many readings, of which those at the nominal are meant.
        let order =
            |(measure, shown): &(&Measure, Shown)| (measure.rank, !nominal.is_rounding_of(shown.of(measure.value)));
        let best = found.iter().map(order).min()?;
        let link = |&(measure, shown): &(&Measure, Shown)| {
            let number = shown.of(measure.value);
            let is_within = nominal.has_within_limits(number, model.tolerance.length);
            let is_off_nominal = is_within && self.annotation.nominal.is_some() && !nominal.is_rounding_of(number);
            let stated = stating(measure, shown, nominal);
            let value = if is_off_nominal { stated.value } else { Some(measure.value) };
            Link { value, limits: stated.limits.filter(|_| is_within), ..stated }
        };
        Some(found.iter().filter(|own| order(own) == best).map(link).collect())
    }

    fn agreeing_in_any_unit(&self, model: &ModelData, likeliest: f64) -> Option<Vec<Link>> {
        [likeliest].into_iter().chain(FACTORS).find_map(|factor| self.agreeing(model, factor))
    }

    /// Its constraints if it is on faces that have one thing to measure, and is not far from that.
    fn stale(&self, features: &AnnotatedShape, nominal: Nominal) -> Option<Vec<Link>> {
        let link = |measure: &Measure| {
            let miss = |shown: &Shown| (shown.of(measure.value) - nominal.value).abs();
            let choices = &measure.shown[..if nominal.is_length { 1 } else { measure.shown.len() }];
            let shown = *choices.iter().min_by(|a, b| miss(a).total_cmp(&miss(b)))?;
            let (number, link) = (shown.of(measure.value), stating(measure, shown, nominal));
            let is_near = (number / STALE_FACTOR..number * STALE_FACTOR).contains(&nominal.value);
            let is_valid = features.model.link(&mut features.model.describe(&link)).is_ok();
            (measure.rank <= rank::FACE_AT_EDGE && is_near && is_valid).then_some(link)
        };
        let is_plain = self.is_unambiguous(features.model) && !features.faces(&self.annotation.first).is_empty();
        is_plain.then(|| self.most_direct().map(link).collect())?
    }

    fn is_misplaced(&self, features: &AnnotatedShape, factor: f64) -> bool {
        let is_on_faces = !features.faces(&self.annotation.first).is_empty() && !self.measures.is_empty();
        let fits_nothing = |nominal| {
            self.agreeing_in_any_unit(features.model, factor).is_none() && self.stale(features, nominal).is_none()
        };
        is_on_faces && Nominal::new(self.annotation, factor).is_some_and(fits_nothing)
    }

    /// Leaves out what is no second statement of a value: a toleranced dimension restated without its tolerance, a
    /// measured one that others give, and the pairs of a pattern that follow from its other pairs.
    fn without_repeats(
        &self,
        model: &ModelData,
        mut links: Vec<Link>,
        toleranced: &[(usize, Link)],
        row_space: &mut RowSpace,
    ) -> Translation {
        let is_met = |link: &Link| link.read(&model.elements, &model.tolerance).is_ok_and(|own| own.miss.is_none());
        let original = |link: &Link| {
            let found = toleranced.iter().find(|(_, other)| measures_same(link, other));
            found.filter(|_| !self.annotation.is_toleranced && is_met(link)).map(|&(place, _)| place)
        };
        let restated = links.iter().find_map(original);
        links.retain(|link| original(link).is_none());
        let mut must_show = Nominal::new(self.annotation, 1.0).is_some();
        links.retain(|link| {
            let is_wanted = |gain: Gain| std::mem::take(&mut must_show) || gain.new > 0 || gain.equations == 0;
            let form = link.form_at(&model.elements, &model.tolerance);
            form.is_ok_and(|form| row_space.offer(link, &form, is_wanted).is_some())
        });
        match restated {
            _ if !links.is_empty() => Ok(links),
            Some(place) => Err(format!("it restates {} without its tolerance", id(place))),
            None => Err("it has no value, and other constraints already give it one".to_owned()),
        }
    }
}

/// The constraint with the drawing's value and limits.
fn stating(measure: &Measure, shown: Shown, nominal: Nominal) -> Link {
    let converted = |number: f64| tidy(shown.value_for(number)).max(0.0);
    let limits = nominal.limits.map(|own| own.map(converted)).map(|[a, b]| [a.min(b), a.max(b)]);
    Link { value: Some(converted(nominal.value)), limits, ..measure.link.clone() }
}

fn measures_same(a: &Link, b: &Link) -> bool {
    use crate::constraint::ConstraintType::{Diameter, Radius};
    let is_same_kind = a.kind == b.kind || [a, b].iter().all(|link| matches!(link.kind, Radius | Diameter));
    is_same_kind && a.on.len() == b.on.len() && a.on.iter().all(|operand| b.on.contains(operand))
}
