// The formulas of a model, as one flat list in which operands come before their uses.
#pragma once

#include <array>
#include <bit>
#include <bitset>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <nadir/model.hpp>
#include <span>
#include <unordered_map>
#include <vector>

#include "model/tape/buffer.hpp"
#include "model/tape/operations.hpp"

namespace nadir::expressions {

inline constexpr int kNoNode = -1;

/// How a formula depends on the variables. Parameters count as constants.
enum class Degree : std::uint8_t { constant, linear, nonlinear };

/// `a` and `b` are the operands' places on the tape, and are equal for a function of one operand.
/// A variable or a parameter has its index in `a`, and a number has its bits in both.
struct Node {
  static constexpr int kOperationBits = 6;
  static constexpr int kReachBits = 24;

  Operation operation : kOperationBits;
  Degree degree : 2;
  /// The distance to the first node whose later operand is this one, so that share() can find that
  /// node without hashing. 0 if there is none, or if the distance does not fit.
  unsigned to_first_user : kReachBits;
  int a;
  int b;

  [[nodiscard]] double number() const { return std::bit_cast<double>(std::array{a, b}); }
};

/// Fibonacci hashing: the top `bits` bits of the key times 2^64 over the golden ratio.
constexpr std::size_t spread(std::uint64_t key, int bits) {
  constexpr std::uint64_t kGolden = 0x9E3779B97F4A7C15;
  return ((key ^ (key >> 29)) * kGolden) >> (64 - bits);
}

/// A constant times a varying formula, or such a formula over a constant.
struct Multiple {
  int factor = kNoNode;  ///< The place of the constant.
  int rest = kNoNode;
  bool divides = false;

  explicit operator bool() const { return rest != kNoNode; }
  /// The number that multiplies `rest`, from the value of `factor`.
  [[nodiscard]] double coefficient(double value) const { return divides ? 1 / value : value; }
};

using SharedFunction = std::shared_ptr<const FunctionDefinition>;

/// It only grows, so a place keeps its meaning.
class Tape {
 public:
  // Each returns a place. All but `leaf` give that of an equal node if there is one.
  int leaf(Operation operation, int index);
  int number(double value);
  int share(Operation operation, int a, int b);
  int call(const SharedFunction& function, std::span<const int> arguments);
  /// Starts to load the memory that number(value) will read, which a large table has out of cache.
  void prefetch_number(double value) const;
  /// Frees the table of equal nodes. A later node may then repeat an earlier one.
  void forget_index();
  /// The index of a function, which a `call` node holds as a number.
  int declare(const SharedFunction& function);

  [[nodiscard]] const Node& operator[](int place) const { return nodes_[place]; }
  [[nodiscard]] int size() const { return static_cast<int>(nodes_.size()); }
  [[nodiscard]] bool contains(Operation operation) const {
    return operations_[static_cast<std::size_t>(operation)];
  }
  [[nodiscard]] bool is_constant(int place) const {
    return nodes_[place].degree == Degree::constant;
  }
  /// False for any other node.
  [[nodiscard, gnu::always_inline]] Multiple as_multiple(const Node& node) const {
    const bool divides = node.operation == Operation::divide;
    if (!divides && node.operation != Operation::scale && node.operation != Operation::multiply)
      return {};
    if (is_constant(node.a) == is_constant(node.b)) return {};
    if (is_constant(node.b)) return {node.b, node.a, divides};
    return divides ? Multiple{} : Multiple{node.a, node.b};
  }

  [[nodiscard]] const std::vector<SharedFunction>& functions() const { return functions_; }
  [[nodiscard]] const FunctionDefinition& function_of(const Node& call) const;
  [[nodiscard]] std::vector<int> arguments_of(const Node& call) const;

 private:
  static constexpr int kFirstBits = 6;

  struct Bucket {
    int place = kNoNode;
    std::uint32_t hash = 0;
  };

  int append(Operation operation, Degree degree, int a, int b);
  int append_operation(Operation operation, int a, int b);
  Bucket& bucket(Operation operation, int a, int b);
  void grow_table();

  Buffer<Node> nodes_;
  std::bitset<static_cast<std::size_t>(kLastOperation) + 1> operations_;
  // Most nodes have one user, which `to_first_user` finds in memory that was just touched. This
  // table holds the further users and the numbers. It probes linearly, and is at most half full.
  int bits_ = kFirstBits;
  std::vector<Bucket> table_ = std::vector<Bucket>(std::size_t{1} << kFirstBits);
  std::size_t hashed_ = 0;
  std::vector<SharedFunction> functions_;
  std::unordered_map<const FunctionDefinition*, int> function_indices_;
};

/// The functions of a problem, on a tape that may hold other formulas too.
struct Formulas {
  const Tape* tape = nullptr;
  int nodes = 0;  ///< The functions lie within this many leading nodes.
  int variables = 0;
  int parameters = 0;
  std::vector<int> roots;  ///< The objective, then the constraints.

  [[nodiscard]] int constraints() const { return static_cast<int>(roots.size()) - 1; }
  /// For each node, the first function that uses it, or kNoNode.
  [[nodiscard]] std::vector<int> first_functions() const;
};

}  // namespace nadir::expressions
