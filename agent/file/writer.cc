#include "agent/file/writer.h"

#include <yaml-cpp/emitter.h>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "agent/base/text.h"
#include "agent/file/game_file.h"
#include "agent/game/build_parts.h"
#include "agent/game/variable.h"

namespace nashd {
namespace {

std::string YamlString(const std::string& text) {
  YAML::Emitter emitter;
  emitter << YAML::DoubleQuoted << text;
  return emitter.c_str();
}

template <typename Items, typename Format>
std::string List(const Items& items, Format format) {
  const auto append = [&](std::string* out, const auto& item) {
    *out += format(item);
  };
  return absl::StrCat("[", absl::StrJoin(items, ", ", append), "]");
}

std::string Numbers(const google::protobuf::RepeatedField<double>& values,
                    bool as_list) {
  return as_list ? List(values, ExactText) : ExactText(values[0]);
}

// A map on one line.
class Braces {
 public:
  Braces& Add(const std::string& key, const std::string& value,
              bool is_present = true) {
    if (is_present) entries_.push_back(absl::StrCat(key, ": ", value));
    return *this;
  }
  bool empty() const { return entries_.empty(); }
  std::string Text() const {
    return absl::StrCat("{", absl::StrJoin(entries_, ", "), "}");
  }

 private:
  std::vector<std::string> entries_;
};

// SHAPE_TWO_WAY_RING is written two-way-ring.
std::string Keyword(const std::string& enum_name) {
  return absl::StrReplaceAll(
      absl::AsciiStrToLower(enum_name.substr(enum_name.find('_') + 1)),
      {{"_", "-"}});
}

// Without the bounds that are `implied`.
Braces SetText(const v1::ActionSet& set, const ActionSet& implied = {}) {
  Braces text;
  text.Add("min", Numbers(set.min(), set.is_vector()),
           !std::ranges::equal(set.min(), implied.min))
      .Add("max", Numbers(set.max(), set.is_vector()),
           !std::ranges::equal(set.max(), implied.max));
  if (!set.start().empty())
    text.Add("start", Numbers(set.start(), set.is_vector()));
  return text.Add("sum", ExactText(set.sum()), set.has_sum());
}

std::string ActionText(const v1::ActionSet& action, const local::Cost& cost) {
  const auto formula = [](const local::Cost::Constraint& constraint) {
    return YamlString(constraint.formula());
  };
  Braces parts;
  for (const local::Cost::Part& part : cost.parts())
    parts.Add(YamlString(part.name()), SetText(part.set()).Text());
  const BuiltParts built = parts.empty()
                               ? BuiltParts()
                               : BuildParts("", cost).value_or(BuiltParts());
  return SetText(action, built.parts.actions)
      .Add("parts", parts.Text(), !parts.empty())
      .Add("net", formula(cost.net()), cost.has_net())
      .Add("constraints", List(cost.constraints(), formula),
           !cost.constraints().empty())
      .Text();
}

std::string FmuText(const local::Cost& cost) {
  const auto map = [](const auto& bindings) {
    Braces text;
    for (const local::Cost::Fmu::Binding& binding : bindings)
      text.Add(YamlString(binding.name()), YamlString(binding.text()));
    return text.Text();
  };
  const local::Cost::Fmu& fmu = cost.fmu();
  return Braces()
      .Add("file", YamlString(cost.target(0)))
      .Add("step", ExactText(fmu.step_seconds()))
      .Add("start_time", ExactText(fmu.start_seconds()),
           fmu.has_start_seconds())
      .Add("substeps", absl::StrCat(fmu.substeps()), fmu.substeps() > 0)
      .Add("set", map(fmu.settings()))
      .Add("inputs", map(fmu.inputs()))
      .Add("outputs", map(fmu.outputs()))
      .Add("cost", YamlString(fmu.cost()))
      .Text();
}

std::string HeadersText(const local::Cost& cost) {
  Braces text;
  for (const local::Cost::Header& header : cost.headers()) {
    text.Add(
        YamlString(header.name()),
        header.has_text()
            ? YamlString(header.text())
            : Braces()
                  .Add("env", YamlString(header.env()), header.has_env())
                  .Add("file", YamlString(header.file()), header.has_file())
                  .Text());
  }
  return text.Text();
}

std::string PrivateLines(const local::Cost& cost) {
  std::string lines =
      absl::StrCat(cost.is_payoff() ? "    payoff" : "    cost", ":\n      ",
                   Keyword(local::Cost::Backend_Name(cost.backend())), ": ",
                   cost.has_fmu()      ? FmuText(cost)
                   : RunsProgram(cost) ? List(cost.target(), YamlString)
                                       : YamlString(cost.target(0)),
                   "\n");
  if (!cost.headers().empty())
    absl::StrAppend(&lines, "      headers: ", HeadersText(cost), "\n");
  if (!cost.gradient().empty()) {
    absl::StrAppend(
        &lines, "      gradient: ", List(cost.gradient(), YamlString), "\n");
  }
  if (cost.has_timeout_seconds()) {
    absl::StrAppend(&lines,
                    "      timeout: ", ExactText(cost.timeout_seconds()), "\n");
  }
  absl::StrAppend(&lines, "      retries: ", cost.retries(), "\n");
  if (cost.parallel() > 0)
    absl::StrAppend(&lines, "      parallel: ", cost.parallel(), "\n");
  if (cost.output() > 0)
    absl::StrAppend(&lines, "      output: ", cost.output(), "\n");
  if (cost.is_black_box()) lines += "      black_box: true\n";
  if (cost.errors_are_undefined()) lines += "      on_error: undefined\n";
  if (!cost.on_equilibrium().empty())
    absl::StrAppend(&lines, "    on_equilibrium: ",
                    List(cost.on_equilibrium(), YamlString), "\n");
  Braces parameters;
  for (const local::Cost::Parameter& parameter : cost.parameters()) {
    parameters.Add(YamlString(parameter.name()),
                   parameter.is_column()
                       ? Braces()
                             .Add("csv", YamlString(TableFileOf(parameter)))
                             .Add("column", YamlString(parameter.name()))
                             .Add("rows", absl::StrCat(parameter.values_size()))
                             .Text()
                   : parameter.values().empty()
                       ? ExactText(parameter.value())
                       : Numbers(parameter.values(), true));
  }
  if (!parameters.empty())
    absl::StrAppend(&lines, "    parameters: ", parameters.Text(), "\n");
  return lines;
}

std::string TopologyText(const v1::Topology& topology) {
  const auto edge = [](const v1::Topology::Edge& ends) {
    return List(std::vector{ends.from(), ends.to()}, YamlString);
  };
  const auto row = [](const v1::Topology::Row& entries) {
    return Numbers(entries.weights(), true);
  };
  switch (topology.shape()) {
    case v1::Topology::SHAPE_EDGES:
      return Braces().Add("edges", List(topology.edges(), edge)).Text();
    case v1::Topology::SHAPE_WEIGHTS:
      return Braces().Add("weights", List(topology.weights(), row)).Text();
    default:
      return Keyword(v1::Topology::Shape_Name(topology.shape()));
  }
}

std::string ScheduleText(const v1::Method::Schedule& schedule) {
  return Braces()
      .Add("initial", ExactText(schedule.initial()), schedule.has_initial())
      .Add("decay", ExactText(schedule.decay()), schedule.has_decay())
      .Text();
}

std::string MethodText(const v1::Method& method) {
  Braces deltas;
  for (const v1::Method::PlayerDelta& entry : method.player_deltas()) {
    deltas.Add(YamlString(entry.player()), ExactText(entry.delta()));
  }
  return Braces()
      .Add("name", Keyword(v1::Method::Name_Name(method.name())))
      .Add("step", ScheduleText(method.step()), method.has_step())
      .Add("smoothing", ScheduleText(method.smoothing()),
           method.has_smoothing())
      .Add("delta", ExactText(method.delta()), method.has_delta())
      .Add("delta", deltas.Text(), !deltas.empty())
      .Add("oracle", "gradient", method.use_gradient())
      .Text();
}

std::string LimitParametersText(const v1::Game& game) {
  std::map<std::string, std::string> values;
  for (const v1::Limit& limit : game.limits()) {
    for (const v1::Limit::Parameter& parameter : limit.parameters()) {
      if (!parameter.values().empty())
        values[parameter.name()] =
            Numbers(parameter.values(), parameter.is_list());
    }
  }
  Braces parameters;
  for (const auto& [name, value] : values)
    parameters.Add(YamlString(name), value);
  return parameters.empty() ? "" : "parameters: " + parameters.Text() + "\n";
}

std::string LimitText(const v1::Limit& limit) {
  Braces text;
  text.Add("name", YamlString(limit.name()))
      .Add("players", List(limit.players(), YamlString),
           !limit.players().empty());
  if (!limit.constraint().empty())
    return text.Add("constraint", YamlString(limit.constraint())).Text();
  Braces terms;
  for (const v1::Limit::Term& term : limit.terms())
    terms.Add(YamlString(term.player()),
              Numbers(term.weights(), term.weights_size() > 1));
  text.Add("terms", terms.Text(), !terms.empty())
      .Add("at_least", ExactText(limit.at_least()), limit.has_at_least());
  if (!limit.at_most().empty()) {
    text.Add(terms.empty() ? "total_at_most" : "at_most",
             Numbers(limit.at_most(), limit.at_most_size() > 1));
  }
  return text.Text();
}

std::string StopText(const v1::StopRule& stop) {
  return Braces()
      .Add("tolerance", ExactText(stop.tolerance()), stop.has_tolerance())
      .Add("max_rounds", absl::StrCat(stop.max_rounds()), stop.has_max_rounds())
      .Add("max_measurements", absl::StrCat(stop.max_measurements()),
           stop.has_max_measurements())
      .Add("max_time", ExactText(stop.max_seconds()), stop.has_max_seconds())
      .Text();
}

}  // namespace

std::string TableFileOf(const local::Cost::Parameter& column) {
  return InFormulas(column.name()) + ".csv";
}

std::string WriteTable(const local::Cost::Parameter& column) {
  std::string text = absl::StrCat("#,", column.name(), "\n");
  for (int k = 0; k < column.values_size(); ++k)
    absl::StrAppend(&text, k + 1, ",", ExactText(column.values(k)), "\n");
  return text;
}

std::string WriteGameFile(const local::Setup& setup) {
  const v1::Game& game = setup.game();
  std::string text = absl::StrCat("name: ", YamlString(game.name()),
                                  "\ntopology: ", TopologyText(game.topology()),
                                  "\nmethod: ", MethodText(game.method()),
                                  "\nseed: ", game.seed(), "\n");
  if (game.has_stop())
    absl::StrAppend(&text, "stop: ", StopText(game.stop()), "\n");
  if (!game.limits().empty())
    absl::StrAppend(&text, LimitParametersText(game),
                    "limits: ", List(game.limits(), LimitText), "\n");
  if (game.has_recheck_seconds())
    absl::StrAppend(&text, "recheck_every: ", ExactText(game.recheck_seconds()),
                    "\n");
  if (game.coupling() == v1::Game::COUPLING_TOTAL) text += "coupling: total\n";
  if (game.has_absent_after_seconds())
    absl::StrAppend(
        &text, "absent_after: ", ExactText(game.absent_after_seconds()), "\n");
  if (game.handover() == v1::Game::HANDOVER_SAFE) text += "handover: safe\n";
  text += "players:\n";
  for (const v1::Player& player : game.players()) {
    const bool is_own = player.name() == setup.player();
    absl::StrAppend(
        &text, "  - name: ", YamlString(player.name()), "\n",
        player.address().empty()
            ? ""
            : "    address: " + YamlString(player.address()) + "\n",
        player.unreachable() ? "    reachable: false\n" : "", "    action: ",
        ActionText(player.action(), is_own ? setup.cost() : local::Cost()),
        "\n", is_own ? PrivateLines(setup.cost()) : "");
  }
  return text;
}

}  // namespace nashd
