// Each option, declared once with its range and help. The defaults are those of Options.
#include <array>
#include <nadir/options.hpp>
#include <stdexcept>
#include <type_traits>

#include "core/options/option_text.hpp"
#include "core/options/options_check.hpp"

namespace nadir {
namespace {

/// A field of Options, seen as a number: a double holds every int, bool and enumerator exactly.
struct OptionField {
  std::string_view name;
  option_text::Range range;
  std::string_view help;
  double (*get)(const Options&);
  void (*set)(Options&, double);
};

template <auto Member>
constexpr OptionField option_field(std::string_view name, option_text::Range range,
                                   std::string_view help) {
  using Value = std::remove_cvref_t<decltype(Options().*Member)>;
  using Number = std::conditional_t<std::is_same_v<Value, double>, double, int>;
  return {name, range, help,
          [](const Options& options) -> double { return static_cast<Number>(options.*Member); },
          [](Options& options, double value) {
            options.*Member = static_cast<Value>(static_cast<Number>(value));
          }};
}

// The words of a choice are in the order of its enumeration.
constexpr auto kOptionFields = [] {
  using option_text::kNoOrYes, option_text::one_of, option_text::positive, option_text::whole;
  return std::array{
      option_field<&Options::tolerance>("tolerance", positive(), "Tolerance of the stopping test."),
      option_field<&Options::max_iterations>("max_iterations", whole(0), "Limit on iterations."),
      option_field<&Options::time_limit>("time_limit", {.high = infinity},
                                         "Limit on wall-clock seconds."),
      option_field<&Options::method>(
          "method", one_of("automatic, nullspace, fullspace, direct, cg, filter, projection, slqp"),
          "How steps are found and judged. automatic chooses among nullspace, fullspace and, for "
          "bounds alone, projection."),
      option_field<&Options::hessian>(
          "hessian", one_of("automatic, exact, bfgs, sr1, lbfgs, differences"),
          "Source of second derivatives. automatic is exact where the problem has them."),
      option_field<&Options::preconditioner>(
          "preconditioner", one_of("none, diagonal, cholesky"),
          "Preconditioner of the conjugate gradients of cg, projection and slqp. With none, the "
          "last two factorise."),
      option_field<&Options::log_level>(
          "log_level", whole(0, 2),
          "0 is silent, 1 prints a summary, 2 prints the table of iterations too."),
      option_field<&Options::loose_tolerance>(
          "loose_tolerance", positive(),
          "Tolerance of the status \"loosely optimal\", which comes only once progress stalls."),
      option_field<&Options::max_violation>(
          "max_violation", positive(infinity),
          "Absolute limit on the violation of an optimal point, in the model's units."),
      option_field<&Options::max_dual_residual>(
          "max_dual_residual", positive(infinity),
          "Absolute limit on the dual residual of an optimal point, in the model's units."),
      option_field<&Options::max_complementarity>(
          "max_complementarity", positive(infinity),
          "Absolute limit on the complementarity of an optimal point, in the model's units."),
      option_field<&Options::unbounded_objective>(
          "unbounded_objective", positive(infinity),
          "If set, a feasible point whose objective is past it counts as unbounded. By default "
          "only a runaway does."),
      option_field<&Options::mu_rule>(
          "mu_rule", one_of("adaptive, monotone"),
          "Whether the barrier parameter is chosen anew in each iteration, or only falls."),
      option_field<&Options::mu_start>("mu_start", positive(), "First barrier parameter."),
      option_field<&Options::bound_push>("bound_push", positive(0.5),
                                         "How far the start is moved inside its bounds, relative "
                                         "to their size and to the gap between them."),
      option_field<&Options::scaling>(
          "scaling", one_of("gradient, none, user"),
          "Who chooses the solver's units: nadir, nobody, or the problem by its own factors."),
      option_field<&Options::warm_start>("warm_start", kNoOrYes,
                                         "Start from the problem's multipliers as well as its x."),
      option_field<&Options::filter_size>(
          "filter_size", whole(1),
          "Entries in the filter of method=filter. 1 gives the Markov filter."),
      option_field<&Options::starts>("starts", whole(1),
                                     "Number of starting points. The first is the model's own."),
      option_field<&Options::threads>("threads", whole(1, 64),
                                      "Threads for several starts, and for large sparse factors."),
  };
}();

}  // namespace

std::vector<OptionDescription> describe_options(const Options& options) {
  std::vector<OptionDescription> descriptions;
  descriptions.reserve(kOptionFields.size());
  for (const OptionField& field : kOptionFields) {
    descriptions.push_back({std::string(field.name), field.range.format(field.get(options)),
                            field.range.describe(), std::string(field.help)});
  }
  return descriptions;
}

void set_option(Options& options, std::string_view name, std::string_view value) {
  const std::string key = option_text::normalised(name);
  const auto* field = std::ranges::find(kOptionFields, key, &OptionField::name);
  if (field == kOptionFields.end()) {
    std::array<std::string_view, kOptionFields.size()> names;
    std::ranges::transform(kOptionFields, names.begin(), &OptionField::name);
    option_text::refuse_unknown(key, names);
  }
  field->set(options, field->range.parse(key, value));
}

void check_options(const Options& options) {
  for (const OptionField& field : kOptionFields) {
    const double value = field.get(options);
    if (!field.range.holds(value)) field.range.refuse(field.name, field.range.format(value));
  }
  if (options.preconditioner == Preconditioner::none) return;
  if (options.method != Method::cg && !is_active_set(options.method))
    throw std::invalid_argument(
        "the option preconditioner applies to method=cg, projection and slqp alone");
  if (options.hessian == Hessian::lbfgs)
    throw std::invalid_argument(
        "a preconditioner needs the entries of the Hessian, which hessian=lbfgs does not give; "
        "use preconditioner=none");
}

}  // namespace nadir
