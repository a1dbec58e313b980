// The segments of an .nl file that guide a solve: the start, its multipliers, and the suffixes.
#pragma once

#include <string_view>
#include <vector>

#include "nl/read.hpp"
#include "nl/scanner.hpp"

namespace nadir::nl {

class HintReader {
 public:
  HintReader(Scanner& scanner, File& file) : scanner_(scanner), file_(file), header_(file.header) {}

  // The rest of an x, a d and an S segment.
  void read_start();
  void read_multipliers();
  void read_suffix();

  /// Sets the multipliers and the constraints' factors. Call it once the model has its constraints.
  void apply() const;

 private:
  template <class Take>
  void indexed_values(int lines, int end, bool whole, const Take& take);
  void scaling_factor(int items, int index, double factor);
  void variable_suffix(std::string_view name, int index, double value);

  Scanner& scanner_;
  File& file_;
  const Header& header_;
  std::vector<double> multipliers_;
  std::vector<double> bound_multipliers_;
  std::vector<double> factors_;
};

}  // namespace nadir::nl
