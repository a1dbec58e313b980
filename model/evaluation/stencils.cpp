#include "model/evaluation/stencils.hpp"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <unordered_map>
#include <utility>

#include "model/tape/simplifier.hpp"

namespace nadir::expressions {
namespace {

// With fewer instances, most lanes of a vector loop would be idle.
constexpr int kFewestInstances = 6;
// A larger cluster is unlikely to repeat, and its lanes would not fit in the processor's cache.
constexpr std::size_t kLargestCluster = 2000;
constexpr std::size_t kAnySize = std::numeric_limits<std::size_t>::max();

// A node whose operands are indices within its cluster, not places on the tape. A placeholder has
// no operands: it is a `variable`, or else a `parameter`, which stands for any constant.
struct LocalNode {
  Operation operation;
  int a = 0;
  int b = 0;

  bool operator==(const LocalNode&) const = default;
};

// A cluster's nodes in depth-first order. That order does not depend on how the tape was written,
// so two clusters have one stencil exactly if their signatures are equal.
struct Signature {
  std::vector<LocalNode> nodes;
  std::vector<int> roots;
  int differentiated = 0;

  bool operator==(const Signature&) const = default;
};

// Builds the signature of one cluster at a time.
class Tracer {
 public:
  explicit Tracer(const Formulas& formulas) : tape_(*formulas.tape), indices_(formulas.nodes) {
    const std::size_t room = std::min<std::size_t>(formulas.nodes, kLargestCluster);
    signature.nodes.reserve(room);
    for (std::vector<int>* list : {&placeholders, &places_, &stack_}) list->reserve(room);
  }

  void restart() {
    signature.nodes.clear();
    signature.roots.clear();
    signature.differentiated = 0;
    placeholders.clear();
    places_.clear();
    hash = 0;
    has_call = false;
  }

  // Appends `top` and the nodes beneath it that the signature lacks, and returns the index of
  // `top`. Gives kNoNode if the signature would have more than `most` nodes.
  int trace(int top, std::size_t most) {
    for (stack_.assign(1, top); !stack_.empty() && !is_traced(top);) {
      if (stack_.size() + places_.size() > most) return kNoNode;
      const int place = stack_.back();
      const Node& node = tape_[place];
      if (!is_ready(node.a)) {
        stack_.push_back(node.a);
      } else if (!is_ready(node.b)) {
        stack_.push_back(node.b);
      } else {
        const int a = index_of(node.a);
        append(place, {node.operation, a, node.b == node.a ? a : index_of(node.b)});
        has_call = has_call || node.operation == Operation::call;
        stack_.pop_back();
      }
    }
    return indices_[top];
  }

  Signature signature;
  std::vector<int> placeholders;  // For each, the place of the model's node that it stands for.
  std::uint64_t hash = 0;
  bool has_call = false;

 private:
  [[nodiscard]] bool is_placeholder(int place) const {
    const Node& node = tape_[place];
    return is_leaf(node.operation) || (tape_.is_constant(place) && !is_argument(node.operation));
  }
  [[nodiscard]] bool is_traced(int place) const {
    return indices_[place] < std::ssize(places_) && places_[indices_[place]] == place;
  }
  [[nodiscard]] bool is_ready(int place) const { return is_placeholder(place) || is_traced(place); }

  // Each use of a number is a placeholder of its own, since two numbers may be equal only by
  // chance.
  int index_of(int place) {
    const Operation operation = tape_[place].operation;
    if (operation == Operation::number || !is_traced(place)) {
      append(place, {operation == Operation::variable ? operation : Operation::parameter});
      placeholders.push_back(place);
    }
    return indices_[place];
  }

  void append(int place, LocalNode node) {
    constexpr int kWordBits = 64;
    indices_[place] = static_cast<int>(places_.size());
    places_.push_back(place);
    signature.nodes.push_back(node);
    hash = spread(spread(hash + node.a, kWordBits) + node.b, kWordBits) +
           static_cast<int>(node.operation);
  }

  const Tape& tape_;
  std::vector<int> indices_;  // By place. An entry is valid only if `places_` maps it back.
  std::vector<int> places_;   // By index in the signature.
  std::vector<int> stack_;
};

// The clusters that have one signature.
struct InstanceGroup {
  Signature signature;
  int instances = 0;
  std::vector<int> placeholders;
  std::vector<int> elements;
};

class RepeatFinder {
 public:
  RepeatFinder(const Terms& terms, Tracer& tracer) : terms_(terms), tracer_(tracer) {}

