// The C ABI's promises on errors and ownership.
#include "support.hpp"

namespace {

using flexion::detail::make;

template <typename Function, typename... Arguments> flexion_status statusOf(Function function, Arguments... arguments) {
  flexion_error* error = nullptr;
  const flexion_status status = function(arguments..., &error);
  CHECK((status == FLEXION_OK) == (*flexion_error_message(error) == '\0'));
  flexion_error_free(error);
  return status;
}

} // namespace

TEST_CASE("the versions are those of the headers") {
  CHECK(flexion_abi_version() == FLEXION_ABI_VERSION);
  CHECK(flexion_occt_version() == OCC_VERSION_HEX);
}

TEST_CASE("a null handle is an error, and outputs are cleared") {
  const auto model = make<flexion_model>(flexion_model_new, "mm");
  auto* report = reinterpret_cast<flexion_report*>(model.get());
  flexion_model* other = model.get();
  flexion_value* value = nullptr;
  int answer = 1;
  CHECK(statusOf(flexion_model_analyze, nullptr, FLEXION_SPARSE, nullptr, &report) == FLEXION_INVALID);
  CHECK(statusOf(flexion_model_from_shape, nullptr, nullptr, OCC_VERSION_HEX, &other) == FLEXION_INVALID);
  CHECK((report == nullptr && other == nullptr));
  CHECK(statusOf(flexion_model_analyze, model.get(), FLEXION_SPARSE, nullptr, nullptr) == FLEXION_INVALID);
  CHECK(statusOf(flexion_model_analyze, model.get(), 7, nullptr, &report) == FLEXION_INVALID);
  CHECK(statusOf(flexion_model_add_constraints, nullptr, "") == FLEXION_INVALID);
  CHECK(statusOf(flexion_model_add_constraints, model.get(), nullptr) == FLEXION_INVALID);
  CHECK(statusOf(flexion_model_add_entity, model.get(), "a", "plane", nullptr, nullptr, nullptr) == FLEXION_INVALID);
  CHECK(statusOf(flexion_model_update, model.get(), nullptr, nullptr, 0, &other, &value) == FLEXION_INVALID);
  CHECK(statusOf(flexion_model_apply, model.get(), "{}", &value) == FLEXION_INVALID);
  CHECK(statusOf(flexion_report_get, nullptr, "state", &value) == FLEXION_INVALID);
  CHECK(statusOf(flexion_report_is_rigid, nullptr, nullptr, 0, &answer) == FLEXION_INVALID);
  CHECK(statusOf(flexion_model_from_file, "no such file", nullptr, &other) == FLEXION_IO);
  CHECK(flexion_model_from_json("\xff", &other, nullptr) == FLEXION_INVALID);
  CHECK(flexion_value_size(flexion_value_get(flexion_value_at(nullptr, 3), nullptr)) == 0);
  flexion_model_free(nullptr);
  flexion_report_free(nullptr);
  flexion_value_free(nullptr);
}

TEST_CASE("a pointer from another OpenCASCADE is refused untouched") {
  flexion_model* model = nullptr;
  const auto* unreadable = reinterpret_cast<const void*>(8);
  CHECK(statusOf(flexion_model_from_shape, unreadable, nullptr, OCC_VERSION_HEX + 0x100, &model) ==
        FLEXION_OCCT_MISMATCH);
}

TEST_CASE("a callback that returns 0 cancels") {
  const auto model = make<flexion_model>(flexion_model_from_json, cuboid().model.json().c_str());
  const flexion_progress refuse{[](double, void*) { return 0; }, nullptr};
  flexion_report* report = nullptr;
  CHECK(statusOf(flexion_model_analyze, model.get(), FLEXION_SPARSE, &refuse, &report) == FLEXION_CANCELLED);
  CHECK(report == nullptr);
}
