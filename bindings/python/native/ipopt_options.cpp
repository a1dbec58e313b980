#include "bindings/python/native/ipopt_options.hpp"

#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <string>
#include <utility>
#include <vector>

#include "ipopt/option_file.hpp"

namespace nadir::python {

void bind_ipopt_options(nanobind::module_& module) {
  // Gives the fields of ipopt::Settings, with the solver's options as texts.
  module.def("ipopt_settings", [](const std::vector<std::pair<std::string, std::string>>& texts) {
    std::vector<ipopt::Assignment> given;
    given.reserve(texts.size());
    for (const auto& [name, value] : texts) given.push_back({name, value});
    const ipopt::Settings settings = ipopt::read_settings(given);
    nanobind::dict options;
    for (const OptionDescription& option : describe_options(settings.solver_options()))
      options[option.name.c_str()] = option.value;
    nanobind::dict fields;
    fields["options"] = options;
    fields["notices"] = settings.notices;
    fields["reverses_sense"] = settings.reverses_sense();
    fields["no_lower_bound"] = settings.no_lower_bound;
    fields["no_upper_bound"] = settings.no_upper_bound;
    fields["limits_processor_time"] = settings.limits_processor_time();
    fields["takes_differences"] = settings.takes_differences();
    fields["silent"] = settings.silent;
    fields["output_file"] = settings.output_file;
    fields["append_to_file"] = settings.append_to_file;
    fields["file_log_level"] = settings.file_log_level.value_or(settings.options.log_level);
    return fields;
  });
}

}  // namespace nadir::python
