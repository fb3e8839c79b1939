#ifndef AGENT_SOURCE_CUTS_KNOWLEDGE_H_
#define AGENT_SOURCE_CUTS_KNOWLEDGE_H_

#include <optional>

#include "agent/source/cuts/cost_model.h"

namespace nashd {

// The least damping. It keeps replies unique where the cost is straight, and
// moves no equilibrium. Much less would cost the replies their digits.
inline constexpr double kLeastDamping = 1e-5;
// Squares of slopes must not underflow, as in the far tail of a logit.
inline constexpr double kLeastStiffness = 1e-150;
// A curvature below this part of the stiffness leaves plans equally dear.
inline constexpr double kTiedCurvature = 1e-9;

// Where the others' effect on the cost is measured.
struct Anchor {
  template <typename Archive>
  void serialize(Archive& archive) {
    archive(stencil, values, slope_error, is_borrowed, has_moved);
  }

  Stencil stencil;
  // As last measured.
  Vector values;
  double slope_error = 0;
  // It is that of a cut from before an edit, and serves only once.
  bool is_borrowed = false;
  // Its values were new the last time, so they likely will be again.
  bool has_moved = false;
};

// The last time that the whole Hessian was measured.
struct HessianSurvey {
  template <typename Archive>
  void serialize(Archive& archive) {
    archive(point, width, value_error, cut, concave_direction, updates);
  }

  Vector point;
  // Of a stencil across which the cost was a parabola; 0 if none was found.
  double width = 0;
  double value_error = 0;
  // On that stencil, if the cost is exact. It is no part of the model, but far
  // more precise than the narrow cuts of one with a focus.
  std::optional<Cut> cut;
  // Where the cost bent down most; empty if it did nowhere.
  Vector concave_direction;
  // Of the Hessian, since then.
  int updates = 0;
};

// A model, with what it takes to refine it. All is in the model's frame.
struct Learning {
  explicit Learning(Frame frame)
      : model(std::move(frame)),
        last_center(Vector::Zero(model.frame().size())),
        incumbent(last_center) {}

  // Whether the model is straight in some direction.
  bool HasTies() const {
    return model.IsStraightSomewhere(kTiedCurvature * stiffness);
  }

  template <typename Archive>
  void serialize(Archive& archive) {
    archive(model.curvature, model.cuts, model.focus, anchor, survey,
            last_center, incumbent, damping, stiffness, largest_tilt,
            tolerated_error, hidden_rounding, has_kinks, sensing_credit);
  }

  CostModel model;
  std::optional<Anchor> anchor;
  std::optional<HessianSurvey> survey;
  // Of the last study, to tell how far the game has moved since.
  Vector last_center;
  // The best point known. While the model is rough, replies are held near it by
  // a proximal term of weight `damping * stiffness`.
  Vector incumbent;
  double damping = 1;
  // A curvature of the size of the cost's own, even if that is straight.
  double stiffness = 0;
  // The most that one move of the others has changed the slope.
  double largest_tilt = 0;
  // An error of the model that cuts have proved unable to mend.
  double tolerated_error = 0;
  // See GaugeHiddenRounding.
  double hidden_rounding = 0;
  // A stencil has met one.
  bool has_kinks = false;
  // How many more times sensing a cut may fail; see Cutter.
  int sensing_credit = 3;
};

// A plane at which the cost becomes undefined, with an action on either side.
struct Fence {
  template <typename Archive>
  void serialize(Archive& archive) {
    archive(row.weights, row.at_most, inside, outside);
  }

  Constraint row;
  Action inside, outside;
};

// All that a player has learnt about its cost. It outlives sweeps and runs, and
// its size is bounded by that of the action.
class Knowledge {
 public:
  explicit Knowledge(const ActionSet& set)
      : tilt(Vector::Zero(set.size())), set_(set) {}
  // Its model points into it.
  Knowledge(const Knowledge&) = delete;

  // The player's set, within the fences.
  const ActionSet& set() const { return set_; }
  const std::vector<Fence>& fences() const { return fences_; }

  // Forgets the model, and begins one around `action`.
  void Reset(const Action& action) {
    learning.emplace(
        Frame(set_, ToVector(action), Frame::UnitsFor(set_, action)));
  }
  // Forgets the model too.
  void SetFences(std::vector<Fence> fences) {
    learning.reset();
    set_.constraints.resize(set_.constraints.size() - fences_.size());
    fences_ = std::move(fences);
    for (const Fence& fence : fences_) set_.constraints.push_back(fence.row);
  }

  template <typename Archive>
  void serialize(Archive& archive) {
    Vector origin, units;
    if (learning) {
      origin = learning->model.frame().origin();
      units = learning->model.frame().units();
    }
    std::vector<Fence> saved_fences = fences_;
    archive(tilt, origin, units, saved_fences);
    if constexpr (Archive::is_loading::value) SetFences(saved_fences);
    if (origin.size() == 0) return;
    if (!learning) learning.emplace(Frame(set_, origin, units));
    archive(*learning);
  }

  std::optional<Learning> learning;
  // How the others' moves have changed the slope of each component, since this
  // was last cleared.
  Vector tilt;

 private:
  ActionSet set_;
  std::vector<Fence> fences_;
};

}  // namespace nashd

#endif  // AGENT_SOURCE_CUTS_KNOWLEDGE_H_
