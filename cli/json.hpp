// The result as JSON. docs/ampl.md describes the format.
#pragma once

#include <nadir/problem.hpp>
#include <nadir/result.hpp>
#include <string>
#include <string_view>

namespace nadir::cli {

[[nodiscard]] std::string json_text(std::string_view model, const Problem& problem,
                                    const Result& result);

}  // namespace nadir::cli
