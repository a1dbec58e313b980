// nadir-suite: solves the test problems and says how each went.
#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cstdio>
#include <exception>
#include <nadir/model.hpp>
#include <nadir/solver.hpp>
#include <optional>
#include <span>
#include <stdexcept>
#include <string_view>
#include <vector>

#include "problems/families.hpp"
#include "problems/hock_schittkowski.hpp"
#include "problems/verdict.hpp"

namespace nadir::problems {
namespace {

constexpr int kMissExit = 1;
constexpr int kErrorExit = 2;

constexpr std::string_view kUsage = R"(Usage: nadir-suite [NAME ...] [--size N] [option=value ...]

Solves the named problems, or else the 118 of Hock and Schittkowski. Exits with 1 on a miss.

  NAME          hs001 to hs119, or a family: control, obstacle, nonconvex-qp, charges, rosenbrock
  --size N      About how many variables a family has
  option=value  A solver option, such as starts=20, method=cg or log_level=1
)";

struct Request {
  std::vector<TestProblem> problems;
  std::vector<Family> families;
  std::optional<int> size;
  Options options;
};

int parse_size(std::string_view text) {
  int size = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), size);
  if (error != std::errc{} || end != text.data() + text.size() || size < kSmallestFamily) {
    throw std::invalid_argument(
        fmt::format("--size takes a whole number from {} up, not \"{}\"", kSmallestFamily, text));
  }
  return size;
}

Request parse(std::span<const std::string_view> arguments) {
  const std::vector<TestProblem> collection = hock_schittkowski();
  Request request;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    const std::string_view word = arguments[i];
    const auto problem = std::ranges::find(collection, word, &TestProblem::name);
    const auto family = std::ranges::find(families(), word, &Family::name);
    if (problem != collection.end()) {
      request.problems.push_back(*problem);
    } else if (family != families().end()) {
      request.families.push_back(*family);
    } else if (word == "--size") {
      request.size = parse_size(++i < arguments.size() ? arguments[i] : "");
    } else if (const std::size_t sign = word.find('='); sign != std::string_view::npos) {
      set_option(request.options, word.substr(0, sign), word.substr(sign + 1));
    } else {
      throw std::invalid_argument(fmt::format("no problem is named \"{}\"; see --help", word));
    }
  }
  if (request.families.empty()) {
    if (request.size) throw std::invalid_argument("--size needs the name of a family; see --help");
    if (request.problems.empty()) request.problems = collection;
  }
  return request;
}

class Table {
 public:
  Table() {
    fmt::print("{:<12} {:>7} {:>7} {:>15} {:>9} {:>5} {:>10}  verdict\n", "problem", "n", "m",
               "objective", "curvature", "iter", "ms");
  }

  void solve_and_add(std::string_view name, const Model& model, const std::optional<Minima>& minima,
                     const Options& options) {
    const auto problem = model.problem();
    const Result result = solve(*problem, options);
    const Verdict verdict = judge(*problem, result, minima);
    fmt::print("{:<12} {:>7} {:>7} {:>15.8g} {:>9.2g} {:>5} {:>10.3f}  {}{}\n", name,
               result.x.size(), result.constraints.size(), result.objective,
               result.lowest_curvature, result.iterations, 1e3 * result.seconds, to_string(verdict),
               remark(verdict, result, minima));
    ++problems_;
    misses_ += is_solved(verdict) ? 0 : 1;
    others_ += verdict == Verdict::other_minimum ? 1 : 0;
    iterations_ += result.iterations;
    seconds_ += result.seconds;
    steps_.newton_steps += result.counts.newton_steps;
    steps_.modified_steps += result.counts.modified_steps;
    steps_.lin_steps += result.counts.lin_steps;
    steps_.curvilinear_steps += result.counts.curvilinear_steps;
    steps_.trust_region_steps += result.counts.trust_region_steps;
    steps_.elastic_steps += result.counts.elastic_steps;
  }

  void print_totals() const {
    fmt::print(
        "\nSteps: {} Newton, {} modified, {} Lin, {} curvilinear, {} trust region; {} of them "
        "elastic\n",
        steps_.newton_steps, steps_.modified_steps, steps_.lin_steps, steps_.curvilinear_steps,
        steps_.trust_region_steps, steps_.elastic_steps);
    fmt::print(
        "Solved {} of {} ({} at another local minimum) in {} iterations and {:.3f} seconds\n",
        problems_ - misses_, problems_, others_, iterations_, seconds_);
  }

  [[nodiscard]] bool has_misses() const { return misses_ > 0; }

 private:
  static std::string remark(Verdict verdict, const Result& result,
                            const std::optional<Minima>& minima) {
    if (verdict == Verdict::not_converged) return fmt::format(" ({})", to_string(result.status));
    if (!minima) return "";
    if (verdict != Verdict::optimum) return fmt::format(" (the optimum is {})", minima->optimum);
    return minima->has_multipliers ? ""
                                   : fmt::format(" (no multipliers: within {})", minima->tolerance);
  }

  int problems_ = 0;
  int misses_ = 0;
  int others_ = 0;
  int iterations_ = 0;
  double seconds_ = 0;
  Counts steps_;
};

int run(std::span<const std::string_view> arguments) {
  if (std::ranges::count(arguments, "--help") + std::ranges::count(arguments, "-h") > 0) {
    fmt::print("{}", kUsage);
    return 0;
  }
  const Request request = parse(arguments);
  Table table;
  for (const TestProblem& problem : request.problems) {
    Model model;
    const Minima minima = problem.write(model);
    table.solve_and_add(problem.name, model, minima, request.options);
  }
  for (const Family& family : request.families) {
    Model model;
    family.write(model, request.size.value_or(family.default_size));
    table.solve_and_add(family.name, model, std::nullopt, request.options);
  }
  table.print_totals();
  return table.has_misses() ? kMissExit : 0;
}

}  // namespace
}  // namespace nadir::problems

int main(int count, char** words) {
  try {
    return nadir::problems::run(std::vector<std::string_view>(words + 1, words + count));
  } catch (const std::exception& error) {
    std::fprintf(stderr, "nadir-suite: %s\n", error.what());
    return nadir::problems::kErrorExit;
  }
}
