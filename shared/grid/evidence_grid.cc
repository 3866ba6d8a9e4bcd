#include "shared/grid/evidence_grid.h"

#include <bit>
#include <vector>

#include "shared/grid/vanished.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "shared/grid/evidence_grid.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace covey::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// Updates one tile from its words of the two masks, which are `stride` words apart. Sets, in a word of `doubted` for
// each row, the cells that were missed and are still occupied.
void AddEvidence(const uint64_t* hits, const uint64_t* misses, size_t stride, int8_t* log_odds, uint64_t* doubted) {
  // A hit outweighs three misses: beams slip past thin things, while whatever moves away is soon seen through.
  constexpr int8_t kHit = 6;
  constexpr int8_t kMiss = -2;
  constexpr size_t kCells = EvidenceGrid::kTileCells;
  const hn::CappedTag<int8_t, kCells> d;
  for (size_t row = 0; row < kCells; ++row, hits += stride, misses += stride, log_odds += kCells) {
    if ((*hits | *misses) == 0) continue;
    for (size_t x = 0; x < kCells; x += hn::Lanes(d)) {
      const uint64_t hit_bits = *hits >> x;
      const uint64_t miss_bits = *misses >> x;
      const auto hit = hn::LoadMaskBits(d, reinterpret_cast<const uint8_t*>(&hit_bits));
      const auto miss = hn::LoadMaskBits(d, reinterpret_cast<const uint8_t*>(&miss_bits));
      const auto change = hn::IfThenElse(hit, hn::Set(d, kHit), hn::IfThenElseZero(miss, hn::Set(d, kMiss)));
      const auto seen = hn::IfThenElseZero(hn::Or(hit, miss), hn::Set(d, 1));
      const auto sum = hn::Or(hn::SaturatedAdd(hn::LoadU(d, log_odds + x), change), seen);
      hn::StoreU(sum, d, log_odds + x);
      uint64_t doubted_bits = 0;
      hn::StoreMaskBits(d, hn::And(miss, hn::Gt(sum, hn::Zero(d))), reinterpret_cast<uint8_t*>(&doubted_bits));
      doubted[row] |= doubted_bits << x;
    }
  }
}

}  // namespace covey::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace covey {

HWY_EXPORT(AddEvidence);

namespace {

using TileBits = std::array<uint64_t, EvidenceGrid::kTileCells>;

void AppendCells(Cell tile, const TileBits& bits, std::vector<Cell>& cells) {
  constexpr int kCells = EvidenceGrid::kTileCells;
  for (int row = 0; row < kCells; ++row) {
    for (uint64_t word = bits[row]; word != 0; word &= word - 1) {
      cells.push_back({tile.x * kCells + std::countr_zero(word), tile.y * kCells + row});
    }
  }
}

// The tile that a cell is in, and the cell within it.
std::pair<Cell, Cell> SplitByTile(Cell cell) {
  constexpr int kCells = EvidenceGrid::kTileCells;
  const Cell within{cell.x & (kCells - 1), cell.y & (kCells - 1)};
  return {{(cell.x - within.x) / kCells, (cell.y - within.y) / kCells}, within};
}

}  // namespace

void EvidenceGrid::Insert(const PackedScan& scan, const Pose2& grid_from_body, const std::set<Cell>* only) {
  const ScanMask mask = MaskScan(scan, grid_from_body, resolution_m_);
  std::vector<Cell> doubted;
  for (int y = 0; y < mask.hits.height(); y += kTileCells) {
    for (int x = 0; x < mask.hits.width(); ++x) {
      uint64_t any = 0;
      for (int row = y; row < y + kTileCells; ++row) any |= mask.hits[{x, row}] | mask.misses[{x, row}];
      const Cell tile = mask.first_tile + Cell{x, y / kTileCells};
      if (any == 0 || (only != nullptr && !only->contains(tile))) continue;
      TileBits bits{};
      HWY_DYNAMIC_DISPATCH(AddEvidence)
      (&mask.hits[{x, y}], &mask.misses[{x, y}], mask.hits.width(), tiles_[tile].log_odds.data(), bits.data());
      AppendCells(tile, bits, doubted);
      touched_.insert(tile);
    }
  }
  const Point2 sensor = grid_from_body * scan.body_from_sensor.position();
  for (const Cell cell : FindVanished(doubted, mask, sensor, resolution_m_)) {
    const auto [tile, within] = SplitByTile(cell);
    tiles_[tile].log_odds[within.y * kTileCells + within.x] = -1;  // Only just free, so one hit puts it back.
  }
}

void EvidenceGrid::Erase(const std::set<Cell>& tiles) {
  for (const Cell& tile : tiles) {
    if (tiles_.erase(tile) > 0) touched_.insert(tile);
  }
}

Occupancy EvidenceGrid::At(const Point2& point) const {
  const auto [index, within] = SplitByTile(GridLayout{.resolution_m = resolution_m_}.CellAt(point));
  const auto tile = tiles_.find(index);
  return tile == tiles_.end() ? Occupancy::kUnknown : tile->second.At(within);
}

}  // namespace covey
#endif
