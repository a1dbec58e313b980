// The table of iterations in Ipopt's columns, for the programs that read Ipopt's log.
#pragma once

#include <nadir/result.hpp>
#include <string>

namespace nadir::ipopt {

/// The row of an iterate, after a line of headings where one is due.
[[nodiscard]] std::string table_row(const Iterate& iterate);

/// The line from which such programs take the count of iterations.
[[nodiscard]] std::string table_end(const Result& result);

}  // namespace nadir::ipopt
