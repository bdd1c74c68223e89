// Times whole commands on the STEP files in a folder, each run a new process, beside a bare read of the same file.
// Then compares ten copies of the file that has most faces with one.
//
//   commands FLEXION FOLDER
#include <BRepBndLib.hxx>
#include <BRepTools.hxx>
#include <BRep_Builder.hxx>
#include <Bnd_Box.hxx>
#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <STEPControl_Reader.hxx>
#include <TopExp.hxx>
#include <TopTools_IndexedMapOfShape.hxx>
#include <TopoDS_Compound.hxx>
#include <gp_Trsf.hxx>

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <set>
#include <string>
#include <vector>

namespace {

namespace fs = std::filesystem;
using Command = std::vector<std::string>;

// A single run can be a third off, which is more than the differences that are looked for. A short one is the least
// steady, so a file gets more turns while its reads fit in so many seconds.
constexpr size_t LEAST_TURNS = 7;
constexpr double SECONDS_OF_READS = 8;
constexpr size_t TURNS_OF_COPIES = 3;
constexpr int COPIES = 10;
// In a shorter read, starting the process is much of the time.
constexpr double LEAST_READ = 0.3;

struct Cost {
  double seconds;
  double megabytes;
};

void require(bool holds, const std::string& fault) {
  if (!holds) {
    throw std::runtime_error(fault);
  }
}

// A child's peak memory starts from its parent's, so this process reads no shape itself.
Cost run(Command command, const fs::path& output = "/dev/null") {
  std::vector<char*> words;
  for (std::string& word : command) {
    words.push_back(word.data());
  }
  words.push_back(nullptr);
  const auto start = std::chrono::steady_clock::now();
  const pid_t child = fork();
  if (child == 0) {
    dup2(open(output.c_str(), O_WRONLY | O_CREAT | O_TRUNC, 0600), STDOUT_FILENO);
    dup2(open("/dev/null", O_WRONLY), STDERR_FILENO);
    execv(words[0], words.data());
    _exit(127);
  }
  int status = 0;
  rusage usage{};
  require(child > 0 && wait4(child, &status, 0, &usage) == child && status == 0,
          command[1] + " failed on " + command.back());
  return {std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count(), usage.ru_maxrss / 1024.0};
}

double median(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  return values[values.size() / 2];
}

// The runs of several commands. They take turns, so that a drift in the machine's speed reaches all.
class Runs {
public:
  Runs(const std::vector<Command>& commands, size_t turns) : _turns(turns) {
    for (std::vector<Cost>& turn : _turns) {
      std::transform(commands.begin(), commands.end(), std::back_inserter(turn), [](Command own) { return run(own); });
    }
  }

  double of(size_t command, double Cost::*figure) const {
    return middle([&](const std::vector<Cost>& turn) { return turn[command].*figure; });
  }

  double overFirst(size_t command, double Cost::*figure) const {
    return middle([&](const std::vector<Cost>& turn) { return turn[command].*figure / turn[0].*figure; });
  }

private:
  template <typename Figure> double middle(Figure figure) const {
    std::vector<double> values;
    std::transform(_turns.begin(), _turns.end(), std::back_inserter(values), figure);
    return median(values);
  }

  std::vector<std::vector<Cost>> _turns;
};

TopoDS_Shape read(const char* path) {
  Message::DefaultMessenger()->ChangePrinters().Clear();
  STEPControl_Reader reader;
  require(reader.ReadFile(path) == IFSelect_RetDone && reader.TransferRoots() > 0, "cannot read it");
  return reader.OneShape();
}

void printFaceCount(const TopoDS_Shape& shape) {
  TopTools_IndexedMapOfShape faces;
  TopExp::MapShapes(shape, TopAbs_FACE, faces);
  std::printf("%d\n", faces.Extent());
}

// In a row, and apart. BREP is quick to read, so the read does not hide how the rest grows.
void writeCopies(const TopoDS_Shape& shape, int count, const char* path) {
  Bnd_Box box;
  BRepBndLib::Add(shape, box);
  TopoDS_Compound row;
  BRep_Builder().MakeCompound(row);
  for (int copy = 0; copy < count; ++copy) {
    gp_Trsf shift;
    shift.SetTranslation(gp_Vec(1.5 * copy * (box.CornerMax().X() - box.CornerMin().X()), 0, 0));
    BRep_Builder().Add(row, shape.Moved(shift));
  }
  require(BRepTools::Write(row, path), "cannot write the copies");
}

class Benchmark {
public:
  explicit Benchmark(std::string flexion) : _flexion(std::move(flexion)) { fs::create_directory(_folder); }
  ~Benchmark() { fs::remove_all(_folder); }

