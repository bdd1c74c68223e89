//! The model file: entities and constraints as JSON.

use super::json::{Field, to_lines};

use crate::base::error::{Error, ErrorKind, Result};
use crate::base::text::{lines, plain};
use crate::base::units::Unit;
use crate::constraint::{Constraint, Link};
use crate::geometry::{Derived, Entity, EntityType, Operand};
use crate::model::{Model, ModelData};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use std::collections::HashSet;
use std::sync::Arc;

mod values;

const VERSION: u32 = 1;
const MAX_DEPTH: usize = 100;

#[derive(Deserialize)]
#[serde(expecting = "a model file: an object with `entities` and `constraints`")]
struct File {
    version: Option<f64>,
    units: Option<String>,
    sizes: Option<String>,
    meta: Option<Value>,
    parameter_units: Option<String>,
    parameters: Option<Value>,
    entities: Vec<EntityRecord>,
    constraints: Vec<ConstraintRecord>,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(expecting = "an entity: an object with `id` and `type`")]
struct EntityRecord {
    id: String,
    #[serde(rename = "type")]
    kind: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    point: Option<[f64; 3]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    direction: Option<[f64; 3]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    radius: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    minor_radius: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    half_angle: Option<f64>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    faces: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    ends: Vec<String>,
}

#[derive(Deserialize)]
#[serde(expecting = "a constraint: an object with `id`, `type` and `on`")]
struct ConstraintRecord {
    #[serde(default)]
    id: String,
    #[serde(rename = "type")]
    kind: String,
    on: Vec<String>,
    value: Option<f64>,
    expression: Option<String>,
    limits: Option<[f64; 2]>,
    #[serde(default)]
    locked: bool,
    #[serde(default)]
    inferred: bool,
}

impl Model {
    /// Reads the text of a model file.
    pub fn from_json(text: &str) -> Result<Self> {
        let text = plain_spacing(text.trim_start_matches('\u{feff}'))?;
        let mut reader = serde_json::Deserializer::from_str(&text);
        let mut unknown = Vec::new();
        let file: serde_json::Result<File> =
            serde_ignored::deserialize(&mut reader, |path| unknown.push(path.to_string()));
        let file = file.and_then(|file| reader.end().map(|()| file)).map_err(|error| syntax_error(&error, &text))?;
        let mut model = file.into_model()?;
        if let Some(first) = unknown.first() {
            check_not_misspelt(&unknown)?;
            model.origin.warnings.push(format!(
                "{} unknown field(s) in the model file were ignored, the first `{first}`",
                unknown.len()
            ));
        }
        Ok(model.into())
    }

    /// The model as a self-contained model file.
    pub fn to_json(&self) -> String {
        let model = &*self.0;
        let mut entities: Vec<_> = self.entities().map(|(id, entity)| EntityRecord::new(id, &entity)).collect();
        let used = model.links.iter().flat_map(|link| &link.on).filter_map(Operand::derived);
        let has_faces = |derived: &&Arc<Derived>| {
            derived.ends().iter().chain([*derived]).flat_map(|part| &part.faces).all(|&face| !model.is_ignored[face])
        };
        let derived = model
            .derived
            .iter()
            .filter(has_faces)
            .chain(used)
            .flat_map(|derived| derived.ends().iter().chain([derived]));
        let mut listed = HashSet::new();
        entities.extend(
            derived.filter(|derived| listed.insert(&derived.id)).map(|derived| EntityRecord::derived(model, derived)),
        );
        // A circular edge is exported as the face that it stands for.
        let on_entities =
            |(constraint, link): (&Constraint, _)| Constraint { on: model.describe(link).on, ..constraint.clone() };
        let heading = [
            ("version", Field::plain(VERSION)),
            ("units", Field::plain(self.units())),
            ("sizes", Field::plain(if model.sizes_are_free { "free" } else { "fixed" })),
        ];
        let meta = model.origin.meta.as_deref().map(|meta| ("meta", Field::plain(meta)));
        // Within a rigid component a constraint has no equations, and here it would repeat those that hold it rigid.
        let is_idle = |link: &Link| {
            link.is_reference && link.read(&model.elements, &model.tolerance).is_ok_and(|own| own.miss.is_none())
        };
        let stated = model.constraints.iter().zip(&model.links).filter(|(_, link)| !is_idle(link));
        let constraints = Field::list(stated.map(on_entities));
        let lists = [("entities", Field::list(entities)), ("constraints", constraints)];
        to_lines(heading.into_iter().chain(meta).chain(values::fields(model)).chain(lists))
    }
}

