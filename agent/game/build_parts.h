#ifndef AGENT_GAME_BUILD_PARTS_H_
#define AGENT_GAME_BUILD_PARTS_H_

#include <string>
#include <vector>

#include "agent/base/status.h"
#include "agent/game/game.h"
#include "agent/numeric/parts.h"
#include "nashd/local/setup.pb.h"

namespace nashd {

// The `action.parts` and `action.net` in a player's private settings.
struct BuiltParts {
  // Its `actions` are those that the parts' bounds allow.
  Parts parts;
  // Each as if it were a player's action.
  std::vector<Player> each;
  // Those, end to end. The set has their bounds alone.
  ActionSet plans;
  Action start;
};

// There must be a part. Fails with BadInput, naming file and line.
absl::StatusOr<BuiltParts> BuildParts(const std::string& player,
                                      const local::Cost& cost);

}  // namespace nashd

#endif  // AGENT_GAME_BUILD_PARTS_H_
