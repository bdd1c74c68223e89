//! Finds from geometry alone which face of a shape became which face of its edited version.
//!
//! The shapes are matched as wholes. Each is a graph of faces labelled by surface type, joined by inside and outside
//! corners (`graph`). Components are paired first (`components`), then the faces within each pair (`solid`): by colour
//! refinement where the graphs agree (`colours`, `search`), with geometry choosing among faces that the graph cannot
//! tell apart (`arrange`), and by place and likeness where they do not (`surfaces`, `likeness`). Of the matches that
//! this gives in several placements (`placements`), the one that the fewest changes explain is taken (`cost`).
//!
//! No face changes its type or its component, and the faces' numbers play no part, except among exact copies.
//! Geometry cannot prove a match: a hole that was filled while another was drilled looks like one that moved. Where two
//! matches are about as cheap, the faces are left ambiguous or a warning names the other.

mod arrange;
mod assignment;
mod colours;
mod components;
mod cost;
mod graph;
mod likeness;
mod outline;
mod placements;
mod search;
mod solid;
mod surfaces;
mod unchanged;

pub(super) use graph::placed;

use super::Fate;
use crate::base::error::Result;
use crate::base::ids::FaceId;
use crate::base::lists::distinct;
use crate::base::progress::Progress;
use crate::base::tolerance::Tolerance;
use crate::base::tolerance::matching::EXPORT_SLACK;
use crate::base::words::ranges;
use crate::brep::{Brep, Topology};
use crate::features::Comparer;
use components::{ComponentPair, Evidence, Pairer};
use graph::FaceGraph;
use nalgebra::Isometry3;
use placements::{Placements, is_turned};
use solid::{Match, match_solid};
use std::borrow::Cow;
use surfaces::SurfaceIndex;

/// How many faces a warning names.
const MOST_NAMED: usize = 6;

pub(super) struct Matched {
    pub fates: Vec<Fate>,
    /// What lays the old shape as a whole over the new one.
    pub motion: Isometry3<f64>,
    /// The same for each old face's component.
    pub motions: Vec<Isometry3<f64>>,
    pub warnings: Vec<String>,
}

pub(super) fn match_faces(old: &Brep, new: &Brep, tolerance: Tolerance, progress: Progress) -> Result<Matched> {
    let tolerance = Tolerance { length: EXPORT_SLACK * tolerance.length, angle: EXPORT_SLACK * tolerance.angle };
    let bounds = new.bounds();
    let comparer =
        Comparer { tolerance, centre: bounds.centre(), extent: (bounds.diagonal() / 2.0).max(tolerance.length) };
    let count = old.faces.len();
    let mut matched = Matched {
        fates: vec![Fate::Gone; count],
        motion: Isometry3::identity(),
        motions: Vec::new(),
        warnings: Vec::new(),
    };
    let (changed, counts) = unchanged::set_aside([old, new], comparer, &mut matched.fates);
    let graphs =
        |shape: &Brep, side: usize| changed[side].iter().map(|members| FaceGraph::new(shape, members)).collect();
    let (mut before, after): (Vec<_>, Vec<_>) = (graphs(old, 0), graphs(new, 1));
    let (is_lone_part, is_assembly) = (counts == [1, 1], counts.iter().all(|&count| count > 1));
    if !is_lone_part
        && before.len() == counts[0]
        && let Some((motion, is_symmetric)) = motion_of_whole(&before, &after, comparer, progress.paused_at(0.0))?
    {
        before = before.iter().map(|graph| graph.moved(&motion)).collect();
        matched.moved_as_a_whole(motion, is_symmetric);
    }
    matched.motions = vec![matched.motion; count];
    let successions =
        Pairer::new([&before, &after], comparer, progress.paused_at(0.0)).pair_all([old, new], is_lone_part)?;
    let mut copies = Vec::new();
    for (done, ComponentPair { sides, basis }) in successions.iter().enumerate() {
        let [from, to] = [(&before, &sides[0]), (&after, &sides[1])].map(|(graphs, own)| match own[..] {
            [only] => Cow::Borrowed(&graphs[only]),
            _ => Cow::Owned(FaceGraph::union(own.iter().map(|&component| &graphs[component]))),
        });
        let stage = progress.paused_at(done as f64 / successions.len() as f64);
        let (best, rival) = match_solid(&from, &to, comparer, is_assembly, stage)?;
        let found = best.fates.iter().filter(|fate| !fate.images().is_empty()).count();
        let names = || face_names(from.faces.iter().map(|face| face.id));
        match *basis {
            Evidence::Trial if 2 * found <= from.faces.len().max(to.faces.len()) => continue,
            Evidence::Copy => copies.extend(from.faces.iter().map(|face| face.id)),
            Evidence::Tie(other) => {
                let [taken, other] =
                    [&*to, &after[other]].map(|graph| face_names(graph.faces.iter().map(|face| face.id)));
                matched
                    .warnings
                    .push(format!("{} is ambiguous: it was taken to be the new {taken}, but may be {other}", names()));
            }
            _ => {}
        }
        match (best.motion, rival) {
            (Some(motion), rival) if is_lone_part => matched.moved_as_a_whole(motion, rival.is_some()),
            (_, Some(rival)) => matched.warnings.push(doubt([&from, &to], &best, &rival)),
            _ => {}
        }
        if !best.guessed.is_empty() {
            let names = face_names(distinct(best.guessed.iter().map(|&face| from[face].id)).into_iter());
            let cause = "equal faces have each moved their own way, and the nearest were taken";
            matched.warnings.push(format!("the match of {names} is a guess: {cause}"));
        }
        for (face, fate) in from.faces.iter().zip(best.fates) {
            matched.fates[face.id] = fate.renamed(|image| to[image].id);
            matched.motions[face.id] = best.motion.unwrap_or_default() * matched.motions[face.id];
        }
    }
    if !copies.is_empty() {
        let names = face_names(copies.into_iter());
        matched.warnings.push(format!("exact copies lie on {names}; the copies were matched in their order"));
    }
    Ok(matched)
}

