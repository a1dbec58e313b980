#include "model/evaluation/evaluator.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

#include "model/code/coder.hpp"

namespace nadir::expressions {

Evaluator::Evaluator(const Formulas& formulas, std::span<const int> residuals, Derivatives order)
    : variables_(formulas.variables) {
  Terms terms = split_into_terms(formulas, residuals);
  std::vector<Stencil> stencils = find_stencils(formulas, terms);
  nonlinear_ = std::move(terms.nonlinear);
  constant_terms_ = std::move(terms.constants);
  offsets_.resize(formulas.roots.size());

  std::vector<Origin> origins(terms.elements.size());
  add_batches(stencils, order, origins);
  allot_lists(origins, formulas.nodes);
  plan_first_derivatives(terms.linear, stencils, origins);
  if (order >= Derivatives::second) plan_hessian();
  for (int& column : nonlinear_.columns) {
    const auto [member, instance, root] = origins[column];
    column = static_cast<int>(members_[member].first_value +
                              members_[member].batch.position(Derivatives::none, instance, root));
  }
  inputs_.numbers.resize(variables_ + constants_.size());
  inputs_.is_fixed.resize(variables_);
}

void Evaluator::add_batches(std::span<const Stencil> stencils, Derivatives order,
                            std::span<Origin> origins) {
  members_.reserve(stencils.size());
  for (const Stencil& stencil : stencils) {
    auto element = stencil.elements.begin();
    for (int instance = 0; instance < stencil.instances; ++instance) {
      for (int root = 0; root < std::ssize(stencil.roots); ++root) {
        origins[*element++] = {static_cast<int>(members_.size()), instance, root};
      }
    }
    const int first_constant = variables_ + static_cast<int>(constants_.size());
    constants_.insert(constants_.end(), stencil.constant_places.begin(),
                      stencil.constant_places.end());
    members_.push_back({Batch(stencil, first_constant, order)});
  }
}

// Gives each batch its part of the lists, unless those would not fit.
void Evaluator::allot_lists(std::span<const Origin> origins, int operations) {
  std::size_t values = 0;
  std::size_t partials = 0;
  std::size_t targets = 0;
  for (Member& member : members_) {
    member.first_value = values;
    member.first_partial = partials;
    member.first_target = targets;
    values += member.batch.size(Derivatives::none);
    partials += member.batch.size(Derivatives::first);
    targets += member.batch.size(Derivatives::second);
  }
  std::int64_t products = 0;
  for (const int element : nonlinear_.columns) {
    const auto [first, last] =
        members_[origins[element].member].batch.partials_of(origins[element].root);
    products += last - first;
  }
  check_products(products, operations, "Jacobian");
  check_products(static_cast<std::int64_t>(targets), operations, "Hessian");
  values_.resize(values);
  partials_.resize(partials);
  hessian_targets_.resize(targets);
}

void Evaluator::plan_first_derivatives(const Sums& linear, std::span<const Stencil> stencils,
                                       std::span<const Origin> origins) {
  // A product's target is a variable at first, and in the Jacobian then becomes its position.
  const auto list_products = [&](int row, Buffer<Product>& products) {
    const std::size_t first = products.size();
    for (int term = nonlinear_.starts[row]; term < nonlinear_.starts[row + 1]; ++term) {
      const auto [index, instance, root] = origins[nonlinear_.columns[term]];
      const Member& member = members_[index];
      const Stencil& stencil = stencils[index];
      for (auto [k, last] = member.batch.partials_of(root); k < last; ++k) {
        const int placeholder = member.batch.program().jacobian.pattern[k].column;
        const std::size_t source =
            member.first_partial + member.batch.position(Derivatives::first, instance, k);
        products.push_back({stencil.variable_indices[instance * stencil.variables + placeholder],
                            static_cast<int>(source), nonlinear_.coefficients[term]});
      }
    }
    return std::span(products.begin() + first, products.end());
  };

  list_products(0, gradient_products_);
  for (int k = 0; k < linear.starts[1]; ++k)
    objective_.add(linear.columns[k], linear.coefficients[k]);
  objective_.end_row();

  RowWriter writer(linear_, variables_);
  for (int row = 1; row < linear.rows(); ++row) {
    const std::span<Product> products = list_products(row, jacobian_products_);
    for (const Product& product : products) writer.insert(product.target);
    for (int k = linear.starts[row]; k < linear.starts[row + 1]; ++k)
      writer.insert(linear.columns[k]);
    writer.end_row();
    for (Product& product : products) product.target = writer.position(product.target);
    linear_.coefficients.append(linear_.size() - linear_.coefficients.size(), 0);
    for (int k = linear.starts[row]; k < linear.starts[row + 1]; ++k) {
      linear_.coefficients[writer.position(linear.columns[k])] += linear.coefficients[k];
    }
  }
}

void Evaluator::plan_hessian() {
  std::vector<Entry> entries;
  entries.reserve(hessian_targets_.size());
  for (const Member& member : members_) member.batch.list_hessian_entries(entries);
  hessian_pattern_ = merge_entries(entries, variables_, hessian_targets_);
  weights_.resize(values_.size());
}

void Evaluator::begin_solve(Interpreter& constants, const Items& variables) {
  known_ = Known::nothing;
  for (int j = 0; j < variables_; ++j) inputs_.is_fixed[j] = variables.is_fixed(j) ? 1 : 0;
  auto number = inputs_.numbers.begin() + variables_;
  for (const int place : constants_) *number++ = constants(place);
  std::ranges::fill(offsets_, 0);
  for (const ConstantTerm& term : constant_terms_)
    offsets_[term.function] += term.coefficient * constants(term.place);
  for (Member& member : members_) member.batch.begin_solve();
}

void Evaluator::move_to(Input x) {
  double* const held = inputs_.numbers.data();
  // By bits, since 0 and -0 can give different values.
  if (known_ != Known::nothing && (x.empty() || std::memcmp(held, x.data(), x.size_bytes()) == 0)) {
    return;
  }
  known_ = Known::nothing;  // The user's function may throw.
  std::ranges::copy(x, held);
  for (Member& member : members_) member.batch.values(inputs_, values_.data() + member.first_value);
  known_ = Known::values;
}

double Evaluator::objective() const {
  return objective_.value(0, inputs_.numbers.data()) + offsets_[0] +
         nonlinear_.value(0, values_.data());
}

void Evaluator::constraints(Output values) const {
  for (int i = 0; i < linear_.rows(); ++i) {
    values[i] = linear_.value(i, inputs_.numbers.data()) + offsets_[i + 1] +
                nonlinear_.value(i + 1, values_.data());
  }
}

double Evaluator::residual(int index) const {
  return nonlinear_.value(1 + linear_.rows() + index, values_.data());
}

void Evaluator::gradient(Output values) {
  std::ranges::fill(values, 0);
  objective_.spread(0, 1, values.data());
  add_products(gradient_products_, values);
}

void Evaluator::jacobian(Output values) {
  std::ranges::copy(linear_.coefficients, values.begin());
  add_products(jacobian_products_, values);
}

void Evaluator::differentiate() {
  if (known_ == Known::derivatives) return;
  for (Member& member : members_)
    member.batch.jacobian(inputs_, partials_.data() + member.first_partial);
  known_ = Known::derivatives;
}

void Evaluator::add_products(const Buffer<Product>& products, Output derivatives) {
  differentiate();
  for (const auto [target, source, coefficient] : products) {
    derivatives[target] += coefficient * partials_[source];
  }
}

void Evaluator::hessian(double objective_weight, Input weights, Input residual_weights,
                        Output values) {
  differentiate();
  std::ranges::fill(weights_, 0);
  int row = 0;
  for (const Input row_weights : {Input(&objective_weight, 1), weights, residual_weights}) {
    for (const double weight : row_weights) nonlinear_.spread(row++, weight, weights_.data());
  }
  std::ranges::fill(values, 0);
  for (Member& member : members_) {
    member.batch.add_hessian(inputs_, weights_.data() + member.first_value,
                             hessian_targets_.data() + member.first_target, values.data());
  }
}

}  // namespace nadir::expressions
