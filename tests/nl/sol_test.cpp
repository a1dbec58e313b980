#include "nl/sol.hpp"

#include <doctest/doctest.h>

#include <string>

TEST_CASE("each status has its code in the .sol file") {
  std::string codes;
  for (int status = 0; status <= static_cast<int>(nadir::Status::too_large); ++status) {
    const nadir::Result result{.status = static_cast<nadir::Status>(status)};
    const std::string sol = nadir::nl::sol_text({}, result, nadir::nl::own_wording(result));
    codes += sol.substr(sol.find("objno 0 ") + 7);
  }
  CHECK(codes == " 0\n 100\n 200\n 300\n 400\n 401\n 402\n 501\n 500\n 502\n");
}

TEST_CASE("the .sol file repeats the header's options, and its tolerance if they announce one") {
  const nadir::Result result{.x = {0.1}, .multipliers = {-2}, .bound_multipliers = {0}};
  const nadir::nl::Header header{
      .ampl_options = {1, 3, 0}, .bound_tolerance = 0.5, .variables = 1, .constraints = 1};
  CHECK(nadir::nl::sol_text({.header = header}, result, {.code = 500})
            .ends_with("\nOptions\n5\n1\n3\n0\n1\n1\n1\n1\n0.5\n-2\n0.1\nobjno 0 500\n"));
}
