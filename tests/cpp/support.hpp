// What the C++ tests share.
#pragma once

#include "solids.hpp"

#include <IGESControl_Writer.hxx>
#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <STEPControl_Writer.hxx>
#include <doctest/doctest.h>

#include <filesystem>
#include <fstream>
#include <sanitizer/lsan_interface.h>
#include <unistd.h>

using flexion::Change;
using flexion::Model;
using flexion::Report;
using flexion::State;
using flexion::Type;

inline std::string ids(const std::vector<flexion::Constraint>& constraints) {
  std::string text;
  for (const flexion::Constraint& constraint : constraints) {
    text += (text.empty() ? "" : " ") + constraint.id;
  }
  return text;
}

inline std::string ids(const std::vector<Change>& changes, Change::Kind kind) {
  std::vector<flexion::Constraint> changed;
  for (const Change& change : changes) {
    if (change.kind == kind) {
      changed.push_back(change.before ? *change.before : *change.after);
    }
  }
  return ids(changed);
}

inline std::string counts(const Report& report) {
  return "dof " + std::to_string(report.dof()) + "/" + std::to_string(report.nominalDof()) + ", redundancy " +
         std::to_string(report.redundancy());
}

// The message of the flexion::Error that `work` throws.
template <typename Work> std::string refusal(Work work) {
  try {
    work();
  } catch (const flexion::Error& error) {
    return error.what();
  }
  return "nothing was thrown";
}

#define CHECK_REFUSED(expression, words)                                                                               \
  do {                                                                                                                 \
    const std::string message = refusal([&] { expression; });                                                          \
    CHECK_MESSAGE(message.find(words) != message.npos, message);                                                       \
  } while (false)

inline std::string brepText(const TopoDS_Shape& shape) {
  std::ostringstream text;
  BRepTools::Write(shape, text);
  return text.str();
}

// A temporary file, in the format that its extension names.
class File {
public:
  const std::string path;

  File(const std::string& name, const std::string& text) : path(placed(name)) { std::ofstream(path) << text; }

  File(const std::string& name, const TopoDS_Shape& shape, const char* igesUnit = "MM", bool isSewn = true)
      : path(placed(name)) {
    // OpenCASCADE's writers leak, and flexion has no use for them.
    const __lsan::ScopedDisabler unchecked;
    Message::DefaultMessenger()->ChangePrinters().Clear();
    const std::filesystem::path extension = std::filesystem::path(name).extension();
    if (extension == ".step") {
      STEPControl_Writer writer;
      writer.Transfer(shape, STEPControl_AsIs);
      writer.Write(path.c_str());
    } else if (extension == ".igs") {
      IGESControl_Writer writer(igesUnit, int(isSewn));
      writer.AddShape(shape);
      writer.Write(path.c_str());
    } else {
      BRepTools::Write(shape, path.c_str());
    }
  }

  File(const File&) = delete;
  ~File() { std::filesystem::remove(path); }

  std::string text() const { return {std::istreambuf_iterator<char>(std::ifstream(path).rdbuf()), {}}; }

private:
  static std::string placed(const std::string& name) {
    return std::filesystem::temp_directory_path() / ("flexion-" + std::to_string(getpid()) + "-" + name);
  }
};
