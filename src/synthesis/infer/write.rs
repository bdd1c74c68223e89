//! The inferred constraints as a file that a person would want to edit: the parameters, then each feature's lines.

use super::Namespace;
use super::locate::{Design, InferredLine};
use super::parameters::{DesignValueId, Formula};
use crate::base::error::{Inert, Result};
use crate::base::units::{Quantity, Unit, WRITTEN_PLACES, decimal};
use crate::base::words::{counted, listed};
use crate::features::{FeatureKind, Features};
use crate::model::ModelData;
use crate::notation::check_writable;
use std::collections::{HashMap, HashSet};
use std::fmt::Write;

/// A number that is used once is named only while the table is shorter than this. The others stand in their lines.
const SHORT_TABLE: usize = 24;

struct DesignWriter<'a> {
    model: &'a ModelData,
    located: &'a Design,
    unit: Unit,
    names: HashMap<DesignValueId, String>,
}

/// What a file of a single part starts with.
pub(super) fn heading(model: &ModelData, located: &Design, namespace: &Namespace) -> String {
    let datums: Vec<&str> = located.datums.iter().map(|&datum| model.id(datum)).collect();
    let from =
        if datums.is_empty() { String::new() } else { format!(", and located from {}", Inert(&listed(&datums))) };
    namespace.heading(model, &format!("{}{from}", counted(model.entities().count(), "face")))
}

/// The parameters, and the constraints by feature.
pub(super) fn lines(
    model: &ModelData,
    features: &Features,
    located: &Design,
    namespace: &mut Namespace,
) -> Result<String> {
    let (mut writer, mut text) =
        (DesignWriter { model, located, unit: namespace.unit, names: HashMap::new() }, String::new());
    // A feature's lines stand together, where its first face was located.
    let (mut places, mut lines): (_, Vec<&InferredLine>) = (HashMap::new(), located.lines.iter().collect());
    lines.sort_by_cached_key(|line| {
        let (group, first) = (features.group_of(line.face), features.instance_of(line.face).map(|own| own.patches[0]));
        [(group, None), (group, first)].map(|key| {
            let place = places.len();
            *places.entry(key).or_insert(place)
        })
    });
    let sections: Vec<&[&InferredLine]> =
        lines.chunk_by(|a, b| features.group_of(a.face) == features.group_of(b.face)).collect();
    let group_names = group_names(features, sections.iter().filter_map(|section| features.group_of(section[0].face)));
    if model.brep.is_some() {
        text += &writer.table(&lines, &group_names, namespace);
    }
    for section in sections {
        text += &match features.group_of(section[0].face) {
            Some(group) if features.groups[group].title.is_empty() => format!("\n# {}\n", group_names[&group]),
            Some(group) => format!("\n# {}: {}\n", group_names[&group], features.groups[group].title),
            None => "\n".to_owned(),
        };
        for line in section {
            let label = namespace.next_label();
            let _ = writeln!(text, "{label}. {}", writer.constraint(line, &label)?);
        }
    }
    Ok(text)
}

/// `hole`, `hole2`, `pocket`, ...
fn group_names(features: &Features, groups: impl Iterator<Item = usize>) -> HashMap<usize, String> {
    let mut counts: HashMap<FeatureKind, usize> = HashMap::new();
    let name = |group: usize| {
        let kind = features.groups[group].kind;
        let count = counts.entry(kind).and_modify(|count| *count += 1).or_insert(1);
        (group, if *count == 1 { kind.name().to_owned() } else { format!("{}{count}", kind.name()) })
    };
    groups.map(name).collect()
}

impl DesignWriter<'_> {
    /// Names the parameters that deserve it, and lists them.
    fn table(
        &mut self,
        lines: &[&InferredLine],
        group_names: &HashMap<usize, String>,
        namespace: &mut Namespace,
    ) -> String {
        let (mut order, mut seen, mut needed) = (Vec::new(), HashSet::new(), HashSet::new());
        for formula in lines.iter().filter_map(|line| line.formula.as_ref()) {
            for &(id, factor) in &formula.terms {
                let is_first = seen.insert(id);
                order.extend(is_first.then_some(id));
                let is_bare = formula.terms.len() == 1 && factor == 1.0 && formula.constant == 0.0;
                needed.extend((!is_first || !is_bare).then_some(id));
            }
        }
        let mut once: Vec<DesignValueId> = order.iter().copied().filter(|id| !needed.contains(id)).collect();
        // The part's own sizes are named however long the table is, and then the round and direct values.
        let is_overall = |id: &DesignValueId| self.located.parameters[*id].group.is_none();
        let cost = |id: &DesignValueId| self.located.parameters[*id].cost;
        once.sort_by(|a, b| is_overall(b).cmp(&is_overall(a)).then(cost(a).floor().total_cmp(&cost(b).floor())));
        let room = SHORT_TABLE.saturating_sub(needed.len()).max(once.iter().filter(|id| is_overall(id)).count());
        needed.extend(once.into_iter().take(room));

        let mut text = String::new();
        for id in order.into_iter().filter(|id| needed.contains(id)) {
            let parameter = &self.located.parameters[id];
            let owner = parameter
                .group
                .and_then(|group| group_names.get(&group))
                .filter(|name| *name != FeatureKind::Body.name());
            let stem = match (owner, parameter.word) {
                (Some(owner), "") => owner.clone(),
                (Some(owner), word) => format!("{owner}_{word}"),
                (None, word) if word.len() == 1 => format!("offset_{word}"),
                (None, word) => word.to_owned(),
            };
            let name = namespace.unused(&stem);
            let _ = writeln!(text, "{name} = {}", self.number(parameter.value, parameter.quantity));
            self.names.insert(id, name);
        }
        if text.is_empty() { text } else { format!("\n# Parameters\n{text}") }
    }

    fn number(&self, value: f64, quantity: Quantity) -> String {
        match quantity {
            Quantity::Angle => format!("{}°", decimal(value, WRITTEN_PLACES)),
            Quantity::Length => decimal(self.model.unit.convert(value, self.unit), WRITTEN_PLACES),
        }
    }

    /// `None` unless all its parameters have names.
    fn expression(&self, formula: &Formula, quantity: Quantity) -> Option<String> {
        let mut text = if formula.constant == 0.0 { String::new() } else { self.number(formula.constant, quantity) };
        for &(id, factor) in &formula.terms {
            let (name, size) = (self.names.get(&id)?, factor.abs());
            text += match (text.is_empty(), factor < 0.0) {
                (true, false) => "",
                (true, true) => "-",
                (false, false) => " + ",
                (false, true) => " - ",
            };
            text += &match size.total_cmp(&1.0) {
                std::cmp::Ordering::Less => format!("{name} / {}", size.recip()),
                std::cmp::Ordering::Equal => name.clone(),
                std::cmp::Ordering::Greater => format!("{size} * {name}"),
            };
        }
        Some(text)
    }

    fn constraint(&self, line: &InferredLine, label: &str) -> Result<String> {
        let mut constraint = self.model.describe(&line.link).with_id(label);
        check_writable(&constraint)?;
        let expression = line
            .formula
            .as_ref()
            .zip(line.link.kind.quantity())
            .and_then(|(own, quantity)| self.expression(own, quantity));
        if expression.is_some() {
            constraint.value = None;
        }
        let written = constraint.notation(self.model.unit, self.unit, WRITTEN_PLACES);
        Ok(expression.map_or(written.clone(), |expression| format!("{written} = {expression}")))
    }
}