  // Returns the file that has most faces.
  fs::path timeCommands(const fs::path& folder) const {
    std::puts(
        "\n| file | faces | OpenCASCADE reads it, s | `faces` / it | `analyze` / it | `repair --relations` / it |");
    std::puts("|---|--:|--:|--:|--:|--:|");
    std::pair<int, fs::path> largest;
    const fs::directory_iterator entries(folder);
    for (const fs::path& path : std::set<fs::path>(begin(entries), end(entries))) {
      const Command bare{_self, "--read", path};
      const double first = path.extension() == ".stp" ? run(bare, _folder / "faces").seconds : 0;
      int faces = 0;
      if (first == 0 || !(std::ifstream(_folder / "faces") >> faces)) {
        continue;
      }
      largest = std::max(largest, {faces, path});
      if (first > LEAST_READ) {
        const Runs runs(
            {bare, {_flexion, "faces", path}, {_flexion, "analyze", path}, {_flexion, "repair", "--relations", path}},
            std::max(LEAST_TURNS, static_cast<size_t>(SECONDS_OF_READS / first)));
        const auto time = &Cost::seconds;
        std::printf("| %s | %d | %.2f | %.2f | %.2f | %.2f |\n", path.stem().c_str(), faces, runs.of(0, time),
                    runs.overFirst(1, time), runs.overFirst(2, time), runs.overFirst(3, time));
        std::fflush(stdout);
      }
    }
    require(largest.first > 0, "there is no .stp file in " + folder.string());
    return largest.second;
  }

  void timeCopies(const fs::path& path) const {
    const fs::path one = _folder / "one.brep", many = _folder / "many.brep";
    run({_self, "--copy", one, many, path});
    std::printf("\n| %s | one, s | ten, s | ten / one | one, MB | ten, MB | ten / one |\n", path.stem().c_str());
    std::puts("|---|--:|--:|--:|--:|--:|--:|");
    for (const char* name : {"analyze", "infer", "repair"}) {
      const Runs runs({{_flexion, name, one}, {_flexion, name, many}}, TURNS_OF_COPIES);
      const auto time = &Cost::seconds, memory = &Cost::megabytes;
      std::printf("| `%s` | %.2f | %.2f | %.1f | %.0f | %.0f | %.1f |\n", name, runs.of(0, time), runs.of(1, time),
                  runs.overFirst(1, time), runs.of(0, memory), runs.of(1, memory), runs.overFirst(1, memory));
      std::fflush(stdout);
    }
  }

private:
  std::string _flexion;
  std::string _self = fs::read_symlink("/proc/self/exe");
  fs::path _folder = fs::temp_directory_path() / ("flexion-bench-" + std::to_string(getpid()));
};

} // namespace

int main(int count, char** arguments) try {
  const std::string first = count > 1 ? arguments[1] : "";
  if (count == 3 && first == "--read") {
    printFaceCount(read(arguments[2]));
  } else if (count == 5 && first == "--copy") {
    const TopoDS_Shape shape = read(arguments[4]);
    writeCopies(shape, 1, arguments[2]);
    writeCopies(shape, COPIES, arguments[3]);
  } else {
    require(count == 3, "usage: commands FLEXION FOLDER");
    const Benchmark benchmark(first);
    benchmark.timeCopies(benchmark.timeCommands(arguments[2]));
  }
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
