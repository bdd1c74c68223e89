//! Dimensions: of the things that an annotation's faces and edges could measure, which it does.

use super::nominal::{FACTORS, agrees, stated};
use super::{Features, Outcome};
use crate::base::ids::EntityId;
use crate::base::units::{Quantity, decimal};
use crate::brep::{Annotation, Curve, Meaning, Target, Topology};
use crate::constraint::{ConstraintType, Link};
use crate::geometry::{Element, EntityType, Operand, Vec3};
use crate::model::ModelData;
use crate::synthesis::propose::{Reference, centre_of, round_value};
use crate::system::{Gain, RowSpace};

/// At most this many faces and edges at each end are paired up.
const MOST_REFERENCES: usize = 64;
/// A value within this factor of the only thing that it can measure is taken as stale, and not as misplaced.
const STALE: f64 = 2.0;

/// A constraint with its measured value, and the numbers that a drawing could show for it.
struct Measure {
    link: Link,
    shown: Vec<f64>,
    /// Lower is the more direct reading of the annotation.
    rank: u8,
}

pub(super) fn read_all(features: &Features, annotations: &[Annotation], row_space: &mut RowSpace) -> Vec<Outcome> {
    let measures: Vec<Vec<Measure>> = annotations.iter().map(|annotation| measures(features, annotation)).collect();
    let votes = |&factor: &f64| {
        annotations.iter().zip(&measures).filter(|(own, measures)| !agreeing(own, measures, factor).is_empty()).count()
    };
    let factor = FACTORS.into_iter().rev().max_by_key(votes).unwrap_or(1.0);
    // Where an exporter has attached many dimensions to the wrong faces, a near miss is one more of those.
    let is_lost = |(own, measures): &(&Annotation, &Vec<Measure>)| {
        !measures.is_empty() && choose(features.model, own, measures, factor, true).is_err()
    };
    let is_on_faces = |own: &Annotation| !own.values().is_empty() && !features.faces_or_beside(&own.first).is_empty();
    let lost = annotations.iter().zip(&measures).filter(|pair| is_on_faces(pair.0)).filter(is_lost).count();
    let is_trusted = 10 * lost <= votes(&factor);
    let read = |(annotation, measures): (&Annotation, &Vec<Measure>)| {
        let links = choose(features.model, annotation, measures, factor, is_trusted && is_on_faces(annotation))?;
        // Among the features of a pattern, a pair that follows from the others is not stated twice.
        let is_kept = |(place, link): &(usize, Link)| {
            let Ok(form) = link.form_at(&features.model.elements, &features.model.tolerance) else { return false };
            row_space.offer(link, &form, |gain: Gain| *place == 0 || gain.new == gain.equations).is_some()
        };
        Ok(links.into_iter().enumerate().filter(is_kept).map(|(_, link)| link).collect())
    };
    annotations.iter().zip(&measures).map(read).collect()
}

fn agreeing<'a>(annotation: &Annotation, measures: &'a [Measure], factor: f64) -> Vec<&'a Measure> {
    let is_length = annotation.meaning != Meaning::Angle;
    let fits = |&shown: &f64| agrees(&annotation.values(), if is_length { factor } else { 1.0 }, shown, is_length);
    measures.iter().filter(|measure| measure.shown.iter().any(fits)).collect()
}

