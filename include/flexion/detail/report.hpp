// The body of flexion::Report.
#pragma once

#include "convert.hpp"

#include <BRep_Builder.hxx>

#include <mutex>
#include <unordered_map>

namespace flexion {

inline TopoDS_Compound Part::compound() const {
  TopoDS_Compound compound;
  const BRep_Builder builder;
  builder.MakeCompound(compound);
  for (const TopoDS_Face& face : faces_) {
    builder.Add(compound, face);
  }
  for (const TopoDS_Shape& shape : construction_) {
    builder.Add(compound, shape);
  }
  return compound;
}

// Each list is converted when it is first asked for.
struct Report::Data {
  detail::Owned<flexion_report> report;
  detail::ModelHandle model;
  std::shared_ptr<const detail::Names> names;

  std::recursive_mutex mutex;
  std::unordered_map<Id, Constraint> constraints;
  std::optional<std::vector<Group>> groups;
  std::optional<std::vector<Constraint>> removable;
  std::optional<std::vector<Part>> parts;
  std::optional<std::vector<Bridge>> bridging;
  std::optional<std::vector<Violation>> violated;
  std::optional<std::vector<Motion>> motions;
  std::optional<std::vector<Surface>> solved;

  detail::Result get(const char* field) const { return detail::ask(flexion_report_get, report.get(), field); }

  template <typename Item, typename Convert>
  const std::vector<Item>& list(std::optional<std::vector<Item>>& cache, const char* field, Convert convert) {
    const std::lock_guard lock(mutex);
    if (!cache) {
      cache = get(field).each(convert);
    }
    return *cache;
  }

  Constraint constraint(detail::Node id) {
    const std::lock_guard lock(mutex);
    if (constraints.empty()) {
      for (const Constraint& own :
           detail::constraints(*names, detail::ask(flexion_model_get, model.get(), "constraints"))) {
        constraints.emplace(own.id, own);
      }
    }
    return constraints.at(id.text());
  }

  std::vector<Constraint> constraintsOf(detail::Node ids) {
    return ids.each([this](detail::Node id) { return constraint(id); });
  }

  detail::Result probe(Type type, const std::vector<Operand>& on, Value value) const {
    detail::NameList operands(*names, on);
    return detail::ask(flexion_report_probe, report.get(), detail::typeName(type), operands.data(), operands.size(),
                       value ? &*value : nullptr);
  }

  Group group(detail::Node node) {
    return {node["kind"].among<Group::Kind>({"relation", "dimension", "conflict"}), constraintsOf(node["constraints"]),
            node["miss"].number(), node["singular"].number() != 0};
  }

