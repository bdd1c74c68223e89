//! The report as most people see it.

mod assembly;

use crate::analysis::{FoundGroup, GroupKind};
use crate::base::error::Inert;
use crate::base::ids::ConstraintId;
use crate::base::units::SHOWN_PLACES;
use crate::base::words::{counted, listed, ranges};
use crate::model::ModelData;
use crate::report::{CheckedFeature, Completeness, Headline, Report};
use anstyle::{AnsiColor, Style};
use std::collections::BTreeMap;
use std::fmt::Write;

/// How many items of a list, and how many ranges of a line, are shown unless all are asked for.
const ITEMS: usize = 10;
const RANGES: usize = 14;
/// A checklist is what the reader came for, and the paper's parts and motions only say the same another way.
const CHECKLIST_ITEMS: usize = 40;
const ITEMS_AFTER_A_CHECKLIST: usize = 3;
/// A feature's faults go on lines of their own if they would make one longer than this.
const LINE_WIDTH: usize = 116;

const PLAIN: Style = Style::new();
const HEADING: Style = Style::new().bold();
const FAINT: Style = Style::new().dimmed();
const GOOD: Style = AnsiColor::Green.on_default().bold();
const LOOSE: Style = AnsiColor::Yellow.on_default().bold();
const BAD: Style = AnsiColor::Red.on_default().bold();

/// How a text report is written.
#[derive(Clone, Copy, Debug, Default)]
pub struct TextOptions {
    shows_all: bool,
    has_colour: bool,
}

impl TextOptions {
    /// Lists everything, where long lists are otherwise cut short.
    #[must_use]
    pub fn with_all(self, shows_all: bool) -> Self {
        Self { shows_all, ..self }
    }

    /// Adds ANSI colours.
    #[must_use]
    pub fn with_color(self, has_colour: bool) -> Self {
        Self { has_colour, ..self }
    }
}

impl Report {
    /// The report in words.
    pub fn to_text(&self, options: TextOptions) -> String {
        let mut page = Page { report: self, model: &self.model.0, options, most_items: ITEMS, text: String::new() };
        page.verdict();
        page.violations();
        if page.model.assembled.is_some() {
            page.assembly();
        } else {
            page.missing();
            page.groups();
            page.dimensioned();
            page.most_items = if self.model.has_shape() { ITEMS_AFTER_A_CHECKLIST } else { ITEMS };
            page.parts();
            page.bridging();
            page.motions();
        }
        page.most_items = ITEMS;
        page.annotations();
        page.section("Warnings", self.warnings().iter(), |page, warning| page.line(1, LOOSE, warning));
        let suggestions = self.suggestions(if options.shows_all { 50 } else { 5 });
        page.section("Suggestions", suggestions.iter().zip(1..suggestions.len() + 1), |page, (suggestion, number)| {
            page.line(1, PLAIN, &format!("{number}. {}", suggestion.change));
        });
        page.text
    }
}

/// What a group means, in words.
pub(in crate::render) fn group_title(report: &Report, group: &FoundGroup) -> String {
    let model = &report.model.0;
    let mates = report.shown(&group.constraints);
    let are_mates =
        model.assembled.is_some() && mates.iter().all(|&own| model.occurrence_of(&model.links[own]).is_none());
    match (report.kind_of(group), group.miss) {
        _ if group.is_singular => "dependent only at this special position; delete none of them".to_owned(),
        (_, Some((miss, quantity))) => format!("conflict: they disagree by {}", model.show(miss, quantity)),
        (kind, _) if are_mates && !report.is_harmless(group) => {
            let kind = if kind == GroupKind::Dimension { "dimension" } else { "relation" };
            let count = if mates.len() == 2 { "two".to_owned() } else { mates.len().to_string() };
            // A pin and its shoulder both keep a hinge square, and yet each says more than the other.
            let is_whole = mates.iter().all(|own| report.diagnosis.removable.binary_search(own).is_ok());
            format!("{kind}: these {count} mates say the same{}", if is_whole { "" } else { " in part" })
        }
        (GroupKind::Dimension, _) => "dimension: a value follows from the others".to_owned(),
        _ if report.is_harmless(group) => "relation: an orientation or incidence is said twice, harmlessly".to_owned(),
        _ => "relation: an orientation or incidence is said twice".to_owned(),
    }
}

/// Patterns, walls and the like lack only what the features under them do, so they are not listed again.
fn faulty_features(report: &Report) -> Vec<&CheckedFeature> {
    let owning = report.features().iter().filter(|own| own.feature.kind.owns_faces());
    owning.filter(|own| own.status != Completeness::Dimensioned).collect()
}

