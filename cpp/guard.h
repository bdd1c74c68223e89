// Keeps OpenCASCADE's process-wide parts from showing through the library.
#pragma once

#include <Message_SequenceOfPrinters.hxx>

#include <mutex>
#include <string>
#include <utility>
#include <vector>

namespace flexion::bridge {

// OpenCASCADE's STEP and IGES translators share their settings and their messenger with the whole process.
// While one of these lives, no other thread translates through the library, and messages are dropped.
// When it ends, the messenger and the settings are as they were.
class Translating {
public:
  Translating();
  ~Translating();
  Translating(const Translating&) = delete;
  Translating& operator=(const Translating&) = delete;

  // Changes a setting of Interface_Static, if this version of OpenCASCADE has it.
  void set(const char* name, const char* value);

private:
  std::unique_lock<std::recursive_mutex> lock_;
  Message_SequenceOfPrinters printers_;
  double length_unit_;
  std::vector<std::pair<const char*, std::string>> old_settings_;
};

} // namespace flexion::bridge
