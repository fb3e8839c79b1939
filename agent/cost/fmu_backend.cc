#include <map>
#include <mutex>

#include "absl/strings/match.h"
#include "agent/base/text.h"
#include "agent/cost/backends.h"
#include "agent/cost/expression.h"
#include "agent/cost/json_protocol.h"
#include "agent/cost/simulation_cache.h"
#include "agent/fmu/description.h"
#include "agent/fmu/host_pool.h"
#include "agent/game/private_formulas.h"

namespace nashd {
namespace {

using Binding = local::Cost::Fmu::Binding;
using Use = Description::Use;

constexpr int64_t kMostStepsOfModel = 100'000'000, kMostOutputs = 500'000;

// How a player's formulas are tied to a model.
struct Wiring {
  Experiment experiment;
  // Those of the settings, then those of the inputs.
  std::vector<Expression> formulas;
  // By the type and the reference of the variable that they set.
  std::map<std::pair<std::string, uint32_t>, Binding> bindings;
};

absl::Status Bind(const Binding& binding, Use use, const Description& model,
                  const BackendContext& context, const ParameterMap& parameters,
                  Wiring& wiring) {
  ASSIGN_OR_RETURN(Port port, model.Find(binding.name(), use));
  const Binding& earlier =
      wiring.bindings.emplace(std::pair(port.type, port.reference), binding)
          .first->second;
  if (earlier.name() != binding.name() && earlier.text() != binding.text()) {
    return BadInput("this is another name for '",
                    Printable(earlier.name(), 200),
                    "', which has a value already; keep one");
  }
  std::string formula = binding.text();
  if (port.type == "String") port.text = std::exchange(formula, "0");
  if (port.type == "Boolean" && absl::EqualsIgnoreCase(formula, "true"))
    formula = "1";
  if (port.type == "Boolean" && absl::EqualsIgnoreCase(formula, "false"))
    formula = "0";
  const bool is_input = use == Use::kInput;
  ASSIGN_OR_RETURN(Expression expression,
                   Expression::Compile(formula, context, parameters,
                                       is_input ? Expression::Shape::kAny
                                                : Expression::Shape::kNumber));
  int& steps = wiring.experiment.steps;
  if (expression.size() > 1 && steps > 0 && expression.size() != steps) {
    return BadInput("this has ", expression.size(),
                    " values, but an input before it has ", steps,
                    "; give one for each step, or one for all");
  }
  if (expression.size() > 1) steps = expression.size();
  (is_input ? wiring.experiment.inputs : wiring.experiment.settings)
      .push_back(port);
  wiring.formulas.push_back(std::move(expression));
  return absl::OkStatus();
}

// A solver with a fixed step stops short of any step that is no multiple.
absl::Status CheckStep(double step, double fixed_step) {
  const double ratio = step / fixed_step;
  if (fixed_step <= Experiment::kMostLag * step ||
      std::abs(ratio - std::round(ratio)) <= 1e-9 * ratio)
    return absl::OkStatus();
  return BadInput("the model's solver takes fixed steps of ", fixed_step,
                  " s; use a multiple of that");
}

class FmuBackend : public CostBackend {
 public:
  FmuBackend(const BackendContext& context, Description model, Wiring wiring,
             Expression cost)
      : model_(std::move(model)),
        wiring_(std::move(wiring)),
        cost_(std::move(cost)),
        hosts_(FmuPath(context.cost), wiring_.experiment,
               context.cancellation) {}

  absl::StatusOr<std::vector<double>> Measure(const Request& request,
                                              absl::Time deadline) override {
    ASSIGN_OR_RETURN(const FmuTrial trial, Try(request, deadline));
    return std::vector{trial.figure};
  }

  absl::StatusOr<FmuTrial> Try(const Request& request, absl::Time deadline) {
    std::unique_lock lock(mutex_);
    const std::vector<double> values = ValuesFor(request);
    if (!std::ranges::all_of(values,
                             [](double value) { return std::isfinite(value); }))
      return FmuTrial{NAN};
    // A model may read live data of its own.
    if (std::exchange(as_of_, request.as_of) != request.as_of) {
      cache_ = {};
      hosts_.CheckFiles();
    }
    if (const std::vector<double>* known = cache_.Find(values))
      return CostOf(request, *known);
    lock.unlock();
    std::string printed;
    const auto outputs = hosts_.Simulate(values, deadline, printed);
    if (!outputs.ok()) {
      return absl::Status(
          outputs.status().code(),
          MessageOf(outputs.status()) +
              Exhibit("the model printed", model_.WithNames(printed)));
    }
    lock.lock();
    cache_.Add(values, *outputs);
    return CostOf(request, *outputs);
  }

