// Finds the rows in the pages of a SQLite file that SQLite refuses. A table's tree has its upper pages late in the
// file, so one that is cut short has rows that no query can reach.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "shared/bags/bytes.h"

namespace covey {

// NULL and floating-point values are nothing; text and blobs are strings.
using SalvagedValue = std::variant<std::monostate, int64_t, std::string>;

class SqliteSalvage {
 public:
  // A row of any table.
  struct Place {
    int64_t id = 0;
    uint64_t offset = 0;  // Of its values in the file.
    uint64_t bytes = 0;
  };

  explicit SqliteSalvage(BinaryFile file);

  bool EndsWithinPage() const { return page_bytes_ == 0 || file_.size() % page_bytes_ != 0; }

  // In order of id.
  std::vector<Place> FindRows() const;

  // Nothing if the row is not whole. With `only_start`, values that go on in another page are cut short.
  std::optional<std::vector<SalvagedValue>> Read(const Place& row, bool only_start) const;

 private:
  std::optional<std::string> ReadPayload(const Place& row, bool only_start) const;

  BinaryFile file_;
  uint64_t page_bytes_ = 0;  // Zero if the header is damaged.
  uint64_t usable_bytes_ = 0;
};

}  // namespace covey
