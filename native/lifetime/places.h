// A sequence that may grow anywhere, in which two places are compared in constant time.
#pragma once

#include <cstdint>
#include <iterator>
#include <list>

namespace haft::lifetime {

// Each place has a rank, and ranks rise along the sequence. They may change, but their order stays.
class Places {
 public:
  using Place = std::list<uint64_t>::iterator;

  Place end() { return ranks_.end(); }
  void remove(Place place) { ranks_.erase(place); }

  // Takes a logarithmic number of steps, amortised.
  Place addBefore(Place next, uint64_t& steps) {
    const uint64_t low = next == ranks_.begin() ? 0 : *std::prev(next);
    const uint64_t room = (next == ranks_.end() ? kRanks : *next) - low;
    const auto place = ranks_.insert(next, low + (room > 2 * kStride ? kStride : room / 2));
    if (room < 2) spreadAround(place, steps);
    return place;
  }

 private:
  static constexpr uint64_t kRanks = uint64_t{1} << 63;
  static constexpr uint64_t kStride = uint64_t{1} << 32;

  // Spreads out the smallest aligned range of ranks that is sparse enough. A range of twice the
  // width may hold only 1.5 times as many, so it takes many additions to crowd its halves again.
  void spreadAround(Place place, uint64_t& steps) {
    auto first = place;
    auto last = std::next(place);
    uint64_t count = 1;
    uint64_t width = 1;
    uint64_t rank = 0;
    double most = 1;
    do {
      steps++;
      width *= 2;
      most *= 1.5;
      rank = *place & ~(width - 1);
      for (; first != ranks_.begin() && *std::prev(first) >= rank; --first) count++;
      for (; last != ranks_.end() && *last < rank + width; ++last) count++;
    } while (static_cast<double>(count) > most && width < kRanks);
    steps += count;
    for (; first != last; ++first, rank += width / count) *first = rank;
  }

  std::list<uint64_t> ranks_;
};

}  // namespace haft::lifetime
