#include "agent/cost/constraints.h"

#include <algorithm>
#include <set>

#include "agent/base/text.h"
#include "agent/game/private_formulas.h"
#include "agent/numeric/polytope.h"

namespace nashd {
namespace {

// Every reply works on a dense matrix of rows by components.
constexpr size_t kMaxConstraintRows = 5000;

// One for each component and side, but for those that hold whatever x is. It
// stops once there are too many.
absl::StatusOr<std::vector<Constraint>> ParseRows(
    const std::string& text, const Player& player,
    const ParameterMap& parameters) {
  ASSIGN_OR_RETURN(const Syntax syntax, Syntax::Parse(text));
  const Scope scope{.self = &player, .parameters = parameters};
  std::vector<Variable> variables;
  ASSIGN_OR_RETURN(const std::vector<LinearComparison> comparisons,
                   Linearize(
                       syntax, Variable::Lookup(syntax, scope, variables),
                       [&](int name, int component) {
                         return Terms{{variables[name].first + component, 1}};
                       },
                       "put it into the cost as a penalty"));
  std::vector<Constraint> rows;
  for (const LinearComparison& comparison : comparisons) {
    for (const double sign : {1, -1}) {
      if (comparison.operation ==
          (sign > 0 ? Operation::kAtLeast : Operation::kAtMost))
        continue;
      for (const auto& [terms, constant] : comparison.rows) {
        if (terms.empty() && sign * constant <= 0) continue;
        if (rows.size() > kMaxConstraintRows) return rows;
        std::vector<double> weights(player.set.size(), 0);
        for (const auto& [j, weight] : terms) weights[j] = sign * weight;
        rows.push_back({weights, -sign * constant});
      }
    }
  }
  return rows;
}

// `written_as` has an index into the cost's constraints for each of the set's.
absl::Status CheckNotEmpty(const Player& player, const ActionSet& set,
                           const std::vector<int>& written_as,
                           const local::Cost& cost) {
  std::vector<std::string> names;
  std::set<int> constraints;
  const std::vector<int> conflict = ConflictIn(set);
  for (const int source : conflict) {
    if (source >= 0 && constraints.insert(written_as[source]).second) {
      names.push_back(absl::StrCat(
          "\"", Printable(cost.constraints(written_as[source]).formula(), 80),
          "\""));
    }
  }
  if (constraints.empty()) return absl::OkStatus();
  if (std::ranges::count(conflict, Polytope::kSum) > 0)
    names.emplace_back("action.sum");
  if (std::ranges::count(conflict, Polytope::kBound) > 0)
    names.emplace_back("the bounds");
  return BadInput(cost.constraints(*constraints.begin()).origin(), ": player '",
                  player.name,
                  "': no action meets all of these: ", ShortList(names),
                  "; loosen one of them");
}

}  // namespace

absl::StatusOr<std::vector<Constraint>> BuildConstraints(
    const Player& player, const local::Cost& cost) {
  if (cost.constraints().empty()) return std::vector<Constraint>();
  ActionSet set = player.set;
  const ParameterMap parameters = ParametersOf(cost);
  std::vector<int> written_as;
  for (int k = 0; k < cost.constraints_size(); ++k) {
    const std::string where =
        absl::StrCat(cost.constraints(k).origin(), ": player '", player.name,
                     "': action.constraints");
    auto rows = ParseRows(cost.constraints(k).formula(), player, parameters);
    if (!rows.ok()) return Within(where, rows.status());
    for (Constraint& row : *rows) {
      if (MaxNorm(ToVector(row.weights.List())) == 0) {
        return BadInput(where, ": \"",
                        Printable(cost.constraints(k).formula(), 80),
                        "\" is false whatever x is");
      }
      set.constraints.push_back(std::move(row));
      written_as.push_back(k);
    }
    if (written_as.size() > kMaxConstraintRows)
      return BadInput(where, ": there are more than the limit of ",
                      kMaxConstraintRows, " rows");
  }
  RETURN_IF_ERROR(CheckNotEmpty(player, set, written_as, cost));
  return std::move(set.constraints);
}

absl::StatusOr<Seat> BuildSeat(std::shared_ptr<const Game> game, int self,
                               const local::Cost& cost) {
  ASSIGN_OR_RETURN(auto constraints,
                   BuildConstraints(game->players[self], cost));
  return Seat(std::move(game), self, std::move(constraints));
}

}  // namespace nashd
