#define DOCTEST_CONFIG_IMPLEMENT
#include <doctest/doctest.h>

#include <IGESControl_Controller.hxx>
#include <STEPCAFControl_Controller.hxx>
#include <sanitizer/lsan_interface.h>

int main(int count, char** arguments) {
  {
    // OpenCASCADE sets its translators up once in a process, and leaks a little as it does.
    const __lsan::ScopedDisabler unchecked;
    STEPCAFControl_Controller::Init();
    IGESControl_Controller::Init();
  }
  return doctest::Context(count, arguments).run();
}
