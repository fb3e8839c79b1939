#include "agent/compat/newton_step.h"

#include <algorithm>
#include <map>

namespace nashd {
namespace {

Matrix Unpack(const v1::Quote& quote) {
  Matrix matrix(quote.moving_size(), quote.moving_size());
  for (int row = 0, at = 0; row < matrix.rows(); ++row) {
    for (int column = 0; column <= row; ++column)
      matrix(row, column) = matrix(column, row) = quote.sensitivity(at++);
  }
  return matrix;
}

// The shared unknowns are the changes in the totals, in the coordinates of the
// interaction's basis, and in the prices, in this order.
class SharedSystem {
 public:
  SharedSystem(const Game& game, const Interaction& interaction)
      : game_(game), interaction_(interaction) {
    for (int i = 0; i < interaction.per_total.size(); ++i) {
      const int size = game.players[i].set.size();
      if (interaction.per_total[i] != 0 &&
          first_total_.emplace(size, totals_).second) {
        totals_ += size;
      }
    }
  }

  Eigen::Index rank() const { return interaction_.basis.cols(); }
  Eigen::Index moves() const { return totals_ + rank(); }
  Eigen::Index size() const { return moves() + std::ssize(game_.limits); }
  double PerTotal(int player) const {
    return totals_ > 0 ? interaction_.per_total[player] : 0;
  }

  // A row for each of the player's components: what its move adds to the
  // totals, the coordinates and the limits' use.
  Matrix Reading(int player) const {
    return Rows(player, 1, interaction_.basis);
  }
  // Likewise: how the unknowns tilt its cost.
  Matrix Tilting(int player) const {
    return Rows(player, PerTotal(player), interaction_.response);
  }

 private:
  Matrix Rows(int index, double of_total, const Matrix& of_basis) const {
    const Player& player = game_.players[index];
    const int count = player.set.size();
    Matrix rows = Matrix::Zero(count, size());
    if (const auto first = first_total_.find(count);
        first != first_total_.end())
      rows.middleCols(first->second, count).diagonal().setConstant(of_total);
    if (rank() > 0)
      rows.middleCols(totals_, rank()) =
          of_basis.middleRows(player.offset, count);
    for (int row = 0; row < std::ssize(game_.limits); ++row) {
      for (const auto& [j, weight] : game_.limits[row].TermsOf(player))
        rows(j - player.offset, moves() + row) = weight;
    }
    return rows;
  }

