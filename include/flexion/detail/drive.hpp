// The bodies of flexion::Model's methods that set values and drive the shape.
#pragma once

#include "model.hpp"

namespace flexion {
namespace detail {

inline NameList pairsOf(const Settings& settings) {
  std::vector<std::string> texts;
  for (const Setting& setting : settings) {
    if ((setting.what() + setting.value()).find('\0') != std::string::npos) {
      throw Error("a setting has a zero byte");
    }
    texts.insert(texts.end(), {setting.what(), setting.value()});
  }
  return NameList(std::move(texts));
}

// Calls a function that makes a flexion_driven from a model of `names`, and throws a Refusal as such.
template <typename Function, typename... Arguments>
Owned<flexion_driven> rebuild(const Names& names, Function function, Arguments... arguments) {
  flexion_driven* driven = nullptr;
  flexion_error* error = nullptr;
  const flexion_status status = function(arguments..., &driven, &error);
  const Owned<flexion_error> owner(error);
  if (status == FLEXION_REFUSED) {
    const Node details{flexion_error_details(error)};
    throw Refusal(flexion_error_message(error), facesAmong(names, details["faces"]), details["constraints"].texts());
  } else if (status != FLEXION_OK) {
    throw Error(flexion_error_message(error), status);
  }
  return Owned<flexion_driven>(driven);
}

} // namespace detail

inline void Model::set(const Settings& settings) {
  detail::call(flexion_model_set, handle_.get(), detail::pairsOf(settings).data(), settings.size());
}

inline std::vector<Parameter> Model::parameters() const {
  return detail::ask(flexion_model_get, handle_.get(), "parameters").each([](detail::Node node) {
    return Parameter{node["name"].text(), node["expression"].text(), node["value"].number(), node["unit"].text(),
                     node["used_by"].texts()};
  });
}

inline std::string Model::expressionOf(const Id& id) const {
  const detail::Result constraints = detail::ask(flexion_model_get, handle_.get(), "constraints");
  for (const detail::Node constraint : constraints.items()) {
    if (constraint["id"].text() == id) {
      return constraint["expression"].text();
    }
  }
  throw Error("the model has no constraint " + id);
}

inline Driven Model::drive(const Message_ProgressRange& progress) const {
  return rebuild({}, FLEXION_CHECKED, progress);
}

inline Driven Model::drive(const Settings& settings, const Message_ProgressRange& progress) const {
  return rebuild(settings, FLEXION_CHECKED, progress);
}

inline Driven Model::preview(const Settings& settings, const Message_ProgressRange& progress) const {
  return rebuild(settings, FLEXION_PREVIEW, progress);
}

inline Driven Model::rebuild(const Settings& settings, std::int32_t checks,
                             const Message_ProgressRange& progress) const {
  const detail::Names& before = names();
  const auto result = detail::withProgress(progress, "Driving the shape", [&](const flexion_progress* callback) {
    return detail::rebuild(before, flexion_model_drive, handle_.get(), detail::pairsOf(settings).data(),
                           settings.size(), checks, callback);
  });
  const auto get = [&](const char* field) { return detail::ask(flexion_driven_get, result.get(), field); };
  detail::ModelHandle handle = detail::make<flexion_model>(flexion_driven_model, result.get());
  const auto after = std::make_shared<const detail::Names>(detail::shapeOf(handle.get(), isViaText_));
  Driven driven{after->shape, Model(std::move(handle), after), {}, {}, {}, {}};
  driven.model.isViaText_ = isViaText_;

  const void* history = nullptr;
  if (!isViaText_) {
    detail::call(flexion_driven_history, result.get(), detail::HOST_OCCT, &history);
  }
  driven.history = history ? *static_cast<const Handle(BRepTools_History)*>(history)
                           : detail::historyOf(before, detail::faceMap(before, *after, get("faces")));
  driven.movements = get("movements").each([&](detail::Node movement) {
    return Movement{detail::facesAmong(before, movement["entities"]), movement["description"].text(),
                    movement["components"].texts()};
  });
  driven.changes = get("changes").each([&](detail::Node change) { return detail::change(before, *after, change); });
  driven.warnings = get("warnings").texts();
  driven.keepsTopology = get("keeps_topology").number() != 0;
  return driven;
}

inline void Model::write(const std::string& path, const Message_ProgressRange& progress) const {
  detail::withProgress(progress, "Writing", [&](const flexion_progress* callback) {
    detail::call(flexion_model_write, handle_.get(), path.c_str(), callback);
  });
}

} // namespace flexion
