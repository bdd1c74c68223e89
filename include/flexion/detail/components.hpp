// The bodies of what a Report says of an assembly.
#pragma once

#include "report.hpp"

namespace flexion {

inline std::vector<Component> Report::components() const {
  return data().get("components").each([this](detail::Node node) {
    const Motion motion = detail::motionOf(node);
    const detail::Node rigidPart = node["rigid_part"];
    return Component{node["name"].text(),
                     node["part"].text(),
                     node["path"].texts(),
                     detail::faces(*data().names, node["faces"]),
                     node["description"].text(),
                     motion.slides,
                     motion.turns,
                     rigidPart.exists() ? std::optional(std::size_t(rigidPart.number())) : std::nullopt};
  });
}

inline std::vector<Joint> Report::joints() const {
  return data().get("joints").each([this](detail::Node node) {
    const std::vector<std::string> names = node["components"].texts();
    return Joint{{names.at(0), names.at(1)},
                 node["kind"].among<Joint::Kind>({"fixed", "revolute", "slider", "cylindrical", "planar", "ball"}),
                 int(node["freedoms"].number()),
                 data().constraintsOf(node["mates"])};
  });
}

inline std::vector<Dimensioning> Report::dimensioning(const Message_ProgressRange& progress) const {
  // The parts are analysed as their features are checked.
  features(progress);
  return data().get("dimensioning").each([](detail::Node node) {
    return Dimensioning{node["part"].text(),           node["components"].texts(),       node["complete"].number() != 0,
                        int(node["flexion"].number()), int(node["redundancy"].number()), node["summary"].text()};
  });
}

} // namespace flexion
