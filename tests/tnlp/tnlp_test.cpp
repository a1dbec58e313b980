// One TNLP, solved by nadir and by the system's Ipopt.
#include <doctest/doctest.h>

#include <IpIpoptApplication.hpp>
#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <nadir/tnlp.hpp>
#include <stdexcept>
#include <vector>

namespace {

using Ipopt::Index;

/// Minimises sign * ((x - 3)^2 + (y - 2)^2 + x z + z^2) with x^2 + y^2 <= 1, z - x y = 0.1,
/// x <= 0.5 and z >= -4. Both matrices have a repeated place.
struct Bowl : Ipopt::TNLP {
  bool get_nlp_info(Index& n, Index& m, Index& jacobian_entries, Index& hessian_entries,
                    IndexStyleEnum& index_style) override {
    n = 3, m = 2, jacobian_entries = 6, hessian_entries = 6, index_style = style;
    return true;
  }
  bool get_bounds_info(Index, double* lower, double* upper, Index, double* g_lower,
                       double* g_upper) override {
    std::ranges::copy(std::array{-2e19, -2e19, -4.0}, lower);
    std::ranges::copy(std::array{0.5, 2e19, 2e19}, upper);
    std::ranges::copy(std::array{-2e19, 0.1}, g_lower);
    std::ranges::copy(std::array{ring, 0.1}, g_upper);
    return has_bounds;
  }
  bool get_starting_point(Index, bool, double* start, bool init_z, double* lower, double* upper,
                          Index, bool init_lambda, double* weights) override {
    std::ranges::copy(x, start);
    if (init_z) std::ranges::copy(z_lower, lower), std::ranges::copy(z_upper, upper);
    if (init_lambda) std::ranges::copy(lambda, weights);
    return true;
  }
  bool get_scaling_parameters(double& of_objective, bool& scales_x, Index, double* of_x,
                              bool& scales_g, Index, double*) override {
    of_objective = sign * 2, scales_x = true, scales_g = false;
    std::fill_n(of_x, 3, 4.0);
    return true;
  }

  // As a TNLP that shares work between its functions, this one looks at a point only if it is new.
  void look(const double* point, bool is_new) {
    if (is_new) std::copy_n(point, 3, seen.begin());
  }
  bool eval_f(Index, const double* point, bool is_new, double& f) override {
    look(point, is_new);
    const auto [a, b, c] = seen;
    f = sign * (std::pow(a - 3, 2) + std::pow(b - 2, 2) + a * c + c * c);
    return b < domain_end;
  }
  bool eval_grad_f(Index, const double* point, bool is_new, double* values) override {
    look(point, is_new);
    const auto [a, b, c] = seen;
    std::ranges::copy(std::array{sign * (2 * a - 6 + c), sign * (2 * b - 4), sign * (a + 2 * c)},
                      values);
    return true;
  }
  bool eval_g(Index, const double* point, bool is_new, Index, double* values) override {
    look(point, is_new);
    const auto [a, b, c] = seen;
    std::ranges::copy(std::array{a * a + b * b, c - a * b}, values);
    return true;
  }
  void place(const std::array<Index, 6>& from_zero, Index* target) const {
    for (const Index index : from_zero) *target++ = index + style;
  }
  bool eval_jac_g(Index, const double* point, bool is_new, Index, Index, Index* rows,
                  Index* columns, double* values) override {
    if (values == nullptr) {
      place({0, 0, 1, 1, 1, 0}, rows), place({0, 1, 0, 1, 2, 0}, columns);
      return true;
    }
    look(point, is_new);
    const auto [a, b, c] = seen;
    std::ranges::copy(std::array{3 * a, 2 * b, -b, -a, 1.0, -a}, values);
    return true;
  }
  bool eval_h(Index, const double* point, bool is_new, double factor, Index, const double* weights,
              bool, Index, Index* rows, Index* columns, double* values) override {
    if (values == nullptr) {
      place({0, 1, 2, 1, 2, 0}, rows), place({0, 1, 2, 0, 0, 0}, columns);
      return has_hessian;
    }
    look(point, is_new);
    const double f = sign * factor;
    std::ranges::copy(
        std::array{2 * f, 2 * (f + weights[0]), 2 * f, -weights[1], f, 2 * weights[0]}, values);
    return true;
  }

  bool intermediate_callback(Ipopt::AlgorithmMode, Index iteration, double objective, double,
                             double, double, double, double, double, double, Index,
                             const Ipopt::IpoptData*, Ipopt::IpoptCalculatedQuantities*) override {
    objectives.push_back(objective);
    return iteration < last_iteration;
  }
  void finalize_solution(Ipopt::SolverReturn outcome, Index n, const double* point,
                         const double* lower, const double* upper, Index m, const double* rows,
                         const double* weights, double objective, const Ipopt::IpoptData*,
                         Ipopt::IpoptCalculatedQuantities*) override {
    outcomes.push_back(outcome);
    x.assign(point, point + n), g.assign(rows, rows + m), lambda.assign(weights, weights + m);
    z_lower.assign(lower, lower + n), z_upper.assign(upper, upper + n);
    value = objective;
  }

