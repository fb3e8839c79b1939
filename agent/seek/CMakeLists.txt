nashd_library(nashd_seek
  SOURCES chair.cc describe.cc drift_watch.cc member.cc message_check.cc protocol.cc
          seeker.cc snapshot.cc swept.cc tally.cc verdict.cc verifier.cc
  USES nashd_verify)
