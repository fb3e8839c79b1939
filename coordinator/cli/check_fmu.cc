#include "coordinator/cli/check_fmu.h"

#include <cmath>

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "agent/base/text.h"
#include "agent/cost/backends.h"
#include "agent/fmu/description.h"

namespace nashd {
namespace {

constexpr size_t kMostVariablesListed = 40;
// A change of the cost by more than this part of it is worth finer steps.
constexpr double kNotableChange = 1e-3;

std::string ListVariables(const Description& model,
                          const std::string& causality) {
  std::vector<std::string> items;
  for (const Description::Variable& variable : model.variables) {
    if (variable.causality != causality) continue;
    const bool has_value = causality == "parameter" && !variable.start.empty();
    items.push_back(Printable(
        absl::StrCat(variable.port.name,
                     has_value ? " = " + variable.start : "",
                     variable.unit.empty() ? "" : " (" + variable.unit + ")"),
        200));
  }
  if (const size_t count = items.size(); count > kMostVariablesListed) {
    items.resize(kMostVariablesListed);
    items.push_back(absl::StrCat("and ", count - items.size(), " more"));
  }
  return items.empty() ? "none" : absl::StrJoin(items, ", ");
}

double RelativeChange(double first, double second) {
  return first == second ? 0
         : std::isfinite(second)
             ? std::abs(first - second) /
                   std::max(std::abs(first), std::abs(second))
             : 1;
}

}  // namespace

void PrintModel(const local::Cost& cost, std::ostream& out) {
  const absl::StatusOr<Description> model = Description::Read(FmuPath(cost));
  if (!model.ok()) return;
  out << cost.target(0) << ": FMI " << model->experiment.version
      << " co-simulation"
      << (model->tool.empty() ? "" : ", from " + Printable(model->tool, 200))
      << "\n";
  for (const char* causality : {"input", "output", "parameter"})
    out << "  " << causality << "s: " << ListVariables(*model, causality)
        << "\n";
}

void PrintTrials(const local::Cost& cost, double first, const Probe& probe,
                 std::ostream& out) {
  const absl::StatusOr<double> again = probe(cost);
  if (!again.ok()) {
    out << "  warning: not repeatable: the same point then failed: "
        << again.status().message() << "\n";
  } else if (*again != first) {
    out << "  warning: not repeatable: the same point then cost "
        << ExactText(*again)
        << ". A run takes that for noise, and needs far more measurements.\n";
  } else {
    out << "  repeatable: the same point cost the same again\n";
  }
  local::Cost finer = cost;
  const int substeps = 2 * std::max(cost.fmu().substeps(), 1);
  finer.mutable_fmu()->set_substeps(substeps);
  const absl::StatusOr<double> halved = probe(finer);
  const std::string trial =
      absl::StrCat("with half the step (substeps: ", substeps, ")");
  if (!halved.ok()) {
    out << "  warning: " << trial << " it fails: " << halved.status().message()
        << "\n";
    return;
  }
  const double change = RelativeChange(first, *halved);
  out << absl::StrFormat(
      " %s %s the cost is %.9g, a change of %.2g%%%s\n",
      change > kNotableChange ? " warning:" : "", trial, *halved, 100 * change,
      change > kNotableChange
          ? ". It is sensitive to the step; raise substeps until that ends."
          : "");
}

}  // namespace nashd
