#include "model/tape.hpp"

#include <limits>
#include <stdexcept>

namespace nadir::expressions {

int Tape::append(const Node& node) {
  if (size() == std::numeric_limits<int>::max()) {
    throw std::length_error("the model has more than 2^31 operations");
  }
  nodes_.push_back(node);
  return size() - 1;
}

int Tape::share(const Node& node) {
  if (2 * shared_ >= table_.size()) grow_table();
  int& place = bucket(node);
  if (place == kEmpty) {
    place = append(node);
    ++shared_;
  }
  return place;
}

int Tape::number(double value) {
  const auto [a, b] = std::bit_cast<std::array<int, 2>>(value);
  return share({Operation::number, a, b});
}

int& Tape::bucket(const Node& node) {
  const auto operands = std::bit_cast<std::uint64_t>(std::array{node.a, node.b});
  const auto operation = static_cast<std::uint64_t>(node.operation);
  std::size_t index = spread(operands ^ std::rotr(operation, 8), bits_);
  while (table_[index] != kEmpty && nodes_[table_[index]] != node) {
    index = (index + 1) & (table_.size() - 1);
  }
  return table_[index];
}

void Tape::grow_table() {
  table_.assign(2 * table_.size(), kEmpty);
  ++bits_;
  for (int place = 0; place < size(); ++place) {
    const Node& node = nodes_[place];
    if (node.operation == Operation::number || !is_leaf(node.operation)) bucket(node) = place;
  }
}

}  // namespace nadir::expressions