struct Page<'a> {
    report: &'a Report,
    model: &'a ModelData,
    options: TextOptions,
    /// How many items of the present list are shown.
    most_items: usize,
    text: String,
}

impl Page<'_> {
    fn line(&mut self, depth: usize, style: Style, text: &str) {
        let style = if self.options.has_colour { style } else { PLAIN };
        let _ = writeln!(self.text, "{}{style}{}{style:#}", "  ".repeat(depth), Inert(text));
    }

    fn ranges(&self, ids: &[&str]) -> String {
        ranges(ids, if self.options.shows_all { usize::MAX } else { RANGES })
    }

    fn list<T>(&mut self, depth: usize, items: impl ExactSizeIterator<Item = T>, mut write: impl FnMut(&mut Self, T)) {
        let count = items.len();
        let shown = if self.options.shows_all || count <= self.most_items + 2 { count } else { self.most_items };
        items.take(shown).for_each(|item| write(self, item));
        if shown < count {
            self.line(depth, FAINT, &format!("... and {} more (--all lists them)", count - shown));
        }
    }

    fn section<T>(&mut self, heading: &str, items: impl ExactSizeIterator<Item = T>, write: impl FnMut(&mut Self, T)) {
        if items.len() > 0 {
            self.text.push('\n');
            self.line(0, HEADING, heading);
            self.list(1, items, write);
        }
    }

    fn spelled(&self, id: ConstraintId) -> String {
        let constraint = &self.model.constraints[id];
        let notation = constraint.notation(self.model.unit, self.model.shown_unit, SHOWN_PLACES);
        format!("{}. {notation}{}", constraint.id, self.components_under(id))
    }

    fn verdict(&mut self) {
        let report = self.report;
        let style = match report.headline() {
            Headline::Complete => GOOD,
            headline if headline.is_fault() => BAD,
            _ => LOOSE,
        };
        self.line(0, style, &report.summary());
        let are_faces = self.model.entities().all(|entity| self.model.face(entity).is_some());
        let counts = format!(
            "{}, {}{}; lengths in {}. By its equations it is {}: flexion {} (DOF {}, nominal {}), redundancy {}.",
            counted(self.model.entities().count(), if are_faces { "face" } else { "entity" }),
            counted(report.model.constraints().len(), "constraint"),
            if self.model.sizes_are_free { ", sizes free" } else { "" },
            self.model.shown_unit.symbol(),
            report.state(),
            report.flexion(),
            report.dof(),
            report.nominal_dof(),
            report.redundancy(),
        );
        self.line(0, FAINT, &counts);
        if report.is_singular() {
            self.line(0, LOOSE, "The position is singular: some of the motion exists to first order only.");
        }
    }

    fn violations(&mut self) {
        let violations = self.report.diagnosis.verdict.violated.clone();
        self.section("Not met by the geometry", violations.into_iter(), |page, (constraint, miss)| {
            let [stated, measured] = [miss.stated, miss.measured].map(|value| page.model.show(value, miss.quantity));
            page.line(1, PLAIN, &format!("{}: measures {measured}, not {stated}", page.spelled(constraint)));
        });
    }

    fn called_out(&self, checked: &CheckedFeature) -> String {
        let faces: Vec<&str> = checked.feature.faces.iter().map(String::as_str).collect();
        format!(
            "{} ({})",
            checked.feature.description,
            ranges(&faces, if self.options.shows_all { usize::MAX } else { 4 })
        )
    }

    fn missing(&mut self) {
        self.most_items = CHECKLIST_ITEMS;
        self.section("To dimension or correct", faulty_features(self.report).into_iter(), |page, own| {
            page.faults(1, own)
        });
        self.most_items = ITEMS;
    }

    fn faults(&mut self, depth: usize, checked: &CheckedFeature) {
        let conflicts: Vec<&str> = checked.conflicts.iter().map(String::as_str).collect();
        let conflicts = (!conflicts.is_empty()).then(|| format!("check {}", self.ranges(&conflicts)));
        let faults: Vec<&str> = checked.missing.iter().chain(&conflicts).map(String::as_str).collect();
        let (name, on_one_line) = (self.called_out(checked), faults.join(", "));
        if name.chars().count() + on_one_line.chars().count() <= LINE_WIDTH {
            self.line(depth, PLAIN, &format!("{name}: {on_one_line}"));
        } else {
            self.line(depth, PLAIN, &format!("{name}:"));
            self.list(depth + 1, faults.into_iter(), |page, fault| page.line(depth + 1, PLAIN, fault));
        }
    }

    fn dimensioned(&mut self) {
        let (owning, others): (Vec<_>, Vec<_>) =
            self.report.features().iter().partition(|own| own.feature.kind.owns_faces());
        let done: Vec<_> = owning.into_iter().filter(|own| own.status == Completeness::Dimensioned).collect();
        for (heading, features) in [("Dimensioned", done), ("Patterns, walls and symmetry", others)] {
            self.section(heading, features.into_iter(), |page, checked| page.line(1, PLAIN, &page.called_out(checked)));
        }
    }

    fn groups(&mut self) {
        let diagnosis = &self.report.diagnosis;
        let mut groups: Vec<_> = diagnosis.groups.iter().zip(1..diagnosis.groups.len() + 1).collect();
        // A real part has dozens of harmless groups. A model file is read for the paper's findings.
        if !self.options.shows_all && self.model.brep.is_some() {
            groups.retain(|(group, _)| group.is_singular || !self.report.is_harmless(group));
        }
        let harmless = diagnosis.groups.len() - groups.len();
        // What can go wrong comes first, so that a long list of overlaps cannot hide it.
        if !self.options.shows_all && groups.len() > ITEMS + 2 {
            groups.sort_by_key(|(group, _)| (std::cmp::Reverse(group.kind as u8), !group.is_singular));
        }
        let is_needed = diagnosis.needed_at_second_order(self.model.links.len());
        self.section("Constraints that depend on each other", groups.into_iter(), |page, (group, number)| {
            let style = if group.kind == GroupKind::Conflict { BAD } else { LOOSE };
            page.line(1, style, &format!("Group {number}, {}", group_title(page.report, group)));
            page.list(2, page.report.shown(&group.constraints).iter(), |page, &constraint| {
                let can_go = diagnosis.removable.binary_search(&constraint).is_ok() && !is_needed[constraint];
                page.line(
                    2,
                    PLAIN,
                    &format!("{}{}", page.spelled(constraint), if can_go { "   (removable)" } else { "" }),
                );
            });
        });
        if harmless > 0 {
            self.text.push('\n');
            let groups = counted(harmless, "group");
            self.line(
                0,
                FAINT,
                &format!(
                    "Constraints overlap in {groups} without repeating a value, which does no harm (--all lists them)."
                ),
            );
        }
    }

    fn parts(&mut self) {
        let report = self.report;
        if report.flexion() == 0 {
            return;
        }
        self.section("Rigid parts", report.parts().enumerate(), |page, (index, part)| {
            page.line(1, PLAIN, &format!("Part {}: {}", index + 1, page.ranges(&part.entities)));
        });
    }

    fn motions(&mut self) {
        let shown = if self.options.shows_all { usize::MAX } else { self.most_items + 1 };
        let mut motions: Vec<String> = self.report.motions().take(shown).map(|motion| motion.description).collect();
        if motions.len() == shown {
            motions[self.most_items] = "... and more (--all lists them)".to_owned();
        }
        let heading =
            if self.report.parts().len() > 1 { "What can move while part 1 is held" } else { "What can move" };
        self.section(heading, motions.iter(), |page, motion| page.line(1, PLAIN, motion));
    }

    fn annotations(&mut self) {
        let all = &self.model.origin.annotations;
        let mut unused: Vec<_> =
            all.iter().filter_map(|annotation| Some((annotation, annotation.reason.as_ref()?))).collect();
        // A common reason is a dull one.
        let mut counts = BTreeMap::new();
        unused.iter().for_each(|(_, reason)| *counts.entry(*reason).or_insert(0) += 1);
        unused.sort_by_key(|(_, reason)| counts[reason]);
        let heading = format!("Annotations that were not used ({} of {})", unused.len(), all.len());
        self.section(&heading, unused.into_iter(), |page, (annotation, reason)| {
            page.line(1, PLAIN, &format!("{}, {}: {reason}", annotation.id, annotation.description));
        });
    }

    fn bridging(&mut self) {
        let mut by_parts: BTreeMap<Vec<usize>, Vec<&str>> = BTreeMap::new();
        self.report.bridging().for_each(|bridge| by_parts.entry(bridge.parts).or_default().push(bridge.constraint));
        self.section("Constraints that bridge parts", by_parts.into_iter(), |page, (parts, constraints)| {
            let numbers: Vec<String> = parts.iter().map(|part| (part + 1).to_string()).collect();
            page.line(1, PLAIN, &format!("Parts {}: {}", listed(&numbers), page.ranges(&constraints)));
        });
    }
}
