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

// A node whose operands are counted within its cluster. A blank has no operands: it is a
// `variable`, or else a `parameter`, which stands for any constant.
struct Link {
  Operation operation;
  int a = 0;
  int b = 0;

  bool operator==(const Link&) const = default;
};

// Clusters of one form have equal outlines, since these follow the formulas and not the tape.
struct Outline {
  std::vector<Link> links;
  std::vector<int> roots;
  int differentiated = 0;

  bool operator==(const Outline&) const = default;
};

class Tracer {
 public:
  explicit Tracer(const Formulas& formulas) : tape_(*formulas.tape), links_at_(formulas.nodes) {}

  void restart() {
    outline.links.clear();
    outline.roots.clear();
    outline.differentiated = 0;
    blanks.clear();
    places_.clear();
    hash = 0;
    has_call = false;
  }

  // Adds what is new beneath `top`, and returns its link. Gives kNoNode beyond `most` links.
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
        const int a = link_of(node.a);
        append(place, {node.operation, a, node.b == node.a ? a : link_of(node.b)});
        has_call = has_call || node.operation == Operation::call;
        stack_.pop_back();
      }
    }
    return links_at_[top];
  }

  Outline outline;
  std::vector<int> blanks;  // The place of what fills each.
  std::uint64_t hash = 0;
  bool has_call = false;

 private:
  [[nodiscard]] bool is_blank(int place) const {
    const Node& node = tape_[place];
    return is_leaf(node.operation) || (tape_.is_constant(place) && !is_argument(node.operation));
  }
  [[nodiscard]] bool is_traced(int place) const {
    return links_at_[place] < std::ssize(places_) && places_[links_at_[place]] == place;
  }
  [[nodiscard]] bool is_ready(int place) const { return is_blank(place) || is_traced(place); }

  // Each use of a number is a blank of its own, since two numbers may be equal only by chance.
  int link_of(int place) {
    const Operation operation = tape_[place].operation;
    if (operation == Operation::number || !is_traced(place)) {
      append(place, {operation == Operation::variable ? operation : Operation::parameter});
      blanks.push_back(place);
    }
    return links_at_[place];
  }

  void append(int place, Link link) {
    constexpr int kWordBits = 64;
    links_at_[place] = static_cast<int>(places_.size());
    places_.push_back(place);
    outline.links.push_back(link);
    hash = spread(spread(hash + link.a, kWordBits) + link.b, kWordBits) +
           static_cast<int>(link.operation);
  }

  const Tape& tape_;
  std::vector<int> links_at_;  // For each node. Valid only where `places_` points back.
  std::vector<int> places_;    // For each link.
  std::vector<int> stack_;
};

// The clusters that have one outline.
struct Family {
  Outline outline;
  int instances = 0;
  std::vector<int> blanks;
  std::vector<int> elements;
};

class FamilyFinder {
 public:
  FamilyFinder(const Terms& terms, Tracer& tracer) : terms_(terms), tracer_(tracer) {}

  std::vector<Family> run() {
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
        enrol(cluster);
      } else if (is_loosely_knit(cluster)) {
        for (const int& element : cluster) {
          if (trace({&element, 1}, kLargestCluster)) enrol({&element, 1});
        }
      }
    }
    std::erase_if(families_,
                  [](const Family& family) { return family.instances < kFewestInstances; });
    return std::move(families_);
  }

 private:
  bool trace(std::span<const int> cluster, std::size_t most) {
    tracer_.restart();
    for (const int element : cluster) {
      tracer_.outline.roots.push_back(tracer_.trace(terms_.elements[element], most));
      if (tracer_.outline.roots.back() == kNoNode || tracer_.has_call) return false;
      if (element < terms_.differentiated) ++tracer_.outline.differentiated;
    }
    return true;
  }

  // Whether the elements of a large cluster share so little that each can be computed by itself.
  // So it is in a chain such as h * (f[k] + f[k + 1]), which then computes each f twice.
  bool is_loosely_knit(std::span<const int> cluster) {
    constexpr std::ptrdiff_t kMostRepeats = 3;
    if (std::ssize(cluster) < kFewestInstances || !trace(cluster, kAnySize)) return false;
    std::ptrdiff_t budget = kMostRepeats * std::ssize(tracer_.outline.links);
    return std::ranges::all_of(cluster, [&](const int& element) {
      if (!trace({&element, 1}, kLargestCluster)) return false;
      budget -= std::ssize(tracer_.outline.links);
      return budget >= 0;
    });
  }

  // Adds the cluster that was just traced to its family.
  void enrol(std::span<const int> cluster) {
    Family& family = traced_family();
    ++family.instances;
    for (const int blank : tracer_.blanks) family.blanks.push_back(blank);
    for (const int element : cluster) family.elements.push_back(element);
  }

  Family& traced_family() {
    for (auto [match, end] = by_hash_.equal_range(tracer_.hash); match != end; ++match) {
      if (families_[match->second].outline == tracer_.outline) return families_[match->second];
    }
    by_hash_.emplace(tracer_.hash, families_.size());
    return families_.emplace_back(Family{tracer_.outline, 0, {}, {}});
  }

  const Terms& terms_;
  Tracer& tracer_;
  std::vector<Family> families_;
  std::unordered_multimap<std::uint64_t, std::size_t> by_hash_;
};

