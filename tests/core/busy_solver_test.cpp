#include <doctest/doctest.h>

#include <functional>
#include <nadir/nadir.hpp>
#include <stdexcept>
#include <string>
#include <thread>
#include <vector>

namespace nadir {
namespace {

bool is_refused_as_busy(const std::function<void()>& call) {
  try {
    call();
  } catch (const std::logic_error& error) {
    return std::string(error.what()).find("busy") != std::string::npos;
  }
  return false;
}

TEST_CASE("a Solver at work refuses another thread and its own callback") {
  Model model;
  const std::vector<Variable> x = model.variables(1, {.start = 3});
  const Parameter p = model.parameter(1);
  model.minimize(cosh(x[0] - p));
  Solver solver(model);
  const std::vector<std::function<void()>> calls{
      [&] { static_cast<void>(solver.solve()); },
      [&] { static_cast<void>(solver.solve(Result{})); },
      [&] { static_cast<void>(solver.solve_from(std::vector{0.0})); },
      [&] { static_cast<void>(solver.resume()); },
      [&] { solver.reset(); },
      [&] { solver.shift(x); },
      [&] { solver.set_options({}); },
      [&] { static_cast<void>(solver.sensitivity(p)); },
      [&] { static_cast<void>(solver.covariance(x)); },
      [&] { static_cast<void>(solver.conflict()); }};
  std::size_t refused = 0;
  const auto try_all = [&] {
    for (const auto& call : calls) refused += is_refused_as_busy(call) ? 1 : 0;
  };
  solver.set_options({.callback = [&](const Iterate& at) {
    if (at.iteration == 0) try_all();
    if (at.iteration == 1) std::thread(try_all).join();
    return true;
  }});
  CHECK(solver.solve().value(x[0]) == doctest::Approx(1));
  CHECK(refused == 2 * calls.size());

  // A refusal that passes through the solve leaves the Solver free.
  solver.set_options({.callback = [&](const Iterate&) { return solver.solve().iterations > 0; }});
  CHECK(is_refused_as_busy(calls.front()));
  solver.set_options({});
  CHECK(solver.solve().status == Status::optimal);
}

}  // namespace
}  // namespace nadir
