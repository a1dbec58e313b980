#include "model/archive.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <nadir/solver.hpp>
#include <stdexcept>
#include <string_view>
#include <type_traits>

#include "model/recorder.hpp"

namespace nadir::expressions {
namespace {

// An archive is the model, the number of its format, and the checksum of both. Raise the number
// when a release could misread what a later one writes, as it would a new operation.
//   1. Release 0.2.0. It has no number, and its checksum is combined with that of "0.2.0".
//   2. Adds the operations from `divide` on.
constexpr std::uint32_t kFormat = 2;

// Appleby's MurmurHash64A, with the seed that format 1 had from libstdc++'s std::hash.
std::uint64_t checksum(std::string_view bytes) {
  constexpr std::uint64_t kSeed = 0xC70F6907;
  constexpr std::uint64_t kFactor = 0xC6A4A7935BD1E995;
  const auto mix = [](std::uint64_t word) { return word ^ (word >> 47); };
  std::uint64_t sum = kSeed ^ (bytes.size() * kFactor);
  while (!bytes.empty()) {
    std::uint64_t word = 0;
    const std::size_t size = std::min(bytes.size(), sizeof word);
    std::memcpy(&word, bytes.data(), size);
    bytes.remove_prefix(size);
    sum = (sum ^ (size == sizeof word ? mix(word * kFactor) * kFactor : word)) * kFactor;
  }
  return mix(mix(sum) * kFactor);
}

template <class Value>
Value take_last(std::string_view& bytes) {
  Value value = 0;
  if (bytes.size() < sizeof value) throw std::invalid_argument("the saved model is damaged");
  std::memcpy(&value, bytes.data() + bytes.size() - sizeof value, sizeof value);
  bytes.remove_suffix(sizeof value);
  return value;
}

// The bytes of the model itself.
std::string_view checked_content(std::string_view bytes) {
  const std::uint64_t stored = take_last<std::uint64_t>(bytes);
  const std::uint64_t sum = checksum(bytes);
  if (stored == (sum ^ checksum("0.2.0"))) return bytes;
  if (stored != sum) throw std::invalid_argument("the saved model is damaged");
  if (const auto format = take_last<std::uint32_t>(bytes); format > kFormat) {
    throw std::invalid_argument(fmt::format(
        "the saved model has format {}, and nadir {} reads those up to {}: use a later release",
        format, version(), kFormat));
  }
  return bytes;
}

struct ByteWriter {
  void copy(const void* from, std::size_t size) {
    if (size > 0) bytes.append(static_cast<const char*>(from), size);
  }
  template <class List>
  void length(const List& list) {
    const std::uint64_t size = list.size();
    copy(&size, sizeof size);
  }

  std::string bytes;
};

struct ByteReader {
  void copy(void* to, std::size_t size) {
    if (size > 0) std::memcpy(to, bytes.data(), size);
    bytes.remove_prefix(size);
  }
  template <class List>
  void length(List& list) {
    std::uint64_t size = 0;
    copy(&size, sizeof size);
    list.resize(size);
  }

  std::string_view bytes;
};

// The functions below serve both directions, so that the two cannot disagree.
template <class Stream, class... Values>
void carry(Stream& stream, Values&... values) {
  (stream.copy(&values, sizeof values), ...);
}

template <class Stream, class... Lists>
void carry_lists(Stream& stream, Lists&... lists) {
  ((stream.length(lists), stream.copy(lists.data(), lists.size() * sizeof lists[0])), ...);
}

template <class Stream>
void carry_model(Stream& stream, ModelData& model) {
  carry(stream, model.objective, model.maximize, model.objective_factor);
  for (Items* items : {&model.variables, &model.constraints, &model.parameters}) {
    carry_lists(stream, items->nodes, items->lower, items->upper, items->values, items->multipliers,
                items->factors);
    stream.length(items->names);
    for (Items::Name& name : items->names) {
      carry(stream, name.first, name.count, name.subscripted);
      carry_lists(stream, name.text);
    }
  }
}

}  // namespace

Archive save(const Model& model) {
  ModelData& data = data_of(model);
  ByteWriter writer;
  carry_model(writer, data);
  const std::uint64_t functions = data.tape.functions().size();
  const std::uint64_t moving = data.moving_bounds.size();
  carry(writer, functions, moving);
  for (const auto& [row, ends] : data.moving_bounds) carry(writer, row, ends);
  for (int place = 0; place < data.tape.size(); ++place) {
    const Node& node = data.tape[place];
    const Operation operation = node.operation;
    carry(writer, operation, node.a, node.b);
  }
  carry(writer, kFormat);
  const std::uint64_t sum = checksum(writer.bytes);
  carry(writer, sum);
  return {std::move(writer.bytes), data.tape.functions()};
}

Model load(const Archive& archive) {
  ByteReader reader{checked_content(archive.bytes)};
  Model model;
  ModelData& data = data_of(model);
  carry_model(reader, data);
  std::uint64_t functions = 0;
  std::uint64_t moving = 0;
  carry(reader, functions, moving);
  for (const SharedFunction& function : archive.functions) {
    if (function) data.tape.declare(function);
  }
  if (data.tape.functions().size() != functions) {
    throw std::invalid_argument(fmt::format("the saved model needs {} functions, and was given {}",
                                            functions, data.tape.functions().size()));
  }
  for (; moving > 0; --moving) {
    int row = 0;
    carry(reader, row);
    carry(reader, data.moving_bounds[row]);
  }
  // No two nodes are equal, so each is appended at the place that it had.
  while (!reader.bytes.empty()) {
    Operation operation{};
    Node node{};
    carry(reader, operation, node.a, node.b);
    if (operation == Operation::number) {
      data.tape.number(node.number());
    } else if (is_leaf(operation)) {
      data.tape.leaf(operation, node.a);
    } else {
      data.tape.share(operation, node.a, node.b);
    }
  }
  return model;
}

Place locate(const Expression& expression) {
  const Operand operand = Recorder::operand(expression);
  if (operand.is_number()) return {.number = operand.number};
  return {Recorder::model(expression), operand.node};
}

Expression expression_at(const Model& model, int node) {
  ModelData& data = data_of(model);
  if (node < 0 || node >= data.tape.size() || is_argument(data.tape[node].operation)) {
    throw std::invalid_argument(fmt::format("the model has no formula at place {}", node));
  }
  const bool is_number = data.tape[node].operation == Operation::number;
  return Recorder::at(data, is_number ? Operand::of(data.tape[node].number()) : Operand{node});
}

ModelData& data_of(const Model& model) { return Recorder::data(model); }

}  // namespace nadir::expressions