// A number that is the same in all instances goes on the stencil's tape, and leaves no blank.
Stencil make_stencil(const Tape& model, Family family) {
  Stencil stencil;
  stencil.instances = family.instances;
  stencil.differentiated = family.outline.differentiated;
  stencil.elements = std::move(family.elements);
  Tape& tape = stencil.tape;
  const std::size_t width = family.blanks.size() / family.instances;
  const auto is_common_number = [&](std::size_t blank) {
    const int place = family.blanks[blank];
    if (model[place].operation != Operation::number) return false;
    while (blank < family.blanks.size() && family.blanks[blank] == place) blank += width;
    return blank >= family.blanks.size();
  };

  std::vector<int> places;
  places.reserve(family.outline.links.size());
  std::vector<std::size_t> variables;
  std::vector<std::size_t> constants;
  std::size_t blank = 0;
  for (const auto [operation, a, b] : family.outline.links) {
    if (operation == Operation::variable) {
      places.push_back(tape.leaf(operation, stencil.variables++));
      variables.push_back(blank++);
    } else if (operation != Operation::parameter) {
      const bool by_blank =
          operation == Operation::scale && tape[places[b]].operation != Operation::number;
      places.push_back(
          tape.share(by_blank ? Operation::multiply : operation, places[a], places[b]));
    } else if (is_common_number(blank)) {
      places.push_back(tape.number(model[family.blanks[blank++]].number()));
    } else {
      places.push_back(tape.leaf(operation, stencil.constants++));
      constants.push_back(blank++);
    }
  }
  for (const int root : family.outline.roots) stencil.roots.push_back(places[root]);

  stencil.variable_indices.reserve(variables.size() * family.instances);
  stencil.constant_places.reserve(constants.size() * family.instances);
  for (std::size_t first = 0; first < family.blanks.size(); first += width) {
    for (const std::size_t k : variables)
      stencil.variable_indices.push_back(model[family.blanks[first + k]].a);
    for (const std::size_t k : constants)
      stencil.constant_places.push_back(family.blanks[first + k]);
  }
  return stencil;
}

// A stencil with a root for each use of an element that is not covered yet.
Stencil trace_leftovers(const Tape& model, const Terms& terms, const std::vector<bool>& is_covered,
                        Tracer& tracer) {
  tracer.restart();
  for (const int element : terms.nonlinear.columns) {
    if (is_covered[element]) continue;
    tracer.outline.roots.push_back(tracer.trace(terms.elements[element], kAnySize));
  }
  Stencil stencil =
      make_stencil(model, {std::move(tracer.outline), 1, std::move(tracer.blanks), {}});
  for (const SharedFunction& function : model.functions()) stencil.tape.declare(function);
  return stencil;
}

// Replaces those roots by their sum in each row, and gives the row that sum as a new element.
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
  for (Family& family : FamilyFinder(terms, tracer).run()) {
    for (const int element : family.elements) is_covered[element] = true;
    stencils.push_back(make_stencil(*formulas.tape, std::move(family)));
  }
  if (std::find(is_covered.begin(), is_covered.end(), false) != is_covered.end()) {
    stencils.push_back(trace_leftovers(*formulas.tape, terms, is_covered, tracer));
    add_up_leftovers(static_cast<int>(formulas.roots.size()), is_covered, stencils.back(), terms);
  }
  return stencils;
}

}  // namespace nadir::expressions
