#ifndef AGENT_GAME_SEAT_H_
#define AGENT_GAME_SEAT_H_

#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "agent/game/game.h"
#include "agent/numeric/parts.h"

namespace nashd {

struct Variable;
struct Written;

// A game as one of its players knows it. What it chooses is a plan; see Parts.
struct Seat {
  Seat(std::shared_ptr<const Game> of_game, int index,
       std::vector<Constraint> constraints = {})
      : game(std::move(of_game)),
        self(index),
        set(player().set),
        start(player().start) {
    set.constraints = std::move(constraints);
  }

  // The same player in its view of a crowd.
  Seat In(std::shared_ptr<const Game> view) const;

  const Player& player() const { return game->players[self]; }
  // Whether its cost is a formula that can be its program.
  bool reads_cost() const;

  Action ActionOf(const Action& plan) const {
    return parts ? parts->NetOf(plan) : plan;
  }
  // As ActionSet::Project.
  void Project(Action& plan) const;
  // The plan whose action is nearest to `action`. It needs parts, and a `plan`
  // to begin from.
  Action PlanFor(absl::Span<const double> action, const Action& plan) const;
  // The others' values that its cost names, in the order of its Statement.
  std::vector<double> OthersIn(absl::Span<const double> profile) const;

  bool IsUnderLimits() const {
    return std::ranges::any_of(game->limits, [this](const Limit& limit) {
      return !limit.TermsOf(player()).empty();
    });
  }
  // What the shared limits charge per unit of each component of the action,
  // given the price of each of their rows.
  std::vector<double> PricePerComponent(absl::Span<const double> prices) const;

  std::shared_ptr<const Game> game;
  int self;
  // Its plans, with its private constraints; and one to begin with, once it is
  // projected.
  ActionSet set;
  Action start;
  // Null without any.
  std::shared_ptr<const Parts> parts;
  // Null unless it has parts or reads its cost.
  std::shared_ptr<const Written> written;
  std::shared_ptr<const std::vector<Variable>> named_others;
  // If it has a formula that must be measured: why.
  std::string obstacle;
};

}  // namespace nashd

#endif  // AGENT_GAME_SEAT_H_
