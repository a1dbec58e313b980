#include "nl/header.hpp"

#include <algorithm>
#include <bit>
#include <climits>
#include <stdexcept>

namespace nadir::nl {
namespace {

constexpr int kMostOptions = 9;
constexpr int kKindsOfInteger = 5;
constexpr int kKindsOfDefinition = 5;
/// The header calls little-endian IEEE arithmetic 1, big-endian 2, and writes 0 for "unstated".
constexpr int kForeignArithmetic = std::endian::native == std::endian::little ? 2 : 1;

int optional_count(Scanner& scanner, std::string_view what, int most = kLargestCount) {
  return scanner.has_field() ? scanner.count(what, most) : 0;
}

void read_ampl_options(Scanner& scanner, Header& header) {
  header.ampl_options.resize(optional_count(scanner, "the count of options", kMostOptions));
  for (int& option : header.ampl_options) option = scanner.integer("an option", INT_MIN, INT_MAX);
  while (scanner.has_field()) header.bound_tolerance = scanner.real();
  scanner.end_line();
}

void read_sizes(Scanner& scanner, Header& header) {
  header.variables = scanner.size("the number of variables");
  if (header.variables == 0) scanner.fail("the model has no variables");
  header.constraints = scanner.size("the number of constraints");
  header.objectives = scanner.size("the number of objectives");
  optional_count(scanner, "the number of ranges");
  optional_count(scanner, "the number of equalities");
  if (optional_count(scanner, "the number of logical constraints") > 0) {
    scanner.fail("the model has logical constraints, which nadir does not solve");
  }
  scanner.end_line();
}

void read_nonlinear_counts(Scanner& scanner, Header& header) {
  header.nonlinear_constraints =
      scanner.count("the number of nonlinear constraints", header.constraints);
  header.nonlinear_objectives =
      scanner.count("the number of nonlinear objectives", header.objectives);
  // The r segment says which constraints these are.
  while (scanner.has_field()) scanner.count("the number of complementarities");
  scanner.end_line();

  // Network constraints are counted apart: first the nonlinear ones, then the linear ones.
  header.nonlinear_constraints +=
      scanner.count("the number of network constraints", header.constraints);
  scanner.count("the number of network constraints", header.constraints);
  scanner.end_line();

  // The variables that are nonlinear in the constraints, in the objectives, and in both.
  do {
    const int count = scanner.count("the number of nonlinear variables", header.variables);
    header.nonlinear_variables = std::max(header.nonlinear_variables, count);
  } while (scanner.has_field());
  scanner.end_line();
}

}  // namespace

Header read_header(Scanner& scanner) {
  if (scanner.at_end()) throw std::runtime_error("the file is empty");
  const char format = scanner.key();
  if (format != 'g' && format != 'b') scanner.fail("an .nl file starts with g or b");
  Header header;
  read_ampl_options(scanner, header);
  read_sizes(scanner, header);
  read_nonlinear_counts(scanner, header);

  scanner.count("the number of network variables", header.variables);
  header.imported_functions = scanner.size("the number of imported functions");
  const int arithmetic = optional_count(scanner, "the kind of arithmetic", 2);
  header.takes_suffixes = optional_count(scanner, "the field of flags") % 2 == 1;
  scanner.end_line();

  for (int kind = 0; kind < kKindsOfInteger; ++kind) {
    header.integers += scanner.count("the number of integer variables", header.variables);
  }
  scanner.end_line();

  header.jacobian_entries = scanner.size("the number of nonzeros in the Jacobian");
  header.gradient_entries = scanner.size("the number of nonzeros in the gradients");
  scanner.end_line();

  scanner.count("the length of names");
  scanner.count("the length of names");
  scanner.end_line();

  for (int kind = 0; kind < kKindsOfDefinition; ++kind) {
    header.defined_variables += scanner.size("the number of defined variables");
  }
  if (format == 'b') {
    scanner.switch_to_binary(arithmetic == kForeignArithmetic);
  } else {
    scanner.end_line();
  }
  return header;
}

}  // namespace nadir::nl
