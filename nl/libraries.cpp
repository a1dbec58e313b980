#include "nl/libraries.hpp"

#include <dlfcn.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <limits>

namespace nadir::nl {
namespace {

/// The first version of the interface that has all the fields of Services.
constexpr long kInterfaceDate = 20111028;

/// What a function has asked for during one call.
using TemporaryMemory = std::vector<std::vector<std::byte>>;

template <std::size_t Count>
std::array<void*, Count> from_c_library(const std::array<const char*, Count>& names) {
  std::array<void*, Count> addresses{};
  for (std::size_t i = 0; i < Count; ++i) addresses[i] = dlsym(RTLD_DEFAULT, names[i]);
  return addresses;
}

/// Takes a quotation from `paths`, or else the rest of a line. Empty at their end.
std::string_view next_path(std::string_view& paths) {
  constexpr std::string_view kBlanks = " \t\r\n";
  paths.remove_prefix(std::min(paths.find_first_not_of(kBlanks), paths.size()));
  if (paths.empty()) return {};
  const bool is_quoted = paths.front() == '"' || paths.front() == '\'';
  const std::string_view closing = is_quoted ? paths.substr(0, 1) : "\r\n";
  paths.remove_prefix(is_quoted ? 1 : 0);
  const std::string_view path = paths.substr(0, paths.find_first_of(closing));
  paths.remove_prefix(std::min(path.size() + 1, paths.size()));
  return is_quoted ? path : path.substr(0, path.find_last_not_of(kBlanks) + 1);
}

}  // namespace

Libraries::Libraries(std::string_view paths) {
  offer_services();
  for (std::string_view path = next_path(paths); !path.empty(); path = next_path(paths)) {
    std::error_code ignored;
    const bool is_folder = std::filesystem::is_directory(path, ignored);
    load(std::string(path) + (is_folder ? "/amplfunc.dll" : ""));
  }
}

// The libraries stay loaded, since they may have left handlers with the C library.
Libraries::~Libraries() {
  for (auto last = cleanups_.rbegin(); last != cleanups_.rend(); ++last) last->first(last->second);
}

void Libraries::offer_services() {
  standard_input = stdin;
  standard_output = stdout;
  standard_error = stderr;
  date = kInterfaceDate;
  formatting = from_c_library(funcadd::kFormatting);
  streams = from_c_library(funcadd::kStreams);
  bounded_formatting = from_c_library(funcadd::kBoundedFormatting);
  environment = [](const char* name) { return std::getenv(name); };
  sort = qsort_r;
  add_function = [](const char* name, funcadd::Function code, int type, int arity, void* data,
                    Services* services) {
    const Registered function{code, data, static_cast<unsigned>(type), arity};
    static_cast<Libraries*>(services)->functions_.emplace(name, function);
  };
  at_exit = [](Services* services, funcadd::Cleanup cleanup, void* data) {
    static_cast<Libraries*>(services)->cleanups_.emplace_back(cleanup, data);
  };
  at_reset = at_exit;
  temporary_memory = [](void* memory, std::size_t bytes) -> void* {
    return static_cast<TemporaryMemory*>(memory)->emplace_back(bytes).data();
  };
  // Tables and random functions serve AMPL itself, and no model that reaches a solver has them.
  add_table_handler = [](void*, void*, char*, int, void*) {};
  add_random_function = [](const char*, funcadd::Function, funcadd::Function, int, int, void*,
                           Services*) {};
  add_seed_setter = [](Services*, funcadd::SeedSetter set_seed, void* data) { set_seed(data, 1); };
}

void Libraries::load(const std::string& path) {
  // Given a bare name, dlopen would search the system's folders and not the working one.
  std::error_code ignored;
  const bool exists = std::filesystem::exists(path, ignored);
  const std::string place = exists ? std::filesystem::absolute(path, ignored).string() : path;
  void* library = dlopen(place.c_str(), RTLD_NOW);
  if (library == nullptr) {
    if (failure_.empty()) failure_ = dlerror();
    return;
  }
  for (const char* name : funcadd::kEntryNames) {
    if (void* entry = dlsym(library, name)) return reinterpret_cast<funcadd::Entry>(entry)(this);
  }
  if (failure_.empty()) failure_ = path + " is not a library of imported functions";
}

const Libraries::Registered* Libraries::find(std::string_view name) const {
  const auto found = functions_.find(name);
  return found == functions_.end() ? nullptr : &found->second;
}

double Libraries::evaluate(const Registered& function, funcadd::Call call) {
  TemporaryMemory memory;
  call.function_data = function.data;
  call.services = this;
  call.memory = &memory;
  const std::scoped_lock lock(turn_);
  const double value = function.code(&call);
  return call.error == nullptr ? value : std::numeric_limits<double>::quiet_NaN();
}

}  // namespace nadir::nl
