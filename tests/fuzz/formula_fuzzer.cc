#include "agent/cost/meter.h"
#include "agent/cost/plans.h"
#include "agent/file/game_file.h"
#include "agent/game/build_game.h"

// Reads the input as a cost, as a constraint and as a shared limit.
extern "C" int LLVMFuzzerTestOneInput(const char* data, size_t size) {
  static const nashd::GameFile kFile =
      nashd::GameFile::Parse(
          "parameters: {k: 2, w: [1, 2, 3]}\n"
          "players: [{name: a, action: {min: 0, max: 1, size: 3}, cost: "
          "{expression: sum(w)}}, {name: b, action: {min: 0, max: 1}}]",
          "game.yaml", nashd::Secrets::OfAll())
          .value();
  static const auto kGame = kFile.Build().value();
  const std::string text(data, size);

  nashd::local::Cost cost = kFile.costs[0];
  cost.set_target(0, text);
  const nashd::Cancellation never;
  if (const auto meter = nashd::Meter::Create(kGame, 0, cost, never, nullptr);
      meter.ok()) {
    const nashd::Profile start = kGame->Start();
    (*meter)->Measure({.profile = start, .actions = {kGame->players[0].start}});
  }
  cost.add_constraints()->set_formula(text);
  nashd::BuildPlans(kGame->players[0], cost).IgnoreError();

  nashd::v1::Game spec = kFile.spec;
  spec.add_limits()->set_name("limit");
  spec.mutable_limits(0)->set_constraint(text);
  nashd::BuildGame(spec).IgnoreError();
  return 0;
}
