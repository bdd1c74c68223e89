// A host's progress indicator, whose user may press Cancel.
#pragma once

#include <Message_ProgressIndicator.hxx>

class Indicator : public Message_ProgressIndicator {
public:
  bool breaks = false;
  double furthest = 0;

  bool UserBreak() override { return breaks; }
  void Show(const Message_ProgressScope&, const bool) override { furthest = GetPosition(); }
};
