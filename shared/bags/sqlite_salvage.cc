#include "shared/bags/sqlite_salvage.h"

#include <algorithm>
#include <array>
#include <bit>
#include <utility>

#include "shared/ros/limits.h"

namespace covey {
namespace {

constexpr uint64_t kTableLeaf = 13;
constexpr size_t kMostColumns = 16;

uint64_t TakeVarint(ByteCursor& cursor) {
  uint64_t number = 0;
  for (int i = 0; i < 8; ++i) {
    const uint64_t byte = cursor.BigEndian(1);
    number = number << 7 | (byte & 0x7F);
    if (byte < 0x80) return number;
  }
  return number << 8 | cursor.BigEndian(1);
}

// `type` is a serial type of SQLite's record format. A bag has no negative numbers.
SalvagedValue TakeValue(uint64_t type, ByteCursor& values) {
  constexpr std::array<size_t, 8> kNumberBytes = {0, 1, 2, 3, 4, 6, 8, 8};
  if (type >= 12) return std::string(values.Take((type - 12) / 2));
  if (type >= kNumberBytes.size()) return int64_t{type == 9};
  const auto number = static_cast<int64_t>(values.BigEndian(kNumberBytes[type]));
  return type == 0 || type == 7 ? SalvagedValue() : number;
}

}  // namespace

SqliteSalvage::SqliteSalvage(BinaryFile file) : file_(std::move(file)) {
  const std::string header = file_.Read(16, 5);
  ByteCursor cursor(header);
  uint64_t page_bytes = cursor.BigEndian(2);
  if (page_bytes == 1) page_bytes = 65536;
  cursor.Take(2);
  usable_bytes_ = page_bytes - cursor.BigEndian(1);
  if (page_bytes >= 512 && std::has_single_bit(page_bytes) && usable_bytes_ >= 480) page_bytes_ = page_bytes;
}

// The first page has only the schema.
std::vector<SqliteSalvage::Place> SqliteSalvage::FindRows() const {
  std::vector<Place> rows;
  for (uint64_t start = page_bytes_; page_bytes_ > 0 && start + page_bytes_ <= file_.size(); start += page_bytes_) {
    const std::string page = file_.Read(start, usable_bytes_);
    ByteCursor head(page);
    if (head.BigEndian(1) != kTableLeaf) continue;
    head.Take(2);
    const uint64_t cells = std::min<uint64_t>(head.BigEndian(2), page.size() / 6);
    head.Take(3);
    for (uint64_t i = 0; i < cells; ++i) {
      ByteCursor cell(page);
      cell.Take(head.BigEndian(2));
      const uint64_t bytes = TakeVarint(cell);
      const auto id = static_cast<int64_t>(TakeVarint(cell));
      if (!cell.overrun() && bytes <= file_.size())
        rows.push_back({id, start + page.size() - cell.rest().size(), bytes});
    }
  }
  std::ranges::stable_sort(rows, {}, &Place::id);
  return rows;
}

std::optional<std::string> SqliteSalvage::ReadPayload(const Place& row, bool only_start) const {
  // How much of a row stays in its page is set out in SQLite's description of its file format.
  const uint64_t most = usable_bytes_ - 35;
  const uint64_t least = (usable_bytes_ - 12) * 32 / 255 - 23;
  if (row.bytes <= most) return file_.Read(row.offset, row.bytes);
  uint64_t local = least + (row.bytes - least) % (usable_bytes_ - 4);
  if (local > most) local = least;
  std::string payload = file_.Read(row.offset, local);
  if (only_start) return payload;
  if (row.bytes > kMaxRosMessageBytes) return std::nullopt;
  std::string page = file_.Read(row.offset + local, 4);
  while (payload.size() < row.bytes) {
    const uint64_t next = ByteCursor(page).BigEndian(4);
    if (next < 2) return std::nullopt;
    page = file_.Read((next - 1) * page_bytes_, usable_bytes_);
    if (page.size() < usable_bytes_) return std::nullopt;
    payload.append(page, 4, row.bytes - payload.size());
  }
  return payload;
}

std::optional<std::vector<SalvagedValue>> SqliteSalvage::Read(const Place& row, bool only_start) const {
  const std::optional<std::string> payload = ReadPayload(row, only_start);
  if (!payload) return std::nullopt;
  ByteCursor values(*payload);
  ByteCursor start(*payload);
  ByteCursor types(values.Take(TakeVarint(start)));
  TakeVarint(types);
  std::vector<SalvagedValue> columns;
  while (!types.rest().empty() && columns.size() < kMostColumns)
    columns.push_back(TakeValue(TakeVarint(types), values));
  if (values.overrun() && !only_start) return std::nullopt;
  return columns;
}

}  // namespace covey
