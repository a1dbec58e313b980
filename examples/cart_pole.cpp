// A control loop: one Solver, and a warm solve for each new measurement.
#include "cart_pole.hpp"

#include <cstdio>

int main() {
  nadir::examples::CartPole control;
  nadir::Solver solver(control.model);
  auto state = nadir::examples::kTilted;

  std::printf("step  position   angle   force  iterations\n");
  for (int step = 0; step < 100; ++step) {
    control.observe(state);
    const nadir::Result plan = solver.solve();
    if (plan.status != nadir::Status::optimal) {
      std::fprintf(stderr, "step %d: %s\n", step, plan.message.c_str());
      return 1;
    }
    const double force = plan.value(control.forces[0]);
    if (step % 5 == 0)
      std::printf("%4d %9.3f %7.3f %7.3f %11d\n", step, state[0], state[1], force, plan.iterations);
    state = nadir::examples::simulate(state, force, step);
  }
}