impl Matched {
    fn moved_as_a_whole(&mut self, motion: Isometry3<f64>, is_ambiguous: bool) {
        let how = if is_turned(&motion) { "turned" } else { "moved" };
        let doubt = if is_ambiguous {
            "; this is ambiguous, as for a symmetric part, and the least change was taken"
        } else {
            ""
        };
        self.warnings
            .push(format!("the part has been {how} as a whole, and its faces were matched accordingly{doubt}"));
        self.motion = motion;
    }
}

/// The motion of a whole assembly, if it explains most faces and staying does not; and whether another does as well.
fn motion_of_whole(
    old: &[FaceGraph],
    new: &[FaceGraph],
    comparer: Comparer,
    progress: Progress,
) -> Result<Option<(Isometry3<f64>, bool)>> {
    let [old, new] = [old, new].map(|graphs| FaceGraph::union(graphs.iter()));
    let surfaces = SurfaceIndex::new(&new, comparer);
    if 2 * old.faces.iter().filter(|face| surfaces.under(face).next().is_some()).count()
        > old.faces.len() + old.faces.len() / 2
    {
        return Ok(None);
    }
    let placements = Placements::new(&old, &surfaces, progress)?;
    let (unmoved, ranked) = (placements.score(&Isometry3::identity()), placements.ranked(progress)?);
    // Two thirds is the score of every face on its surface.
    let best = ranked.first().filter(|best| 3.0 * best.score > 2.0 && 3.0 * unmoved < 2.0);
    Ok(best.map(|best| {
        (best.motion, is_turned(&best.motion) && ranked.get(1).is_some_and(|next| next.score == best.score))
    }))
}

fn face_names(faces: impl Iterator<Item = FaceId>) -> String {
    let names: Vec<String> = faces.map(|face| Topology::Face.name(face).to_string()).collect();
    ranges(&names.iter().map(String::as_str).collect::<Vec<_>>(), MOST_NAMED)
}

fn doubt([old, new]: [&FaceGraph; 2], best: &Match, rival: &Match) -> String {
    let disputed: Vec<_> = best.disputed_by(rival).map(|(face, heirs)| (old.faces[face].id, heirs)).collect();
    let (first, [taken, other]) =
        (Topology::Face.name(disputed[0].0), disputed[0].1.map(|heir| Topology::Face.name(new[heir].id)));
    let names = face_names(disputed.iter().map(|own| own.0));
    let cause = if rival.motion.is_some_and(|motion| is_turned(&motion)) {
        "the solid may have been turned another way"
    } else {
        "another edit explains them as well"
    };
    format!(
        "the match of {names} is ambiguous, for {cause}: {first} was taken to be the new {taken}, but may be {other}"
    )
}
