#include "core/path/progress.hpp"

#include <utility>

namespace nadir {

void Progress::begin_solve(const Deadline& limit, Audience audience) {
  is_watched_ = audience == Audience::callback && options_.callback;
  deadline = limit;
  iterations = earlier_iterations_ = restarts = 0;
  shown_ = -1;
  interruption.reset();
}

void Progress::resume(const Deadline& limit) {
  is_watched_ = options_.callback != nullptr;
  deadline = limit;
  earlier_iterations_ += std::exchange(iterations, 0);
  shown_ = 0;
  interruption.reset();
  if (may_go_on()) std::exchange(paused, nullptr).resume();
}

void Progress::count(StepKind kind, bool elastic) {
  if (kind == StepKind::none) return;
  ++iterations;
  counts_.newton_steps += kind == StepKind::newton ? 1 : 0;
  counts_.modified_steps += kind == StepKind::modified ? 1 : 0;
  counts_.lin_steps += kind == StepKind::lin ? 1 : 0;
  counts_.curvilinear_steps += kind == StepKind::curvilinear ? 1 : 0;
  counts_.trust_region_steps += kind == StepKind::trust_region ? 1 : 0;
  counts_.elastic_steps += elastic ? 1 : 0;
}

void Progress::show(Iterate iterate) {
  shown_ = iterate.iteration = iterations;
  iterate.restarts = restarts;
  if (!options_.callback(iterate)) interruption = Status::stopped;
}

bool Progress::may_go_on() {
  if (!interruption && iterations >= options_.max_iterations)
    interruption = Status::iteration_limit;
  if (!interruption && deadline.passed()) interruption = Status::time_limit;
  return !interruption;
}

}  // namespace nadir
