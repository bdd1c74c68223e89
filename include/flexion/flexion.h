/* flexion's C ABI: constraint diagnosis for B-rep models. Valid C99.
 *
 * Errors. A function that can fail returns a flexion_status and takes `error` last. On failure it
 * stores a message in *error, unless `error` is NULL; it sets its other outputs to NULL, and leaves
 * the model as it was. A NULL argument is an error, except where a comment allows it.
 *
 * Ownership. Whatever comes back through a pointer to a non-const pointer is the caller's, to release
 * with the matching _free, which accepts NULL. A const pointer is borrowed from its owner. Nothing
 * keeps a pointer that it was given.
 *
 * Threads. Different handles may be used at once, and so may one handle that is only read.
 *
 * Text is UTF-8. Lengths are in the model's unit, and angles in degrees. Entities go by their ids; a
 * shape's are F1, E1 and V1 onwards, in TopExp::MapShapes order.
 */
#ifndef FLEXION_H
#define FLEXION_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Versions ---- */

/* Later releases add functions and fields, and keep this number. */
#define FLEXION_ABI_VERSION 1

const char* flexion_version(void);
uint32_t flexion_abi_version(void);
/* The OCC_VERSION_HEX that the library was built with; 0 if it was built without OpenCASCADE. */
uint32_t flexion_occt_version(void);

/* ---- Errors and progress ---- */

typedef int32_t flexion_status;
enum {
  FLEXION_OK = 0,
  FLEXION_INVALID = 1,
  FLEXION_IO = 2,
  FLEXION_TOO_LARGE = 3,
  FLEXION_CANCELLED = 4,
  FLEXION_OCCT_MISMATCH = 5,
  FLEXION_INTERNAL = 6, /* a fault in the library */
  FLEXION_REFUSED = 7   /* the values cannot be met, or give no valid solid */
};

typedef struct flexion_error flexion_error;
const char* flexion_error_message(const flexion_error* error);
void flexion_error_free(flexion_error* error);

/* `proceed` is called on the caller's thread with the fraction done; returning 0 cancels.
 * Wherever a flexion_progress is taken, NULL means none. A function whose name ends in _with is
 * the one before it with a flexion_progress. */
typedef struct flexion_progress {
  int (*proceed)(double fraction, void* context);
  void* context;
} flexion_progress;

/* ---- Results ----
 * A result is a read-only tree with the fields of the JSON that docs/formats.md describes. Asking for
 * what is not there gives NULL, 0 or "", and every accessor accepts NULL, so calls can be nested. */

typedef struct flexion_value flexion_value;
size_t flexion_value_size(const flexion_value* list);
const flexion_value* flexion_value_at(const flexion_value* list, size_t index);
/* NULL for a field that is missing or null. */
const flexion_value* flexion_value_get(const flexion_value* object, const char* field);
/* True is 1. */
double flexion_value_number(const flexion_value* number);
const char* flexion_value_text(const flexion_value* text);
flexion_status flexion_value_to_json(const flexion_value* value, flexion_value** text, flexion_error** error);
void flexion_value_free(flexion_value* value);

/* Borrows {faces, constraints}: the ids of what is at fault in a refusal. */
const flexion_value* flexion_error_details(const flexion_error* error);

/* ---- Making a model ---- */

typedef struct flexion_model flexion_model;

/* An empty model in "um", "mm", "cm", "m", "in" or "ft". Models of shapes are in mm. */
flexion_status flexion_model_new(const char* units, flexion_model** model, flexion_error** error);
/* A STEP, IGES, BREP or model file. */
flexion_status flexion_model_from_file(const char* path, const flexion_progress* progress, flexion_model** model,
                                       flexion_error** error);
flexion_status flexion_model_from_json(const char* text, flexion_model** model, flexion_error** error);
/* What BRepTools::Write writes, with any version of OpenCASCADE. */
flexion_status flexion_model_from_brep(const char* text, flexion_model** model, flexion_error** error);
/* The same, with names for its components. `structure` is JSON for the whole shape: {part, name, color, children},
 * each of which may be left out. `part` makes a shape a part or a subassembly of that name; `name` is this instance's
 * own; `color` is red, green, blue and opacity from 0 to 1; `children` has the like for each shape in a compound. */
flexion_status flexion_model_from_assembly(const char* text, const char* structure, flexion_model** model,
                                           flexion_error** error);
/* `shape` points to a TopoDS_Shape. `document` points to the TDocStd_Document that holds its PMI and product
 * structure, or is NULL.
 * `occt_version` is the caller's OCC_VERSION_HEX: if its major and minor numbers are not the
 * library's, neither pointer is touched and the status is FLEXION_OCCT_MISMATCH. */
