#include "agent/clearing/working_set.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "agent/clearing/readings.h"

namespace nashd {
namespace {

// Up to this many cost less than the further clearings would.
constexpr int kMostRowsAtOnce = 200;
// With more, a clearing of all rows would take minutes and gigabytes.
constexpr int kMostRowsOnSuspicion = 1000;
// A far-off result exceeds many rows that will not bind, so the set at most
// doubles, or grows by the first. The second, or that part of the set, is for
// rows that are near: they save clearings, and bound their number.
constexpr int64_t kFirstIntake = 50, kLeastSpare = 25, kTakenPerSpare = 4;
// Relative to its terms. A row that is only just used up has a share of the
// price too.
constexpr double kReachedSlack = 1e-9;

double LengthOf(const Limit& row) {
  double squares = 0;
  for (const auto& [j, weight] : row.terms) squares += weight * weight;
  return std::sqrt(squares);
}

int64_t IntakeFor(int64_t reached, int64_t taken) {
  return std::min(reached, std::max(taken, kFirstIntake)) +
         std::max(kLeastSpare, taken / kTakenPerSpare);
}

}  // namespace

WorkingSet::WorkingSet(const Game& game, const std::vector<int>& rows) {
  if (std::ssize(rows) <= kMostRowsAtOnce) return;
  for (const int row : rows) {
    if (!game.limits[row].is_equality && LengthOf(game.limits[row]) > 0)
      optional_.push_back(row);
  }
  left_out_ = optional_;
}

void WorkingSet::Renew(const Game& game, const Profile& profile) {
  const int64_t before = taken();
  left_out_ = optional_;
  TakeInTightest(game, profile, IntakeFor(CountReached(game, profile), before));
}

bool WorkingSet::TakeInReached(const Game& game, const Profile& profile) {
  const int64_t reached = CountReached(game, profile);
  if (reached > 0) TakeInTightest(game, profile, IntakeFor(reached, taken()));
  return reached > 0;
}

bool WorkingSet::TakeInAll() {
  return std::ssize(optional_) <= kMostRowsOnSuspicion &&
         !std::exchange(left_out_, {}).empty();
}

int64_t WorkingSet::CountReached(const Game& game,
                                 const Profile& profile) const {
  return std::ranges::count_if(left_out_, [&](int row) {
    return !LimitsOnProfile(game)[row].IsMet(profile, -kReachedSlack);
  });
}

void WorkingSet::TakeInTightest(const Game& game, const Profile& profile,
                                int64_t count) {
  std::vector<std::pair<double, int>> by_distance;
  by_distance.reserve(left_out_.size());
  for (const int row : left_out_)
    by_distance.emplace_back(
        LimitsOnProfile(game)[row].Slack(profile) / LengthOf(game.limits[row]),
        row);
  std::ranges::sort(by_distance);
  left_out_.clear();
  for (int64_t k = count; k < std::ssize(by_distance); ++k)
    left_out_.push_back(by_distance[k].second);
  std::ranges::sort(left_out_);
}

}  // namespace nashd