/// Entities as a model file lists them.
pub(crate) fn entities_json<'a>(entities: impl Iterator<Item = (&'a str, Entity)>) -> Value {
    entities.map(|(id, entity)| json!(EntityRecord::new(id, &entity))).collect()
}

/// Makes non-breaking spaces between tokens plain, and refuses deep nesting before the parser meets it.
fn plain_spacing(text: &str) -> Result<String> {
    let (mut depth, mut in_string, mut is_escaped) = (0_usize, false, false);
    let mut spaced = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            _ if std::mem::take(&mut is_escaped) => {}
            '\\' => is_escaped = in_string,
            '"' => in_string = !in_string,
            '[' | '{' if !in_string => depth += 1,
            ']' | '}' if !in_string => depth = depth.saturating_sub(1),
            _ => {}
        }
        if depth > MAX_DEPTH {
            return Err(Error::new(ErrorKind::TooLarge, format!("the JSON is nested more than {MAX_DEPTH} deep")));
        }
        spaced.extend(if in_string || character.is_ascii() { Some(character) } else { plain(character) });
    }
    Ok(spaced)
}

fn syntax_error(error: &serde_json::Error, text: &str) -> Error {
    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
    let line = text.lines().nth(error.line().saturating_sub(1)).unwrap_or_default();
    let boundary =
        |place: usize| (0..=place.min(line.len())).rev().find(|&place| line.is_char_boundary(place)).unwrap_or(0);
    let here = line[boundary(error.column().saturating_sub(1))..].chars().take(9).collect::<String>().to_lowercase();
    let cause = if here.starts_with("nan") || here.starts_with("an") || here.trim_start_matches('-').starts_with("inf")
    {
        "NaN and Infinity are not finite numbers"
    } else if error.is_eof() && lines(text).all(|line| line.trim().is_empty()) {
        "the file is empty"
    } else {
        cause
    };
    let excerpt = &line[boundary(error.column().saturating_sub(80))..];
    Error::invalid(format!("{cause} (column {})", error.column())).at_line(error.line().max(1), excerpt)
}

/// Ignoring `"Value"` or `"size"` would change the verdict without a word.
fn check_not_misspelt(paths: &[String]) -> Result<()> {
    for path in paths {
        let name = path.rsplit('.').next().unwrap_or_default().trim().to_lowercase();
        let known =
            ["units", "sizes", "value", "radius", "minor_radius", "half_angle", "locked", "expression", "limits"];
        if let Some(meant) = known.iter().find(|&&known| {
            known != path.rsplit('.').next().unwrap_or_default() && strsim::osa_distance(known, &name) <= 1
        }) {
            return Err(Error::invalid(format!("unknown field `{path}`")).with_hint(format!("did you mean `{meant}`?")));
        }
    }
    Ok(())
}

