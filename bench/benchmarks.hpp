// The benchmarks of docs/benchmarks.md. Each prints a table, and then one line of JSON.
#pragma once

#include <span>
#include <string>

namespace nadir::bench {

void hock_schittkowski(const std::string& csv_path);
void scale(const std::string& csv_path);
void nl_files(std::span<const std::string> paths, const std::string& csv_path);
void warm();

/// Prints a picture, as SVG, of where each solver takes the path of examples/path.hpp.
void draw_paths();

}  // namespace nadir::bench
