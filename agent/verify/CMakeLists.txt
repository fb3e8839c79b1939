nashd_library(nashd_verify
  SOURCES chords.cc finding.cc gain_bound.cc line_scan.cc model_proof.cc
          search_lines.cc verification.cc
  USES nashd_game nashd_model)