fn choose(model: &ModelData, annotation: &Annotation, measures: &[Measure], factor: f64, is_trusted: bool) -> Outcome {
    let refusal = match annotation.meaning {
        Meaning::Form => Some("a tolerance of form says nothing of where a face is"),
        Meaning::Presentation => Some("it is only drawn, and has no meaning for a program"),
        Meaning::Other => Some("no constraint corresponds to it"),
        _ if annotation.values().is_empty() => Some("it has no value"),
        _ if annotation.first == Target::default() => Some("it names no face or edge"),
        _ => None,
    };
    if let Some(reason) = refusal {
        return Err(reason.to_owned());
    }
    let found = [factor]
        .into_iter()
        .chain(FACTORS)
        .map(|factor| agreeing(annotation, measures, factor))
        .find(|found| !found.is_empty());
    if let Some(found) = found {
        let best = found.iter().map(|measure| measure.rank).min();
        return Ok(found
            .iter()
            .filter(|measure| Some(measure.rank) == best)
            .map(|measure| measure.link.clone())
            .collect());
    }
    let is_length = annotation.meaning != Meaning::Angle;
    let nominal = stated(&annotation.values(), if is_length { factor } else { 1.0 }).unwrap_or(0.0);
    let direct: Vec<&Measure> = measures.iter().filter(|measure| measure.rank == 0).collect();
    let Some(first) = direct.first().copied().or(measures.first()) else {
        return Err(format!("what it names has no {} that a constraint could hold", annotation.title));
    };
    let measured = first.shown[0];
    let is_plain = !direct.is_empty()
        && direct.iter().all(|measure| (measure.shown[0] - measured).abs() <= model.tolerance.length);
    if is_trusted
        && is_plain
        && (measured / STALE..measured * STALE).contains(&nominal)
        && (is_length || nominal < 90.0)
    {
        return Ok(direct
            .iter()
            .map(|measure| Link { value: Some(crate::base::units::tidy(nominal)), ..measure.link.clone() })
            .collect());
    }
    let unit = if is_length { " mm" } else { "°" };
    Err(format!("it states {}{unit}, but what it names measures {}{unit}", decimal(nominal, 4), decimal(measured, 4)))
}

fn measures(features: &Features, annotation: &Annotation) -> Vec<Measure> {
    let model = features.model;
    let (first, second) = (&annotation.first, &annotation.second);
    let sizes = || features.dimensioned(first).into_iter().flat_map(|face| sizes(model, face, annotation.meaning));
    let pairs = |kind: ConstraintType| {
        let (own, others) = (ends(features, first), ends(features, second));
        let across = own.iter().flat_map(|a| others.iter().map(move |b| (a, b, 0)));
        // One number can give both widths of a square, with a pair of faces at each of its ends.
        let penalty = if others.is_empty() { 0 } else { 8 };
        let within = [&own, &others].into_iter().flat_map(|ends| {
            ends.iter().enumerate().flat_map(move |(place, a)| ends[place + 1..].iter().map(move |b| (a, b, penalty)))
        });
        across
            .chain(within)
            .filter_map(|(a, b, penalty)| between(model, kind, [a, b], a.rank + b.rank + penalty))
            .collect::<Vec<_>>()
    };
    match annotation.meaning {
        Meaning::Diameter | Meaning::Radius => sizes().collect(),
        Meaning::Angle => pairs(ConstraintType::Angle).into_iter().chain(sizes()).collect(),
        Meaning::Distance => pairs(ConstraintType::Distance),
        Meaning::Size => {
            pairs(ConstraintType::Distance).into_iter().chain(sizes()).chain(lengths(model, first)).collect()
        }
        _ => Vec::new(),
    }
}

fn measure(model: &ModelData, link: Link, rank: u8, shown: impl FnOnce(f64) -> Vec<f64>) -> Option<Measure> {
    link.on.iter().try_for_each(|operand| model.check_operand(operand, link.kind)).ok()?;
    let value = link.read(&model.elements, &model.tolerance).ok().filter(|reading| reading.miss.is_none())?.measured?;
    Some(Measure { link: Link { value: Some(round_value(value, model)), ..link }, shown: shown(value), rank })
}

