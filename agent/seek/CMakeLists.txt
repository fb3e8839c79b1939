nashd_library(nashd_seek
  SOURCES chair.cc describe.cc drift_watch.cc message_check.cc seeker.cc snapshot.cc
          tally.cc verdict.cc verifier.cc
  USES nashd_verify)