impl File {
    fn into_model(self) -> Result<ModelData> {
        if let Some(version) = self.version.filter(|&version| version != f64::from(VERSION)) {
            return Err(Error::invalid(format!(
                "the file has version {version}, and this release reads version {VERSION}"
            )));
        }
        let mut model = ModelData::new(self.units.as_deref().map_or(Ok(Unit::Millimetre), Unit::named)?);
        model.sizes_are_free = match self.sizes.map(|sizes| sizes.trim().to_lowercase()).as_deref() {
            None | Some("fixed") => false,
            Some("free") => true,
            Some(other) => return Err(Error::invalid(format!("`sizes` is `free` or `fixed`, not `{other}`"))),
        };
        model.origin.meta = self.meta.map(Arc::new);
        let described = self.entities.into_iter().map(EntityRecord::into_entity);
        let mut entities = described.collect::<Result<Vec<_>>>()?;
        // A derived entity may be listed before what it is derived from.
        entities.sort_by_key(|(_, entity)| (entity.kind.is_derived(), entity.kind == EntityType::Edge));
        entities.iter().try_for_each(|(id, entity)| model.add_entity(id, entity))?;
        let ends: HashSet<&str> =
            model.derived.iter().flat_map(|derived| derived.ends()).map(|end| end.id.as_str()).collect();
        let mut alone = model.derived.iter().filter(|derived| !ends.contains(derived.id.as_str()));
        alone.try_for_each(|derived| model.check_determined(derived))?;

        values::define_parameters(&mut model, self.parameter_units.as_deref(), self.parameters)?;
        let labels: HashSet<String> = self.constraints.iter().map(|record| record.id.clone()).collect();
        for ConstraintRecord { id, kind, on, value, expression, limits, locked, inferred } in self.constraints {
            let id = if id.is_empty() { model.unused_label(|label| labels.contains(label)) } else { id };
            let kind = kind.parse().map_err(|error: Error| error.about(format_args!("constraint {id}")))?;
            let stated = Constraint { id, kind, on: on.into(), value, expression, limits, locked, inferred };
            let subject = stated.subject();
            let constraint = values::checked(&mut model, stated).map_err(|error| error.about(subject))?;
            model.add_constraint(constraint)?;
        }
        Ok(model)
    }
}

impl EntityRecord {
    fn new(id: &str, entity: &Entity) -> Self {
        let size =
            |name: &str| entity.kind.size_names().iter().position(|&own| own == name).map(|slot| entity.sizes[slot]);
        Self {
            id: id.to_owned(),
            kind: entity.kind.name().to_owned(),
            point: Some(entity.point),
            direction: entity.direction(),
            radius: size("radius"),
            minor_radius: size("minor_radius"),
            half_angle: size("half_angle"),
            ..Self::default()
        }
    }

    fn derived(model: &ModelData, derived: &Derived) -> Self {
        Self {
            id: derived.id.clone(),
            kind: derived.kind().name().to_owned(),
            point: derived.stated_point().map(Into::into),
            faces: derived.faces.iter().map(|&face| model.id(face).to_owned()).collect(),
            ends: derived.ends().iter().map(|end| end.id.clone()).collect(),
            ..Self::default()
        }
    }

    fn into_entity(self) -> Result<(String, Entity)> {
        let about = |error: Error| error.about(format_args!("entity {}", self.id));
        let kind = EntityType::parse(&self.kind).map_err(about)?;
        let missing = |field: &str| about(Error::invalid(format!("{} needs `{field}`", kind.with_article())));
        let vector = |given: Option<[f64; 3]>, field: &str, is_needed: bool| {
            given.or((!is_needed).then_some([0.0; 3])).ok_or_else(|| missing(field))
        };
        let point = vector(self.point, "point", !matches!(kind, EntityType::Edge | EntityType::Center))?;
        let direction = vector(self.direction, "direction", kind.has_direction() && !kind.is_derived())?;
        let sizes = match kind {
            EntityType::Cone => [self.half_angle.ok_or_else(|| missing("half_angle"))?, 0.0],
            EntityType::Torus | EntityType::Circle => {
                [self.radius.ok_or_else(|| missing("radius"))?, self.minor_radius.unwrap_or(0.0)]
            }
            _ => [self.radius.unwrap_or(0.0), 0.0],
        };
        Ok((self.id, Entity { faces: self.faces, ends: self.ends, ..Entity::new(kind, point, direction, sizes) }))
    }
}
