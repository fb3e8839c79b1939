#include "agent/cost/constraints.h"

#include <algorithm>
#include <set>

#include "agent/base/text.h"
#include "agent/cost/linear_formula.h"
#include "agent/cost/variable.h"
#include "agent/numeric/polytope.h"

namespace nashd {
namespace {

// Every reply works on a dense matrix of rows by components.
constexpr size_t kMaxConstraintRows = 5000;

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
  std::vector<int> written_as;
  for (int k = 0; k < cost.constraints_size(); ++k) {
    const std::string where =
        absl::StrCat(cost.constraints(k).origin(), ": player '", player.name,
                     "': action.constraints");
    auto rows =
        ParseLinearComparison(cost.constraints(k).formula(), set.size(),
                              std::bind_front(ParameterOf, std::cref(cost)));
    if (!rows.ok()) return Within(where, rows.status());
    for (Constraint& row : *rows) {
      const double largest = MaxNorm(ToVector(row.weights));
      if (std::max(largest, std::abs(row.at_most)) > kMaxMagnitude)
        return BadInput(where, ": its numbers must be within 1e100 of zero");
      if (largest == 0 && row.at_most >= 0) continue;
      if (largest == 0) {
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