flexion_status flexion_model_from_shape(const void* shape, const void* document, uint32_t occt_version,
                                        flexion_model** model, flexion_error** error);
/* Borrows the TopoDS_Shape that the model was read from; NULL if it has none. */
flexion_status flexion_model_shape(const flexion_model* model, uint32_t occt_version, const void** shape,
                                   flexion_error** error);
flexion_status flexion_model_clone(const flexion_model* model, flexion_model** copy, flexion_error** error);
void flexion_model_free(flexion_model* model);

/* `type` is as in a model file, such as "plane". `point` and `direction` have three numbers. `sizes`
 * has the radius, the half-angle, or a torus's two radii. What the type lacks may be NULL. */
flexion_status flexion_model_add_entity(flexion_model* model, const char* id, const char* type, const double* point,
                                        const double* direction, const double* sizes, flexion_error** error);
/* A "vertex", which takes `point`; an "edge", which takes two `ends`; or a "center". */
flexion_status flexion_model_add_derived(flexion_model* model, const char* id, const char* type, const double* point,
                                         const char* const* faces, size_t face_count, const char* const* ends,
                                         flexion_error** error);
flexion_status flexion_model_ignore(flexion_model* model, const char* entity, flexion_error** error);
flexion_status flexion_model_set_free_sizes(flexion_model* model, int are_free, flexion_error** error);
/* The angle is in radians. */
flexion_status flexion_model_set_tolerance(flexion_model* model, double length, double angle, flexion_error** error);

/* ---- Constraints ---- */

/* `id` may be NULL, for the next unused C<n>; `value` may be NULL, to measure it; `given_id` may be NULL. */
flexion_status flexion_model_add_constraint(flexion_model* model, const char* id, const char* type,
                                            const char* const* on, size_t count, const double* value,
                                            flexion_value** given_id, flexion_error** error);
/* The lines of a constraint file, all or none. */
flexion_status flexion_model_add_constraints(flexion_model* model, const char* text, flexion_error** error);
flexion_status flexion_model_add_constraint_file(flexion_model* model, const char* path, flexion_error** error);
/* The file's AP242 dimensions and tolerances. Diameters count only if sizes are free by then. */
flexion_status flexion_model_add_pmi(flexion_model* model, flexion_error** error);
flexion_status flexion_model_add_pmi_with(flexion_model* model, const flexion_progress* progress,
                                          flexion_error** error);
/* The relations that the geometry shows. They yield to the constraints added before. */
flexion_status flexion_model_add_relations(flexion_model* model, flexion_error** error);
flexion_status flexion_model_add_relations_with(flexion_model* model, const flexion_progress* progress,
                                                flexion_error** error);
flexion_status flexion_model_remove_constraint(flexion_model* model, const char* id, flexion_error** error);
/* `value` may be NULL, to measure it. */
flexion_status flexion_model_set_value(flexion_model* model, const char* id, const double* value,
                                       flexion_error** error);
/* No suggestion or repair touches a locked constraint. */
flexion_status flexion_model_set_locked(flexion_model* model, const char* id, int is_locked, flexion_error** error);

/* `field` is "units", "entities", "constraints", "parameters" or "annotations"; or "constraint_text", "json"
 * or "brep" for the text of a constraint file, a model file or the shape; or "drawings" for where to draw each
 * dimension: {constraint, label, ends, extensions}, with the two ends of its line and of each extension line. */
flexion_status flexion_model_get(const flexion_model* model, const char* field, flexion_value** value,
                                 flexion_error** error);
/* Every constraint on these entities that the geometry meets, with its value. */
flexion_status flexion_model_fitting_constraints(const flexion_model* model, const char* const* on, size_t count,
                                                 flexion_value** constraints, flexion_error** error);

/* ---- Diagnosis ---- */

typedef struct flexion_report flexion_report;

enum { FLEXION_SPARSE = 0, FLEXION_DENSE = 1 };

/* The report does not depend on the model afterwards. */
flexion_status flexion_model_analyze(const flexion_model* model, int32_t method, const flexion_progress* progress,
                                     flexion_report** report, flexion_error** error);
void flexion_report_free(flexion_report* report);

/* `field` is any field of the JSON report, such as "flexion", "components" or "joints"; "solved" for the entities
 * once moved onto the constraints; "statuses" for each entity's id with "dimensioned", "incomplete" or "conflict";
 * or "summary", "text", "json" or "html" for the report as text. */
flexion_status flexion_report_get(const flexion_report* report, const char* field, flexion_value** value,
                                  flexion_error** error);
/* The field "features", which takes long the first time that it, "statuses" or "dimensioning" is asked for. */
flexion_status flexion_report_features(const flexion_report* report, const flexion_progress* progress,
                                       flexion_value** features, flexion_error** error);
