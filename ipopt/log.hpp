// The log of a solve, on standard output and in the output_file, each at its own level.
#pragma once

#include <cstdio>
#include <memory>
#include <nadir/options.hpp>
#include <nadir/result.hpp>
#include <string_view>
#include <vector>

#include "ipopt/settings.hpp"

namespace nadir::ipopt {

/// Each line shows at once.
class Log {
 public:
  /// Writes the notices. Throws std::system_error where the output_file cannot be opened.
  explicit Log(const Settings& settings);

  /// Sends the log of a solve with these options here. The Log must outlive that solve.
  [[nodiscard]] Options attach(Options options) const;
  /// Call this after the solve.
  void finish(const Result& result) const;
  /// Writes to each stream whose log_level is at least `level`.
  void line(std::string_view text, int level = 0) const;

 private:
  struct Stream {
    std::FILE* file;
    int level;
  };
  struct Close {
    void operator()(std::FILE* file) const { std::fclose(file); }
  };

  [[nodiscard]] int highest_level() const;

  std::unique_ptr<std::FILE, Close> output_file_;
  std::vector<Stream> streams_;
};

}  // namespace nadir::ipopt
