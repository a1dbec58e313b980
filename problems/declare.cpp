#include "problems/declare.hpp"

#include <stdexcept>
#include <string>

namespace nadir::problems {

void declare(Model& model, const Box& box, std::span<Variable> variables) {
  for (std::size_t i = 0; i < variables.size(); ++i) {
    const auto pick = [&](std::initializer_list<double> list, double otherwise) {
      if (list.size() == variables.size()) return list.begin()[i];
      if (list.size() > 1) throw std::invalid_argument("a Box has a list of the wrong length");
      return std::empty(list) ? otherwise : *list.begin();
    };
    variables[i] = model.variable({.lower = pick(box.lower, -infinity),
                                   .upper = pick(box.upper, infinity),
                                   .start = pick(box.start, 0),
                                   .name = 'x' + std::to_string(i + 1)});
  }
}

}  // namespace nadir::problems
