#include "model/archive.hpp"

#include <fmt/format.h>

#include <cstdint>
#include <cstring>
#include <functional>
#include <nadir/solver.hpp>
#include <stdexcept>
#include <string_view>
#include <type_traits>

#include "model/recorder.hpp"

namespace nadir::expressions {
namespace {

// The checksum also covers the version, whose operations may be numbered differently.
std::size_t checksum(std::string_view bytes) {
  const std::hash<std::string_view> hash;
  return hash(bytes) ^ hash(version());
}

struct ByteWriter {
  void copy(const void* from, std::size_t size) {
    if (size > 0) bytes.append(static_cast<const char*>(from), size);
  }
  template <class List>
  void length(const List& list) {
    const std::size_t size = list.size();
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
    std::size_t size = 0;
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
  const std::size_t functions = data.tape.functions().size();
  const std::size_t moving = data.moving_bounds.size();
  carry(writer, functions, moving);
  for (const auto& [row, ends] : data.moving_bounds) carry(writer, row, ends);
  for (int place = 0; place < data.tape.size(); ++place) {
    const Node& node = data.tape[place];
    const Operation operation = node.operation;
    carry(writer, operation, node.a, node.b);
  }
  const std::size_t sum = checksum(writer.bytes);
  carry(writer, sum);
  return {std::move(writer.bytes), data.tape.functions()};
}

Model load(const Archive& archive) {
  ByteReader reader{archive.bytes};
  std::size_t sum = 0;
  if (reader.bytes.size() > sizeof sum) {
    reader.bytes.remove_suffix(sizeof sum);
    std::memcpy(&sum, archive.bytes.data() + reader.bytes.size(), sizeof sum);
  }
  if (sum != checksum(reader.bytes)) {
    throw std::invalid_argument(
        fmt::format("the saved model is damaged, or was not saved by nadir {}", version()));
  }
  Model model;
  ModelData& data = data_of(model);
  carry_model(reader, data);
  std::size_t functions = 0;
  std::size_t moving = 0;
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
