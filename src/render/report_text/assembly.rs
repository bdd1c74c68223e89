//! The report on an assembly, in its components' names.

use super::{CHECKLIST_ITEMS, FAINT, ITEMS, ITEMS_AFTER_A_CHECKLIST, PLAIN, Page, faulty_features};
use crate::base::ids::ConstraintId;
use crate::base::words::{counted, listed, ranges};
use crate::report::{Component, JointKind};
use std::collections::HashMap;

impl Page<'_> {
    pub(super) fn assembly(&mut self) {
        let Some(assembly) = self.model.assembly() else { return };
        // The frame and the links matter more than the screws.
        let sizes: HashMap<&str, i64> =
            assembly.occurrences.iter().map(|own| (own.name.as_str(), own.size_rank)).collect();
        let (report, mut components, mut joints) = (self.report, self.report.components(), self.report.joints());
        components.sort_by_key(|own| -sizes[own.name]);
        joints.sort_by_key(|joint| joint.components.map(|name| -sizes[name]).into_iter().max());
        self.groups();
        self.most_items = CHECKLIST_ITEMS;
        self.free_components(&components);
        self.section("Joints", joints.into_iter(), |page, joint| {
            let [first, second] = joint.components;
            let kind = match joint.kind {
                JointKind::Other => counted(joint.freedoms, "freedom"),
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

    fn free_components(&mut self, components: &[Component]) {
        let sentences: Vec<&str> = components.iter().filter_map(|own| own.description.as_deref()).collect();
        self.section("What can move", sentences.into_iter(), |page, sentence| page.line(1, PLAIN, sentence));
        if components.iter().any(|own| own.rigid_part == Some(0) && !own.moves.is_empty()) {
            self.line(1, FAINT, "A round component that turns about its axis changes nothing, so that is no freedom.");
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
