#include "coordinator/cli/check_fmu.h"

#include <cmath>

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "agent/base/text.h"
#include "agent/fmu/description.h"

namespace nashd {
namespace {

constexpr size_t kMostVariablesListed = 40;
// A change by more than this part of a figure's size is worth finer steps, or
// by ten times this part of its range if that is more.
constexpr double kNotableChange = 1e-3;

std::string ListVariables(const Description& model,
                          const std::string& causality) {
  std::vector<std::string> items;
  for (const Description::Variable& variable : model.variables) {
    if (causality != (variable.causality == "structuralParameter"
                          ? "parameter"
                          : variable.causality))
      continue;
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

struct Change {
  std::string text = "no figure changes";
  // In units of what is notable.
  double weight = 0;

  void Consider(const std::string& name, absl::Span<const double> before,
                absl::Span<const double> after) {
    const auto [low, high] = std::ranges::minmax(after);
    const double notable =
        kNotableChange *
        std::max({10 * (high - low), std::abs(low), std::abs(high)});
    for (size_t k = 0; k < before.size(); ++k) {
      if (before[k] == after[k] ||
          (std::isnan(before[k]) && std::isnan(after[k])))
        continue;
      const double ratio = std::abs(after[k] - before[k]) / notable;
      if (ratio <= weight) continue;
      weight = std::isnan(ratio) ? HUGE_VAL : ratio;
      text = absl::StrFormat(
          "%s%s changes from %.9g to %.9g", name,
          before.size() > 1 ? absl::StrCat("[", k + 1, "]") : "", before[k],
          after[k]);
    }
  }
};

Change LargestChange(const local::Cost& cost, const FmuTrial& before,
                     const FmuTrial& after) {
  Change change;
  change.Consider("the cost", {before.figure}, {after.figure});
  const auto& outputs = cost.fmu().outputs();
  for (int k = 0; k < outputs.size() && !before.outputs.empty(); ++k) {
    const size_t steps = before.outputs.size() / outputs.size();
    change.Consider(outputs[k].name(), {&before.outputs[k * steps], steps},
                    {&after.outputs[k * steps], steps});
  }
  return change;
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

void PrintTrials(const BackendContext& context, const Request& request,
                 std::ostream& out) {
  const absl::StatusOr<FmuTrial> first = TryFmu(context, request);
  const absl::StatusOr<FmuTrial> again =
      first.ok() ? TryFmu(context, request) : first;
  if (!again.ok()) {
    out << "  warning: not repeatable: the same point then failed: "
        << again.status().message() << "\n";
    return;
  }
  if (const Change change = LargestChange(context.cost, *first, *again);
      change.weight > 0) {
    out << "  warning: not repeatable: at the same point, " << change.text
        << ". A run takes that for noise, and needs far more measurements.\n";
  } else {
    out << "  repeatable: the same point gives the same figures\n";
  }
  local::Cost finer = context.cost;
  finer.mutable_fmu()->set_substeps(2 * std::max(finer.fmu().substeps(), 1));
  const std::string trial = absl::StrCat(
      "with half the step (substeps: ", finer.fmu().substeps(), ") ");
  const absl::StatusOr<FmuTrial> halved = TryFmu(
      {context.game, context.self, finer, context.cancellation}, request);
  if (!halved.ok()) {
    out << "  warning: " << trial << "it fails: " << halved.status().message()
        << "\n";
  } else if (const Change change = LargestChange(finer, *first, *halved);
             change.weight > 1) {
    out << "  warning: " << trial << change.text
        << ". It is sensitive to the step; raise substeps until that ends.\n";
  } else {
    out << "  " << trial << (change.weight > 0 ? "at most " : "") << change.text
        << "\n";
  }
}

}  // namespace nashd