  std::vector<InstanceGroup> run() {
    const auto count = static_cast<int>(terms_.elements.size());
    if (count < kFewestInstances) return {};
    std::vector<int> followers(count, kNoNode);  // The next element of the same cluster.
    for (int element = count - 1; element >= 0; --element) {
      const int leader = terms_.leaders[element];
      if (leader != element) followers[element] = std::exchange(followers[leader], element);
    }
    std::vector<int> cluster;
    for (int leader = 0; leader < count; ++leader) {
      if (terms_.leaders[leader] != leader) continue;
      cluster.clear();
      for (int element = leader; element != kNoNode; element = followers[element])
        cluster.push_back(element);
      if (trace(cluster, kLargestCluster)) {
        add_instance(cluster);
      } else if (is_cheap_to_split(cluster)) {
        for (const int& element : cluster) {
          if (trace({&element, 1}, kLargestCluster)) add_instance({&element, 1});
        }
      }
    }
    std::erase_if(groups_,
                  [](const InstanceGroup& group) { return group.instances < kFewestInstances; });
    return std::move(groups_);
  }

 private:
  bool trace(std::span<const int> cluster, std::size_t most) {
    tracer_.restart();
    for (const int element : cluster) {
      tracer_.signature.roots.push_back(tracer_.trace(terms_.elements[element], most));
      if (tracer_.signature.roots.back() == kNoNode || tracer_.has_call) return false;
      if (element < terms_.differentiated) ++tracer_.signature.differentiated;
    }
    return true;
  }

  // Whether computing each element of a large cluster by itself costs at most kMostRepeats times
  // as much. The elements h * (f[k] + f[k + 1]) form one cluster, and apart compute each f twice.
  bool is_cheap_to_split(std::span<const int> cluster) {
    constexpr std::ptrdiff_t kMostRepeats = 3;
    if (std::ssize(cluster) < kFewestInstances || !trace(cluster, kAnySize)) return false;
    std::ptrdiff_t budget = kMostRepeats * std::ssize(tracer_.signature.nodes);
    return std::ranges::all_of(cluster, [&](const int& element) {
      if (!trace({&element, 1}, kLargestCluster)) return false;
      budget -= std::ssize(tracer_.signature.nodes);
      return budget >= 0;
    });
  }

  // Adds the cluster that was just traced to its group.
  void add_instance(std::span<const int> cluster) {
    InstanceGroup& group = traced_group();
    ++group.instances;
    const std::vector<int>& traced = tracer_.placeholders;
    group.placeholders.insert(group.placeholders.end(), traced.begin(), traced.end());
    group.elements.insert(group.elements.end(), cluster.begin(), cluster.end());
  }

  InstanceGroup& traced_group() {
    for (auto [match, end] = by_hash_.equal_range(tracer_.hash); match != end; ++match) {
      if (groups_[match->second].signature == tracer_.signature) return groups_[match->second];
    }
    by_hash_.emplace(tracer_.hash, groups_.size());
    return groups_.emplace_back(InstanceGroup{tracer_.signature, 0, {}, {}});
  }

