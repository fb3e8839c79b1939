#include "agent/file/table.h"

extern "C" int LLVMFuzzerTestOneInput(const char* data, size_t size) {
  const auto table = nashd::Table::Parse({data, size}, "day.csv");
  if (table.ok()) table->Read({"price"}).IgnoreError();
  return 0;
}
