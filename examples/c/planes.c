/* Diagnoses plain entities, as a host with another kernel would. Exits with 1, for one is said twice.
 *
 *   cc -std=c99 planes.c $(pkg-config --cflags --libs flexion)
 */
#include <flexion/flexion.h>

#include <stdio.h>
#include <stdlib.h>

static flexion_error* error = NULL;

static void check(flexion_status status) {
  if (status != FLEXION_OK) {
    fprintf(stderr, "%s\n", flexion_error_message(error));
    flexion_error_free(error);
    exit(2);
  }
}

static void add_shelf(flexion_model* model, const char* id, double height) {
  const double point[3] = {0, 0, height}, normal[3] = {0, 0, 1};
  check(flexion_model_add_entity(model, id, "plane", point, normal, NULL, &error));
}

static void add_distance(flexion_model* model, const char* from, const char* to, double value) {
  const char* on[2] = {from, to};
  check(flexion_model_add_constraint(model, NULL, "distance", on, 2, &value, NULL, &error));
}

int main(void) {
  flexion_model* model;
  flexion_report* report;
  flexion_value *summary, *groups;

  check(flexion_model_new("mm", &model, &error));
  add_shelf(model, "floor", 0);
  add_shelf(model, "step", 10);
  add_shelf(model, "top", 25);
  add_distance(model, "floor", "step", 10);
  add_distance(model, "step", "top", 15);
  add_distance(model, "floor", "top", 25);

  check(flexion_model_analyze(model, FLEXION_SPARSE, NULL, &report, &error));
  check(flexion_report_get(report, "summary", &summary, &error));
  check(flexion_report_get(report, "groups", &groups, &error));
  puts(flexion_value_text(summary));
  const size_t count = flexion_value_size(groups);
  for (size_t group = 0; group < count; ++group) {
    const flexion_value* ids = flexion_value_get(flexion_value_at(groups, group), "constraints");
    printf("group:");
    for (size_t member = 0; member < flexion_value_size(ids); ++member) {
      printf(" %s", flexion_value_text(flexion_value_at(ids, member)));
    }
    printf("\n");
  }

  flexion_value_free(groups);
  flexion_value_free(summary);
  flexion_report_free(report);
  flexion_model_free(model);
  return count > 0;
}
