#include "ipopt/log.hpp"

#include <algorithm>
#include <cerrno>
#include <string>
#include <system_error>

#include "core/report/log.hpp"

namespace nadir::ipopt {
namespace {

void write_line(std::FILE* file, std::string_view text) {
  if (!text.empty()) std::fwrite(text.data(), 1, text.size(), file);
  std::fputc('\n', file);
  std::fflush(file);
}

}  // namespace

Log::Log(const Settings& settings) {
  const int level = settings.options.log_level;
  streams_.push_back({stdout, settings.silent ? 0 : level});
  if (const std::string& path = settings.output_file; !path.empty() && !settings.silent) {
    output_file_.reset(std::fopen(path.c_str(), settings.append_to_file ? "a" : "w"));
    if (!output_file_) {
      throw std::system_error(errno, std::generic_category(), "cannot write " + path);
    }
    streams_.push_back({output_file_.get(), settings.file_log_level.value_or(level)});
  }
  for (const std::string& notice : settings.notices) line(notice, kSummaryLevel);
}

int Log::highest_level() const { return std::ranges::max(streams_, {}, &Stream::level).level; }

Options Log::attach(Options options) const {
  options.log_level = highest_level();
  options.log = [this, level = options.log_level](std::string_view text) { line(text, level); };
  return options;
}

// The solver has logged at the highest level. A stream that wants the summary alone has got
// nothing.
void Log::finish(const Result& result) const {
  for (const Stream& stream : streams_) {
    if (stream.level != kSummaryLevel || stream.level == highest_level()) continue;
    const auto write = [&stream](std::string_view text) { write_line(stream.file, text); };
    log_summary({.log_level = kSummaryLevel, .log = write}, result);
  }
}

void Log::line(std::string_view text, int level) const {
  for (const Stream& stream : streams_) {
    if (stream.level >= level) write_line(stream.file, text);
  }
}

}  // namespace nadir::ipopt
