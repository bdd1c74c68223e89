//! Faces that were pushed, tilted or resized: known by the neighbours that they kept.

use super::Fate;
use super::outline::{corners, coverage};
use super::unmoved::Matcher;
use crate::base::ids::{FaceId, Id};
use crate::base::lists::distinct;
use crate::brep::{Brep, Face};
use crate::geometry::{EntityType, reject};

/// The least share of neighbours that a face and its image have in common.
const LEAST_KINSHIP: f64 = 0.5;
/// The cosine of the furthest that a face may have been tilted.
const LEAST_ALIGNMENT: f64 = 0.3;
/// A match must beat its rivals by this much, out of about three.
const MARGIN: f64 = 0.2;
/// The share of a lost plane that another face must newly cover to have absorbed it.
const LEAST_GROWTH: f64 = 0.1;
/// With more candidates than this, a face is one of a crowd that nothing tells apart.
const MOST_CANDIDATES: usize = 2000;

struct Pairing {
    old: FaceId,
    new: FaceId,
    score: f64,
    /// Whether the two lie over each other or are congruent. If neither, the new face may be another.
    is_credible: bool,
}

pub(super) fn match_faces(old: &Brep, new: &Brep, matcher: &Matcher, fates: &mut [Fate]) {
    let lost: Vec<FaceId> = FaceId::below(old.faces.len()).filter(|&face| fates[face] == Fate::Gone).collect();
    let mut is_claimed = Fate::claims(fates, new);
    let new_neighbours: Vec<Vec<FaceId>> = FaceId::below(new.faces.len()).map(|face| new.neighbours(face)).collect();
    let mut by_neighbours = Vec::new();
    // Each match gives its neighbours one more known neighbour.
    let pairings = loop {
        let open = lost.iter().copied().filter(|&face| fates[face] == Fate::Gone);
        let pairings: Vec<Pairing> =
            open.flat_map(|face| pairings(old, new, face, fates, &new_neighbours, &is_claimed)).collect();
        let mut clear = clear_winners(old, new, &pairings);
        by_neighbours.extend(&clear);
        if clear.is_empty() {
            clear = lifted(old, new, &lost, fates, &is_claimed);
        }
        if clear.is_empty() {
            break pairings;
        }
        for (own, image) in clear {
            if fates[own] == Fate::Gone && !std::mem::replace(&mut is_claimed[image], true) {
                fates[own] = Fate::Becomes(vec![image]);
            }
        }
    };
    // The corner between two faces that were matched at once is seen only now.
    by_neighbours.retain(|&(own, image)| fates[own].images() == [image] && is_inside_out(old, new, own, image, fates));
    for (own, image) in by_neighbours {
        fates[own] = Fate::Ambiguous(vec![image]);
    }
    // A plane can be split as it moves.
    let index = matcher.index(new);
    for &face in lost.iter().filter(|&&face| old.faces[face].surface.kind == EntityType::Plane) {
        if let Fate::Becomes(images) = &mut fates[face] {
            for piece in distinct(matcher.on_surface_of(&new.faces[images[0]], new, &index)) {
                if !is_claimed[piece] && coverage((old, face), (new, piece))[1] > 0.9 {
                    is_claimed[piece] = true;
                    images.push(piece);
                }
            }
        }
    }
    for rivals in pairings.chunk_by(|a, b| a.old == b.old) {
        fates[rivals[0].old] = Fate::Ambiguous(rivals.iter().map(|rival| rival.new).collect());
    }
    for face in lost {
        if fates[face] == Fate::Gone {
            let heirs = absorbers(old, new, face, fates, &new_neighbours);
            fates[face] = if heirs.is_empty() { Fate::Gone } else { Fate::GoneOrMerged(heirs) };
        }
    }
}

