//! Faces that lie exactly on top of each other, as copies in an export do.

use super::Fate;
use crate::base::ids::{FaceId, Id};
use crate::brep::Brep;
use std::collections::HashMap;

/// Settles ambiguous twins by their neighbours. Where those are copies too, and both shapes have as many,
/// every pairing means the same; the faces for which one was picked are returned.
pub(super) fn tell_apart(old: &Brep, new: &Brep, fates: &mut [Fate]) -> Vec<FaceId> {
    let mut rivals: HashMap<Vec<FaceId>, usize> = HashMap::new();
    for fate in fates.iter() {
        if let Fate::Ambiguous(twins) = fate {
            *rivals.entry(twins.clone()).or_default() += 1;
        }
    }
    if rivals.is_empty() {
        return Vec::new();
    }
    let mut pairing = Pairing { old, new, is_taken: vec![false; new.faces.len()], fates };
    let settled =
        pairing.fates.iter().zip(FaceId::all()).filter_map(|(fate, face)| Some((face, *fate.images().first()?)));
    pairing.spread(settled.collect());
    let mut picked = Vec::new();
    for face in FaceId::below(old.faces.len()) {
        if let Fate::Ambiguous(twins) = &pairing.fates[face]
            && rivals[twins] == twins.len()
            && let Some(&twin) = twins.iter().find(|&&twin| !pairing.is_taken[twin])
        {
            pairing.pair(face, twin);
            pairing.spread(vec![(face, twin)]);
            picked.push(face);
        }
    }
    picked
}

struct Pairing<'a> {
    old: &'a Brep,
    new: &'a Brep,
    fates: &'a mut [Fate],
    is_taken: Vec<bool>,
}

impl Pairing<'_> {
    fn pair(&mut self, face: FaceId, twin: FaceId) {
        self.fates[face] = Fate::Becomes(vec![twin]);
        self.is_taken[twin] = true;
    }

    /// A face beside a settled one becomes the twin that is beside its image.
    fn spread(&mut self, mut settled: Vec<(FaceId, FaceId)>) {
        while let Some((face, image)) = settled.pop() {
            let beside = self.new.neighbours(image);
            for neighbour in self.old.neighbours(face) {
                let Fate::Ambiguous(twins) = &self.fates[neighbour] else { continue };
                let fits = |twin: &&FaceId| beside.contains(twin) && !self.is_taken[**twin];
                if let [&only] = twins.iter().filter(fits).collect::<Vec<_>>()[..] {
                    self.pair(neighbour, only);
                    settled.push((neighbour, only));
                }
            }
        }
    }
}