 private:
  std::vector<double> ValuesFor(const Request& request) {
    std::vector<double> values;
    for (size_t k = 0; k < wiring_.formulas.size(); ++k) {
      Expression& formula = wiring_.formulas[k];
      formula.SetOthers(request.profile);
      const std::span<const double> result = formula.Evaluate(request, 0);
      const int count =
          k < wiring_.experiment.settings.size() ? 1 : wiring_.experiment.steps;
      for (int step = 0; step < count; ++step)
        values.push_back(result[result.size() > 1 ? step : 0]);
    }
    return values;
  }

  FmuTrial CostOf(const Request& request, const std::vector<double>& outputs) {
    cost_.SetOthers(request.profile);
    return {cost_.Evaluate(request, 0, outputs)[0], outputs};
  }

  const Description model_;
  std::mutex mutex_;
  Wiring wiring_;
  Expression cost_;
  std::optional<int64_t> as_of_;
  SimulationCache cache_;
  HostPool hosts_;
};

absl::StatusOr<std::unique_ptr<FmuBackend>> WireFmu(
    const BackendContext& context) {
  const local::Cost::Fmu& fmu = context.cost.fmu();
  const std::string key =
      context.cost.is_payoff() ? "payoff.fmu." : "cost.fmu.";
  absl::StatusOr<Description> model = Description::Read(FmuPath(context.cost));
  RETURN_IF_ERROR(Within(
      absl::StrCat(key, "file: ", Printable(context.cost.target(0), 1000)),
      model.status()));
  ParameterMap parameters = ParametersOf(context.cost);
  Wiring wiring{model->experiment};
  for (const Binding& binding : fmu.settings()) {
    RETURN_IF_ERROR(Within(
        key + "set." + binding.name(),
        Bind(binding, Use::kSetting, *model, context, parameters, wiring)));
  }
  for (const Binding& binding : fmu.inputs()) {
    RETURN_IF_ERROR(Within(
        key + "inputs." + binding.name(),
        Bind(binding, Use::kInput, *model, context, parameters, wiring)));
  }
  Experiment& experiment = wiring.experiment;
  if (experiment.steps == 0)
    experiment.steps = context.game.players[context.self].set.size();
  if (fmu.has_start_seconds()) experiment.start = fmu.start_seconds();
  experiment.step = fmu.step_seconds();
  experiment.substeps = std::max(fmu.substeps(), 1);
  RETURN_IF_ERROR(
      Within(key + "step", CheckStep(experiment.step, model->fixed_step)));
  const int64_t steps = experiment.steps;
  if (steps * experiment.substeps > kMostStepsOfModel ||
      steps * fmu.outputs_size() > kMostOutputs) {
    return BadInput(key, "step: a simulation may take ", kMostStepsOfModel,
                    " substeps in all, and give ", kMostOutputs, " numbers");
  }
  for (const Binding& binding : fmu.outputs()) {
    const absl::StatusOr<Port> port = model->Find(binding.text(), Use::kOutput);
    RETURN_IF_ERROR(Within(key + "outputs." + binding.name(), port.status()));
    if (parameters.contains(binding.name()) ||
        context.game.written_as.contains(binding.name())) {
      return BadInput(
          key, "outputs.", binding.name(),
          ": a parameter or a player has this name; choose another");
    }
    parameters[binding.name()] = {
        std::vector<double>(steps), true,
        static_cast<int>(steps * experiment.outputs.size())};
    experiment.outputs.push_back(*port);
  }
  auto cost = Expression::Compile(fmu.cost(), context, parameters);
  RETURN_IF_ERROR(Within(key + "cost", cost.status()));
  return std::make_unique<FmuBackend>(context, *std::move(model),
                                      std::move(wiring), *std::move(cost));
}

}  // namespace

std::string FmuPath(const local::Cost& cost) {
  return cost.target(0).starts_with('/')
             ? cost.target(0)
             : absl::StrCat(cost.folder(), "/", cost.target(0));
}

absl::StatusOr<std::unique_ptr<CostBackend>> MakeFmuBackend(
    const BackendContext& context) {
  return WireFmu(context);
}

absl::StatusOr<FmuTrial> TryFmu(const BackendContext& context,
                                const Request& request) {
  ASSIGN_OR_RETURN(const auto backend, WireFmu(context));
  return backend->Try(request, DeadlineOf(context.cost));
}

}  // namespace nashd
