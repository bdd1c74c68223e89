// What a diagnosis says of an assembly. This is a part of <flexion/flexion.hpp>: include that.
#pragma once

#include "report.hpp"

#include <array>

namespace flexion {

// One placed instance of a part.
struct Component {
  // Its part's name and its number among that part's instances, such as "bolt:3".
  std::string name;
  // The same for all instances of one part, and for no other.
  std::string part;
  // The subassemblies that it is in, the outermost first.
  std::vector<std::string> path;
  std::vector<TopoDS_Face> faces;
  // What it can do, in a sentence; empty if it is held.
  std::string description;
  // Its independent motions against the components that hold it most closely, a spin in place among them.
  std::vector<gp_Dir> slides;
  std::vector<Motion::Turn> turns;
  // The index in Report::parts() of the one that it is wholly in.
  std::optional<std::size_t> rigidPart;

  // Its faces, ready to display.
  TopoDS_Compound compound() const { return Part(faces).compound(); }
};

// What the mates between two components make.
struct Joint {
  enum class Kind { Fixed, Revolute, Slider, Cylindrical, Planar, Ball, Other };
  // Their names.
  std::array<std::string, 2> components;
  // What these mates alone leave free. Other joints may hold that.
  Kind kind = Kind::Other;
  int freedoms = 0;
  std::vector<Constraint> mates;
};

// One part of an assembly, analysed by itself. Report::features() says what it lacks.
struct Dimensioning {
  std::string part;
  // The names of its instances.
  std::vector<std::string> components;
  bool isComplete = false;
  int flexion = 0, redundancy = 0;
  std::string summary;
};

} // namespace flexion
