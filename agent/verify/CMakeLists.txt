nashd_library(nashd_verify
  SOURCES chords.cc confirmation.cc coverage.cc exact_scan.cc finding.cc
          gain_bound.cc inquiry.cc
          model_proof.cc noisy_scan.cc overview.cc penalty_rim.cc
          search_lines.cc verification.cc
  USES nashd_game nashd_source)
