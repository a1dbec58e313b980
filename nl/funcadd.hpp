// The binary interface between a solver and a library of imported functions, as Gay, "Hooking Your
// Solver to AMPL" describes it. A test compares these layouts with those of AMPL's funcadd.h.
#pragma once

#include <array>
#include <cstddef>
#include <cstdio>

namespace nadir::nl::funcadd {

struct Services;

/// One call of a function: AMPL's `arglist`.
struct Call {
  int arguments = 0;
  int real_arguments = 0;
  /// For each argument, its index in `reals`, or -1 minus its index in `strings`.
  const int* places = nullptr;
  double* reals = nullptr;
  const char** strings = nullptr;
  // Each is null unless it is wanted. The Hessian is the lower triangle, row by row.
  double* gradient = nullptr;
  double* hessian = nullptr;
  /// Marks the arguments whose derivatives will not be read.
  char* unneeded = nullptr;
  void* function_data = nullptr;
  Services* services = nullptr;
  std::array<void*, 2> reserved{};
  /// The function sets this on failure. A leading ' means that only the derivatives are undefined,
  /// and a leading " that only the second derivatives are.
  const char* error = nullptr;
  /// The function passes this to Services::temporary_memory.
  void* memory = nullptr;
  void* more_reserved = nullptr;
  std::array<int, 4> counts_for_commands{};
};

using Function = double (*)(Call*);
using Cleanup = void (*)(void*);
using Comparison = int (*)(const void*, const void*, void*);
using SeedSetter = void (*)(void*, unsigned long);

/// The bits of a function's type.
enum Type : unsigned { kTakesStrings = 1, kGivesString = 2, kRandom = 4 };

// Functions of the C library that the solver hands on, in the order of their places in Services.
inline constexpr std::array kFormatting{"fprintf",  "printf",   "sprintf",
                                        "vfprintf", "vsprintf", "strtod"};
inline constexpr std::array kStreams{
    "clearerr", "fclose",  "fdopen", "feof",    "ferror",  "fflush",  "fgetc",  "fgets",
    "fileno",   "fopen",   "fputc",  "fputs",   "fread",   "freopen", "fscanf", "fseek",
    "ftell",    "fwrite",  "pclose", "perror",  "popen",   "puts",    "rewind", "scanf",
    "setbuf",   "setvbuf", "sscanf", "tempnam", "tmpfile", "tmpnam",  "ungetc"};
inline constexpr std::array kBoundedFormatting{"snprintf", "vsnprintf"};

/// What the solver offers to a library: AMPL's `AmplExports`.
struct Services {
  std::FILE* standard_error = nullptr;
  /// An `arity` below 0 stands for at least -1 - arity arguments.
  void (*add_function)(const char* name, Function, int type, int arity, void* function_data,
                       Services*) = nullptr;
  /// The version of this interface, as a date. Libraries read it to learn which fields exist.
  long date = 0;
  std::array<void*, kFormatting.size()> formatting{};
  void* encryption = nullptr;
  void* solver = nullptr;
  void (*at_exit)(Services*, Cleanup, void*) = nullptr;
  void (*at_reset)(Services*, Cleanup, void*) = nullptr;
  void* (*temporary_memory)(void* memory, std::size_t bytes) = nullptr;
  void (*add_table_handler)(void*, void*, char*, int, void*) = nullptr;
  void* reserved = nullptr;
  void (*sort)(void*, std::size_t, std::size_t, Comparison, void*) = nullptr;
  std::FILE* standard_input = nullptr;
  std::FILE* standard_output = nullptr;
  std::array<void*, kStreams.size()> streams{};
  void* auxiliary = nullptr;
  char* (*environment)(const char*) = nullptr;
  std::array<void*, 2> interrupt_handler{};
  std::array<void*, kBoundedFormatting.size()> bounded_formatting{};
  void (*add_random_function)(const char*, Function, Function, int, int, void*,
                              Services*) = nullptr;
  void (*add_seed_setter)(Services*, SeedSetter, void*) = nullptr;
};

/// The one function that a library exports. It adds the others.
using Entry = void (*)(Services*);
inline constexpr std::array kEntryNames{"funcadd_ASL", "funcadd"};

}  // namespace nadir::nl::funcadd