/// Planes that kept their outline but none of their neighbours, as a pocket's floor does that becomes a boss's top.
fn lifted(old: &Brep, new: &Brep, lost: &[FaceId], fates: &[Fate], is_claimed: &[bool]) -> Vec<(FaceId, FaceId)> {
    let is_plane = |face: &Face| face.surface.kind == EntityType::Plane;
    let free: Vec<(&Face, FaceId)> =
        new.faces.iter().zip(FaceId::all()).filter(|&(face, index)| is_plane(face) && !is_claimed[index]).collect();
    let mut pairs = Vec::new();
    for &own in lost.iter().filter(|&&own| fates[own] == Fate::Gone) {
        let face = &old.faces[own];
        let is_over_it = |other: &Face| {
            (other.area - face.area).abs() < 0.01 * face.area
                && alignment(face, other) > 0.9999
                && reject(&(other.centre - face.centre), &face.surface.direction).norm() < 0.01 * face.bounds.diagonal()
        };
        pairs.extend(free.iter().filter(|(other, _)| is_over_it(other)).map(|&(_, image)| (own, image)).take(2));
    }
    let is_only = |&(own, image): &(FaceId, FaceId)| {
        pairs.iter().filter(|other| other.0 == own || other.1 == image).count() == 1
            && coverage((old, own), (new, image))[0] > 0.98
    };
    pairs.iter().copied().filter(is_only).collect()
}

/// Whether an inside corner would have become an outside one. The walls of a boss are not those of a pocket.
fn is_inside_out(old: &Brep, new: &Brep, own: FaceId, image: FaceId, fates: &[Fate]) -> bool {
    let theirs = corners(new, image);
    corners(old, own).into_iter().any(|(beside, is_inside)| {
        let has = |sort: bool| fates[beside].images().iter().any(|&other| theirs.contains(&(other, sort)));
        has(!is_inside) && !has(is_inside)
    })
}

fn images_of_neighbours(old: &Brep, face: FaceId, fates: &[Fate]) -> Vec<FaceId> {
    distinct(old.neighbours(face).into_iter().flat_map(|other| fates[other].images().first().copied()))
}

fn pairings(
    old: &Brep,
    new: &Brep,
    own: FaceId,
    fates: &[Fate],
    neighbours: &[Vec<FaceId>],
    is_claimed: &[bool],
) -> Vec<Pairing> {
    let (face, beside) = (&old.faces[own], images_of_neighbours(old, own, fates));
    let pieces = old.neighbours(own).into_iter().flat_map(|other| fates[other].images().to_vec());
    let pieces = distinct(pieces);
    let across = pieces.iter().flat_map(|&other| &neighbours[other]).copied();
    let candidates =
        distinct(across.filter(|&other| !is_claimed[other] && alignment(face, &new.faces[other]) > LEAST_ALIGNMENT));
    let pairing = |other: FaceId| {
        let known = || neighbours[other].iter().filter(|&&next| is_claimed[next]);
        let shared = known().filter(|next| pieces.binary_search(next).is_ok()).count().min(beside.len()) as f64;
        // An edit can give a face new neighbours or take some away, but seldom both.
        let (fewer, more) = (beside.len().min(known().count()) as f64, beside.len().max(known().count()) as f64);
        if shared < LEAST_KINSHIP * fewer || shared == 0.0 {
            return None;
        }
        let image = &new.faces[other];
        let [of_old, of_new] = coverage((old, own), (new, other));
        let ratio = |a: f64, b: f64| if a == b { 1.0 } else { a.min(b) / a.max(b) };
        let likeness = ratio(face.area, image.area) * ratio(face.surface.sizes[0], image.surface.sizes[0]);
        let nearness = (1.0 - (face.centre - image.centre).norm() / face.bounds.diagonal().max(1e-9)).max(0.0);
        let score = shared / more + alignment(face, image) + (of_old + of_new + likeness + nearness) / 4.0;
        let is_same_hole = face.surface.radius() > 0.0
            && ratio(face.surface.radius(), image.surface.radius()) > 0.999
            && shared == more;
        let is_alike = of_old.max(of_new) > 0.3 || likeness > 0.99 || is_same_hole || shared >= 3.0 && shared == more;
        let is_credible = is_alike && !is_inside_out(old, new, own, other, fates);
        Some(Pairing { old: own, new: other, score, is_credible })
    };
    if candidates.len() > MOST_CANDIDATES {
        return candidates
            .iter()
            .take(2)
            .map(|&new| Pairing { old: own, new, score: 0.0, is_credible: false })
            .collect();
    }
    candidates.into_iter().filter_map(pairing).collect()
}

