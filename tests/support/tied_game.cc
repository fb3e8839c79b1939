// Each statement draws at most once, so that a seed means the same game under
// every compiler.

#include "tests/support/tied_game.h"

#include "absl/strings/str_cat.h"
#include "agent/base/text.h"
#include "agent/numeric/polytope.h"
#include "agent/numeric/quadratic_program.h"

namespace nashd {

TiedGame::TiedGame(uint64_t seed, const Features& features)
    : random_(seed, 1), size_(2 + random_.Below(features.most_components - 1)) {
  unit_ = random_.Below(2) == 0 ? 1 : LogUniform(1e-3, 1e6);
  const int players = 1 + random_.Below(features.most_players);
  DrawCoupling(players);
  if (features.bent_price) bend_ = LogUniform(0.01, 0.3);
  std::string text = "players:\n";
  for (int i = 0; i < players; ++i) text += AddPlayer(features);
  if (features.limits) text += AddLimit(players);
  game = GameFrom(text + features.settings);
}

double TiedGame::LogUniform(double low, double high) {
  return low * std::pow(high / low, random_.Uniform());
}

// A price that rises with the total, own curvature of one of three kinds, and
// sometimes rotation between players.
void TiedGame::DrawCoupling(int players) {
  const int all = players * size_;
  const double price = LogUniform(0.05, 2);
  coupling_ =
      price * Matrix::Identity(size_, size_).replicate(players, players);
  coupling_.diagonal().array() += price;
  for (int i = 0; i < players; ++i) {
    const int kind = random_.Below(3);
    Matrix root = Matrix::Zero(size_, size_);
    for (int row = 0; row < size_ && kind > 0; ++row) {
      for (int column = kind == 1 ? row : 0; column <= row; ++column)
        root(row, column) = random_.Normal();
    }
    coupling_.block(i * size_, i * size_, size_, size_) +=
        root * root.transpose();
  }
  const double rotation = random_.Below(3) == 0 ? LogUniform(0.03, 1) : 0;
  for (int row = 0; row < all; ++row) {
    for (int column = 0; column < row / size_ * size_; ++column) {
      const double twist = rotation * random_.Normal();
      coupling_(row, column) += twist;
      coupling_(column, row) -= twist;
    }
  }
}

// A difference of neighbours, a running total, or anything.
Vector TiedGame::RandomRow() {
  const int kind = random_.Below(3);
  const int last = 1 + random_.Below(size_ - 1);
  Vector row = Vector::Zero(size_);
  if (kind == 0) row.segment(last - 1, 2) << -1, 1;
  if (kind == 1) row.head(last).setOnes();
  for (int k = 0; k < size_ && kind == 2; ++k) row[k] = random_.Normal();
  return random_.Below(2) == 0 ? row : Vector(-row);
}

void TiedGame::AddMaximum(Terms& terms) {
  Maximum& maximum = terms.maxima.emplace_back();
  if (terms.maxima.size() == 1 && random_.Below(2) == 0) {
    maximum.slopes = Matrix::Identity(size_, size_);
  } else {
    maximum.slopes = Matrix::Zero(size_, 2);
    maximum.slopes.col(1) = RandomRow();
  }
  maximum.slopes *= LogUniform(0.3, 30);
  maximum.heights = Vector::Zero(maximum.slopes.cols());
  Vector shares = maximum.heights;
  const int top = random_.Below(shares.size());
  for (int k = 0; k < shares.size(); ++k) {
    if (k == top || random_.Below(4) > 0) {
      shares[k] = random_.Uniform();
    } else {
      maximum.heights[k] = -maximum.slopes.norm() * LogUniform(0.01, 1);
    }
  }
  terms.slope -= maximum.slopes * shares / shares.sum();
}

// Slack, or binding with or without a multiplier, or an equality.
void TiedGame::AddConstraint(const Vector& solution, Terms& terms) {
  const Vector row = RandomRow();
  const int kind = random_.Below(8);
  const double slack = kind < 2 ? unit_ * LogUniform(0.01, 1) : 0;
  constraints.back().push_back({ToList(row), row.dot(solution) + slack});
  if (kind > 2) terms.slope -= LogUniform(0.1, 10) * row;
  if (kind == 7)
    constraints.back().push_back({ToList(-row), -row.dot(solution)});
}

std::string TiedGame::AddPlayer(const Features& features) {
  Terms& terms = terms_.emplace_back(Terms{Vector::Zero(size_)});
  // Prices need the costs in one unit.
  terms.unit = features.limits && terms_.size() > 1 ? terms_[0].unit
                                                    : LogUniform(1e-6, 1e6);
  terms.offset = 30 * random_.Normal();
  Vector solution(size_), low(size_), high(size_);
  for (int k = 0; k < size_; ++k) {
    solution[k] = unit_ * (0.5 + 4 * random_.Uniform());
    low[k] = solution[k] - unit_ * LogUniform(0.5, 20);
    high[k] = solution[k] + unit_ * LogUniform(0.5, 20);
    if (const int side = random_.Below(10); side < 2) {
      (side == 0 ? low : high)[k] = solution[k];
      terms.slope[k] += (side == 0 ? 1 : -1) * LogUniform(0.1, 10);
    }
    equilibrium.push_back(solution[k]);
  }
  const bool has_sum = random_.Below(2) == 0;
  if (has_sum) terms.slope.array() += 3 * random_.Normal();
  for (int count = 1 + random_.Below(4); count > 0; --count) AddMaximum(terms);
  constraints.emplace_back();
  for (int count = features.constraints ? 1 + random_.Below(size_ + 2) : 0;
       count > 0; --count) {
    AddConstraint(solution, terms);
  }
  return absl::StrCat(
      "- {name: p", terms_.size(), ", action: {min: ", ListText(ToList(low)),
      ", max: ", ListText(ToList(high)),
      has_sum ? ", sum: " + ExactText(solution.sum()) : "", "}}\n");
}

// A feeder that binds in about half of the components.
std::string TiedGame::AddLimit(int players) {
  Vector most = Matrix::Map(equilibrium.data(), size_, players).rowwise().sum();
  for (int k = 0; k < size_; ++k) {
    const bool binds = random_.Below(2) == 0;
    const double amount = LogUniform(0.1, 10);
    if (!binds) most[k] += unit_ * amount;
    for (Terms& terms : terms_) terms.slope[k] -= binds ? amount : 0;
  }
  return absl::StrCat("limits: [{name: feeder, total_at_most: ",
                      ListText(ToList(most)), "}]\n");
}

Vector TiedGame::Offsets(const Profile& profile) const {
  return (ToVector(profile) - ToVector(equilibrium)) / unit_;
}

double TiedGame::Cost(int player, const Profile& profile) const {
  const Terms& terms = terms_[player];
  const Vector all = Offsets(profile), own = all.segment(player * size_, size_);
  const auto rows = coupling_.middleRows(player * size_, size_);
  double value =
      terms.offset + own.dot(terms.slope + rows * all -
                             rows.middleCols(player * size_, size_) * own / 2);
  for (const Maximum& maximum : terms.maxima)
    value += (maximum.heights + maximum.slopes.transpose() * own).maxCoeff();
  for (int k = 0; k < size_ && bend_ > 0; ++k) {
    const double total = all(Eigen::seq(k, Eigen::last, size_)).sum();
    value += bend_ * (std::pow(total, 4) / 20 + std::hypot(total, 1));
  }
  return terms.unit * value;
}

CostFunction TiedGame::cost() const {
  return [this](int player, const Profile& profile) {
    return Cost(player, profile);
  };
}

double TiedGame::Error(const Profile& found) const {
  return MaxNorm(Offsets(found));
}

// A sum of maxima is the maximum of all sums.
double TiedGame::TrueGap(int player, const Profile& profile) const {
  const Terms& terms = terms_[player];
  const Player& self = game->players[player];
  ActionSet set = SeatOf(game, player, constraints).set;
  for (int k = 0; k < std::ssize(game->limits); ++k) {
    set.max[k] =
        std::min(set.max[k], self.In(profile)[k] +
                                 std::max(game->limits[k].Slack(profile), 0.0));
  }
  const Vector origin = ToVector(self.In(profile)), all = Offsets(profile);
  const Polytope polytope(set, origin, Vector::Constant(size_, unit_));
  QuadraticProgram program{
      .hessian = coupling_.block(self.offset, self.offset, size_, size_),
      .gradient = terms.slope + coupling_.middleRows(self.offset, size_) * all,
      .slopes = Matrix::Zero(size_, 1),
      .heights = Vector::Zero(1),
      .normals = polytope.normals,
      .bounds = polytope.bounds.cwiseMax(0)};
  for (const Maximum& maximum : terms.maxima) {
    const Vector here = maximum.heights + maximum.slopes.transpose() *
                                              all.segment(self.offset, size_);
    const auto before = program.heights.size();
    program.slopes = program.slopes.replicate(1, here.size()).eval();
    program.heights = program.heights.replicate(here.size(), 1).eval();
    for (int k = 0; k < program.heights.size(); ++k) {
      program.slopes.col(k) += maximum.slopes.col(k / before);
      program.heights[k] += here[k / before];
    }
  }
  const Vector move = program.Solve().point;
  // Rounding lets the program stray this far even from a set of one point.
  if (MaxNorm(move) < 1e-12) return 0;
  Profile replied = profile;
  Vector::Map(&replied[self.offset], size_) += unit_ * move;
  return Cost(player, profile) - Cost(player, replied);
}

}  // namespace nashd
