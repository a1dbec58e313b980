// nadir-bench: nadir and Ipopt on the same problems, on one thread.
#include <cstdio>
#include <exception>
#include <string>
#include <vector>

#include "bench/benchmarks.hpp"
#include "cli/process.hpp"

namespace {

constexpr const char* kUsage = R"(Usage: scripts/bench BENCHMARK [--csv FILE]

  hs           The Hock-Schittkowski problems
  scale        The sparse families, at 1,000 to 100,000 variables
  nl FILE...   Models in .nl files, with 30 seconds for each
  warm         The cart-pole control loop (no CSV)
  path         A picture of where each solver takes a path, as SVG (no CSV)
)";

bool run(std::vector<std::string> words) {
  using namespace nadir::bench;
  std::string csv_path;
  if (words.size() > 2 && words[words.size() - 2] == "--csv") {
    csv_path = words.back();
    words.resize(words.size() - 2);
  }
  const std::string name = words.size() == 1 ? words[0] : "";
  if (name == "hs")
    hock_schittkowski(csv_path);
  else if (name == "scale")
    scale(csv_path);
  else if (words.size() > 1 && words[0] == "nl")
    nl_files(std::span(words).subspan(1), csv_path);
  else if (name == "warm" && csv_path.empty())
    warm();
  else if (name == "path" && csv_path.empty())
    draw_paths();
  else
    return false;
  return true;
}

}  // namespace

int main(int count, char** words) {
  nadir::cli::use_threads(1);
  nadir::cli::enlarge_stack();
  try {
    if (run({words + 1, words + count})) return 0;
    std::fputs(kUsage, stderr);
    return 2;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "nadir-bench: %s\n", error.what());
    return 1;
  }
}
