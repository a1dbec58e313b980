#include "nl/imports.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace nadir::nl {
namespace {

/// The Hessian of a call is dense, so its size must be bounded.
constexpr int kMostArguments = 10'000;

/// An imported function with its strings filled in, so that only numbers remain to be passed.
class BoundFunction {
 public:
  BoundFunction(std::shared_ptr<Libraries> libraries, const Libraries::Registered& function,
                std::span<const Argument> arguments)
      : libraries_(std::move(libraries)), function_(function) {
    for (const Argument& argument : arguments) {
      if (argument.text) {
        places_.push_back(-1 - static_cast<int>(strings_.size()));
        strings_.emplace_back(*argument.text);
      } else {
        places_.push_back(static_cast<int>(constant_.size()));
        constant_.push_back(static_cast<char>(!argument.varies));
      }
    }
  }

  /// Fills `gradient` and `hessian` unless they are empty. A Hessian needs a gradient beside it.
  double operator()(Problem::Input x, Problem::Output gradient, Problem::Output hessian) const {
    // A function may leave out the derivatives that are 0.
    std::ranges::fill(gradient, 0);
    std::ranges::fill(hessian, 0);
    // The interface lets a function write to each of these.
    std::vector<double> reals(x.begin(), x.end());
    std::vector<char> unneeded = constant_;
    std::vector<const char*> strings(strings_.size());
    std::ranges::transform(strings_, strings.begin(), [](auto& text) { return text.c_str(); });
    const funcadd::Call call{.arguments = static_cast<int>(places_.size()),
                             .real_arguments = static_cast<int>(reals.size()),
                             .places = places_.data(),
                             .reals = reals.data(),
                             .strings = strings.data(),
                             .gradient = gradient.empty() ? nullptr : gradient.data(),
                             .hessian = hessian.empty() ? nullptr : hessian.data(),
                             .unneeded = unneeded.data()};
    const double value = libraries_->evaluate(function_, call);
    if (std::isnan(value)) {
      std::ranges::fill(gradient, value);
      std::ranges::fill(hessian, value);
    }
    return value;
  }

 private:
  std::shared_ptr<Libraries> libraries_;
  Libraries::Registered function_;
  std::vector<int> places_;
  std::vector<std::string> strings_;
  std::vector<char> constant_;  ///< For each real argument.
};

Function as_function(const std::string& name, BoundFunction bound) {
  using Input = Problem::Input;
  using Output = Problem::Output;
  const auto shared = std::make_shared<const BoundFunction>(std::move(bound));
  return Function({.value = [shared](Input x) { return (*shared)(x, {}, {}); },
                   .gradient = [shared](Input x, Output gradient) { (*shared)(x, gradient, {}); },
                   .hessian =
                       [shared](Input x, Output hessian) {
                         std::vector<double> gradient(x.size());
                         (*shared)(x, gradient, hessian);
                       },
                   .name = name,
                   .thread_safe = true});  // Libraries::evaluate makes the calls take turns.
}

}  // namespace

Imports::Imports(Scanner& scanner, int count, std::string paths)
    : scanner_(scanner), paths_(std::move(paths)), declared_(count) {}

void Imports::declare() {
  Declared& declared = declared_[scanner_.index("a function's index", declared_.size())];
  if (declared.function != nullptr) scanner_.fail("a segment is repeated");
  scanner_.count("the kind of function", 1);
  scanner_.integer("the number of arguments", -kLargestCount, kLargestCount);
  declared.name = scanner_.name();
  if (!libraries_) libraries_ = std::make_shared<Libraries>(paths_);
  declared.function = libraries_->find(declared.name);
  if (declared.function == nullptr) {
    const std::string& failure = libraries_->failure();
    scanner_.fail(
        fmt::format("the imported function {:.60} is missing; name its library in AMPLFUNC or "
                    "ampl_funclibs{}",
                    declared.name, failure.empty() ? "" : " (" + failure + ")"));
  }
  if ((declared.function->type & (funcadd::kGivesString | funcadd::kRandom)) != 0) {
    scanner_.fail(
        fmt::format("the imported function {} gives a string or a random number", declared.name));
  }
  scanner_.end_line();
}

int Imports::read_index() {
  const int index = scanner_.index("a function's index", declared_.size());
  if (declared_[index].function == nullptr) {
    scanner_.fail("an imported function is used before its declaration");
  }
  return index;
}

// A library trusts its caller to pass what it has registered.
void Imports::check_arguments(const Declared& declared, std::span<const Argument> arguments) const {
  const int arity = declared.function->arity;
  const auto count = std::ssize(arguments);
  if (count > kMostArguments || (arity >= 0 ? count != arity : count < -1 - arity)) {
    scanner_.fail(
        fmt::format("the imported function {} cannot take {} arguments", declared.name, count));
  }
  const auto is_string = [](const Argument& argument) { return argument.text.has_value(); };
  if ((declared.function->type & funcadd::kTakesStrings) == 0 &&
      std::ranges::any_of(arguments, is_string)) {
    scanner_.fail(fmt::format("the imported function {} takes no strings", declared.name));
  }
}

Expression Imports::call(int index, std::span<const Argument> arguments) {
  Declared& declared = declared_[index];
  check_arguments(declared, arguments);
  std::string signature;
  std::vector<Expression> reals;
  for (const Argument& argument : arguments) {
    if (argument.text) {
      signature += fmt::format("{}:{}", argument.text->size(), *argument.text);
    } else {
      signature += argument.varies ? 'v' : 'n';
      reals.push_back(argument.value);
    }
  }
  const auto bound = [&] { return BoundFunction(libraries_, *declared.function, arguments); };
  if (reals.empty()) return bound()({}, {}, {});
  auto use = declared.uses.find(signature);
  if (use == declared.uses.end()) {
    use = declared.uses.emplace(signature, as_function(declared.name, bound())).first;
  }
  return use->second(std::span<const Expression>(reals));
}

}  // namespace nadir::nl
