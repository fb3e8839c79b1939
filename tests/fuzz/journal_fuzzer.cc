#include "agent/journal/journal.h"

extern "C" int LLVMFuzzerTestOneInput(const char* data, size_t size) {
  const absl::string_view bytes(data, size);
  const auto contents = nashd::ParseJournal(bytes);
  // Without its torn tail, a journal must read the same.
  if (contents.ok() &&
      nashd::ParseJournal(bytes.substr(0, contents->intact_bytes))
              .value()
              .records != contents->records) {
    __builtin_trap();
  }
  return 0;
}
