// Whole files, with errors that name the file and the cause.
#pragma once

#include <absl/status/statusor.h>

#include <filesystem>
#include <string>
#include <string_view>

namespace covey {

// "path: what: the system's words for `error`", as unusable input unless the machine is at fault.
absl::Status FileError(const std::filesystem::path& path, std::string_view what, int error);

// A descriptor for the caller to close. A pipe will do, but not one that nobody writes to; nor a folder, nor any device
// but /dev/null.
absl::StatusOr<int> OpenToRead(const std::filesystem::path& path);

// Refuses a file of more than `max_bytes`.
absl::StatusOr<std::string> ReadFile(const std::filesystem::path& path, size_t max_bytes);

// Makes `folder` and its parents, and checks that it can be written to. Call it before long work, not after.
absl::Status MakeFolder(const std::filesystem::path& folder);

// Makes the file's folder if need be, and replaces the file in one step, so that a failure leaves the old one whole.
absl::Status WriteFile(const std::filesystem::path& path, std::string_view bytes);

}  // namespace covey
