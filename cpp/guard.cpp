#include "guard.h"

#include "bridge.h"

#include <Interface_Static.hxx>
#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <OSD.hxx>
#include <Standard_Version.hxx>
#include <UnitsMethods.hxx>

#include <csignal>
#include <stdexcept>

namespace flexion::bridge {

static std::recursive_mutex translators;

Translating::Translating()
    : lock_(translators), printers_(Message::DefaultMessenger()->Printers()),
      length_unit_(UnitsMethods::GetCasCadeLengthUnit()) {
  Message::DefaultMessenger()->ChangePrinters().Clear();
}

Translating::~Translating() {
  for (const auto& [name, value] : old_settings_) {
    Interface_Static::SetCVal(name, value.c_str());
  }
  UnitsMethods::SetCasCadeLengthUnit(length_unit_);
  Message::DefaultMessenger()->ChangePrinters() = printers_;
}

void Translating::set(const char* name, const char* value) {
  if (Interface_Static::IsPresent(name)) {
    old_settings_.emplace_back(name, Interface_Static::CVal(name));
    Interface_Static::SetCVal(name, value);
  }
}

std::uint32_t occt_version() { return OCC_VERSION_HEX; }

void catch_crashes() {
  OSD::SetSignal(false);
  // OpenCASCADE takes these over too, and Ctrl-C would no longer stop the program.
  for (const int interruption : {SIGINT, SIGHUP, SIGQUIT}) {
    std::signal(interruption, SIG_DFL);
  }
}

std::unique_ptr<Shape> share(const Shape& shape) {
  if (shape.IsNull()) {
    throw std::runtime_error("the shape is null");
  }
  return std::make_unique<Shape>(shape);
}

} // namespace flexion::bridge
