#include <doctest/doctest.h>

#include <climits>
#include <cmath>
#include <nadir/options.hpp>
#include <stdexcept>

#include "core/options/options_check.hpp"

namespace {

nadir::Options options_with(std::string_view name, std::string_view value) {
  nadir::Options options;
  nadir::set_option(options, name, value);
  return options;
}

}  // namespace

TEST_CASE("set_option reads the usual spellings of a number") {
  for (const char* text : {"1e-4", "1D-4", "+.0001", " 1.0E-04\t", "\"1e-4\"", "'1d-4'"}) {
    CAPTURE(text);
    CHECK(options_with("Tolerance", text).tolerance == 1e-4);
  }
  CHECK(options_with("max_iterations", "1e3").max_iterations == 1000);
  CHECK(options_with("max_iterations", "99999999999").max_iterations == INT_MAX);
  CHECK(options_with("time_limit", "Inf").time_limit == nadir::infinity);
}

TEST_CASE("each word of a choice sets its enumerator") {
  CHECK(options_with("method", "NullSpace").method == nadir::Method::nullspace);
  CHECK(options_with("method", "fullspace").method == nadir::Method::fullspace);
  CHECK(options_with("method", "direct").method == nadir::Method::direct);
  CHECK(options_with("method", "cg").method == nadir::Method::cg);
  CHECK(options_with("method", "'filter'").method == nadir::Method::filter);
  CHECK(options_with("hessian", "exact").hessian == nadir::Hessian::exact);
  CHECK(options_with("hessian", "sr1").hessian == nadir::Hessian::sr1);
  CHECK(options_with("hessian", "lbfgs").hessian == nadir::Hessian::lbfgs);
  CHECK(options_with("hessian", "differences").hessian == nadir::Hessian::differences);
  CHECK(options_with("preconditioner", "cholesky").preconditioner ==
        nadir::Preconditioner::cholesky);
  CHECK(options_with("mu_rule", "monotone").mu_rule == nadir::MuRule::monotone);
  CHECK(options_with("scaling", "user").scaling == nadir::Scaling::user);
  CHECK(options_with("warm_start", "True").warm_start);
  CHECK_FALSE(options_with("warm_start", "off").warm_start);
}

TEST_CASE("a refused option names its rule, and changes nothing") {
  nadir::Options options;
  for (const char* text : {"0", "-1", "nan", "inf", "", "1e-4x", "1e999", "+-1"}) {
    CAPTURE(text);
    CHECK_THROWS_WITH_AS(nadir::set_option(options, "tolerance", text),
                         doctest::Contains("option tolerance must be above 0"),
                         std::invalid_argument);
  }
  CHECK(options.tolerance == nadir::Options().tolerance);
  CHECK_THROWS_WITH(options_with("max_iterations", "2.5"), doctest::Contains("a whole number"));
  CHECK_THROWS_WITH(options_with("max_iterations", "-1e10"), doctest::Contains("0 or more"));
  CHECK_THROWS_WITH(options_with("threads", "1e10"), doctest::Contains("from 1 to 64"));
  CHECK_THROWS_WITH(options_with("bound_push", "0.6"), doctest::Contains("at most 0.5"));
  CHECK_THROWS_WITH(options_with("mu_start", "0,1"), doctest::Contains("decimal comma"));
  CHECK_THROWS_WITH(options_with("mu_rule", "fast"),
                    doctest::Contains("one of adaptive, monotone"));
  CHECK_THROWS_WITH(options_with("tolerence", "1"),
                    "unknown option \"tolerence\"; the nearest is \"tolerance\"");
  CHECK_THROWS_WITH(options_with("max_it", "1"), doctest::Contains("\"max_iterations\""));
}

TEST_CASE("described values set the same options again") {
  const nadir::Options changed{.tolerance = 1.0 / 3, .method = nadir::Method::cg, .filter_size = 7};
  nadir::Options copy;
  for (const auto& option : nadir::describe_options(changed)) {
    nadir::set_option(copy, option.name, option.value);
  }
  CHECK(copy.tolerance == changed.tolerance);
  CHECK(copy.method == changed.method);
  CHECK(copy.filter_size == changed.filter_size);
}

TEST_CASE("check_options names a field that is out of range") {
  CHECK_NOTHROW(nadir::check_options({}));
  CHECK_THROWS_WITH_AS(nadir::check_options({.tolerance = NAN}), doctest::Contains("tolerance"),
                       std::invalid_argument);
  CHECK_THROWS_WITH(nadir::check_options({.filter_size = 0}), doctest::Contains("filter_size"));
  CHECK_THROWS_WITH(nadir::check_options({.method = static_cast<nadir::Method>(9)}),
                    doctest::Contains("method"));
  CHECK_THROWS_WITH(nadir::check_options({.preconditioner = nadir::Preconditioner::diagonal}),
                    doctest::Contains("method=cg, projection and slqp"));
}
