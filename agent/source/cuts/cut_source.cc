#include "agent/source/cuts/cut_source.h"

#include "agent/source/cuts/cut_program.h"
#include "agent/source/cuts/fencing.h"

namespace nashd {
namespace {

// The others will move before the next sweep, so a model that is right to this
// part of the gain is right enough.
constexpr double kPartOfGain = 0.1;
// After this many cuts it pays to hear from the others, even if the model is
// still wrong. Each sweep costs about one stencil more.
constexpr int kCutsPerSweep = 8;

}  // namespace

Task<Source::Reply> CutSource::Refine(Study& study, Terms terms) {
  minimum_.reset();
  // Where no model fits, it stays, and verifying searches for a gain.
  Reply reply{study.center(), Vector::Zero(study.set().size())};
  Random random(terms.seed, ~terms.player, terms.round);
  const std::function<Task<>()> work = [&] {
    return RefineModel(study, terms, reply);
  };
  co_await WithinFences(study, knowledge_, random, work);
  co_return reply;
}

Task<> CutSource::RefineModel(Study& study, const Terms& terms, Reply& reply) {
  Bundle bundle(study, knowledge_,
                {terms.prices, terms.tolerance, terms.repeats},
                Random(terms.seed, terms.player, terms.round));
  const bool can_move = co_await bundle.Prepare();
  if (!can_move) co_return;
  const Bundle::Goal goal{.part_of_gain = kPartOfGain,
                          .most_cuts = kCutsPerSweep};
  const Bundle::Reply found = co_await bundle.Refine(goal);
  minimum_ = found.minimum;
  reply = {frame().ActionAt(found.minimum.point), bundle.ErrorsOf(found),
           found.gain, found.is_right};
}

ActionProgram CutSource::ProgramAt(const Action& action) const {
  if (!knowledge_.learning || knowledge_.learning->model.cuts.empty())
    return ActionProgram::Nearest(knowledge_.set(), action);
  return ProgramOfCuts(*knowledge_.learning, action);
}

Source::Tilt CutSource::TakeTilt() {
  const std::optional<Anchor>& anchor = knowledge_.learning->anchor;
  Tilt tilt{Vector::Zero(knowledge_.tilt.size()),
            Vector::Zero(knowledge_.tilt.size())};
  std::swap(tilt.change, knowledge_.tilt);
  for (const int j : frame().MovingComponents())
    tilt.errors[j] = (anchor ? anchor->slope_error : 0) / frame().units()[j];
  return tilt;
}

}  // namespace nashd
