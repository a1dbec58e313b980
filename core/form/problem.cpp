#include <fmt/format.h>

#include <nadir/problem.hpp>
#include <stdexcept>

namespace nadir {
namespace {

[[noreturn]] void refuse_missing(const char* function, const char* remedy) {
  throw std::logic_error(fmt::format("the Problem does not override {}(); {}", function, remedy));
}

}  // namespace

void Problem::constraints(Input /*x*/, Output /*values*/) {
  refuse_missing("constraints", "yet its shape has constraints");
}

void Problem::gradient(Input /*x*/, Output /*values*/) {
  refuse_missing("gradient", "override it, or set Shape::derivatives to none");
}

void Problem::jacobian(Input /*x*/, Output /*values*/) {
  refuse_missing("jacobian", "override it, or set Shape::derivatives to none");
}

void Problem::hessian(Input /*x*/, double /*objective_weight*/, Input /*weights*/,
                      Output /*values*/) {
  refuse_missing("hessian", "override it, or set Shape::derivatives to first");
}

void Problem::parameter_rates(int /*parameter*/, Input /*x*/, Input /*weights*/,
                              Output /*gradient_rates*/, Output /*constraint_rates*/) {
  refuse_missing("parameter_rates", "a sensitivity needs it");
}

std::string Problem::variable_name(int index) const { return fmt::format("x[{}]", index); }

std::string Problem::constraint_name(int index) const { return fmt::format("c[{}]", index); }

}  // namespace nadir
