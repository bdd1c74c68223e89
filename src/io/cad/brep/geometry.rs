//! The tables of a BREP file that come before its shapes: placements, curves, surfaces and meshes.
//!
//! Values that OpenCASCADE's constructors refuse are refused here. Its readers would swallow the exception and go
//! on with a gap in the table.

use super::tokens::Tokens;
use crate::base::error::Result;
use nalgebra::{Matrix3, Vector3};

/// OpenCASCADE's limit for a spline.
const HIGHEST_DEGREE: i32 = 25;
/// How deep curves and surfaces may be defined by others, and of how many factors a placement may be a product.
/// OpenCASCADE recurses on both.
const DEEPEST_GEOMETRY: usize = 50;
const MOST_FACTORS: usize = 10_000;

/// The length of each table.
pub(super) struct Tables {
    pub placements: usize,
    pub plane_curves: usize,
    pub curves: usize,
    pub polygons: usize,
    pub mesh_polygons: usize,
    pub surfaces: usize,
    pub meshes: usize,
}

pub(super) fn check_tables(tokens: &mut Tokens) -> Result<Tables> {
    let mut table = |name: &str, entry: &mut dyn FnMut(&mut Tokens) -> Result<()>| {
        let length = tokens.table(name)?;
        (0..length).try_for_each(|_| entry(tokens)).map(|()| length)
    };
    let mut factor_counts = Vec::new();
    Ok(Tables {
        placements: table("Locations", &mut |tokens| placement(tokens, &mut factor_counts))?,
        plane_curves: table("Curve2ds", &mut |tokens| curve(tokens, 2, 0))?,
        curves: table("Curves", &mut |tokens| curve(tokens, 3, 0))?,
        polygons: table("Polygon3D", &mut polygon)?,
        mesh_polygons: table("PolygonOnTriangulations", &mut mesh_polygon)?,
        surfaces: table("Surfaces", &mut |tokens| surface(tokens, 0))?,
        meshes: table("Triangulations", &mut mesh)?,
    })
}

/// A matrix, or a product of powers of earlier placements. `factor_counts` has an entry for each so far.
fn placement(tokens: &mut Tokens, factor_counts: &mut Vec<usize>) -> Result<()> {
    let mut factors = 0_usize;
    match tokens.kind()? {
        1 => {
            let mut rotation = Matrix3::zeros();
            for row in 0..3 {
                rotation.set_row(row, &vector(tokens, 3)?.transpose());
                tokens.real()?;
            }
            tokens.require(rotation.determinant().is_normal(), "a placement is singular")?;
            factors = 1;
        }
        2 => {
            while let Some(earlier) = tokens.index(factor_counts.len())?.checked_sub(1) {
                let (own, power) = (factor_counts[earlier], tokens.integer()?.unsigned_abs() as usize);
                factors = factors.saturating_add(if own == 1 { 1 } else { own.saturating_mul(power) });
            }
            tokens.require((1..=MOST_FACTORS).contains(&factors), "a placement has no factors, or too many")?;
        }
        _ => return Err(tokens.damaged("a placement is of an unknown kind")),
    }
    factor_counts.push(factors);
    Ok(())
}

fn vector(tokens: &mut Tokens, dimension: usize) -> Result<Vector3<f64>> {
    Ok(Vector3::new(tokens.real()?, tokens.real()?, if dimension == 3 { tokens.real()? } else { 0.0 }))
}

fn direction(tokens: &mut Tokens, dimension: usize) -> Result<Vector3<f64>> {
    let direction = vector(tokens, dimension)?;
    tokens.require(direction.norm().is_normal(), "a direction has no length").map(|()| direction)
}

/// An origin and its axes, then `radii` sizes.
fn frame(tokens: &mut Tokens, dimension: usize, radii: usize) -> Result<()> {
    tokens.skip_reals(dimension)?;
    let across = direction(tokens, dimension)?.cross(&direction(tokens, dimension)?);
    tokens.require(across.norm().is_normal(), "two axes are parallel")?;
    (2..dimension).try_for_each(|_| direction(tokens, dimension).map(drop))?;
    (0..radii).try_for_each(|_| {
        let radius = tokens.real()?;
        tokens.require(radius >= 0.0, "a radius is negative")
    })
}

fn range(tokens: &mut Tokens) -> Result<()> {
    let is_empty = tokens.real()? == tokens.real()?;
    tokens.require(!is_empty, "a range is empty")
}

fn degree(tokens: &mut Tokens) -> Result<usize> {
    let degree = tokens.short()?;
    tokens.require((1..=HIGHEST_DEGREE).contains(&degree), "a degree is out of range").map(|()| degree as usize)
}

fn poles(tokens: &mut Tokens, count: usize, dimension: usize, has_weights: bool) -> Result<()> {
    (0..count).try_for_each(|_| {
        tokens.skip_reals(dimension)?;
        let is_sound = !has_weights || tokens.real()? > 0.0;
        tokens.require(is_sound, "a weight is not positive")
    })
}

/// One direction of a B-spline.
struct Basis {
    is_periodic: bool,
    degree: usize,
    poles: usize,
    knots: usize,
}

