#include "agent/journal/journal.h"

#include <gtest/gtest.h>

#include "tests/support/memory_disk.h"

namespace nashd {
namespace {

using Records = std::vector<std::string>;

std::unique_ptr<Journal> Open(Platter& platter) {
  return Journal::Open(std::make_unique<MemoryDisk>(platter)).value();
}

Platter ThreeRecords() {
  Platter platter;
  const auto journal = Open(platter);
  EXPECT_TRUE(journal->Restart("first").ok());
  journal->Add("second");
  journal->Add("third");
  EXPECT_TRUE(journal->Flush().ok());
  return platter;
}

TEST(Journal, HasTheDocumentedFormat) {
  Platter platter;
  ASSERT_TRUE(Open(platter)->Restart("a").ok());
  EXPECT_EQ(
      *platter.bytes,
      std::string("nashd journal 1\n\x01\0\0\0\x79\xb8\xf8\x99\x43\xbe\xb7\xe8"
                  "a",
                  29));
}

TEST(Journal, DropsATornTailAndGoesOn) {
  for (size_t lost = 1; lost <= 12 + 5; ++lost) {
    for (const size_t zeros : {size_t{0}, lost, size_t{4096}}) {
      Platter platter = ThreeRecords();
      platter.bytes->resize(platter.bytes->size() - lost);
      platter.bytes->append(zeros, '\0');
      const std::string torn = *platter.bytes;
      const auto journal = Open(platter);
      EXPECT_EQ(journal->TakeRecovered(), (Records{"first", "second"}));
      EXPECT_EQ(*platter.bytes, torn);
      journal->Add("fourth");
      ASSERT_TRUE(journal->Flush().ok());
      EXPECT_EQ(Open(platter)->TakeRecovered(),
                (Records{"first", "second", "fourth"}));
    }
  }
}

TEST(Journal, RefusesEveryFlippedBit) {
  const std::string intact = *ThreeRecords().bytes;
  for (size_t bit = 0; bit < 8 * intact.size(); ++bit) {
    std::string damaged = intact;
    damaged[bit / 8] = static_cast<char>(damaged[bit / 8] ^ 1 << bit % 8);
    EXPECT_TRUE(absl::IsDataLoss(ParseJournal(damaged).status())) << bit;
  }
}

}  // namespace
}  // namespace nashd