/// One if two faces look the same way, and nothing if one cannot be the other.
fn alignment(a: &Face, b: &Face) -> f64 {
    let cos = a.surface.direction.dot(&b.surface.direction);
    match a.surface.kind {
        kind if kind != b.surface.kind => 0.0,
        EntityType::Plane => cos,
        _ if a.is_hollow != b.is_hollow => 0.0,
        // The halves of a hole differ only in the side of the axis that they are on.
        EntityType::Cylinder | EntityType::Cone | EntityType::Torus => {
            let side = |face: &Face| {
                reject(&(face.centre - face.surface.point), &face.surface.direction)
                    .try_normalize(0.05 * face.bounds.diagonal())
            };
            cos.abs() * side(a).zip(side(b)).map_or(1.0, |(own, other)| 0.75 + 0.25 * own.dot(&other))
        }
        _ => 1.0,
    }
}

/// Pairings that are the best for both their faces. A rival on the same surface would mean the same.
fn clear_winners(old: &Brep, new: &Brep, pairings: &[Pairing]) -> Vec<(FaceId, FaceId)> {
    let by_old =
        crate::base::lists::Lists::gather(old.faces.len(), pairings.iter().map(|pairing| pairing.old).zip(0_usize..));
    let by_new =
        crate::base::lists::Lists::gather(new.faces.len(), pairings.iter().map(|pairing| pairing.new).zip(0_usize..));
    let is_one_surface = |shape: &Brep, a: FaceId, b: FaceId| {
        let comparer = crate::synthesis::alike::Comparer {
            tolerance: crate::base::tolerance::Tolerance::MILLIMETRES,
            centre: Default::default(),
            extent: 1.0,
        };
        let [first, second] = [a, b].map(|face| &shape.faces[face].surface);
        a == b
            || first.has_known_shape()
                && comparer.are_alike(crate::synthesis::alike::Likeness::Surface, first, second)
                && shape.neighbours(a).contains(&b)
    };
    let wins = |pairing: &&Pairing| {
        let rivals = by_old[pairing.old].iter().chain(&by_new[pairing.new]).map(|&rival| &pairings[rival]);
        pairing.is_credible
            && rivals.filter(|rival| rival.score > pairing.score - MARGIN).all(|rival| {
                rival.score <= pairing.score
                    && is_one_surface(old, rival.old, pairing.old)
                    && is_one_surface(new, rival.new, pairing.new)
            })
    };
    pairings.iter().filter(wins).map(|pairing| (pairing.old, pairing.new)).collect()
}

/// Faces that have grown to cover a lost plane: it may have been pushed flush with one of them.
fn absorbers(old: &Brep, new: &Brep, own: FaceId, fates: &[Fate], neighbours: &[Vec<FaceId>]) -> Vec<FaceId> {
    let face = &old.faces[own];
    let beside = images_of_neighbours(old, own, fates);
    // The floor of a filled pocket is two steps from the face that it has joined.
    let further = old.neighbours(own).into_iter().flat_map(|wall| images_of_neighbours(old, wall, fates));
    let near = beside.iter().flat_map(|&other| &neighbours[other]).chain(&beside).copied().chain(further);
    let has_grown_over_it = |&other: &FaceId| {
        let sources = fates.iter().zip(FaceId::all()).filter(|(fate, _)| fate.images().contains(&other));
        let before = || sources.map(|(_, source)| coverage((old, own), (old, source))[0]).fold(0.0, f64::max);
        let is_aligned = alignment(face, &new.faces[other]) > LEAST_ALIGNMENT;
        let now = if is_aligned { coverage((old, own), (new, other))[0] } else { 0.0 };
        now > LEAST_GROWTH && now > before() + LEAST_GROWTH
    };
    if face.surface.kind == EntityType::Plane {
        distinct(near).into_iter().filter(has_grown_over_it).collect()
    } else {
        Vec::new()
    }
}
