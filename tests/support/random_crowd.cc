#include "tests/support/random_crowd.h"

#include "absl/strings/str_cat.h"
#include "agent/numeric/matrix.h"
#include "agent/numeric/random.h"

namespace nashd {
namespace {

std::string RandomLimits(int players, int size, Random& random) {
  const double share = 1.6 + random.Uniform();
  switch (random.Below(5)) {
    case 0:
      return absl::StrCat("limits: [{name: a, total_at_most: ", share * players,
                          "}]\n");
    case 1:
      return absl::StrCat("limits: [{name: a, constraint: 'total[1] == ",
                          share * players, "'}]\n");
    case 2:
      return absl::StrCat("limits: [{name: a, terms: {p1: 1, p2: 2}, at_most: ",
                          3 * share * size,
                          "}, {name: b, constraint: 'total <= ", 2.5 * players,
                          "'}]\n");
    default:
      return "";
  }
}

}  // namespace

RandomCrowd::RandomCrowd(uint64_t seed, int most_players) {
  Random random(seed, 14);
  const int players = 2 + random.Below(most_players - 1);
  const int size = random.Below(3) == 0 ? 1 : 2 + random.Below(5);
  const bool has_sum = size > 1 && random.Below(2) == 0;
  const double slope = std::pow(10, 2 * random.Uniform() - 1.5);
  const double bend = random.Below(3) == 0 ? 0.02 * slope / players : 0;
  const double peak = random.Below(2) * random.Uniform();
  Matrix wishes(size, players);
  for (double& wish : wishes.reshaped()) wish = 8 * random.Uniform();
  Vector weights(players);
  for (double& weight : weights) weight = 0.2 + random.Uniform();
  if (size > 1 && random.Below(2) == 0) {
    Action ramp(size, 0);
    ramp[0] = 1;
    ramp[1] = -1;
    constraints.assign(players, {{ramp, 0.5}});
  }
  const std::string text = absl::StrCat(
      "players: [{name: 'p{i}', count: ", players, ", action: {min: 0, max: 6",
      size > 1 ? absl::StrCat(", size: ", size) : "",
      has_sum ? absl::StrCat(", sum: ", 1.55 * size) : "",
      "}}]\ntopology: ", random.Below(2) == 0 ? "ring\n" : "exponential\n",
      size == 2 && has_sum ? "" : RandomLimits(players, size, random));
  plain = GameFrom(text);
  crowd = GameFrom(text + "coupling: total");
  cost = [=](int i, const Profile& profile) {
    const Matrix all = Matrix::Map(profile.data(), size, players);
    const Vector x = all.col(i), total = all.rowwise().sum();
    return weights[i] * (x - wishes.col(i)).squaredNorm() +
           x.dot(slope * total + bend * total.cwiseAbs2()) +
           peak * std::max(x.maxCoeff(), 2.0);
  };
}

}  // namespace nashd
