//! The shapes of a BREP file. Each lists its children, which come before it, by their distance from the end.

use super::geometry::Tables;
use super::tokens::{Tokens, parsed};
use crate::base::error::Result;

/// The kinds of shape as the text form spells them, in the order in which the binary form numbers them.
const KINDS: [&[u8]; 8] = [b"Co", b"CS", b"So", b"Sh", b"Fa", b"Wi", b"Ed", b"Ve"];
const FLAG_COUNT: usize = 7;
/// OpenCASCADE walks and frees a shape by recursion.
const DEEPEST_SHAPE: usize = 1000;

pub(super) fn check_shapes(tokens: &mut Tokens, tables: &Tables) -> Result<()> {
    let count = tokens.table("TShapes")?;
    let mut depths: Vec<usize> = Vec::new();
    for _ in 0..count {
        let kind = if tokens.is_binary { KINDS.get(tokens.kind()? as usize).copied() } else { Some(tokens.word()?) };
        match kind.filter(|kind| KINDS.contains(kind)) {
            Some(b"Ve") => vertex(tokens, tables)?,
            Some(b"Ed") => edge(tokens, tables)?,
            Some(b"Fa") => face(tokens, tables)?,
            Some(_) => {}
            None => return Err(tokens.damaged("a shape is of an unknown kind")),
        }
        flags(tokens)?;
        let mut depth = 0;
        while let Some(child) = reference(tokens, tables, count)? {
            let below = depths.get(child).ok_or_else(|| tokens.damaged("a shape holds one that comes after it"))?;
            depth = depth.max(below + 1);
        }
        tokens.require(depth <= DEEPEST_SHAPE, "shapes are nested too deeply")?;
        depths.push(depth);
    }
    let whole = reference(tokens, tables, count)?;
    tokens.require(whole.is_some(), "it holds no shape")
}

fn flags(tokens: &mut Tokens) -> Result<()> {
    if tokens.is_binary {
        return (0..FLAG_COUNT).try_for_each(|_| tokens.flag().map(drop));
    }
    let word = tokens.word()?;
    tokens.require(word.len() == FLAG_COUNT && word.iter().all(|digit| b"01".contains(digit)), "flags are missing")
}

/// The index of a shape that is used with an orientation and a placement; `None` at the end of a list.
fn reference(tokens: &mut Tokens, tables: &Tables, count: usize) -> Result<Option<usize>> {
    let from_end: Option<usize> = if tokens.is_binary {
        match tokens.kind()? {
            0..=3 => Some(tokens.count()?),
            mark if mark == i32::from(b'*') => return Ok(None),
            _ => None,
        }
    } else {
        match tokens.word()? {
            b"*" => return Ok(None),
            [b'+' | b'-' | b'i' | b'e', digits @ ..] => parsed(digits),
            _ => None,
        }
    };
    let from_end = from_end.filter(|from_end| (1..=count).contains(from_end));
    let from_end = from_end.ok_or_else(|| tokens.damaged("a shape is used that the file lacks"))?;
    let placement = tokens.index(tables.placements)?;
    // Text that ends in `1` may have been cut out of `12`.
    if !tokens.is_binary && tokens.is_at_end() && (1..=tables.placements / 10).contains(&placement) {
        return Err(tokens.cut_short());
    }
    Ok(Some(count - from_end))
}

/// An index into each of these tables of geometry. The text reader takes 0 for none; the binary one does not.
fn geometry(tokens: &mut Tokens, lengths: &[usize]) -> Result<()> {
    let index = if tokens.is_binary { Tokens::nonzero_index } else { Tokens::index };
    lengths.iter().try_for_each(|&length| index(tokens, length).map(drop))
}

/// The same, and then the index of a placement.
fn placed(tokens: &mut Tokens, lengths: &[usize], tables: &Tables) -> Result<()> {
    geometry(tokens, lengths)?;
    tokens.index(tables.placements).map(drop)
}

