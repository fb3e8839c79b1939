#ifndef AGENT_REPLY_REFUGE_H_
#define AGENT_REPLY_REFUGE_H_

#include <optional>

#include "agent/seek/chair.h"

namespace nashd {

// Where `best-reply` goes when a player is stranded: when the others' actions
// leave it none with a defined cost.
class Refuge {
 public:
  // Nobody was stranded at `profile`.
  void NoteFooting(absl::Span<const double> profile);
  // The profile to try after a sweep in which somebody was: nearer to the last
  // at which nobody was, or else the others' replies and then fixed places.
  // Nothing once it has tried all.
  std::optional<Profile> Next(const Game& game, const v1::Directive& sweep,
                              Reports reports);

  template <typename Archive>
  void serialize(Archive& archive) {
    archive(footing_, tries_);
  }

 private:
  Profile footing_;
  int tries_ = 0;
};

}  // namespace nashd

#endif  // AGENT_REPLY_REFUGE_H_
