//! The report on an assembly, in its components' names.

use super::{CHECKLIST_ITEMS, FAINT, ITEMS, ITEMS_AFTER_A_CHECKLIST, PLAIN, Page, faulty_features};
use crate::base::ids::ConstraintId;
use crate::base::words::{counted, listed, ranges};
use crate::report::Component;

impl Page<'_> {
    pub(super) fn assembly(&mut self) {
        let (report, components) = (self.report, self.report.components());
        self.groups();
        self.most_items = CHECKLIST_ITEMS;
        self.free_components(&components);
        self.section("Joints", report.joints().into_iter(), |page, joint| {
            let [first, second] = joint.components;
            let kind = match joint.kind {
                crate::report::JointKind::Other => counted(joint.freedoms, "freedom"),
                kind => kind.to_string(),
            };
            page.line(1, PLAIN, &format!("{first} and {second}: {kind} ({})", page.ranges(&joint.mates)));
        });
        self.most_items = ITEMS;
        self.rigid_sets(&components);
        self.most_items = CHECKLIST_ITEMS;
        self.section("Each part's own dimensions", report.dimensioning().iter(), |page, own| {
            let (name, faces) = (&own.components[0], own.report.model.entities().map(|own| own.0).collect::<Vec<_>>());
            let count = if own.components.len() > 1 { format!("{} × ", own.components.len()) } else { String::new() };
            let verdict = if own.report.is_complete() { "complete".to_owned() } else { own.report.faults() };
            page.line(1, PLAIN, &format!("{count}{} ({name} is {}): {verdict}", own.part, ranges(&faces, 2)));
            // With no dimensions at all, every feature lacks everything.
            if page.options.shows_all || !own.report.lacks_all_dimensions() {
                let most_items = std::mem::replace(&mut page.most_items, ITEMS_AFTER_A_CHECKLIST);
                page.list(2, faulty_features(&own.report).into_iter(), |page, feature| page.faults(2, feature));
                page.most_items = most_items;
            }
        });
    }

    /// Spins in place come last: every bolt and washer has one.
    fn free_components(&mut self, components: &[Component]) {
        const SPIN: &str = " turns about its axis";
        let sentences = components.iter().filter_map(|own| Some((own.name, own.description.as_deref()?)));
        let (spinning, others): (Vec<_>, Vec<_>) =
            sentences.partition(|(name, sentence)| &sentence[name.len()..] == SPIN);
        let sentences: Vec<&str> = others.iter().chain(&spinning).map(|own| own.1).collect();
        self.section("What can move", sentences.into_iter(), |page, sentence| page.line(1, PLAIN, sentence));
        if !spinning.is_empty() {
            self.line(
                1,
                FAINT,
                "A round component that turns about its own axis changes nothing, and counts as no freedom.",
            );
        }
    }

    fn rigid_sets(&mut self, components: &[Component]) {
        let mut sets = vec![Vec::new(); self.report.parts().len()];
        components.iter().for_each(|own| own.rigid_part.into_iter().for_each(|part| sets[part].push(own.name)));
        sets.retain(|set| set.len() > 1 && set.len() < components.len());
        self.section("Components that hold together", sets.into_iter(), |page, set| {
            page.line(1, PLAIN, &page.ranges(&set))
        });
    }

    /// For a mate, the components that it joins, to follow it on its line.
    pub(super) fn components_under(&self, constraint: ConstraintId) -> String {
        let Some(assembly) = self.model.assembly_in_use() else { return String::new() };
        let joined = self.model.occurrences_of(&self.model.links[constraint]);
        let names: Vec<&str> = joined.iter().flatten().map(|&own| assembly.occurrences[own].name.as_str()).collect();
        if names.is_empty() { String::new() } else { format!(", on {}", listed(&names)) }
    }
}
