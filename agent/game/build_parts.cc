#include "agent/game/build_parts.h"

#include "absl/strings/str_join.h"
#include "agent/game/build_game.h"
#include "agent/game/private_formulas.h"

namespace nashd {
namespace {

absl::StatusOr<std::vector<Affine>> ReadNet(const std::string& text,
                                            const local::Cost& cost, int size) {
  ASSIGN_OR_RETURN(const Syntax syntax, Syntax::Parse(text));
  const ParameterMap parameters = ParametersOf(cost);
  const Scope scope{.parameters = parameters};
  std::vector<Variable> variables;
  ASSIGN_OR_RETURN(
      std::vector<Affine> net,
      LinearizeValue(
          syntax, Variable::Lookup(syntax, scope, variables),
          [&](int name, int component) {
            return Affine{{{variables[name].first + component, 1}}};
          },
          "a net can add, shift and scale the parts"));
  if (std::ssize(net) != size)
    return BadInput("this has ", net.size(), " components, but the action has ",
                    size);
  return net;
}

}  // namespace

absl::StatusOr<BuiltParts> BuildParts(const std::string& player,
                                      const local::Cost& cost) {
  const auto where = [&](const std::string& origin) {
    return absl::StrCat(origin, ": player '", player, "'");
  };
  BuiltParts built;
  Parts& parts = built.parts;
  const auto append = [](const std::vector<double>& more,
                         std::vector<double>& all) {
    all.insert(all.end(), more.begin(), more.end());
  };
  const int size = cost.parts(0).set().min_size();
  for (const local::Cost::Part& spec : cost.parts()) {
    absl::StatusOr<Player> part = BuildPart(spec.name(), spec.set());
    if (part.ok() && part->set.size() != size)
      part = BadInput("its parts differ in size");
    if (!part.ok()) return Within(where(spec.origin()), part.status());
    parts.names.push_back(spec.name());
    append(part->set.min, built.plans.min);
    append(part->set.max, built.plans.max);
    append(part->start, built.start);
    built.each.push_back(*std::move(part));
  }
  const std::string& origin =
      (cost.has_net() ? cost.net().origin() : cost.parts(0).origin());
  auto net = ReadNet(
      cost.has_net() ? cost.net().formula() : absl::StrJoin(parts.names, " + "),
      cost, size);
  if (!net.ok())
    return Within(
        where(origin) +
            (cost.has_net() ? ": action.net" : ": the sum of action.parts"),
        net.status());
  parts.net = *std::move(net);
  for (const Affine& component : parts.net) {
    const auto [low, high] =
        component.RangeOver(built.plans.min, built.plans.max);
    parts.actions.min.push_back(low);
    parts.actions.max.push_back(high);
  }
  return built;
}

}  // namespace nashd