  IndexStyleEnum style = C_STYLE;
  double sign = 1, ring = 1, domain_end = nadir::infinity;
  bool has_bounds = true, has_hessian = true;
  int last_iteration = std::numeric_limits<int>::max();
  std::array<double, 3> seen{};
  std::vector<Ipopt::SolverReturn> outcomes;
  std::vector<double> x{0.1, 0.1, 0.1}, g, lambda, z_lower, z_upper, objectives;
  double value = 0;
};

/// `sign` is that of the objective, which both solvers put on each multiplier.
void check_against_ipopt(const Bowl& ours, double sign = 1) {
  const Ipopt::SmartPtr<Bowl> theirs = new Bowl;
  const Ipopt::SmartPtr<Ipopt::IpoptApplication> ipopt = IpoptApplicationFactory();
  ipopt->Options()->SetIntegerValue("print_level", 0);
  ipopt->Options()->SetStringValue("sb", "yes");
  REQUIRE(ipopt->Initialize("") == Ipopt::Solve_Succeeded);
  REQUIRE(ipopt->OptimizeTNLP(Ipopt::GetRawPtr(theirs)) == Ipopt::Solve_Succeeded);

  CHECK(ours.outcomes == theirs->outcomes);
  CHECK(sign * ours.value == doctest::Approx(theirs->value));
  for (const auto field : {&Bowl::x, &Bowl::g, &Bowl::lambda, &Bowl::z_lower, &Bowl::z_upper}) {
    const std::vector<double>& expected = (*theirs).*field;
    const double factor = field == &Bowl::x || field == &Bowl::g ? 1 : sign;
    REQUIRE((ours.*field).size() == expected.size());
    for (std::size_t k = 0; k < expected.size(); ++k)
      CHECK(factor * (ours.*field)[k] == doctest::Approx(expected[k]));
  }
  CHECK(theirs->z_upper[0] > 1);
}

}  // namespace

TEST_CASE("a TNLP gets Ipopt's answer, in both index styles") {
  for (const auto style : {Bowl::C_STYLE, Bowl::FORTRAN_STYLE}) {
    const Ipopt::SmartPtr<Bowl> bowl = new Bowl;
    bowl->style = style;
    const nadir::ipopt::Outcome outcome = nadir::ipopt::solve(bowl);
    CHECK(outcome == Ipopt::Solve_Succeeded);
    CHECK(outcome.counts.hessians > 0);
    CHECK(std::ssize(bowl->objectives) == outcome.iterations + 1);
    CHECK(bowl->objectives.back() == doctest::Approx(outcome.objective));
    check_against_ipopt(*bowl);
  }
}

TEST_CASE("a TNLP needs no Hessian, and may be undefined in places") {
  Bowl bowl;
  bowl.has_hessian = false;
  bowl.domain_end = 0.9;
  CHECK(nadir::ipopt::solve(bowl).status == nadir::Status::optimal);
  check_against_ipopt(bowl);
}

TEST_CASE("a TNLP's negative factor of the objective maximises") {
  Bowl bowl;
  bowl.sign = -1;
  nadir::ipopt::solve(&bowl, {.scaling = nadir::Scaling::user});
  check_against_ipopt(bowl, -1);
}

TEST_CASE("a TNLP starts warm from its multipliers") {
  Bowl bowl;
  const int cold = nadir::ipopt::solve(bowl).iterations;
  CHECK(nadir::ipopt::solve(bowl, {.warm_start = true}).iterations < std::min(cold, 3));
}

TEST_CASE("a TNLP learns how its solve ended") {
  const auto outcome_of = [](const auto& change, const nadir::Options& options = {}) {
    Bowl bowl;
    change(bowl);
    nadir::ipopt::solve(bowl, options);
    REQUIRE(bowl.outcomes.size() == 1);
    return bowl.outcomes[0];
  };
  Bowl whole;
  for (const int last : {1, nadir::ipopt::solve(whole).iterations})
    CHECK(outcome_of([&](Bowl& bowl) { bowl.last_iteration = last; }) ==
          Ipopt::USER_REQUESTED_STOP);
  CHECK(outcome_of([](Bowl&) {}, {.callback = [](const nadir::Iterate&) { return false; }}) ==
        Ipopt::USER_REQUESTED_STOP);
  CHECK(outcome_of([](Bowl&) {}, {.max_iterations = 1}) == Ipopt::MAXITER_EXCEEDED);
  CHECK(outcome_of([](Bowl& bowl) { bowl.ring = -1; }) == Ipopt::LOCAL_INFEASIBILITY);
  CHECK(outcome_of([](Bowl& bowl) { bowl.domain_end = -nadir::infinity; }) ==
        Ipopt::INVALID_NUMBER_DETECTED);
  whole.has_bounds = false;
  CHECK_THROWS_WITH_AS(nadir::ipopt::solve(whole), doctest::Contains("get_bounds_info"),
                       std::invalid_argument);
}
