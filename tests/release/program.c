/* Calls every function of the first release's C ABI. Run it in files/. */
#include <flexion/flexion.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static flexion_error* error = NULL;

static void expect(int holds, int line) {
  if (!holds) {
    fprintf(stderr, "program.c:%d failed: %s\n", line, flexion_error_message(error));
    exit(1);
  }
}

#define EXPECT(condition) expect(!!(condition), __LINE__)
#define OK(call) EXPECT((call) == FLEXION_OK)

static int is_text(const flexion_value* value, const char* text) { return !strcmp(flexion_value_text(value), text); }

static const flexion_value* first(const flexion_value* list, const char* field) {
  return flexion_value_get(flexion_value_at(list, 0), field);
}

static double count_of(const flexion_model* model, const char* field) {
  flexion_report* report;
  flexion_value* value;
  OK(flexion_model_analyze(model, FLEXION_DENSE, NULL, &report, &error));
  OK(flexion_report_get(report, field, &value, &error));
  const double count = flexion_value_number(value);
  flexion_value_free(value);
  flexion_report_free(report);
  return count;
}

static int refuse(double fraction, void* calls) {
  ++*(int*)calls;
  return fraction < 0;
}

static void numbers_and_errors(void) {
  const flexion_status statuses[] = {FLEXION_OK,        FLEXION_INVALID,       FLEXION_IO,      FLEXION_TOO_LARGE,
                                     FLEXION_CANCELLED, FLEXION_OCCT_MISMATCH, FLEXION_INTERNAL};
  for (int status = 0; status < 7; ++status) {
    EXPECT(statuses[status] == status);
  }
  EXPECT(FLEXION_SPARSE == 0 && FLEXION_DENSE == 1);
  EXPECT(flexion_abi_version() == 1 && FLEXION_ABI_VERSION == 1 && *flexion_version() && flexion_occt_version());

  flexion_model* model;
  flexion_report* report;
  EXPECT(flexion_model_from_file("missing.step", NULL, &model, &error) == FLEXION_IO && model == NULL);
  EXPECT(strstr(flexion_error_message(error), "missing.step"));
  flexion_error_free(error);
  error = NULL;
  EXPECT(flexion_model_from_json("{", &model, NULL) == FLEXION_INVALID);
  EXPECT(flexion_model_from_brep("no shape", &model, NULL) == FLEXION_INVALID);
  EXPECT(flexion_model_from_shape(&model, NULL, 0x010000, &model, NULL) == FLEXION_OCCT_MISMATCH);

  int calls = 0;
  const flexion_progress progress = {refuse, &calls};
  OK(flexion_model_from_file("entities.json", NULL, &model, &error));
  EXPECT(flexion_model_analyze(model, FLEXION_SPARSE, &progress, &report, NULL) == FLEXION_CANCELLED && calls > 0);
  flexion_model_free(model);
}

static void plain_entities(void) {
  const double origin[] = {0, 0, 0}, high[] = {0, 0, 2}, x[] = {1, 0, 0}, y[] = {0, 1, 0}, z[] = {0, 0, 1};
  const double radii[] = {3, 1}, height = 2;
  const char *lower[] = {"x", "y", "floor"}, *upper[] = {"x", "y", "top"}, *ends[] = {"low", "high"};
  const char *edge[] = {"edge"}, *ring[] = {"ring"}, *planes[] = {"floor", "top"};
  flexion_model *model, *copy;
  flexion_value* value;
  OK(flexion_model_new("cm", &model, &error));
  OK(flexion_model_add_entity(model, "x", "plane", origin, x, NULL, &error));
  OK(flexion_model_add_entity(model, "y", "plane", origin, y, NULL, &error));
  OK(flexion_model_add_entity(model, "floor", "plane", origin, z, NULL, &error));
  OK(flexion_model_add_entity(model, "top", "plane", high, z, NULL, &error));
  OK(flexion_model_add_entity(model, "ring", "torus", origin, z, radii, &error));
  OK(flexion_model_add_entity(model, "spare", "point", high, NULL, NULL, &error));
  OK(flexion_model_add_derived(model, "low", "vertex", origin, lower, 3, NULL, &error));
  OK(flexion_model_add_derived(model, "high", "vertex", high, upper, 3, NULL, &error));
  OK(flexion_model_add_derived(model, "edge", "edge", NULL, lower, 2, ends, &error));
  OK(flexion_model_add_derived(model, "middle", "center", NULL, ring, 1, NULL, &error));
  OK(flexion_model_ignore(model, "spare", &error));
  OK(flexion_model_set_tolerance(model, 1e-3, 1e-4, &error));
  OK(flexion_model_add_constraint(model, NULL, "length", edge, 1, NULL, &value, &error));
  EXPECT(is_text(value, "C1"));
  flexion_value_free(value);
  OK(flexion_model_add_constraint(model, "height", "distance", planes, 2, &height, NULL, &error));
  OK(flexion_model_set_locked(model, "height", 1, &error));
  OK(flexion_model_add_constraints(model, "Per(x, floor)\nPer(y, floor)", &error));
  EXPECT(count_of(model, "redundancy") == 1 && count_of(model, "consistent") == 1);
  OK(flexion_model_set_value(model, "C1", radii + 1, &error));
  EXPECT(count_of(model, "consistent") == 0);
  OK(flexion_model_remove_constraint(model, "C1", &error));

  OK(flexion_model_get(model, "json", &value, &error));
  OK(flexion_model_from_json(flexion_value_text(value), &copy, &error));
  flexion_value_free(value);
  OK(flexion_model_get(copy, "units", &value, &error));
  EXPECT(is_text(value, "cm"));
  flexion_value_free(value);
  OK(flexion_model_get(copy, "entities", &value, &error));
  EXPECT(flexion_value_size(value) == 5 && is_text(first(value, "type"), "plane"));
  flexion_value_free(value);
  OK(flexion_model_get(copy, "constraints", &value, &error));
  EXPECT(flexion_value_number(first(value, "value")) == 2 && flexion_value_number(first(value, "locked")) == 1);
  flexion_value_free(value);
  OK(flexion_model_fitting_constraints(copy, planes, 2, &value, &error));
  EXPECT(is_text(first(value, "type"), "parallel"));
  flexion_value_free(value);
  flexion_model_free(copy);
  flexion_model_free(model);
}

