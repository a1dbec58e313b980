// The benchmarks of docs/benchmarks.md. Each prints a table, and then one line of JSON.
#pragma once

#include <span>
#include <string>

namespace nadir::bench {

void hock_schittkowski(const std::string& csv_path);
void units(const std::string& csv_path);
void scale(const std::string& csv_path);
/// `limit` is in seconds, for each solver on each file.
void nl_files(std::span<const std::string> names, unsigned limit, const std::string& csv_path);
void threads();
void warm(const std::string& csv_path);

/// Prints a picture, as SVG, of where each solver takes the path of examples/path.hpp.
void draw_paths();

}  // namespace nadir::bench