/// A tolerance and a point, then where that is on curves and surfaces.
fn vertex(tokens: &mut Tokens, tables: &Tables) -> Result<()> {
    tokens.skip_reals(4)?;
    loop {
        match vertex_parameter(tokens)? {
            0 => return Ok(()),
            1 => placed(tokens, &[tables.curves], tables)?,
            2 => placed(tokens, &[tables.plane_curves, tables.surfaces], tables)?,
            3 => tokens.skip_reals(1).and_then(|()| placed(tokens, &[tables.surfaces], tables))?,
            _ => return Err(tokens.damaged("a vertex is given in an unknown way")),
        }
    }
}

/// Reads a parameter and says of which kind it is. The early binary versions have the two in either order.
fn vertex_parameter(tokens: &mut Tokens) -> Result<i32> {
    let parameter_first = |tokens: &mut Tokens| tokens.real().and_then(|_| tokens.kind());
    if !tokens.is_binary || tokens.version < 3 && matches!(parameter_first(&mut tokens.clone()), Ok(1..=3)) {
        return parameter_first(tokens);
    }
    let kind = tokens.kind()?;
    tokens.skip_reals(usize::from(kind != 0)).map(|()| kind)
}

fn continuity(tokens: &mut Tokens) -> Result<()> {
    let is_known = if tokens.is_binary { tokens.kind()? <= 6 } else { matches!(tokens.word()?, [b'C' | b'G', _]) };
    tokens.require(is_known, "a continuity is missing")
}

/// A tolerance and three flags, then its curves and polygons.
fn edge(tokens: &mut Tokens, tables: &Tables) -> Result<()> {
    let &Tables { plane_curves, curves, polygons, mesh_polygons, surfaces, meshes, .. } = tables;
    let has_end_points = tokens.version == 2 || tokens.is_binary && tokens.version == 3;
    tokens.real()?;
    (0..3).try_for_each(|_| tokens.flag().map(drop))?;
    loop {
        match tokens.kind()? {
            0 => return Ok(()),
            1 => placed(tokens, &[curves], tables).and_then(|()| tokens.skip_reals(2))?,
            // A curve on a surface; a seam, which has two.
            kind @ (2 | 3) => {
                geometry(tokens, &[plane_curves])?;
                if kind == 3 {
                    geometry(tokens, &[plane_curves])?;
                    continuity(tokens)?;
                }
                placed(tokens, &[surfaces], tables)?;
                tokens.skip_reals(if has_end_points { 6 } else { 2 })?;
            }
            4 => continuity(tokens).and_then(|()| (0..2).try_for_each(|_| placed(tokens, &[surfaces], tables)))?,
            5 => placed(tokens, &[polygons], tables)?,
            // A polygon on a mesh; a seam, which has two.
            kind @ (6 | 7) => {
                (6..=kind).try_for_each(|_| tokens.nonzero_index(mesh_polygons).map(drop))?;
                placed(tokens, &[meshes], tables)?;
            }
            _ => return Err(tokens.damaged("an edge is given in an unknown way")),
        }
    }
}

/// A flag, a tolerance and a surface, then perhaps a mesh.
fn face(tokens: &mut Tokens, tables: &Tables) -> Result<()> {
    const HAS_MESH: i32 = 2;
    let first = tokens.kind()?;
    if first == HAS_MESH && !tokens.is_binary {
        return tokens.nonzero_index(tables.meshes).map(drop);
    }
    tokens.require(matches!(first, 0 | 1), "a flag is neither 0 nor 1")?;
    tokens.real()?;
    // A face that is only a mesh has no surface.
    tokens.index(tables.surfaces)?;
    tokens.index(tables.placements)?;
    if tokens.is_binary {
        return if tokens.kind()? == HAS_MESH { tokens.nonzero_index(tables.meshes).map(drop) } else { Ok(()) };
    }
    // The next line is empty or names the mesh, whose index OpenCASCADE does check.
    tokens.rest_of_line()?;
    tokens.rest_of_line().map(drop)
}