  std::vector<Group> groupsThatAreHarmless(bool isHarmless) {
    std::vector<Group> chosen;
    const detail::Result all = get("groups");
    for (const detail::Node node : all.items()) {
      if ((node["harmless"].number() != 0) == isHarmless) {
        chosen.push_back(group(node));
      }
    }
    return chosen;
  }
};

inline Report::Data& Report::data() const {
  if (!data_) {
    throw Error("the report is null: it did not come from Model::analyze, or it has been moved from");
  }
  return *data_;
}

inline bool Report::isComplete() const { return data().get("complete").number() != 0; }
inline State Report::state() const {
  return data().get("state").among<State>({"well-constrained", "under-constrained", "over-constrained"});
}
inline int Report::degreeOfFlexion() const { return int(data().get("flexion").number()); }
inline int Report::redundancy() const { return int(data().get("redundancy").number()); }
inline int Report::dof() const { return int(data().get("dof").number()); }
inline int Report::nominalDof() const { return int(data().get("nominal_dof").number()); }
inline bool Report::isConsistent() const { return data().get("consistent").number() != 0; }
inline bool Report::hasConverged() const { return data().get("converged").number() != 0; }
inline bool Report::isSingular() const { return data().get("singular").number() != 0; }
inline std::vector<std::string> Report::warnings() const { return data().get("warnings").texts(); }
inline std::string Report::summary() const { return data().get("summary").text(); }
inline std::string Report::text() const { return data().get("text").text(); }
inline std::string Report::json() const { return data().get("json").text(); }
inline std::string Report::html() const { return data().get("html").text(); }

inline const std::vector<Group>& Report::groups() const {
  return data().list(data().groups, "groups", [this](detail::Node group) { return data().group(group); });
}

inline std::vector<Group> Report::harmlessGroups() const { return data().groupsThatAreHarmless(true); }
inline std::vector<Group> Report::harmfulGroups() const { return data().groupsThatAreHarmless(false); }

inline const std::vector<Constraint>& Report::removable() const {
  return data().list(data().removable, "removable", [this](detail::Node id) { return data().constraint(id); });
}

inline const std::vector<Part>& Report::parts() const {
  return data().list(data().parts, "parts", [this](detail::Node part) {
    std::vector<TopoDS_Face> faces;
    std::vector<TopoDS_Shape> construction;
    for (const std::string& name : part["entities"].texts()) {
      const TopoDS_Shape shape = detail::named(*data().names, name).shape();
      if (shape.ShapeType() == TopAbs_FACE) {
        faces.push_back(TopoDS::Face(shape));
      } else {
        construction.push_back(shape);
      }
    }
    return Part(std::move(faces), std::move(construction));
  });
}

inline const std::vector<Bridge>& Report::bridging() const {
  return data().list(data().bridging, "bridging", [this](detail::Node bridge) {
    return Bridge{data().constraint(bridge["constraint"]),
                  bridge["parts"].each([](detail::Node part) { return std::size_t(part.number()); })};
  });
}

inline const std::vector<Violation>& Report::violated() const {
  return data().list(data().violated, "violated", [this](detail::Node miss) {
    return Violation{data().constraint(miss["constraint"]), miss["stated"].number(), miss["measured"].number()};
  });
}

namespace detail {

// With only its moves filled in.
inline Motion motionOf(Node node) {
  Motion motion;
  for (const Node move : node["moves"].items()) {
    const gp_Dir direction(move["direction"].xyz());
    if (move["kind"].text() == "slide") {
      motion.slides.push_back(direction);
    } else if (move["kind"].text() == "turn") {
      motion.turns.push_back({gp_Ax1(move["point"].xyz(), direction), move["pitch"].number()});
    } else {
      motion.changesSize = true;
    }
  }
  return motion;
}

} // namespace detail

inline const std::vector<Motion>& Report::motions() const {
  return data().list(data().motions, "motions", [](detail::Node node) {
    Motion motion = detail::motionOf(node);
    motion.part = std::size_t(node["part"].number());
    motion.description = node["description"].text();
    if (node["against"].exists()) {
      motion.against = std::size_t(node["against"].number());
    }
    return motion;
  });
}

inline const std::vector<Surface>& Report::solved() const {
  const std::lock_guard lock(data().mutex);
  if (!data().solved) {
    std::vector<Surface> surfaces;
    const detail::Result solved = data().get("solved");
    for (const detail::Node entity : solved.items()) {
      const gp_Dir direction(entity["direction"].exists() ? entity["direction"].xyz() : gp_XYZ(0, 0, 1));
      if (entity["id"].text().front() == 'F') {
        surfaces.push_back({detail::face(*data().names, entity["id"]), entity["type"].text(),
                            gp_Ax1(entity["point"].xyz(), direction), entity["radius"].number(),
                            entity["minor_radius"].number(), entity["half_angle"].number()});
      }
    }
    data().solved = std::move(surfaces);
  }
  return *data().solved;
}

inline std::vector<Feature> Report::features(const Message_ProgressRange& progress) const {
  const detail::Result found =
      detail::withProgress(progress, "Checking features", [&](const flexion_progress* callback) {
        return detail::ask(flexion_report_features, data().report.get(), callback);
      });
  return found.each([this](detail::Node feature) {
    return Feature{
        feature["kind"].text(),     detail::faces(*data().names, feature["faces"]), feature["description"].text(),
        feature["missing"].texts(), data().constraintsOf(feature["conflicts"]),     feature["part"].text()};
  });
}

inline std::vector<Suggestion> Report::suggestions(std::size_t limit, const Message_ProgressRange& progress) const {
  const detail::Result found =
      detail::withProgress(progress, "Seeking suggestions", [&](const flexion_progress* callback) {
        return detail::ask(flexion_report_suggest_with, data().report.get(), limit, callback);
      });
  return found.each([this](detail::Node node) {
    Suggestion suggestion;
    static_cast<Change&>(suggestion) = detail::change(*data().names, *data().names, node);
    suggestion.flexion = int(node["flexion"].number());
    suggestion.redundancy = int(node["redundancy"].number());
    suggestion.json_ = detail::ask(flexion_value_to_json, node.value).text();
    return suggestion;
  });
}

inline bool Report::isRedundant(Type type, const std::vector<Operand>& on, Value value) const {
  detail::NameList names(*data().names, on);
  int isRedundant = 0;
  detail::call(flexion_report_is_redundant, data().report.get(), detail::typeName(type), names.data(), names.size(),
               value ? &*value : nullptr, &isRedundant);
  return isRedundant != 0;
}

inline Probe Report::probe(Type type, const std::vector<Operand>& on, Value value) const {
  const detail::Result probe = data().probe(type, on, value);
  return {int(probe["equations"].number()), int(probe["repeated"].number()), data().constraintsOf(probe["group"]),
          probe["holds"].number() != 0};
}

inline bool Report::repeatsValue(Type type, const std::vector<Operand>& on, Value value) const {
  return data().probe(type, on, value)["repeats_value"].number() != 0;
}

inline bool Report::isRigid(const std::vector<TopoDS_Face>& faces) const {
  detail::NameList names(*data().names, faces);
  int isRigid = 0;
  detail::call(flexion_report_is_rigid, data().report.get(), names.data(), names.size(), &isRigid);
  return isRigid != 0;
}

} // namespace flexion
