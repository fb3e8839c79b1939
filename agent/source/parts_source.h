#ifndef AGENT_SOURCE_PARTS_SOURCE_H_
#define AGENT_SOURCE_PARTS_SOURCE_H_

#include "agent/source/source.h"

namespace nashd {

// Makes a source that takes a plan of parts for the action into one on their
// net.
class PartsSource : public Source {
 public:
  // Both must outlive this object.
  PartsSource(Source& of_plans, const Parts& parts)
      : of_plans_(of_plans), parts_(parts) {}

  Task<Reply> Refine(Study& study, Terms terms) override;
  ActionProgram ProgramAt(const Action& plan) const override {
    return of_plans_.ProgramAt(plan).OnNetOf(parts_);
  }
  Vector Felt(const Vector& slope) const override;
  Vector Compliance(double stiffness) const override;
  double stiffness() const override { return of_plans_.stiffness(); }
  // Without what no slope of the net explains.
  Tilt TakeTilt() override;

 private:
  Vector FeltByPlan(const Vector& slope) const;
  // From a slope of the plan to the least one of the net that comes nearest to
  // it.
  const Matrix& Explanation() const;

  Source& of_plans_;
  const Parts& parts_;
  // Made when it is needed after a study.
  mutable std::optional<Matrix> explanation_;
};

}  // namespace nashd

#endif  // AGENT_SOURCE_PARTS_SOURCE_H_
