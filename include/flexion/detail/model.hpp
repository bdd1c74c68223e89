// The body of flexion::Model.
#pragma once

#include "history.hpp"
#include "report.hpp"
#include "shapes.hpp"

namespace flexion {

inline Operand Operand::centerOf(const TopoDS_Shape& shape) {
  Operand center(shape);
  center.isCenter_ = true;
  return center;
}

inline Model::Model(detail::ModelHandle handle, std::shared_ptr<const detail::Names> names)
    : handle_(std::move(handle)), names_(std::move(names)) {}

inline Model::Model(const TopoDS_Shape& shape, const TDocStd_Document* document, bool isViaText)
    : handle_(detail::modelOf(shape, document, isViaText)), names_(std::make_shared<detail::Names>(shape)),
      isViaText_(isViaText) {}

inline Model::Model(const TopoDS_Shape& shape) : Model(shape, nullptr, false) {}
inline Model::Model(const TopoDS_Shape& shape, const TDocStd_Document& document) : Model(shape, &document, false) {}
inline Model Model::viaText(const TopoDS_Shape& shape) { return Model(shape, nullptr, true); }

inline Model Model::fromFile(const std::string& path, const Message_ProgressRange& progress) {
  detail::ModelHandle handle = detail::withProgress(progress, "Reading", [&](const flexion_progress* callback) {
    return detail::make<flexion_model>(flexion_model_from_file, path.c_str(), callback);
  });
  const TopoDS_Shape shape = detail::shapeOf(handle.get(), false);
  if (shape.IsNull()) {
    throw Error(path + ": a model file has no shape; the C API reads it");
  }
  return Model(std::move(handle), std::make_shared<detail::Names>(shape));
}

inline const detail::Names& Model::names() const {
  if (!names_) {
    throw Error("the model is null: it has been moved from");
  }
  return *names_;
}

inline std::string Model::nameOf(const Operand& operand) const { return detail::nameOf(names(), operand); }
inline Operand Model::named(const std::string& name) const { return detail::named(names(), name); }

inline Id Model::add(Type type, const std::vector<Operand>& on, Value value, const Id& id) {
  detail::NameList operands(names(), on);
  const double* stated = value ? &*value : nullptr;
  return detail::ask(flexion_model_add_constraint, handle_.get(), id.c_str(), detail::typeName(type), operands.data(),
                     operands.size(), stated)
      .text();
}

inline Id Model::addRigid(const Operand& face, std::vector<Operand> others) {
  others.insert(others.begin(), face);
  return add(Type::Rigid, others);
}

inline void Model::addConstraints(const std::string& text) {
  if (text.find('\0') != text.npos) {
    throw Error("the text has a zero byte; for UTF-16, use addConstraintFile");
  }
  detail::call(flexion_model_add_constraints, handle_.get(), text.c_str());
}

inline void Model::addConstraintFile(const std::string& path) {
  detail::call(flexion_model_add_constraint_file, handle_.get(), path.c_str());
}

inline std::vector<Annotation> Model::addPmi(const Message_ProgressRange& progress) {
  detail::withProgress(progress, "Reading dimensions", [&](const flexion_progress* callback) {
    detail::call(flexion_model_add_pmi_with, handle_.get(), callback);
  });
  return detail::ask(flexion_model_get, handle_.get(), "annotations").each([](detail::Node node) {
    return Annotation{node["id"].text(), node["description"].text(), node["constraints"].texts(),
                      node["reason"].text()};
  });
}

inline void Model::addRelations(const Message_ProgressRange& progress) {
  detail::withProgress(progress, "Finding relations", [&](const flexion_progress* callback) {
    detail::call(flexion_model_add_relations_with, handle_.get(), callback);
  });
}

inline void Model::remove(const Id& id) { detail::call(flexion_model_remove_constraint, handle_.get(), id.c_str()); }
inline void Model::setValue(const Id& id, Value value) {
  detail::call(flexion_model_set_value, handle_.get(), id.c_str(), value ? &*value : nullptr);
}
inline void Model::setLocked(const Id& id, bool isLocked) {
  detail::call(flexion_model_set_locked, handle_.get(), id.c_str(), isLocked);
}
inline void Model::ignore(const TopoDS_Face& face) {
  detail::call(flexion_model_ignore, handle_.get(), nameOf(face).c_str());
}
inline void Model::setFreeSizes(bool areFree) { detail::call(flexion_model_set_free_sizes, handle_.get(), areFree); }
inline void Model::setTolerance(double length, double radians) {
  detail::call(flexion_model_set_tolerance, handle_.get(), length, radians);
}

inline std::vector<Constraint> Model::constraints() const {
  return detail::constraints(names(), detail::ask(flexion_model_get, handle_.get(), "constraints"));
}

inline std::vector<Constraint> Model::fittingConstraints(const std::vector<Operand>& on) const {
  detail::NameList operands(names(), on);
  return detail::constraints(
      names(), detail::ask(flexion_model_fitting_constraints, handle_.get(), operands.data(), operands.size()));
}

inline std::string Model::constraintText() const {
  return detail::ask(flexion_model_get, handle_.get(), "constraint_text").text();
}
inline std::string Model::json() const { return detail::ask(flexion_model_get, handle_.get(), "json").text(); }

inline Report Model::analyze(const Message_ProgressRange& progress) const { return analyze(Method::Sparse, progress); }

inline Report Model::analyze(Method method, const Message_ProgressRange& progress) const {
  Report report;
  report.data_ = std::make_shared<Report::Data>();
  report.data_->report = detail::withProgress(progress, "Analysing constraints", [&](const flexion_progress* callback) {
    return detail::make<flexion_report>(flexion_model_analyze, handle_.get(), std::int32_t(method), callback);
  });
  report.data_->model = handle_;
  report.data_->names = names_;
  return report;
}

inline Id Model::apply(const Suggestion& suggestion) {
  return detail::ask(flexion_model_apply, handle_.get(), suggestion.json_.c_str()).text();
}

inline std::string Model::infer(const Message_ProgressRange& progress) const {
  return detail::withProgress(progress, "Inferring constraints", [&](const flexion_progress* callback) {
    return detail::ask(flexion_model_infer, handle_.get(), callback).text();
  });
}

inline Repair Model::repair(const Message_ProgressRange& progress) const {
  Repair repair{*this, {}};
  flexion_model* repaired = nullptr;
  const detail::Result changes =
      detail::withProgress(progress, "Repairing constraints", [&](const flexion_progress* callback) {
        return detail::ask(flexion_model_repair, handle_.get(), callback, &repaired);
      });
  repair.model.handle_ = detail::Owned<flexion_model>(repaired);
  repair.changes = changes.each([this](detail::Node change) { return detail::change(names(), names(), change); });
  return repair;
}

inline Update Model::update(const TopoDS_Shape& edited, const Handle(BRepTools_History)& history,
                            const Message_ProgressRange& progress) const {
  if (history.IsNull()) {
    throw Error("the history is null");
  }
  return update(edited, *history, progress);
}

inline Update Model::update(const TopoDS_Shape& edited, const BRepTools_History& history,
                            const Message_ProgressRange& progress) const {
  return update(edited, detail::followFaces(names(), edited, history), progress);
}

inline Update Model::update(BRepBuilderAPI_MakeShape& operation, const Message_ProgressRange& progress) const {
  FaceMap map;
  try {
    map = detail::followFaces(names(), operation);
  } catch (const Standard_Failure&) {
    throw Error("the operation has no result");
  }
  return update(operation.Shape(), map, progress);
}

inline Update Model::update(const TopoDS_Shape& edited, const FaceMap& map,
                            const Message_ProgressRange& progress) const {
  return carry(edited, &map, progress);
}
inline Update Model::update(const TopoDS_Shape& edited, const Message_ProgressRange& progress) const {
  return carry(edited, nullptr, progress);
}

inline Update Model::carry(const TopoDS_Shape& edited, const FaceMap* map,
                           const Message_ProgressRange& progress) const {
  Update update{Model(edited, nullptr, isViaText_), {}, {}, {}, {}, {}};
  const detail::Names &before = names(), &after = *update.model.names_;
  std::vector<std::string> texts;
  for (std::size_t index = 0; map != nullptr && index < map->size(); ++index) {
    texts.push_back(nameOf((*map)[index].first));
    texts.push_back(update.model.nameOf((*map)[index].second));
  }
  detail::NameList pairs(std::move(texts));
  flexion_model* updated = nullptr;
  const detail::Result outcome =
      detail::withProgress(progress, "Carrying constraints", [&](const flexion_progress* callback) {
        return detail::ask(flexion_model_update_with, handle_.get(), update.model.handle_.get(),
                           map ? pairs.data() : nullptr, pairs.size() / 2, callback, &updated);
      });
  update.model.handle_ = detail::Owned<flexion_model>(updated);
  update.changes = outcome["changes"].each([&](detail::Node change) { return detail::change(before, after, change); });
  update.newFaces = detail::faces(after, outcome["new_faces"]);
  update.warnings = outcome["warnings"].texts();
  update.faces = detail::faceMap(before, after, outcome["faces"]);
  for (const detail::Node match : outcome["faces"].items()) {
    if (!match["candidates"].texts().empty()) {
      update.ambiguous.push_back(detail::face(before, match["old"]));
    }
  }
  return update;
}

} // namespace flexion
