// nadir-bench: nadir and Ipopt on the same problems, on one thread.
#include <algorithm>
#include <charconv>
#include <cstdio>
#include <exception>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "bench/benchmarks.hpp"
#include "cli/process.hpp"

namespace {

constexpr const char* kUsage = R"(Usage: scripts/bench BENCHMARK [--csv FILE]

  hs           The Hock-Schittkowski problems
  units        The same, with each variable in a random unit between 0.001 and 1000
  scale        The sparse families, at 1,000 to 100,000 variables
  nl PATH...   Models in .nl files, or folders of them. --limit SECONDS is 30 for each
  warm         The cart-pole control loop, and the allocations in one of its solves
  threads      nadir on one thread and on two (no CSV)
  quadratic    Convex quadratic programs, beside PIQP (no CSV)
  control      Optimal control, beside CasADi's fatrop (no CSV)
  path         A picture of where each solver takes a path, as SVG (no CSV)
)";

// Removes a flag and its value from the words, and returns the value.
std::optional<std::string> take_flag(std::vector<std::string>& words, std::string_view flag) {
  const auto place = std::ranges::find(words, flag);
  if (place == words.end()) return std::nullopt;
  if (place + 1 == words.end()) throw std::invalid_argument(std::string(flag) + " needs a value");
  std::string value = place[1];
  words.erase(place, place + 2);
  return value;
}

unsigned parse_limit(const std::string& text) {
  unsigned limit = 0;
  const char* end = text.data() + text.size();
  if (std::from_chars(text.data(), end, limit).ptr != end || limit == 0)
    throw std::invalid_argument("--limit takes a whole number of seconds, from 1 up");
  return limit;
}

bool run(std::vector<std::string> words) {
  using namespace nadir::bench;
  const std::string csv_path = take_flag(words, "--csv").value_or("");
  const bool reads_files = !words.empty() && words[0] == "nl";
  const unsigned limit = reads_files ? parse_limit(take_flag(words, "--limit").value_or("30")) : 0;
  const std::string name = words.size() == 1 ? words[0] : "";
  if (name == "hs")
    hock_schittkowski(csv_path);
  else if (name == "units")
    units(csv_path);
  else if (name == "scale")
    scale(csv_path);
  else if (reads_files && words.size() > 1)
    nl_files(std::span(words).subspan(1), limit, csv_path);
  else if (name == "warm")
    warm(csv_path);
  else if (name == "threads" && csv_path.empty())
    threads();
  else if (name == "path" && csv_path.empty())
    draw_paths();
  else
    return false;
  return true;
}

}  // namespace

int main(int count, char** words) {
  nadir::cli::keep_libraries_to_one_thread();
  try {
    if (run({words + 1, words + count})) return 0;
    std::fputs(kUsage, stderr);
    return 2;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "nadir-bench: %s\n", error.what());
    return 1;
  }
}
