// The result as JSON. docs/ampl.md describes the format.
#pragma once

#include <nadir/conflict.hpp>
#include <nadir/result.hpp>
#include <optional>
#include <string>
#include <string_view>

#include "nl/read.hpp"

namespace nadir::cli {

[[nodiscard]] std::string json_text(std::string_view model, const nl::Names& names,
                                    const Result& result, const std::optional<Conflict>& conflict);

}  // namespace nadir::cli
