#ifndef AGENT_SOURCE_FORMULA_FORMULA_SOURCE_H_
#define AGENT_SOURCE_FORMULA_FORMULA_SOURCE_H_

#include <optional>
#include <vector>

#include "agent/formula/statement.h"
#include "agent/source/formula/lifted_program.h"
#include "agent/source/source.h"

namespace nashd {

// What a player's formulas state, as far as they can be read.
struct Written {
  Lifted set;
  // Absent if the cost must be measured.
  std::optional<Statement> cost;
  // For each of the others' values that it names: which component of their
  // total that is. Empty if it names a player.
  std::vector<int> of_total;
};

// The source for a formula that is convex by its form: its program is the
// formula itself, and needs no measurement.
class FormulaSource : public Source {
 public:
  // All that its program says of one plan at some prices, in the cost's unit.
  struct Appraisal {
    Action best;
    // What moving there saves, the most that any move could, and how much of
    // each may be rounding.
    double gain = 0, bound = 0, gain_rounding = 0, bound_rounding = 0;
    // What those are small or large beside.
    double yardstick = 0;
    // The formula's value at both plans, and how far rounding may move that.
    double cost = 0, best_cost = 0, cost_rounding = 0;
    // Whether the plan meets the player's constraints, and whether `best` may
    // be one of many.
    bool is_allowed = true, has_ties = false;
  };

  // Both must outlive this object. `written` must have a cost, and `plans` are
  // only asked for their bounds and sum.
  FormulaSource(const Written& written, const ActionSet& plans);

  // What the others play in the studies that follow; see Statement.
  void Face(std::vector<double> others) { others_ = std::move(others); }
  // Nothing if the others' values make a number of the formula undefined.
  std::optional<Appraisal> Appraise(const Action& plan,
                                    const Vector& prices) const;

  Task<Reply> Refine(Study& study, Terms terms) override;
  ActionProgram ProgramAt(const Action& plan) const override;
  Vector Felt(const Vector& slope) const override;
  Vector Compliance(double stiffness) const override;
  double stiffness() const override { return stiffness_; }
  Tilt TakeTilt() override;
  std::optional<Vector> Rates() const override { return rates_; }

  template <typename Archive>
  void serialize(Archive& archive) {
    archive(others_, units_, stiffness_, slopes_, earlier_slopes_, rates_);
  }

 private:
  absl::StatusOr<Lifted> Read(absl::Span<const double> others) const {
    return written_.cost->Over(written_.set, others);
  }
  Appraisal Appraise(const Lifted& lifted, const LiftedProgram& around,
                     const Vector& prices) const;
  // How much each variable's slope changes if the others move by their own
  // size.
  Vector StakesOfOthers(const Lifted& lifted,
                        const LiftedProgram& around) const;
  std::optional<Vector> FindRates(const Lifted& lifted) const;

  const Written& written_;
  ActionSet bounds_;
  std::vector<double> others_;

  // As of the last study, per component of the action. The second slopes are
  // from the last TakeTilt.
  Vector units_, slopes_, earlier_slopes_;
  double stiffness_ = 1;
  std::optional<Vector> rates_;
};

}  // namespace nashd

#endif  // AGENT_SOURCE_FORMULA_FORMULA_SOURCE_H_
