// Ipopt's C interface, on a problem whose solution is known in closed form.
#include <IpStdCInterface.h>
#include <doctest/doctest.h>

#include <array>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <functional>
#include <iterator>
#include <stdexcept>
#include <string>

namespace {

using Pair = std::array<double, 2>;

doctest::Approx near(double value) { return doctest::Approx(value).epsilon(1e-6); }

/// Minimises sign * ((x - 3)^2 + (y - 2)^2) with x^2 + y^2 <= 1 and x <= 0.6. At (0.6, 0.8), the
/// constraint's multiplier is 1.5 and that of the bound is 3.
struct Client {
  explicit Client(int style = 0, Eval_H_CB eval_h = hessian, double lowest = -1e20) : first(style) {
    Pair lower{lowest, -1e20}, upper{0.6, 1e20};
    double g_lower = -1e20, g_upper = 1;
    problem = CreateIpoptProblem(2, lower.data(), upper.data(), 1, &g_lower, &g_upper, 2, 2, style,
                                 objective, constraint, gradient, jacobian, eval_h);
    REQUIRE(number("print_level", 0));
  }
  Client(const Client&) = delete;
  ~Client() { FreeIpoptProblem(problem); }

  bool text(const char* name, const char* value) const {
    return AddIpoptStrOption(problem, name, value);
  }
  bool number(const char* name, int value) const { return AddIpoptIntOption(problem, name, value); }
  int solve() {
    SetIntermediateCallback(problem, intermediate);
    return IpoptSolve(problem, x.data(), &g, &f, &lambda, z_lower.data(), z_upper.data(), this);
  }
  void check_solved() {
    REQUIRE(solve() == Solve_Succeeded);
    CHECK(x[0] == near(0.6));
    CHECK(x[1] == near(0.8));
    CHECK(g == near(1));
    CHECK(f == near(sign * 7.2));
    CHECK(lambda == near(sign * 1.5));
    CHECK(z_upper[0] == near(sign * 3));
    CHECK(z_lower[0] == near(0));
  }

  // As a client that shares work between its callbacks, this one looks at x only if it is new.
  static Client& at(const double* x, bool is_new, void* data) {
    auto& client = *static_cast<Client*>(data);
    if (is_new && x != nullptr) client.seen = {x[0], x[1]};
    return client;
  }
  static bool objective(int, double* x, bool is_new, double* value, void* data) {
    const Client& client = at(x, is_new, data);
    *value = client.sign * (std::pow(client.seen[0] - 3, 2) + std::pow(client.seen[1] - 2, 2));
    return client.is_defined(client.seen);
  }
  static bool gradient(int, double* x, bool is_new, double* values, void* data) {
    Client& client = at(x, is_new, data);
    ++client.derivatives;
    for (int j = 0; j < 2; ++j) values[j] = client.sign * 2 * (client.seen[j] - 3 + j);
    return true;
  }
  static bool constraint(int, double* x, bool is_new, int, double* value, void* data) {
    const Pair& seen = at(x, is_new, data).seen;
    *value = seen[0] * seen[0] + seen[1] * seen[1];
    return true;
  }
  static bool jacobian(int, double* x, bool is_new, int, int, int* rows, int* columns,
                       double* values, void* data) {
    Client& client = at(x, is_new, data);
    if (values != nullptr) ++client.derivatives;
    for (int j = 0; j < 2; ++j) {
      if (values != nullptr) values[j] = 2 * client.seen[j];
      if (values == nullptr) rows[j] = client.first, columns[j] = client.first + j;
    }
    return true;
  }
  static bool hessian(int, double* x, bool is_new, double weight, int, double* lambda, bool, int,
                      int* rows, int* columns, double* values, void* data) {
    const Client& client = at(x, is_new, data);
    for (int j = 0; j < 2; ++j) {
      if (values != nullptr) values[j] = 2 * (client.sign * weight + lambda[0]);
      if (values == nullptr) rows[j] = columns[j] = client.first + j;
    }
    return true;
  }
  static bool intermediate(int, int iteration, double, double, double, double, double, double,
                           double, double, int, void* data) {
    auto& client = *static_cast<Client*>(data);
    client.iterations = iteration;
    return client.goes_on();
  }

  IpoptProblem problem;
  int first;
  double sign = 1;
  Pair x{0.1, 0.1}, seen{}, z_lower{}, z_upper{};
  double g = 0, f = 0, lambda = 0;
  int iterations = 0;
  int derivatives = 0;  ///< Calls for the values of the gradient or the Jacobian.
  std::function<bool(const Pair&)> is_defined = [](const Pair&) { return true; };
  std::function<bool()> goes_on = [] { return true; };
};

bool no_hessian(int, double*, bool, double, int, double*, bool, int, int*, int*, double*, void*) {
  return false;
}

}  // namespace

TEST_CASE("values and multipliers have Ipopt's signs, in both index styles") {
  Client(0).check_solved();
  Client(1).check_solved();
}

TEST_CASE("a negative factor of the objective maximises") {
  Client client;
  client.sign = -1;
  REQUIRE(AddIpoptNumOption(client.problem, "obj_scaling_factor", -1));
  client.check_solved();
}

TEST_CASE("a missing Hessian needs limited-memory") {
  for (const Eval_H_CB missing : {&no_hessian, Eval_H_CB()}) {
    Client client(0, missing);
    CHECK(client.solve() == Invalid_Option);
    REQUIRE(client.text("hessian_approximation", "limited-memory"));
    client.check_solved();
  }
}

