//! The labels and parameter names of one inferred file, which an assembly's parts share.

use crate::base::units::Unit;
use crate::features::drawing_unit;
use crate::model::ModelData;
use std::collections::HashSet;

#[derive(Clone)]
pub(in crate::synthesis) struct Namespace {
    /// Of the file's lengths.
    pub unit: Unit,
    /// What the names of the present part's parameters start with.
    pub prefix: String,
    taken: HashSet<String>,
    last_label: u64,
}

impl Namespace {
    pub fn new(model: &ModelData) -> Self {
        let unit = model.brep.as_deref().map_or(model.unit, drawing_unit);
        Self { unit, prefix: String::new(), taken: HashSet::new(), last_label: 0 }
    }

    /// The first lines of a file that was inferred from the geometry of `what`.
    pub fn heading(&self, model: &ModelData, what: &str) -> String {
        let ignored: Vec<&str> = model.ignored().map(|element| model.id(element)).collect();
        format!(
            "# Inferred from the geometry of {what}.\n\
             # Each line is needed: delete one and something comes loose.\nunits {}\nsizes free\n{}",
            self.unit.symbol(),
            if ignored.is_empty() { String::new() } else { format!("Ignore({})\n", ignored.join(", ")) },
        )
    }

    /// `depth`, then `depth_2`.
    pub fn unused(&mut self, stem: &str) -> String {
        let stem = format!("{}{stem}", self.prefix);
        let mut names = [stem.clone()].into_iter().chain((2..).map(|count| format!("{stem}_{count}")));
        names.find(|name| self.taken.insert(name.clone())).unwrap_or_default()
    }

    pub fn next_label(&mut self) -> String {
        self.last_label += 1;
        format!("C{}", self.last_label)
    }

    /// Goes on from the last label that a model has.
    pub fn pass_labels_of(&mut self, model: &ModelData) {
        let numbers = model.constraints.iter().filter_map(|own| own.id.strip_prefix('C')?.parse().ok());
        self.last_label = numbers.fold(self.last_label, u64::max);
    }
}
