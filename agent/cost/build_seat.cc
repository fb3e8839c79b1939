#include "agent/cost/build_seat.h"

#include <numeric>

#include "agent/cost/plans.h"
#include "agent/game/crowd.h"
#include "agent/game/private_formulas.h"
#include "agent/source/formula/formula_source.h"

namespace nashd {
namespace {

// Ties the cost to `written.set`, and gives what it names of other players.
absl::StatusOr<std::vector<Variable>> StateCost(const Scope& scope,
                                                const local::Cost& cost,
                                                Written& written) {
  Statement& statement =
      written.cost.emplace(Statement{.sign = cost.is_payoff() ? -1.0 : 1.0});
  ASSIGN_OR_RETURN(statement.syntax, Syntax::Parse(cost.target(0)));
  std::vector<Variable> variables, others;
  ASSIGN_OR_RETURN(
      statement.program,
      Program::Compile(statement.syntax,
                       Variable::Lookup(statement.syntax, scope, variables)));
  bool names_player = false;
  for (const Variable& variable : variables) {
    Statement::Input& input = statement.inputs.emplace_back(
        Statement::Input{FirstVariableOf(variable, written.set),
                         variable.kind == Variable::Kind::kPart
                             ? variable.size
                             : variable.ShareOf(*scope.self)});
    const bool is_other =
        variable.player != nullptr && variable.player != scope.self;
    if (!is_other &&
        (variable.kind != Variable::Kind::kTotal || scope.game->size() == 1))
      continue;
    names_player = names_player || is_other || input.own < variable.size;
    input.first_other = written.of_total.size();
    for (int k = 0; k < variable.size; ++k)
      written.of_total.push_back(variable.first + k);
    others.push_back(variable);
  }
  if (names_player) written.of_total.clear();
  return others;
}

// Fails with why it must be measured.
absl::Status ReadCost(const local::Cost& cost, Seat& seat, Written& written) {
  if (cost.is_black_box()) return BadInput("black_box is set");
  if (seat.game->method == MethodName::kConsensus)
    return BadInput("consensus always measures");
  const std::optional<Game> view =
      seat.game->crowd ? std::optional(ViewOf(*seat.game, seat.self))
                       : std::nullopt;
  const Game& game = view ? *view : *seat.game;
  const ParameterMap parameters = ParametersOf(cost);
  const Scope scope{&game, &game.players[view ? 0 : seat.self], parameters};
  ASSIGN_OR_RETURN(std::vector<Variable> others,
                   StateCost(scope, cost, written));
  // Its form is the same whatever they play.
  const int count =
      std::transform_reduce(others.begin(), others.end(), 0, std::plus(),
                            std::mem_fn(&Variable::size));
  seat.named_others =
      std::make_shared<std::vector<Variable>>(std::move(others));
  return written.cost->Over(written.set, std::vector(count, 1.0)).status();
}

}  // namespace

absl::StatusOr<Seat> BuildSeat(std::shared_ptr<const Game> game, int self,
                               const local::Cost& cost) {
  ASSIGN_OR_RETURN(Plans plans, BuildPlans(game->players[self], cost));
  Seat seat(std::move(game), self);
  seat.set = std::move(plans.set);
  seat.start = std::move(plans.start);
  if (plans.parts)
    seat.parts = std::make_shared<Parts>(*std::move(plans.parts));
  Written written{std::move(plans.lifted)};
  if (cost.backend() == local::Cost::BACKEND_EXPRESSION)
    seat.obstacle = MessageOf(ReadCost(cost, seat, written));
  if (!seat.obstacle.empty()) written.cost.reset();
  if (seat.parts || written.cost)
    seat.written = std::make_shared<Written>(std::move(written));
  return seat;
}

}  // namespace nashd