  const Game& game_;
  const Interaction& interaction_;
  // By the size of the actions.
  std::map<int, Eigen::Index> first_total_;
  Eigen::Index totals_ = 0;
};

// A player's move is `move`, less `per_unknown * unknowns` in those components
// that are moving.
struct Eliminated {
  Vector move;
  std::vector<int> moving;
  Matrix per_unknown;
};

Eliminated Eliminate(const v1::Report& report, const Vector& action,
                     const SharedSystem& system) {
  const v1::Quote& quote = report.quote();
  Eliminated player{ToVector(report.action()) - action,
                    {quote.moving().begin(), quote.moving().end()}};
  const Matrix sensitivity = Unpack(quote);
  Matrix right(sensitivity.rows(), 1 + system.size());
  right.col(0) = player.move(player.moving);
  const Matrix tilting =
      system.Tilting(report.player())(player.moving, Eigen::all);
  right.rightCols(system.size()) = sensitivity * tilting;
  // The total includes the player's own move, which does not tilt its cost.
  if (const double own = system.PerTotal(report.player()); own != 0) {
    right = SolveLinear(
        Matrix::Identity(right.rows(), right.rows()) - own * sensitivity,
        right);
  }
  player.move(player.moving) = right.col(0);
  player.per_unknown = right.rightCols(system.size());
  return player;
}

}  // namespace

Vector Admissible(const Game& game, Vector prices) {
  for (int row = 0; row < prices.size(); ++row) {
    if (!game.limits[row].is_equality) prices[row] = std::max(prices[row], 0.0);
  }
  return prices;
}

Vector SolveComplementarity(const Game& game, const Matrix& rates,
                            const Vector& slack, std::vector<bool> is_priced) {
  constexpr int kPatience = 3;
  const int size = static_cast<int>(slack.size());
  Vector prices = Vector::Zero(size);
  size_t fewest = size + 1;
  for (int step = 0, patience = kPatience; step < 20 + 5 * size; ++step) {
    std::vector<int> priced, wrong;
    for (int k = 0; k < size; ++k) {
      if (is_priced[k]) priced.push_back(k);
    }
    prices.setZero();
    const Vector solved = SolveLinear(rates(priced, priced), -slack(priced));
    prices(priced) = solved;
    const Vector left = slack + rates * prices;
    for (int k = 0; k < size; ++k) {
      if (game.limits[k].is_equality) continue;
      if (is_priced[k] ? prices[k] < 0 : left[k] < 0) wrong.push_back(k);
    }
    if (wrong.empty()) break;
    patience = wrong.size() < fewest ? kPatience : patience - 1;
    fewest = std::min(fewest, wrong.size());
    if (patience < 0) wrong.resize(1);
    for (const int k : wrong) is_priced[k] = !is_priced[k];
  }
  return Admissible(game, prices);
}

std::optional<Trial> NewtonStep(const Game& game,
                                const Interaction& interaction,
                                const Trial& trial, const SoftLimits& limits,
                                Reports quotes) {
  const SharedSystem system(game, interaction);
  const Eigen::Index moves = system.moves(), rows = trial.prices.size();
  // The readings of all moves together are `reading - rates * unknowns`.
  Vector reading = Vector::Zero(system.size());
  Matrix rates = Matrix::Zero(system.size(), system.size());
  std::vector<Eliminated> players;
  for (int i = 0; i < game.size(); ++i) {
    const Eliminated& player = players.emplace_back(Eliminate(
        *quotes[i],
        trial.profile.segment(game.players[i].offset, quotes[i]->action_size()),
        system));
    const Matrix of_all = system.Reading(i);
    const Matrix of_moving = of_all(player.moving, Eigen::all);
    reading += of_all.transpose() * player.move;
    rates += of_moving.transpose() * player.per_unknown;
  }

  Matrix right(moves, 1 + rows);
  right.col(0) = reading.head(moves);
  right.rightCols(rows) = rates.topRightCorner(moves, rows);
  const Matrix solved = SolveLinear(
      Matrix::Identity(moves, moves) + rates.topLeftCorner(moves, moves),
      right);
  const Matrix through_moves = rates.bottomLeftCorner(rows, moves) * solved;
  Matrix of_prices =
      rates.bottomRightCorner(rows, rows) - through_moves.rightCols(rows);
  of_prices.diagonal() += limits.give;
  Vector slack = through_moves.col(0) - reading.tail(rows) +
                 limits.give.cwiseProduct(trial.prices - limits.from);
  std::vector<bool> is_priced;
  for (int row = 0; row < rows; ++row) {
    slack[row] += game.limits[row].Slack(
        {trial.profile.data(), size_t(game.profile_size)});
    is_priced.push_back(trial.prices[row] > 0 || game.limits[row].is_equality);
  }

  Trial step{Vector(game.profile_size),
             SolveComplementarity(game, of_prices,
                                  slack - of_prices * trial.prices, is_priced) -
                 trial.prices};
  Vector unknowns(system.size());
  unknowns.head(moves) = solved.col(0) - solved.rightCols(rows) * step.prices;
  unknowns.tail(rows) = step.prices;
  for (int i = 0; i < game.size(); ++i) {
    Eliminated& player = players[i];
    player.move(player.moving) -= Vector(player.per_unknown * unknowns);
    step.profile.segment(game.players[i].offset, player.move.size()) =
        player.move;
  }
  const bool is_tame = (step.profile.array().abs() < kMaxMagnitude).all() &&
                       (step.prices.array().abs() < kMaxMagnitude).all();
  return is_tame ? std::optional(step) : std::nullopt;
}

}  // namespace nashd