  const Terms& terms_;
  Tracer& tracer_;
  std::vector<InstanceGroup> groups_;
  std::unordered_multimap<std::uint64_t, std::size_t> by_hash_;
};

// A number that is the same in all instances goes on the stencil's tape, and needs no placeholder.
Stencil make_stencil(const Tape& model, InstanceGroup group) {
  Stencil stencil;
  stencil.instances = group.instances;
  stencil.differentiated = group.signature.differentiated;
  stencil.elements = std::move(group.elements);
  Tape& tape = stencil.tape;
  const std::size_t width = group.placeholders.size() / group.instances;
  const auto is_common_number = [&](std::size_t placeholder) {
    const int place = group.placeholders[placeholder];
    if (model[place].operation != Operation::number) return false;
    while (placeholder < group.placeholders.size() && group.placeholders[placeholder] == place)
      placeholder += width;
    return placeholder >= group.placeholders.size();
  };

  std::vector<int> places;
  places.reserve(group.signature.nodes.size());
  std::vector<std::size_t> variables;
  std::vector<std::size_t> constants;
  variables.reserve(width);
  stencil.roots.reserve(group.signature.roots.size());
  std::size_t placeholder = 0;
  for (const auto [operation, a, b] : group.signature.nodes) {
    if (operation == Operation::variable) {
      places.push_back(tape.leaf(operation, stencil.variables++));
      variables.push_back(placeholder++);
    } else if (operation != Operation::parameter) {
      const bool by_placeholder =
          operation == Operation::scale && tape[places[b]].operation != Operation::number;
      places.push_back(
          tape.share(by_placeholder ? Operation::multiply : operation, places[a], places[b]));
    } else if (is_common_number(placeholder)) {
      places.push_back(tape.number(model[group.placeholders[placeholder++]].number()));
    } else {
      places.push_back(tape.leaf(operation, stencil.constants++));
      constants.push_back(placeholder++);
    }
  }
  for (const int root : group.signature.roots) stencil.roots.push_back(places[root]);

  stencil.variable_indices.reserve(variables.size() * group.instances);
  stencil.constant_places.reserve(constants.size() * group.instances);
  for (std::size_t first = 0; first < group.placeholders.size(); first += width) {
    for (const std::size_t k : variables)
      stencil.variable_indices.push_back(model[group.placeholders[first + k]].a);
    for (const std::size_t k : constants)
      stencil.constant_places.push_back(group.placeholders[first + k]);
  }
  return stencil;
}

// The stencil of the elements that do not repeat, with a root for each use of one in a row.
Stencil trace_leftovers(const Tape& model, const Terms& terms, const std::vector<bool>& is_covered,
                        Tracer& tracer) {
  tracer.restart();
  tracer.signature.roots.reserve(terms.elements.size());
  for (const int element : terms.nonlinear.columns) {
    if (is_covered[element]) continue;
    tracer.signature.roots.push_back(tracer.trace(terms.elements[element], kAnySize));
  }
  Stencil stencil =
      make_stencil(model, {std::move(tracer.signature), 1, std::move(tracer.placeholders), {}});
  for (const SharedFunction& function : model.functions()) stencil.tape.declare(function);
  return stencil;
}

// Replaces the roots of `leftovers` by their weighted sum in each row, which becomes a new element.
void add_up_leftovers(int functions, const std::vector<bool>& is_covered, Stencil& leftovers,
                      Terms& terms) {
  const std::vector<int> uses = std::exchange(leftovers.roots, {});
  const Sums old = std::exchange(terms.nonlinear, {});
  Simplifier write(&leftovers.tape);
  auto use = uses.begin();
  for (int row = 0; row < old.rows(); ++row) {
    Operand share;
    for (int k = old.starts[row]; k < old.starts[row + 1]; ++k) {
      if (is_covered[old.columns[k]]) {
        terms.nonlinear.add(old.columns[k], old.coefficients[k]);
      } else {
        share = write.add(share, write.multiply({*use++}, Operand::of(old.coefficients[k])));
      }
    }
    if (!share.is(0)) {
      leftovers.roots.push_back(write.place(share));
      leftovers.elements.push_back(static_cast<int>(terms.elements.size()));
      if (row < functions) ++leftovers.differentiated;
      terms.elements.push_back(kNoNode);
      terms.nonlinear.add(leftovers.elements.back(), 1);
    }
    terms.nonlinear.end_row();
  }
}

}  // namespace

std::vector<Stencil> find_stencils(const Formulas& formulas, Terms& terms) {
  Tracer tracer(formulas);
  std::vector<Stencil> stencils;
  std::vector<bool> is_covered(terms.elements.size());
  for (InstanceGroup& group : RepeatFinder(terms, tracer).run()) {
    for (const int element : group.elements) is_covered[element] = true;
    stencils.push_back(make_stencil(*formulas.tape, std::move(group)));
  }
  if (std::find(is_covered.begin(), is_covered.end(), false) != is_covered.end()) {
    stencils.push_back(trace_leftovers(*formulas.tape, terms, is_covered, tracer));
    add_up_leftovers(static_cast<int>(formulas.roots.size()), is_covered, stencils.back(), terms);
  }
  return stencils;
}

}  // namespace nadir::expressions
