#ifndef AGENT_CLEARING_WORKING_SET_H_
#define AGENT_CLEARING_WORKING_SET_H_

#include <vector>

#include "agent/game/game.h"

namespace nashd {

// Which rows of the limits a clearing does without. A row with a
// reading of its own widens every player's answer and the chair's dense system,
// so of many such rows only those are taken in that come into play. A result
// that stays clear of the rest is one of the whole game.
class WorkingSet {
 public:
  // `rows` have readings of their own. Of a few, none is left out.
  WorkingSet(const Game& game, const std::vector<int>& rows);

  // In ascending order.
  const std::vector<int>& left_out() const { return left_out_; }

  // Begins again with the rows that are tightest at `profile`. In a crowd, that
  // is the readings.
  void Renew(const Game& game, const Profile& profile);
  // If `profile` reaches rows that are left out, takes in the tightest and
  // returns true.
  bool TakeInReached(const Game& game, const Profile& profile);
  // Unless they are too many for one clearing. Returns whether any came in.
  bool TakeInAll();

  template <typename Archive>
  void serialize(Archive& archive) {
    archive(optional_, left_out_);
  }

 private:
  int64_t taken() const {
    return std::ssize(optional_) - std::ssize(left_out_);
  }
  int64_t CountReached(const Game& game, const Profile& profile) const;
  void TakeInTightest(const Game& game, const Profile& profile, int64_t count);

  std::vector<int> optional_, left_out_;
};

}  // namespace nashd

#endif  // AGENT_CLEARING_WORKING_SET_H_
