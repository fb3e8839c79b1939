#ifndef AGENT_SOURCE_CUTS_CUT_SOURCE_H_
#define AGENT_SOURCE_CUTS_CUT_SOURCE_H_

#include <optional>

#include "agent/source/cuts/bundle.h"
#include "agent/source/source.h"

namespace nashd {

// The source for a black box: its program is a CostModel, which a Bundle
// refines by measuring.
class CutSource : public FramedSource {
 public:
  explicit CutSource(const ActionSet& set) : knowledge_(set) {}

  Task<Reply> Refine(Study& study, Terms terms) override;
  ActionProgram ProgramAt(const Action& action) const override;
  const Frame& frame() const override {
    return knowledge_.learning->model.frame();
  }
  double stiffness() const override { return knowledge_.learning->stiffness; }
  Tilt TakeTilt() override;

  // Verifying rests on the same cuts.
  Knowledge& knowledge() { return knowledge_; }
  const Knowledge& knowledge() const { return knowledge_; }
  // Of the model, in the last study; absent if there was none to find.
  const std::optional<QuadraticProgram::Solution>& minimum() const {
    return minimum_;
  }

 private:
  Task<> RefineModel(Study& study, const Terms& terms, Reply& reply);

  Knowledge knowledge_;
  std::optional<QuadraticProgram::Solution> minimum_;
};

}  // namespace nashd

#endif  // AGENT_SOURCE_CUTS_CUT_SOURCE_H_
