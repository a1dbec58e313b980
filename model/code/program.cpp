#include "model/code/program.hpp"

#include <utility>

#include "model/code/coder.hpp"
#include "model/code/hessian.hpp"

namespace nadir::expressions {

Program compile(const Formulas& formulas, int differentiated, Derivatives order) {
  Program program;
  Coder coder(program.code);
  Graph graph = emit_values(formulas, coder, program.values);
  if (order == Derivatives::second) {
    program.first_weight = coder.allocate(Stage::weights, static_cast<int>(graph.functions.size()));
    program.hessian = emit_hessian(graph, program.first_weight, coder);
  }
  if (order != Derivatives::none) {
    graph.functions.resize(differentiated);
    program.jacobian = emit_jacobian(std::move(graph), coder);
  }
  return program;
}

}  // namespace nadir::expressions
