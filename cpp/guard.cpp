#include "guard.h"

#include "bridge.h"

#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <OSD.hxx>
#include <Standard_Version.hxx>

#include <csignal>
#include <cstring>
#include <iostream>
#include <stdexcept>

namespace flexion::bridge {

static std::recursive_mutex reading;

QuietReader::QuietReader() : lock_(reading), printers_(Message::DefaultMessenger()->Printers()) {
  Message::DefaultMessenger()->ChangePrinters().Clear();
}

QuietReader::~QuietReader() {
  Message::DefaultMessenger()->ChangePrinters() = printers_;
  if (output_ != nullptr) {
    std::cout.rdbuf(output_);
  }
}

void QuietReader::mute_standard_output() {
  // Loaded with RTLD_DEEPBIND into a program that has its own std::cout, ours is one that was never built.
  const void* table = nullptr;
  std::memcpy(&table, static_cast<const void*>(&std::cout), sizeof table);
  if (table != nullptr) {
    output_ = std::cout.rdbuf(&sink_);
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
