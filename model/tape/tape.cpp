#include "model/tape/tape.hpp"

#include <algorithm>
#include <limits>
#include <stdexcept>
#include <utility>

namespace nadir::expressions {
namespace {

constexpr int kHashBits = 32;
static_assert(sizeof(Node) == 3 * sizeof(int));
static_assert(static_cast<int>(kLastOperation) < 1 << Node::kOperationBits);

bool matches(const Node& node, Operation operation, int a, int b) {
  return node.operation == operation && node.a == a && node.b == b;
}

std::uint32_t hash_of(Operation operation, int a, int b) {
  const auto operands = std::bit_cast<std::uint64_t>(std::array{a, b});
  const auto key = operands ^ std::rotr(static_cast<std::uint64_t>(operation), 8);
  return static_cast<std::uint32_t>(spread(key, kHashBits));
}

Degree degree_of(Operation operation, Degree a, Degree b) {
  const Degree higher = std::max(a, b);
  const bool has_constant_factor =
      (operation == Operation::multiply && std::min(a, b) == Degree::constant) ||
      (operation == Operation::divide && b == Degree::constant);
  if (is_linear(operation) || has_constant_factor || higher == Degree::constant) return higher;
  return Degree::nonlinear;
}

}  // namespace

int Tape::append(Operation operation, Degree degree, int a, int b) {
  if (size() == std::numeric_limits<int>::max()) {
    throw std::length_error("the model has more than 2^31 operations");
  }
  nodes_.push_back(Node{operation, degree, 0, a, b});
  operations_[static_cast<std::size_t>(operation)] = true;
  return size() - 1;
}

int Tape::append_operation(Operation operation, int a, int b) {
  return append(operation, degree_of(operation, nodes_[a].degree, nodes_[b].degree), a, b);
}

int Tape::leaf(Operation operation, int index) {
  return append(operation, operation == Operation::variable ? Degree::linear : Degree::constant,
                index, 0);
}

int Tape::number(double value) {
  const auto [a, b] = std::bit_cast<std::array<int, 2>>(value);
  Bucket& found = bucket(Operation::number, a, b);
  if (found.place == kNoNode) found.place = append(Operation::number, Degree::constant, a, b);
  return found.place;
}

void Tape::prefetch_number(double value) const {
  const auto [a, b] = std::bit_cast<std::array<int, 2>>(value);
  __builtin_prefetch(&table_[hash_of(Operation::number, a, b) >> (kHashBits - bits_)]);
}

int Tape::share(Operation operation, int a, int b) {
  const int later = std::max(a, b);
  if (const int ahead = nodes_[later].to_first_user; ahead > 0) {
    if (matches(nodes_[later + ahead], operation, a, b)) return later + ahead;
  } else if (const int distance = size() - later; distance < 1 << Node::kReachBits) {
    nodes_[later].to_first_user = distance;
    return append_operation(operation, a, b);
  }
  Bucket& found = bucket(operation, a, b);
  if (found.place == kNoNode) found.place = append_operation(operation, a, b);
  return found.place;
}

// The bucket of an equal node, or else an empty one that the caller fills.
Tape::Bucket& Tape::bucket(Operation operation, int a, int b) {
  if (2 * hashed_ >= table_.size()) grow_table();
  const std::uint32_t hash = hash_of(operation, a, b);
  for (std::size_t index = hash >> (kHashBits - bits_);; ++index) {
    Bucket& candidate = table_[index & (table_.size() - 1)];
    if (candidate.place == kNoNode) {
      ++hashed_;
      candidate.hash = hash;
      return candidate;
    }
    if (candidate.hash == hash && matches(nodes_[candidate.place], operation, a, b)) {
      return candidate;
    }
  }
}

void Tape::grow_table() {
  const std::vector<Bucket> old = std::exchange(table_, std::vector<Bucket>(2 * table_.size()));
  ++bits_;
  for (const Bucket& entry : old) {
    if (entry.place == kNoNode) continue;
    std::size_t index = entry.hash >> (kHashBits - bits_);
    while (table_[index].place != kNoNode) index = (index + 1) & (table_.size() - 1);
    table_[index] = entry;
  }
}

void Tape::forget_index() {
  bits_ = kFirstBits;
  table_ = std::vector<Bucket>(std::size_t{1} << kFirstBits);
  hashed_ = 0;
}

int Tape::declare(const SharedFunction& function) {
  const auto [entry, is_new] = function_indices_.emplace(function.get(), functions_.size());
  if (is_new) functions_.push_back(function);
  return entry->second;
}

int Tape::call(const SharedFunction& function, std::span<const int> arguments) {
  int chain = share(Operation::first_argument, arguments.front(), arguments.front());
  for (const int argument : arguments.subspan(1)) {
    chain = share(Operation::argument, chain, argument);
  }
  return share(Operation::call, chain, number(declare(function)));
}

const FunctionDefinition& Tape::function_of(const Node& call) const {
  return *functions_[static_cast<std::size_t>(nodes_[call.b].number())];
}

std::vector<int> Tape::arguments_of(const Node& call) const {
  std::vector<int> arguments;
  for (const Node* link = &nodes_[call.a];; link = &nodes_[link->a]) {
    arguments.push_back(link->b);
    if (link->operation == Operation::first_argument) break;
  }
  std::ranges::reverse(arguments);
  return arguments;
}

std::vector<int> Formulas::first_functions() const {
  std::vector<int> functions(nodes, kNoNode);
  const auto claim = [&](int place, int function) {
    if (functions[place] == kNoNode || function < functions[place]) functions[place] = function;
  };
  for (int function = 0; function < std::ssize(roots); ++function) claim(roots[function], function);
  for (int place = nodes - 1; place >= 0; --place) {
    const Node& node = (*tape)[place];
    if (functions[place] == kNoNode || is_leaf(node.operation)) continue;
    claim(node.a, functions[place]);
    claim(node.b, functions[place]);
  }
  return functions;
}

}  // namespace nadir::expressions
