// Counts the calls of malloc, through which both Eigen and operator new allocate.
#include <doctest/doctest.h>

#include <cstddef>
#include <nadir/nadir.hpp>
#include <string>

#include "examples/cart_pole.hpp"
#include "problems/hock_schittkowski.hpp"

namespace {
thread_local long allocations = 0;
}  // namespace

extern "C" void* __libc_malloc(std::size_t);
extern "C" void* malloc(std::size_t size) noexcept {
  ++allocations;
  return __libc_malloc(size);
}

// A start in logarithms and the probes that refute a claim take memory. Few solves need either.
TEST_CASE("no iteration of a prepared Solver allocates, on the problems of Hock and Schittkowski") {
  int exceptions = 0;
  for (const auto& [name, write] : nadir::problems::hock_schittkowski()) {
    nadir::Model model;
    write(model);
    long first = 0;
    long last = 0;
    int restarts = 0;
    const auto watch = [&](const nadir::Iterate& iterate) {
      (iterate.iteration == 0 ? first : last) = allocations;
      restarts = iterate.restarts;
      return true;
    };
    nadir::Solver solver(model, {.callback = watch});
    const long unprepared = allocations;
    solver.solve();
    REQUIRE(allocations > unprepared);
    solver.reset();
    if (solver.solve().counts.analyses > 0 || restarts > 0)
      ++exceptions;
    else
      CHECK_MESSAGE(last <= first, std::string(name));
  }
  CHECK(exceptions <= 8);
}

TEST_CASE("a warm solve in place allocates nothing") {
  nadir::examples::CartPole controller;
  nadir::Solver solver(controller.model);
  nadir::examples::CartState<double> state = nadir::examples::kTilted;
  for (int period = 0; period < 30; ++period) {
    controller.observe(state);
    const long before = allocations;
    const nadir::Result& plan = solver.solve_in_place();
    const long count = allocations - before;
    REQUIRE(plan.status == nadir::Status::optimal);
    if (period > 1) CHECK(count == 0);
    state = nadir::examples::simulate(state, plan.value(controller.forces[0]), period);
  }
}