static void questions(const flexion_report* report) {
  const char* fields[] = {"version",  "state",   "dof",       "nominal_dof", "flexion",     "redundancy",
                          "groups",   "parts",   "removable", "bridging",    "violated",    "consistent",
                          "singular", "units",   "motions",   "suggestions", "annotations", "warnings",
                          "solved",   "summary", "text",      "json",        "html"};
  const char *plate[] = {"F5", "F3"}, *notch[] = {"F4", "F10"};
  flexion_value* value;
  int answer;
  for (size_t index = 0; index < sizeof fields / sizeof *fields; ++index) {
    OK(flexion_report_get(report, fields[index], &value, &error));
    flexion_value_free(value);
  }
  EXPECT(flexion_report_is_rigid(report, plate, 2, &answer, &error) == FLEXION_OK && answer);
  EXPECT(flexion_report_is_redundant(report, "distance", notch, 2, NULL, &answer, &error) == FLEXION_OK && !answer);
  OK(flexion_report_probe(report, "distance", plate, 2, NULL, &value, &error));
  EXPECT(flexion_value_number(flexion_value_get(value, "repeated")) == 3);
  EXPECT(is_text(flexion_value_at(flexion_value_get(value, "group"), 0), "thickness"));
  flexion_value_free(value);
}

static void a_loose_face(const flexion_model* whole) {
  flexion_model *model, *repaired;
  flexion_report* report;
  flexion_value *changes, *suggestions, *text;
  OK(flexion_model_clone(whole, &model, &error));
  OK(flexion_model_remove_constraint(model, "depth", &error));
  OK(flexion_model_analyze(model, FLEXION_SPARSE, NULL, &report, &error));
  questions(report);

  OK(flexion_model_repair(model, NULL, &repaired, &changes, &error));
  EXPECT(is_text(first(changes, "kind"), "add") && count_of(repaired, "flexion") == 0);
  OK(flexion_report_suggest(report, 1, &suggestions, &error));
  OK(flexion_value_to_json(flexion_value_at(suggestions, 0), &text, &error));
  OK(flexion_model_apply(model, flexion_value_text(text), NULL, &error));
  EXPECT(count_of(model, "flexion") == 3 + flexion_value_number(first(suggestions, "flexion")));
  flexion_value_free(text);
  flexion_value_free(suggestions);
  flexion_value_free(changes);
  flexion_report_free(report);
  flexion_model_free(repaired);
  flexion_model_free(model);
}

static void shapes(void) {
  flexion_model *model, *edited, *updated, *again;
  flexion_value *outcome, *text;
  const void* shape;
  OK(flexion_model_from_file("part.brep", NULL, &model, &error));
  OK(flexion_model_add_constraint_file(model, "typed.gcs", &error));
  a_loose_face(model);

  OK(flexion_model_from_file("part-edited.brep", NULL, &edited, &error));
  OK(flexion_model_update(model, edited, NULL, 0, &updated, &outcome, &error));
  EXPECT(is_text(first(flexion_value_get(outcome, "changes"), "kind"), "revalue"));
  EXPECT(is_text(first(flexion_value_get(outcome, "faces"), "old"), "F1"));
  EXPECT(flexion_value_get(outcome, "new_faces") && flexion_value_get(outcome, "warnings"));
  OK(flexion_model_get(updated, "constraint_text", &text, &error));
  EXPECT(strstr(flexion_value_text(text), "depth. Distance(F4, F10) = 45"));
  flexion_value_free(text);
  flexion_value_free(outcome);

  OK(flexion_model_shape(model, flexion_occt_version(), &shape, &error));
  OK(flexion_model_from_shape(shape, NULL, flexion_occt_version(), &again, &error));
  OK(flexion_model_infer(again, NULL, &text, &error));
  OK(flexion_model_add_constraints(again, flexion_value_text(text), &error));
  EXPECT(count_of(again, "flexion") == 0);
  flexion_value_free(text);
  flexion_model_free(again);
  flexion_model_free(updated);
  flexion_model_free(edited);
  flexion_model_free(model);
}

static void pmi(void) {
  flexion_model* model;
  flexion_value* annotations;
  OK(flexion_model_from_file("plate.step", NULL, &model, &error));
  OK(flexion_model_set_free_sizes(model, 1, &error));
  OK(flexion_model_add_pmi(model, &error));
  OK(flexion_model_add_relations(model, &error));
  OK(flexion_model_get(model, "annotations", &annotations, &error));
  EXPECT(flexion_value_size(annotations) == 9 && count_of(model, "flexion") == 0);
  flexion_value_free(annotations);
  flexion_model_free(model);
}

int main(void) {
  numbers_and_errors();
  plain_entities();
  shapes();
  pmi();
  puts("program done");
  return 0;
}
