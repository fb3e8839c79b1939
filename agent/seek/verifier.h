#ifndef AGENT_SEEK_VERIFIER_H_
#define AGENT_SEEK_VERIFIER_H_

#include "agent/seek/method.h"
#include "agent/verify/verification.h"

namespace nashd {

// Those that the directive implies.
Inquiry::Options VerificationOptions(const Method::Turn& turn);

// Carries out a directive to verify, which is the same for all methods: the
// next request of `verification`, or else the report of what it found. Its
// `action` is a plan.
Method::Step Verify(Inquiry& verification, const Method::Turn& turn);

}  // namespace nashd

#endif  // AGENT_SEEK_VERIFIER_H_
