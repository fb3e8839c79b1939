#ifndef AGENT_SOURCE_CUTS_FENCING_H_
#define AGENT_SOURCE_CUTS_FENCING_H_

#include <functional>

#include "agent/numeric/random.h"
#include "agent/numeric/study.h"
#include "agent/source/cuts/knowledge.h"

namespace nashd {

// Runs `work` on a model that needs a defined cost all over its set. Whenever
// that retreats from an undefined point, this locates the edge between there
// and the center, fences off what lies beyond, and has it begin again.
//
// Returns false if fences do not help. `knowledge` then has an empty model.
// `random` must outlive the task.
Task<bool> WithinFences(Study& study, Knowledge& knowledge, Random& random,
                        std::function<Task<>()> work);

}  // namespace nashd

#endif  // AGENT_SOURCE_CUTS_FENCING_H_
