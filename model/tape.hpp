// The formulas of a model, as one flat list in which operands come before their uses.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "model/operations.hpp"

namespace nadir::expressions {

/// `a` and `b` are the operands' places on the tape, and are equal for a function of one operand.
/// A variable or a parameter has its index in `a`, and a number has its bits in both.
struct Node {
  Operation operation = Operation::number;
  int a = 0;
  int b = 0;

  [[nodiscard]] double number() const { return std::bit_cast<double>(std::array{a, b}); }
  bool operator==(const Node&) const = default;
};

/// Fibonacci hashing: the top `bits` bits of the key times 2^64 over the golden ratio.
constexpr std::size_t spread(std::uint64_t key, int bits) {
  constexpr std::uint64_t kGolden = 0x9E3779B97F4A7C15;
  return ((key ^ (key >> 29)) * kGolden) >> (64 - bits);
}

class Tape {
 public:
  /// Each returns a place. `share` and `number` give that of an equal node if there is one.
  int append(const Node& node);
  int share(const Node& node);
  int number(double value);

  [[nodiscard]] const Node& operator[](int place) const { return nodes_[place]; }
  [[nodiscard]] int size() const { return static_cast<int>(nodes_.size()); }

 private:
  static constexpr int kFirstBits = 7;
  static constexpr int kEmpty = -1;

  int& bucket(const Node& node);
  void grow_table();

  std::vector<Node> nodes_;
  // Open addressing with linear probing, at most half full.
  int bits_ = kFirstBits;
  std::vector<int> table_ = std::vector<int>(std::size_t{1} << kFirstBits, kEmpty);
  std::size_t shared_ = 0;
};

}  // namespace nadir::expressions
