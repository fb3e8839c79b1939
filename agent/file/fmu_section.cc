#include "absl/strings/ascii.h"
#include "agent/file/sections.h"

namespace nashd {
namespace {

bool SuitsAnOutput(const std::string& name) {
  return !name.empty() && !absl::ascii_isdigit(name[0]) && name != "x" &&
         name != "total" && std::ranges::all_of(name, [](char c) {
           return absl::ascii_isalnum(c) || c == '_';
         });
}

}  // namespace

absl::Status ReadFmu(const Field& field, Member member, local::Cost& cost) {
  if (!field.is_map())
    return field.Fault("write a map with file, step, inputs, outputs and cost");
  ASSIGN_OR_RETURN(const Fields fields,
                   field.Keys({"file", "step", "cost", "set", "inputs",
                               "outputs", "start_time", "substeps"},
                              3));
  local::Cost::Fmu& fmu = *cost.mutable_fmu();
  for (const auto& [key, value] : fields) {
    if (key == "file" || key == "cost") {
      ASSIGN_OR_RETURN(const std::string text, value.Text());
      *(key == "file" ? cost.add_target() : fmu.mutable_cost()) =
          ForMember(text, member);
    } else if (key == "step") {
      ASSIGN_OR_RETURN(const double seconds, value.Seconds());
      fmu.set_step_seconds(seconds);
    } else if (key == "start_time") {
      ASSIGN_OR_RETURN(const double seconds, value.Instant());
      fmu.set_start_seconds(seconds);
    } else if (key == "substeps") {
      ASSIGN_OR_RETURN(const int count, value.Count(1, 1'000'000));
      fmu.set_substeps(count);
    } else {
      ASSIGN_OR_RETURN(const auto entries, value.Entries());
      for (const auto& [name, entry] : entries) {
        if (key == "outputs" && !SuitsAnOutput(name)) {
          return entry.Fault(
              "the key is a name for the cost's formula, other than x and "
              "total, and the value is the model's variable, as in {T: "
              "zone.air.T}");
        }
        if (entry.is_list() || entry.is_map()) {
          return entry.Fault(
              "expected a formula or a name; put a list or a table under "
              "parameters, and name it here");
        }
        ASSIGN_OR_RETURN(const std::string text, entry.Text());
        local::Cost::Fmu::Binding& binding =
            *(key == "set"      ? fmu.add_settings()
              : key == "inputs" ? fmu.add_inputs()
                                : fmu.add_outputs());
        binding.set_name(name);
        binding.set_text(ForMember(text, member));
      }
    }
  }
  return absl::OkStatus();
}

}  // namespace nashd
