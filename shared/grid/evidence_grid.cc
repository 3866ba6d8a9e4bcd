#include "shared/grid/evidence_grid.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "shared/grid/evidence_grid.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace covey::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// Updates one tile from its words of the two masks, which are `stride` words apart.
void AddEvidence(const uint64_t* hits, const uint64_t* misses, size_t stride, int8_t* log_odds) {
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
      hn::StoreU(hn::Or(hn::SaturatedAdd(hn::LoadU(d, log_odds + x), change), seen), d, log_odds + x);
    }
  }
}

}  // namespace covey::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace covey {

HWY_EXPORT(AddEvidence);

void EvidenceGrid::Insert(const PackedScan& scan, const Pose2& grid_from_body, const std::set<Cell>* only) {
  const ScanMask mask = MaskScan(scan, grid_from_body, resolution_m_);
  for (int y = 0; y < mask.hits.height(); y += kTileCells) {
    for (int x = 0; x < mask.hits.width(); ++x) {
      uint64_t any = 0;
      for (int row = y; row < y + kTileCells; ++row) any |= mask.hits[{x, row}] | mask.misses[{x, row}];
      const Cell tile = mask.first_tile + Cell{x, y / kTileCells};
      if (any == 0 || (only != nullptr && !only->contains(tile))) continue;
      HWY_DYNAMIC_DISPATCH(AddEvidence)
      (&mask.hits[{x, y}], &mask.misses[{x, y}], mask.hits.width(), tiles_[tile].log_odds.data());
      touched_.insert(tile);
    }
  }
}

void EvidenceGrid::Erase(const std::set<Cell>& tiles) {
  for (const Cell& tile : tiles) {
    if (tiles_.erase(tile) > 0) touched_.insert(tile);
  }
}

Occupancy EvidenceGrid::At(const Point2& point) const {
  const Cell cell = GridLayout{.resolution_m = resolution_m_}.CellAt(point);
  const Cell within{cell.x & (kTileCells - 1), cell.y & (kTileCells - 1)};
  const auto tile = tiles_.find({(cell.x - within.x) / kTileCells, (cell.y - within.y) / kTileCells});
  return tile == tiles_.end() ? Occupancy::kUnknown : tile->second.At(within);
}

}  // namespace covey
#endif
