#include "agent/consensus/consensus.h"

#include <algorithm>

#include "agent/numeric/scale.h"
#include "agent/numeric/undefined.h"

namespace nashd {
namespace {

// Steps below this part of the tolerance make a verification worth its price.
constexpr double kCalmStep = 0.1;
// One small draw makes a small step; this many in a row are no accident.
constexpr int kCalmRounds = 10;

// Stops at the first bound or constraint, where a projection would push other
// components.
void StepAlongEdge(const ActionSet& set, const std::vector<double>& step,
                   Action& action) {
  double part = 1;
  for (int j = 0; j < set.size(); ++j) {
    if (step[j] == 0) continue;
    const double bound = step[j] > 0 ? set.max[j] : set.min[j];
    part = std::min(part, (bound - action[j]) / step[j]);
  }
  for (const Constraint& row : set.constraints) {
    if (const double rate = row.RateAlong(step); rate > 0)
      part = std::min(part, std::max(row.Slack(action), 0.0) / rate);
  }
  for (int j = 0; j < set.size(); ++j) {
    action[j] = std::clamp(action[j] + part * step[j], set.min[j], set.max[j]);
  }
}

}  // namespace

void Consensus::Resume(const v1::Directive& directive) {
  if (estimates_.empty()) {
    estimates_.assign(directive.profile().begin(), directive.profile().end());
    const absl::Span<const double> own = game_.players[self_].In(estimates_);
    action_.assign(own.begin(), own.end());
  }
  restless_round_ = round_;
  patient_until_round_ = directive.patient_until_round();
  pause_round_ = directive.last_round();
}

void Consensus::MoveTo(const Action& action) {
  if (estimates_.empty()) return;
  action_ = footing_ = action;
  std::ranges::copy(action, game_.players[self_].MutableIn(estimates_).begin());
}

void Consensus::ProposePause() {
  pause_round_ = std::min(pause_round_, round_ + game_.graph.Reach());
}

void Consensus::Announce(v1::Estimate& message) const {
  message.set_round(round_);
  message.mutable_action()->Add(action_.begin(), action_.end());
  message.mutable_estimates()->Add(estimates_.begin(), estimates_.end());
  message.set_restless_round(restless_round_);
  message.set_pause_round(pause_round_);
}

Request Consensus::Probe() {
  probed_profile_ = estimates_;
  for (const Player& player : game_.players) {
    player.set.Project(player.MutableIn(probed_profile_));
  }
  const Player& self = game_.players[self_];
  set_.Project(self.MutableIn(probed_profile_));
  const absl::Span<const double> own = self.In(probed_profile_);
  Request request{.round = round_,
                  .profile = probed_profile_,
                  .actions = {Action(own.begin(), own.end())},
                  .wants_gradient = game_.consensus.use_gradient};
  if (!request.wants_gradient) {
    draw_.emplace(set_, request.actions[0],
                  game_.consensus.smoothing.At(round_),
                  Random(game_.seed, self_, round_));
    request.actions.push_back(draw_->probe);
  }
  return request;
}

void Consensus::TakeCosts(absl::Span<const double> costs) {
  const bool are_defined = std::ranges::all_of(costs, IsDefined);
  is_undefined_ = draw_ ? !IsDefined(costs[0]) : !are_defined;
  if (!is_undefined_) {
    const absl::Span<const double> own =
        game_.players[self_].In(probed_profile_);
    footing_.assign(own.begin(), own.end());
  }
  if (!are_defined) return;
  gradient_ = draw_ ? draw_->Gradient(costs[0], costs[1])
                    : std::vector(costs.begin(), costs.end());
}

void Consensus::Finish(absl::Span<const v1::Estimate* const> received) {
  UpdateEstimates(received);  // First, since it uses this round's action.
  const bool is_calm = UpdateAction();
  ++round_;
  if (!is_calm) restless_round_ = round_;
  for (const v1::Estimate* message : received) {
    restless_round_ = std::max(restless_round_, message->restless_round());
    pause_round_ = std::min(pause_round_, message->pause_round());
  }
  if (game_.stop.tolerance > 0 && round_ >= patient_until_round_ &&
      round_ - restless_round_ >= game_.graph.Reach() + kCalmRounds) {
    ProposePause();
  }
  draw_.reset();
  gradient_.clear();
  is_undefined_ = false;
}

void Consensus::UpdateEstimates(
    absl::Span<const v1::Estimate* const> received) {
  const Weights& weights = game_.consensus.weights;
  Profile next = estimates_;
  for (double& value : next) value *= weights.own[self_];
  const auto follow = [&](int leader, double weight, const double* action) {
    const Player& player = game_.players[leader];
    for (int j = 0; j < player.set.size(); ++j) {
      next[player.offset + j] += game_.consensus.deltas[self_] * weight *
                                 (action[j] - estimates_[player.offset + j]);
    }
  };
  follow(self_, weights.own[self_], action_.data());
  disagreement_ = 0;
  for (size_t k = 0; k < received.size(); ++k) {
    const double weight = weights.received[self_][k];
    const double* theirs = received[k]->estimates().data();
    for (size_t j = 0; j < next.size(); ++j) {
      next[j] += weight * theirs[j];
      disagreement_ =
          std::max(disagreement_, std::abs(theirs[j] - estimates_[j]));
    }
    follow(game_.graph.in[self_][k], weight, received[k]->action().data());
  }
  estimates_ = std::move(next);
}

bool Consensus::UpdateAction() {
  const ActionSet& set = set_;
  const Action before = action_;
  std::vector<double>& step = gradient_;
  step.resize(set.size(), 0);
  const double alpha = game_.consensus.step.At(round_);
  for (double& component : step) {
    component = std::clamp(-alpha * component, -kMaxMagnitude, kMaxMagnitude);
  }
  if (is_undefined_ && !footing_.empty()) {
    action_ = footing_;
  } else if ((set.sum || !set.constraints.empty()) && draw_ &&
             draw_->is_along_edge) {
    StepAlongEdge(set, step, action_);
  } else {
    for (int j = 0; j < set.size(); ++j) action_[j] += step[j];
  }
  set.Project(action_);

  const Scale scale(action_, TypicalSize(estimates_));
  for (int j = 0; j < set.size(); ++j) {
    if (std::abs(action_[j] - before[j]) >
        kCalmStep * game_.stop.tolerance * scale.Of(action_[j], set.range(j))) {
      return false;
    }
  }
  return true;
}

}  // namespace nashd
