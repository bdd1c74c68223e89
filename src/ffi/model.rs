//! Making models, and asking what they hold.

use super::call::{Array, Callback, Failure, Fallible, OCCT_MISMATCH, Out, Status, Text, call, given, make, proceed};
use super::flexion_occt_version;
use super::value::ValueTree;
use crate::io::entities_json;
use crate::{Entity, EntityType, Error, Model, ReadOptions};
use serde_json::json;
use std::ffi::{c_int, c_void};
use std::mem::MaybeUninit;

#[unsafe(no_mangle)]
extern "C" fn flexion_model_new(units: Text, model: Out<Model>, error: Out<Failure>) -> Status {
    make(model, error, || Ok(Model::with_units(units.get("units")?)?))
}

#[unsafe(no_mangle)]
extern "C" fn flexion_model_from_file(
    path: Text,
    progress: Option<&Callback>,
    model: Out<Model>,
    error: Out<Failure>,
) -> Status {
    make(model, error, || {
        Ok(Model::from_file_with(path.path()?, ReadOptions::default().with_progress(&proceed(progress)))?)
    })
}

#[unsafe(no_mangle)]
extern "C" fn flexion_model_from_json(text: Text, model: Out<Model>, error: Out<Failure>) -> Status {
    make(model, error, || Ok(Model::from_json(text.get("text")?)?))
}

#[unsafe(no_mangle)]
extern "C" fn flexion_model_from_brep(text: Text, model: Out<Model>, error: Out<Failure>) -> Status {
    make(model, error, || Ok(Model::from_brep(text.get("text")?)?))
}

#[unsafe(no_mangle)]
#[cfg_attr(not(feature = "occt"), allow(unused_variables, unused_mut))]
extern "C" fn flexion_model_from_assembly(
    text: Text,
    structure: Text,
    model: Out<Model>,
    error: Out<Failure>,
) -> Status {
    make(model, error, || {
        let (structure, mut model) = (structure.get("structure")?, Model::from_brep(text.get("text")?)?);
        #[cfg(feature = "occt")]
        crate::occt::products::name_from_json(&mut model, structure)?;
        Ok(model)
    })
}

/// Classes keep their layout within a minor version of OpenCASCADE.
pub(super) fn check_occt(theirs: u32) -> Fallible<()> {
    let ours = flexion_occt_version();
    if ours != 0 && ours >> 8 == theirs >> 8 {
        return Ok(());
    }
    let name = |version: u32| {
        if version == 0 { "none".to_owned() } else { format!("{}.{}", version >> 16, version >> 8 & 0xFF) }
    };
    let message = format!(
        "the caller's OpenCASCADE is {} and flexion's is {}; pass the shape as BREP text",
        name(theirs),
        name(ours)
    );
    Err(Failure::new(OCCT_MISMATCH, &message))
}

#[unsafe(no_mangle)]
#[cfg_attr(not(feature = "occt"), allow(unused_variables))]
unsafe extern "C" fn flexion_model_from_shape(
    shape: *const c_void,
    document: *const c_void,
    occt_version: u32,
    model: Out<Model>,
    error: Out<Failure>,
) -> Status {
    make(model, error, || -> Fallible<Model> {
        check_occt(occt_version)?;
        given((!shape.is_null()).then_some(()), "shape")?;
        #[cfg(feature = "occt")]
        return Ok(unsafe { crate::occt::model_of_pointer(shape, document) }?);
        #[cfg(not(feature = "occt"))]
        Err(Error::invalid("this build has no OpenCASCADE").into())
    })
}

