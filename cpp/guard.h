// Keeps OpenCASCADE's process-wide parts from showing through the library.
#pragma once

#include <Message_SequenceOfPrinters.hxx>

#include <mutex>
#include <sstream>

namespace flexion::bridge {

// The readers share process-wide state and print to standard output. While one of these lives, no
// other thread reads a file through the library, and what the readers print is dropped.
class QuietReader {
public:
  QuietReader();
  ~QuietReader();
  QuietReader(const QuietReader&) = delete;
  QuietReader& operator=(const QuietReader&) = delete;

private:
  // Takes everything and keeps nothing, so that it is safe from any thread.
  struct Sink : std::streambuf {
    int_type overflow(int_type character) override { return traits_type::not_eof(character); }
  };

  std::unique_lock<std::recursive_mutex> lock_;
  Message_SequenceOfPrinters printers_;
  Sink sink_;
  std::streambuf* output_ = nullptr;

public:
  // For the BREP reader, which bypasses the messenger.
  void mute_standard_output();
};

} // namespace flexion::bridge
