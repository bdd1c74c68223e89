// The real parts in a folder, and small edits of their inferred dimensions. The benchmark uses these too.
#pragma once

#include "../cpp/solids.hpp"

#include <filesystem>

inline std::vector<std::filesystem::path> filesIn(const std::filesystem::path& folder, const std::string& extension) {
  std::vector<std::filesystem::path> paths;
  for (const auto& entry : std::filesystem::directory_iterator(folder)) {
    if (entry.path().extension() == extension) {
      paths.push_back(entry.path());
    }
  }
  std::sort(paths.begin(), paths.end());
  return paths;
}

// The file's solid with its inferred constraints, if it has just one.
inline std::optional<flexion::Model> inferredPart(const std::filesystem::path& path) {
  const std::vector<TopoDS_Shape> solids = subshapes(flexion::Model::fromFile(path).shape(), TopAbs_SOLID);
  if (solids.size() != 1) {
    return {};
  }
  flexion::Model model(solids[0]);
  model.addConstraints(model.infer());
  return model;
}

// A parameter, or a constraint's label. The value is in millimetres, or in degrees.
struct Dimension {
  std::string name;
  double value = 0;
  bool isAngle = false;

  // 3% of the value, and at most 1.
  double step() const { return std::min(0.03 * std::abs(value), 1.0); }

  flexion::Setting at(double changed) const {
    return {name, flexion::Setting(name, changed).value() + (isAngle ? "°" : " mm")};
  }
};

// What a designer would type into to change this constraint: its parameter, if it has one, or else its label.
inline Dimension dimensionOf(const flexion::Model& model, const flexion::Constraint& constraint) {
  const std::string expression = model.expressionOf(constraint.id);
  const std::vector<flexion::Parameter> parameters = model.parameters();
  const auto isNamed = [&](const flexion::Parameter& parameter) { return parameter.name == expression; };
  const flexion::Type type = constraint.type;
  return {std::any_of(parameters.begin(), parameters.end(), isNamed) ? expression : constraint.id, *constraint.value,
          type == flexion::Type::Angle || type == flexion::Type::HalfAngle || type == flexion::Type::AngleAbout};
}

// Each once, in a seeded random order. A dimension that is 0 has no share to change by.
inline std::vector<Dimension> shuffledDimensions(const flexion::Model& model, unsigned seed) {
  std::vector<Dimension> dimensions;
  for (const flexion::Constraint& constraint : model.constraints()) {
    if (constraint.value.value_or(0) == 0) {
      continue;
    }
    const Dimension dimension = dimensionOf(model, constraint);
    if (std::none_of(dimensions.begin(), dimensions.end(),
                     [&](const Dimension& other) { return other.name == dimension.name; })) {
      dimensions.push_back(dimension);
    }
  }
  std::shuffle(dimensions.begin(), dimensions.end(), std::mt19937(seed));
  return dimensions;
}
