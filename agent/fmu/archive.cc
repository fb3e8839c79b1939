#include "agent/fmu/archive.h"

#include <fcntl.h>
#include <zip.h>

#include <algorithm>
#include <array>
#include <filesystem>

#include "absl/strings/str_replace.h"
#include "agent/base/text.h"

namespace nashd {
namespace {

bool LeavesFolder(const std::filesystem::path& name) {
  return name.empty() || name.is_absolute() ||
         std::count(name.begin(), name.end(), "..") > 0;
}

}  // namespace

absl::StatusOr<Archive> Archive::Open(const std::string& path) {
  if (!Descriptor(open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK))
           .is_open())
    return BadInput(SystemFailure("cannot read it").message());
  zip_t* opened = zip_open(path.c_str(), ZIP_RDONLY, nullptr);
  if (opened == nullptr)
    return BadInput("it is not a whole zip archive, as an FMU is");
  Archive archive;
  archive.zip_.reset(opened, zip_discard);
  const uint64_t count = zip_get_num_entries(opened, 0);
  if (count > kMaxFiles)
    return BadInput("it has more files than the limit of ", kMaxFiles);
  uint64_t room = kMaxBytes;
  for (uint64_t index = 0; index < count; ++index) {
    zip_stat_t entry;
    if (zip_stat_index(opened, index, 0, &entry) != 0)
      return BadInput("it is damaged: ", zip_strerror(opened));
    // Some exporters on Windows write their own separator.
    std::string name = absl::StrReplaceAll(entry.name, {{"\\", "/"}});
    if (LeavesFolder(name)) {
      return BadInput(
          "its file '", Printable(name, 200),
          "' would lie outside the folder that it is unpacked into");
    }
    if (entry.size > room) {
      return BadInput("it unpacks to more than the limit of ", kMaxBytes >> 30,
                      " GiB");
    }
    room -= entry.size;
    archive.names_.push_back(name.starts_with("./") ? name.substr(2) : name);
    archive.sizes_.push_back(entry.size);
  }
  return archive;
}

bool Archive::Has(const std::string& name) const {
  return std::ranges::count(names_, name) > 0;
}

absl::Status Archive::Copy(size_t index, const Sink& sink) {
  const auto damaged = [&](const char* why) {
    return BadInput("its file '", Printable(names_[index], 200),
                    "' cannot be unpacked: ", why);
  };
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(
      zip_fopen_index(zip_.get(), index, 0), zip_fclose);
  if (!file) return damaged(zip_strerror(zip_.get()));
  std::array<char, 1 << 16> block;
  for (uint64_t copied = 0;;) {
    const int64_t count = zip_fread(file.get(), block.data(), block.size());
    if (count < 0) return damaged(zip_file_strerror(file.get()));
    if (count == 0) return absl::OkStatus();
    copied += count;
    if (copied > sizes_[index]) return damaged("it is larger than it says");
    RETURN_IF_ERROR(sink(absl::string_view(block.data(), count)));
  }
}

absl::StatusOr<std::string> Archive::Read(const std::string& name,
                                          size_t max_bytes) {
  const size_t index = std::ranges::find(names_, name) - names_.begin();
  if (index == names_.size()) return BadInput("it has no ", name);
  if (sizes_[index] > max_bytes) {
    return BadInput("its ", name, " is larger than the limit of ",
                    max_bytes >> 20, " MiB");
  }
  std::string text;
  RETURN_IF_ERROR(Copy(index, [&](absl::string_view bytes) {
    absl::StrAppend(&text, bytes);
    return absl::OkStatus();
  }));
  return text;
}

absl::Status Archive::Unpack(const std::string& folder,
                             const Cancellation& cancellation) {
  for (size_t index = 0; index < names_.size(); ++index) {
    const std::string path = absl::StrCat(folder, "/", names_[index]);
    RETURN_IF_ERROR(MakeFolder(std::filesystem::path(path).parent_path()));
    if (path.ends_with('/')) continue;
    // Some models run programs among their resources.
    const Descriptor file(
        open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0700));
    if (!file.is_open()) return SystemFailure("cannot write " + path);
    RETURN_IF_ERROR(Copy(index, [&](absl::string_view bytes) {
      return cancellation.cancelled()
                 ? absl::CancelledError("interrupted")
                 : Within(path, WriteAll(file.get(), bytes));
    }));
  }
  return absl::OkStatus();
}

}  // namespace nashd
