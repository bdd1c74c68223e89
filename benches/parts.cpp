// Times what flexion does with the STEP file in a folder that has most faces, beside OpenCASCADE's time to read it.
#include "../tests/cpp/solids.hpp"

#include <Message.hxx>
#include <STEPControl_Reader.hxx>

#include <chrono>
#include <cstdio>
#include <filesystem>

namespace {

double median(std::vector<double> times) {
  std::sort(times.begin(), times.end());
  return times[times.size() / 2];
}

template <typename Work> double milliseconds(int repeats, Work work) {
  std::vector<double> times;
  for (int repeat = 0; repeat < repeats; ++repeat) {
    const auto start = std::chrono::steady_clock::now();
    work();
    times.push_back(std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start).count());
  }
  return median(times);
}

void require(bool holds, const std::string& fault) {
  if (!holds) {
    throw std::runtime_error(fault);
  }
}

TopoDS_Shape readStep(const std::filesystem::path& path) {
  STEPControl_Reader reader;
  require(reader.ReadFile(path.c_str()) == IFSelect_RetDone && reader.TransferRoots() > 0, "cannot read it");
  return reader.OneShape();
}

void measure(const std::filesystem::path& path) {
  TopoDS_Shape shape;
  std::vector<double> reads, takes;
  // In turns, so that a drift in the machine's speed reaches both.
  for (int turn = 0; turn < 5; ++turn) {
    reads.push_back(milliseconds(1, [&] { shape = readStep(path); }));
    takes.push_back(milliseconds(1, [&] { flexion::Model{shape}; }));
  }
  const double read = median(reads), take = median(takes);

  const flexion::Model bare(shape);
  flexion::Model model = bare;
  const double diagnose = milliseconds(3, [&] {
    model = bare;
    model.addConstraints(model.infer());
    require(model.analyze().degreeOfFlexion() == 0, "the inferred constraints leave it loose");
  });
  const TopoDS_Shape reordered = shuffled(shape);
  const double update = milliseconds(3, [&] {
    const flexion::Update carried = model.update(reordered);
    require(carried.ambiguous.empty() && carried.newFaces.empty(), "the update lost faces");
  });
  std::printf("| %s | %zu | %.0f | %.1f | %.1f%% | %.0f | %.0f |\n", path.stem().c_str(),
              subshapes(shape, TopAbs_FACE).size(), read, take, 100 * take / read, diagnose, update);
}

} // namespace

int main(int count, char** arguments) try {
  require(count == 2, "usage: parts FOLDER");
  Message::DefaultMessenger()->ChangePrinters().Clear();
  std::puts("\n| file | faces | OCCT reads, ms | taking faces, ms | / read | infer and analyse, ms | update, ms |");
  std::puts("|---|--:|--:|--:|--:|--:|--:|");
  std::pair<size_t, std::filesystem::path> largest;
  for (const std::filesystem::path& path : std::filesystem::directory_iterator(arguments[1])) {
    if (path.extension() == ".stp") {
      largest = std::max(largest, {subshapes(readStep(path), TopAbs_FACE).size(), path});
    }
  }
  measure(largest.second);
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
