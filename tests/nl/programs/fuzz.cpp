// The libFuzzer target of the reader. Any bytes must give either a refusal, or a model that can be
// differentiated and evaluated. The sanitizers report whatever else happens.
#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <string>
#include <vector>

#include "nl/read.hpp"
#include "text/files.hpp"

namespace {

void evaluate_at_start(nadir::Problem& problem) {
  using Values = std::vector<double>;
  problem.begin_solve();
  const nadir::Shape shape = problem.shape();
  Values x(shape.variables);
  Values gradient(shape.variables);
  Values constraints(shape.constraints);
  problem.start(x);
  problem.objective(x);
  problem.constraints(x, constraints);
  problem.gradient(x, gradient);
  if (!shape.jacobian || !shape.hessian) return;
  Values jacobian(shape.jacobian->size());
  Values hessian(shape.hessian->size());
  problem.jacobian(x, jacobian);
  problem.hessian(x, 1, Values(shape.constraints, 1.0), hessian);
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer chooses this name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  std::string bytes(data, data + size);
  nadir::nl::File file;
  try {
    if (!bytes.starts_with('b')) nadir::text::decode_text(bytes);
    file = nadir::nl::parse(
        bytes, {}, {.relax_integers = true, .report_crossed_bounds = true, .libraries = ""});
  } catch (const std::runtime_error&) {
    return 0;
  }
  evaluate_at_start(*file.model.problem());
  return 0;
}