impl Basis {
    fn check_knots(&self, tokens: &mut Tokens) -> Result<()> {
        let (mut last_knot, mut last_repeats, mut total) = (f64::NEG_INFINITY, 0, 0);
        for place in 0..self.knots {
            let (knot, repeats) = (tokens.real()?, tokens.count()?);
            let is_end = place == 0 || place + 1 == self.knots;
            let allowed = 1..=self.degree + usize::from(is_end && !self.is_periodic);
            tokens.require(knot > last_knot && allowed.contains(&repeats), "a spline's knots are unsound")?;
            (last_knot, last_repeats, total) = (knot, repeats, total + repeats);
        }
        let expected = self.poles + if self.is_periodic { last_repeats } else { self.degree + 1 };
        tokens.require(self.poles >= 2 && self.knots >= 2 && total == expected, "a spline's knots miss its poles")
    }
}

fn curve(tokens: &mut Tokens, dimension: usize, depth: usize) -> Result<()> {
    tokens.require(depth < DEEPEST_GEOMETRY, "curves are nested too deeply")?;
    match tokens.kind()? {
        // A line; a circle or parabola; an ellipse or hyperbola.
        1 => tokens.skip_reals(dimension).and_then(|()| direction(tokens, dimension).map(drop)),
        2 | 4 => frame(tokens, dimension, 1),
        3 | 5 => frame(tokens, dimension, 2),
        // A Bézier curve; a B-spline.
        6 => {
            let (has_weights, degree) = (tokens.flag()?, degree(tokens)?);
            poles(tokens, degree + 1, dimension, has_weights)
        }
        7 => {
            let (has_weights, is_periodic) = (tokens.flag()?, tokens.flag()?);
            let basis = Basis { is_periodic, degree: degree(tokens)?, poles: tokens.count()?, knots: tokens.count()? };
            poles(tokens, basis.poles, dimension, has_weights)?;
            basis.check_knots(tokens)
        }
        // A trimmed curve; an offset curve.
        8 => range(tokens).and_then(|()| curve(tokens, dimension, depth + 1)),
        9 => {
            tokens.real()?;
            (2..dimension).try_for_each(|_| direction(tokens, dimension).map(drop))?;
            curve(tokens, dimension, depth + 1)
        }
        _ => Err(tokens.damaged("a curve is of an unknown kind")),
    }
}

fn surface(tokens: &mut Tokens, depth: usize) -> Result<()> {
    tokens.require(depth < DEEPEST_GEOMETRY, "surfaces are nested too deeply")?;
    match tokens.kind()? {
        // A plane; a cylinder or sphere; a cone; a torus.
        1 => frame(tokens, 3, 0),
        2 | 4 => frame(tokens, 3, 1),
        3 => frame(tokens, 3, 1).and_then(|()| tokens.skip_reals(1)),
        5 => frame(tokens, 3, 2),
        // An extrusion; a surface of revolution.
        kind @ (6 | 7) => {
            tokens.skip_reals(if kind == 7 { 3 } else { 0 })?;
            direction(tokens, 3)?;
            curve(tokens, 3, depth + 1)
        }
        // A Bézier surface; a B-spline.
        8 => {
            let has_weights = tokens.flag()? | tokens.flag()?;
            let count = (degree(tokens)? + 1) * (degree(tokens)? + 1);
            poles(tokens, count, 3, has_weights)
        }
        9 => {
            let has_weights = tokens.flag()? | tokens.flag()?;
            let (periodic, degrees) = ([tokens.flag()?, tokens.flag()?], [degree(tokens)?, degree(tokens)?]);
            let (counts, knots) = ([tokens.count()?, tokens.count()?], [tokens.count()?, tokens.count()?]);
            poles(tokens, counts[0].saturating_mul(counts[1]), 3, has_weights)?;
            (0..2).try_for_each(|way| {
                Basis { is_periodic: periodic[way], degree: degrees[way], poles: counts[way], knots: knots[way] }
                    .check_knots(tokens)
            })
        }
        // A trimmed surface; an offset surface.
        10 => range(tokens).and_then(|()| range(tokens)).and_then(|()| surface(tokens, depth + 1)),
        11 => tokens.skip_reals(1).and_then(|()| surface(tokens, depth + 1)),
        _ => Err(tokens.damaged("a surface is of an unknown kind")),
    }
}

fn point_count(tokens: &mut Tokens) -> Result<usize> {
    let count = tokens.count()?;
    tokens.require(count > 0, "a polygon has no points").map(|()| count)
}

fn polygon(tokens: &mut Tokens) -> Result<()> {
    let (points, has_parameters) = (point_count(tokens)?, tokens.flag()?);
    tokens.skip_reals(1 + points * (3 + usize::from(has_parameters)))
}

fn mesh_polygon(tokens: &mut Tokens) -> Result<()> {
    let points = point_count(tokens)?;
    (0..points).try_for_each(|_| tokens.count().map(drop))?;
    let has_mark = tokens.is_binary || tokens.word()? == b"p";
    tokens.require(has_mark, "`p` is missing")?;
    tokens.real()?;
    let has_parameters = tokens.flag()?;
    tokens.skip_reals(points * usize::from(has_parameters))
}

fn mesh(tokens: &mut Tokens) -> Result<()> {
    let (points, triangles, has_parameters) = (tokens.count()?, tokens.count()?, tokens.flag()?);
    let has_normals = tokens.version >= if tokens.is_binary { 4 } else { 3 } && tokens.flag()?;
    tokens.skip_reals(1 + points * if has_parameters { 5 } else { 3 })?;
    (0..3 * triangles).try_for_each(|_| tokens.nonzero_index(points).map(drop))?;
    tokens.skip_floats(3 * points * usize::from(has_normals))
}