#[unsafe(no_mangle)]
extern "C" fn flexion_model_shape(
    model: Option<&Model>,
    occt_version: u32,
    shape: Option<&mut MaybeUninit<*const c_void>>,
    error: Out<Failure>,
) -> Status {
    call(error, || {
        let shape = given(shape, "shape")?.write(std::ptr::null());
        if let Some(source) = given(model, "model")?.0.brep.as_ref().and_then(|brep| brep.source.as_ref()) {
            check_occt(occt_version)?;
            *shape = source.address();
        }
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn flexion_model_clone(model: Option<&Model>, copy: Out<Model>, error: Out<Failure>) -> Status {
    make(copy, error, || given(model, "model").cloned())
}

pub(super) fn change(
    model: Option<&mut Model>,
    error: Out<Failure>,
    body: impl FnOnce(&mut Model) -> Fallible<()>,
) -> Status {
    call(error, || body(given(model, "model")?))
}

/// The first `count` numbers, padded with zeros.
fn numbers<const N: usize>(array: &Array<f64>, count: usize, name: &str) -> Fallible<[f64; N]> {
    let given = array.get(count, name)?;
    Ok(std::array::from_fn(|index| given.get(index).copied().unwrap_or(0.0)))
}

#[unsafe(no_mangle)]
extern "C" fn flexion_model_add_entity(
    model: Option<&mut Model>,
    id: Text,
    kind: Text,
    point: Array<f64>,
    direction: Array<f64>,
    sizes: Array<f64>,
    error: Out<Failure>,
) -> Status {
    change(model, error, |model| {
        let kind = EntityType::parse(kind.get("type")?)?;
        let direction = numbers(&direction, 3 * usize::from(kind.has_direction()), "direction")?;
        let entity = Entity::new(
            kind,
            numbers(&point, 3, "point")?,
            direction,
            numbers(&sizes, kind.size_names().len(), "sizes")?,
        );
        Ok(model.add_entity(id.get("id")?, entity)?)
    })
}

#[unsafe(no_mangle)]
extern "C" fn flexion_model_add_derived(
    model: Option<&mut Model>,
    id: Text,
    kind: Text,
    point: Array<f64>,
    faces: Array<Text>,
    face_count: usize,
    ends: Array<Text>,
    error: Out<Failure>,
) -> Status {
    change(model, error, |model| {
        let kind = EntityType::parse(kind.get("type")?)?;
        if !kind.is_derived() {
            return Err(Error::invalid(format!("{} is not derived from faces", kind.with_article())).into());
        }
        let point = numbers(&point, 3 * usize::from(kind == EntityType::Vertex), "point")?;
        let ends = ends.texts(2 * usize::from(kind == EntityType::Edge), "ends")?;
        Ok(model.add_entity(id.get("id")?, Entity::derived(kind, point, &faces.texts(face_count, "faces")?, &ends))?)
    })
}

#[unsafe(no_mangle)]
extern "C" fn flexion_model_ignore(model: Option<&mut Model>, entity: Text, error: Out<Failure>) -> Status {
    change(model, error, |model| Ok(model.ignore(entity.get("entity")?)?))
}

#[unsafe(no_mangle)]
extern "C" fn flexion_model_set_free_sizes(model: Option<&mut Model>, are_free: c_int, error: Out<Failure>) -> Status {
    call(error, || given(model, "model").map(|model| model.set_free_sizes(are_free != 0)))
}

#[unsafe(no_mangle)]
extern "C" fn flexion_model_set_tolerance(
    model: Option<&mut Model>,
    length: f64,
    angle: f64,
    error: Out<Failure>,
) -> Status {
    change(model, error, |model| Ok(model.set_tolerance(length, angle)?))
}

#[unsafe(no_mangle)]
extern "C" fn flexion_model_get(
    model: Option<&Model>,
    field: Text,
    value: Out<ValueTree>,
    error: Out<Failure>,
) -> Status {
    make(value, error, || {
        let model = given(model, "model")?;
        Ok(match field.get("field")? {
            "units" => json!(model.units()),
            "entities" => entities_json(model.entities()),
            "constraints" => json!(model.constraints()),
            "parameters" => json!(model.parameters()),
            "drawings" => model.drawings(),
            "brep" => json!(String::from_utf8_lossy(&model.to_cad_bytes("shape.brep")?)),
            "annotations" => json!(model.annotations()),
            "constraint_text" => json!(model.constraint_text()?),
            "json" => json!(model.to_json()),
            other => return Err(Error::invalid(format!("a model has no field `{other}`")).into()),
        })
    })
}

#[unsafe(no_mangle)]
extern "C" fn flexion_model_fitting_constraints(
    model: Option<&Model>,
    on: Array<Text>,
    count: usize,
    constraints: Out<ValueTree>,
    error: Out<Failure>,
) -> Status {
    make(constraints, error, || Ok(json!(given(model, "model")?.fitting_constraints(&on.texts(count, "on")?)?)))
}