flexion_status flexion_report_is_rigid(const flexion_report* report, const char* const* entities, size_t count,
                                       int* is_rigid, flexion_error** error);
/* Whether one more constraint would repeat others, in a time that does not grow with the model.
 * `value` may be NULL. */
flexion_status flexion_report_is_redundant(const flexion_report* report, const char* type, const char* const* on,
                                           size_t count, const double* value, int* is_redundant, flexion_error** error);
/* The same, and which: {equations, repeated, group, holds, repeats_value}. */
flexion_status flexion_report_probe(const flexion_report* report, const char* type, const char* const* on, size_t count,
                                    const double* value, flexion_value** probe, flexion_error** error);
flexion_status flexion_report_suggest(const flexion_report* report, size_t limit, flexion_value** suggestions,
                                      flexion_error** error);
flexion_status flexion_report_suggest_with(const flexion_report* report, size_t limit, const flexion_progress* progress,
                                           flexion_value** suggestions, flexion_error** error);

/* ---- Editing ---- */

/* Makes a suggested change, given as flexion_value_to_json writes it. `id` may be NULL. */
flexion_status flexion_model_apply(flexion_model* model, const char* suggestion, flexion_value** id,
                                   flexion_error** error);
/* The text of a complete constraint file. */
flexion_status flexion_model_infer(const flexion_model* model, const flexion_progress* progress, flexion_value** text,
                                   flexion_error** error);
/* `changes` may be NULL. */
flexion_status flexion_model_repair(const flexion_model* model, const flexion_progress* progress,
                                    flexion_model** repaired, flexion_value** changes, flexion_error** error);
/* Carries the constraints of `model` to `edited`. `pairs` has 2 * pair_count ids: an old face, then a face
 * that it became. With `pairs` NULL, faces are followed by their geometry. `outcome`, which may be NULL,
 * gets {changes, parameters, faces, new_faces, warnings}. */
flexion_status flexion_model_update(const flexion_model* model, const flexion_model* edited, const char* const* pairs,
                                    size_t pair_count, flexion_model** updated, flexion_value** outcome,
                                    flexion_error** error);
flexion_status flexion_model_update_with(const flexion_model* model, const flexion_model* edited,
                                         const char* const* pairs, size_t pair_count, const flexion_progress* progress,
                                         flexion_model** updated, flexion_value** outcome, flexion_error** error);

/* ---- Driving ---- */

/* `settings` has 2 * count texts: what to set, then its value as constraint text has it, such as "4",
 * "0.25 in" or "width / 2". What is set is a parameter, a label, or a dimension such as "Distance(F1, F6)",
 * which is added if the model lacks it. The geometry stays where it is. */
flexion_status flexion_model_set(flexion_model* model, const char* const* settings, size_t count,
                                 flexion_error** error);

typedef struct flexion_driven flexion_driven;

/* A preview skips the slow checks, so its solid may cross itself. */
enum { FLEXION_CHECKED = 0, FLEXION_PREVIEW = 1 };

/* Moves a copy of the model onto its constraints, with these settings, and rebuilds the solid if it has one.
 * A shape that has no constraints gets the inferred ones. The status can be FLEXION_REFUSED. */
flexion_status flexion_model_drive(const flexion_model* model, const char* const* settings, size_t count,
                                   int32_t checks, const flexion_progress* progress, flexion_driven** driven,
                                   flexion_error** error);
/* Turns a planar face about the line through `point` along `axis`, by the right-hand rule. Its fillets follow,
 * and its other neighbours are extended or trimmed. Constraints play no part, and the result has none. */
flexion_status flexion_model_turn_face(const flexion_model* model, const char* face, const double* point,
                                       const double* axis, double degrees, const flexion_progress* progress,
                                       flexion_driven** driven, flexion_error** error);
/* The new geometry, with the constraints on it. */
flexion_status flexion_driven_model(const flexion_driven* driven, flexion_model** model, flexion_error** error);
/* `field` is "movements", a list of {entities, description, components}; "keeps_topology"; or "changes", "faces",
 * "new_faces" or "warnings", as in an update. */
flexion_status flexion_driven_get(const flexion_driven* driven, const char* field, flexion_value** value,
                                  flexion_error** error);
/* Borrows the Handle(BRepTools_History) from the old shape to the new one; NULL if nothing was rebuilt. */
flexion_status flexion_driven_history(const flexion_driven* driven, uint32_t occt_version, const void** history,
                                      flexion_error** error);
void flexion_driven_free(flexion_driven* driven);

/* Writes the shape as a STEP, BREP or IGES file, by the extension. The file is replaced whole or not at all. */
flexion_status flexion_model_write(const flexion_model* model, const char* path, const flexion_progress* progress,
                                   flexion_error** error);

#ifdef __cplusplus
}
#endif

#endif