TEST_CASE("a callback that returns false marks its point as undefined") {
  Client client;
  client.is_defined = [](const Pair& x) { return x[1] < 0.85; };
  client.check_solved();
  client.is_defined = [](const Pair&) { return false; };
  CHECK(client.solve() == Invalid_Number_Detected);
}

TEST_CASE("each way to fail has its code") {
  Client client;
  client.goes_on = [&] { return client.iterations < 2; };
  CHECK(client.solve() == User_Requested_Stop);
  client.goes_on = []() -> bool { throw std::runtime_error("thrown by a test"); };
  CHECK(client.solve() == NonIpopt_Exception_Thrown);
  client.goes_on = [] { return true; };
  CHECK_FALSE(client.number("max_itre", 1));
  CHECK_FALSE(client.number("max_iter", -1));
  CHECK(client.text("linear_solver", "mumps"));
  REQUIRE(client.number("max_iter", 1));
  CHECK(client.solve() == Maximum_Iterations_Exceeded);
  CHECK(Client(0, Client::hessian, 1).solve() == Invalid_Problem_Definition);
  Client outside;
  outside.first = 5;
  CHECK(outside.solve() == Invalid_Problem_Definition);
  CHECK(CreateIpoptProblem(2, nullptr, nullptr, 0, nullptr, nullptr, 0, 0, 0, Client::objective,
                           nullptr, Client::gradient, nullptr, nullptr) == nullptr);
}

TEST_CASE("a stop at the last iteration is still a stop") {
  Client whole;
  whole.check_solved();
  Client client;
  client.goes_on = [&] { return client.iterations < whole.iterations; };
  CHECK(client.solve() == User_Requested_Stop);
  CHECK(client.x[1] == near(0.8));
}

TEST_CASE("with differences, no callback is asked for a derivative") {
  for (const char* option : {"gradient_approximation", "jacobian_approximation"}) {
    Client client;
    REQUIRE(client.text(option, "finite-difference-values"));
    REQUIRE(client.text("hessian_approximation", "exact"));
    REQUIRE(client.solve() == Solve_Succeeded);
    CHECK(client.derivatives == 0);
    CHECK(client.x[1] == doctest::Approx(0.8).epsilon(1e-4));
    CHECK(client.lambda == doctest::Approx(1.5).epsilon(1e-4));
  }
}

TEST_CASE("an option file that does not exist is passed over") {
  Client client;
  REQUIRE(client.text("option_file_name", "absent.opt"));
  client.check_solved();
}

TEST_CASE("a warm start reads the multipliers") {
  Client client;
  client.check_solved();
  const int cold = client.iterations;
  REQUIRE(client.text("warm_start_init_point", "yes"));
  client.check_solved();
  CHECK(client.iterations < cold);
}

TEST_CASE("the current iterate is there during the callback, scaled or not") {
  Client client;
  Pair factors{2, 4}, x{}, scaled_x{}, z_lower{}, z_upper{}, residual{};
  double g = 0, lambda = 0, scaled_lambda = 0, violation = 1, complementarity = 1, row_factor = 5;
  REQUIRE(client.text("nlp_scaling_method", "user-scaling"));
  REQUIRE(SetIpoptProblemScaling(client.problem, 10, factors.data(), &row_factor));
  client.goes_on = [&] {
    REQUIRE(GetIpoptCurrentIterate(client.problem, false, 2, x.data(), z_lower.data(),
                                   z_upper.data(), 1, &g, &lambda));
    REQUIRE(GetIpoptCurrentIterate(client.problem, true, 2, scaled_x.data(), nullptr, nullptr, 1,
                                   nullptr, &scaled_lambda));
    REQUIRE(GetIpoptCurrentViolations(client.problem, false, 2, nullptr, nullptr, nullptr, nullptr,
                                      residual.data(), 1, &violation, &complementarity));
    CHECK(g == near(x[0] * x[0] + x[1] * x[1]));
    CHECK(residual[0] == near(2 * (x[0] - 3) + 2 * lambda * x[0] + z_upper[0]));
    CHECK(scaled_x[1] == near(4 * x[1]));
    CHECK(scaled_lambda == near(2 * lambda));
    return true;
  };
  client.check_solved();
  CHECK(lambda == near(1.5));
  CHECK(violation == near(0));
  CHECK(complementarity == near(0));
  CHECK_FALSE(GetIpoptCurrentIterate(client.problem, false, 2, x.data(), nullptr, nullptr, 1,
                                     nullptr, nullptr));
}

TEST_CASE("an option file is read, a call overrides it, and the log goes to its file") {
  std::ofstream("c_interface.opt") << "max_iter 1\n";
  Client client;
  REQUIRE(client.text("option_file_name", "c_interface.opt"));
  CHECK(client.solve() == Maximum_Iterations_Exceeded);
  REQUIRE(client.number("max_iter", 100));
  CHECK_FALSE(OpenIpoptOutputFile(client.problem, "no/such/folder", 5));
  REQUIRE(OpenIpoptOutputFile(client.problem, "c_interface.log", 5));
  client.check_solved();
  std::ifstream log("c_interface.log");
  CHECK(std::string(std::istreambuf_iterator<char>(log), {}).find("inf_pr") != std::string::npos);
  for (const char* path : {"c_interface.opt", "c_interface.log"}) std::filesystem::remove(path);
}