fn sizes(model: &ModelData, face: EntityId, meaning: Meaning) -> Vec<Measure> {
    use ConstraintType::*;
    let element = &model.elements[face];
    let size = |kind: ConstraintType, rank: u8, shown: &dyn Fn(f64) -> Vec<f64>| {
        measure(model, Link::new(kind, [Operand::Base(face)]), rank, shown)
    };
    let (times, tube) = (if meaning == Meaning::Radius { 1.0 } else { 2.0 }, element.sizes[1]);
    let plain = if meaning == Meaning::Radius { Radius } else { Diameter };
    match (meaning, element.kind) {
        (Meaning::Angle, _) => vec![size(HalfAngle, 1, &|half| vec![2.0 * half, half, 90.0 - half])],
        (_, EntityType::Torus) => vec![
            size(MinorRadius, 0, &|radius| vec![times * radius]),
            size(plain, 0, &|value| vec![value, value + times * tube, value - times * tube]),
        ],
        _ => vec![size(plain, 0, &|value| vec![value])],
    }
    .into_iter()
    .flatten()
    .collect()
}

fn lengths<'a>(model: &'a ModelData, target: &'a Target) -> impl Iterator<Item = Measure> + 'a {
    target.edges.iter().filter_map(|&edge| {
        let (operand, _) = model.resolve(&Topology::Edge.name(edge).to_string(), None).ok()?;
        measure(model, Link::new(ConstraintType::Length, [operand]), 0, |length| vec![length])
    })
}

fn between(model: &ModelData, kind: ConstraintType, [a, b]: [&End; 2], rank: u8) -> Option<Measure> {
    let link = Link::new(kind, [a, b].map(|end| end.reference.operand.clone()));
    let radius =
        |element: &Element| if element.kind == EntityType::Torus { element.sizes[1] } else { element.radius() };
    let [first, second] = [a, b].map(|end| radius(&end.reference.element));
    let to_rim = [(a, b), (b, a)].into_iter().filter_map(|(plane, end)| {
        let plane = Some(&plane.reference.element).filter(|element| element.kind == EntityType::Plane)?;
        Some(plane.direction.dot(&(end.rim? - plane.point)).abs())
    });
    let shown = |value: f64| match kind.quantity() {
        Some(Quantity::Angle) => vec![value, 180.0 - value],
        // A distance may run to the near or far side of a round face.
        _ => [0.0, first, -first]
            .iter()
            .flat_map(|own| [0.0, second, -second].map(|other| (value + own + other).abs()))
            .chain(to_rim)
            .collect(),
    };
    (link.on[0] != link.on[1]).then(|| measure(model, link, rank, shown))?
}

/// Something that one end of a dimension can stand for.
struct End {
    reference: Reference,
    /// Lower is the more direct reading.
    rank: u8,
    /// A hole's depth runs to the rim of its drill point, which the cone's apex places.
    rim: Option<Vec3>,
}

fn ends(features: &Features, target: &Target) -> Vec<End> {
    let model = features.model;
    let faces = features.dimensioned(target);
    let end = |reference: Reference, rank: u8| End { reference, rank, rim: None };
    // An edge is where a drawing attaches to a face seen side on, so its faces come before it.
    let mut found: Vec<_> =
        faces.iter().map(|&face| end(Reference::base(model, face), u8::from(target.faces.is_empty()))).collect();
    let edges = || model.brep.iter().flat_map(|brep| target.edges.iter().map(move |&edge| (brep, edge)));
    for &face in &faces {
        let rim = edges().find(|(brep, edge)| features.patches(brep.edge_faces[*edge].iter().copied()).contains(&face));
        let rim = rim.and_then(|(brep, edge)| brep.polylines[edge].first().copied());
        found.extend(centre_of(model, face).map(|centre| End { rim, ..end(centre, 2) }));
    }
    for (brep, edge) in edges().filter(|(brep, edge)| !brep.edge_faces[*edge].is_empty()) {
        let name = Topology::Edge.name(edge);
        let name =
            if matches!(brep.edges[edge].curve, Curve::Line) { name.to_string() } else { format!("Center({name})") };
        found.extend(
            model.resolve(&name, None).ok().and_then(|(operand, _)| Some(end(Reference::new(model, operand)?, 3))),
        );
    }
    found.truncate(MOST_REFERENCES);
    found
}
