// The C ABI's promises on errors and ownership.
#include "support.hpp"

namespace {

using flexion::detail::ask;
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

TEST_CASE("plain entities are driven, and a contradiction is refused with its constraints") {
  const auto model = make<flexion_model>(flexion_model_from_json, cuboid().model.json().c_str());
  const char* taller[] = {"C3", "2.5"};
  const auto driven = make<flexion_driven>(flexion_model_drive, model.get(), taller, 1, FLEXION_CHECKED, nullptr);
  const auto moved = make<flexion_model>(flexion_driven_model, driven.get());
  const auto report = make<flexion_report>(flexion_model_analyze, moved.get(), FLEXION_SPARSE, nullptr);
  CHECK(ask(flexion_report_get, report.get(), "complete").number() == 1);
  CHECK(ask(flexion_model_get, moved.get(), "constraints").items().at(2)["value"].number() == 2.5);
  CHECK(ask(flexion_driven_get, driven.get(), "movements").items().size() == 1);
  const void* history = &history;
  CHECK((statusOf(flexion_driven_history, driven.get(), OCC_VERSION_HEX, &history) == FLEXION_OK && !history));

  flexion_driven* none = driven.get();
  CHECK(statusOf(flexion_model_drive, model.get(), nullptr, 1, FLEXION_CHECKED, nullptr, &none) == FLEXION_INVALID);
  CHECK(statusOf(flexion_model_drive, model.get(), nullptr, 0, 7, nullptr, &none) == FLEXION_INVALID);
  CHECK(statusOf(flexion_model_write, model.get(), "plain.step", nullptr) == FLEXION_INVALID);
  CHECK(statusOf(flexion_model_add_constraints, model.get(), "again. Distance(F5, F6) = 3") == FLEXION_OK);
  flexion_error* error = nullptr;
  CHECK(flexion_model_drive(model.get(), nullptr, 0, FLEXION_PREVIEW, nullptr, &none, &error) == FLEXION_REFUSED);
  CHECK(flexion::detail::Node{flexion_error_details(error)}["constraints"].texts().back() == "again");
  CHECK((none == nullptr && flexion_error_details(nullptr) == nullptr));
  flexion_error_free(error);
}

TEST_CASE("a turn that has no meaning is bad input") {
  const auto model = flexion::detail::modelOf(box({0, 0, 0}, {1, 1, 1}), nullptr, false);
  const double zero[] = {0, 0, 0}, y[] = {0, 1, 0};
  flexion_driven* driven = nullptr;
  CHECK(statusOf(flexion_model_turn_face, model.get(), "F1", zero, zero, 5, nullptr, &driven) == FLEXION_INVALID);
  CHECK(statusOf(flexion_model_turn_face, model.get(), "F1", zero, y, NAN, nullptr, &driven) == FLEXION_INVALID);
  CHECK(statusOf(flexion_model_turn_face, model.get(), "F7", zero, y, 5, nullptr, &driven) == FLEXION_INVALID);
}
